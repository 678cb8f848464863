// A part of a report on its way between threads. JSON carries many small objects twice as fast as a message does.
import type { PartialReport } from './join.js';

/** The entries of one text, which has to stay below the longest string. */
const BATCH = 1000;

export type PartInTransfer = PartialReport & { readonly batches: readonly string[] };

export function toTransfer(part: PartialReport): PartInTransfer {
  const entries = 'nets' in part ? part.nets : part.properties;
  const batches = Array.from({ length: Math.ceil(entries.length / BATCH) }, (_, k) =>
    JSON.stringify(entries.slice(k * BATCH, (k + 1) * BATCH)),
  );
  return 'nets' in part ? { ...part, nets: [], batches } : { ...part, properties: [], batches };
}

export function fromTransfer({ batches, ...part }: PartInTransfer): PartialReport {
  const entries = batches.flatMap((batch) => JSON.parse(batch));
  return 'nets' in part ? { ...part, nets: entries } : { ...part, properties: entries };
}
