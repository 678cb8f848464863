// Writes witnesses into the user's folder, each whole or not at all, under names that cannot lead out of it.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../base/errors.js';
import { FS_PER_UNIT, type TimeUnit } from '../base/time.js';
import type { Circuit } from '../circuit/circuit.js';
import { coneOf } from '../circuit/graph.js';
import type { Run } from '../circuit/run.js';
import type { Stimulus } from '../circuit/stimulus.js';
import { withTiedSources } from '../circuit/vector.js';
import { formatWitness, type Witness } from '../formats/witness.js';

const MAX_STEM = 100;

/** The part of a run that lies in the cone of some nets. Its first domain starts at 0. */
export function witnessOf(
  circuit: Circuit,
  stimulus: Stimulus,
  nets: readonly number[],
  run: Run,
  timeUnit: TimeUnit,
): Witness {
  const cone = new Set(coneOf(circuit, nets));
  const sources = withTiedSources(stimulus, cone);
  for (const { net } of sources) cone.add(net);
  const starts = new Map(sources.map(({ domain }) => [domain, run.offsets.get(domain) ?? 0]));
  const first = starts.size > 0 ? Math.min(...starts.values()) : 0;
  const timeOf = (ticks: number): number => ((ticks - first) * circuit.tickFs) / FS_PER_UNIT[timeUnit];
  const offsets = [...starts].filter(([, start]) => start > first).map(([domain, start]) => [domain, timeOf(start)]);
  return {
    schema: 1,
    timeUnit,
    design: circuit.name,
    nets: nets.map((net) => circuit.names[net]),
    initial: Object.fromEntries(
      [...run.initial].filter(([net]) => cone.has(net)).map(([net, value]) => [circuit.names[net], value]),
    ),
    offsets: offsets.length > 0 ? Object.fromEntries(offsets) : undefined,
    endless: run.endless || undefined,
    edges: run.edges
      .filter(({ net }) => cone.has(net))
      .map(({ net, to, time }) => ({ net: circuit.names[net], to, time: timeOf(time) })),
  };
}

export class WitnessFolder {
  private readonly stems = new Map<string, string>();
  /** In lower case, since some file systems do not tell cases apart. */
  private readonly taken = new Set<string>();

  constructor(private readonly folder: string) {
    this.attempt(() => mkdirSync(folder, { recursive: true }));
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(`${this.folder}: cannot write witnesses there: ${(error as Error).message}`);
    }
  }

  private stemOf(name: string): string {
    let stem = this.stems.get(name);
    if (stem === undefined) {
      const plain = name
        .replace(/[^\w-]/g, '_')
        .replace(/^(-|(con|prn|aux|nul|com\d|lpt\d)$)/i, '_$1')
        .slice(0, MAX_STEM);
      stem = plain;
      for (let count = 2; this.taken.has(stem.toLowerCase()); count++) stem = `${plain}-${count}`;
      this.taken.add(stem.toLowerCase());
      this.stems.set(name, stem);
    }
    return stem;
  }

  /** Returns the file's name. */
  write(name: string, figure: string, witness: Witness): string {
    const file = `${this.stemOf(name)}.${figure}.json`;
    const draft = join(this.folder, `.${file}.${process.pid}`);
    this.attempt(() => {
      try {
        writeFileSync(draft, formatWitness(witness));
        renameSync(draft, join(this.folder, file));
      } finally {
        rmSync(draft, { force: true });
      }
    });
    return file;
  }
}
