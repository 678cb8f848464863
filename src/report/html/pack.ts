// The page's data, within a size that a browser opens at once. Gates are stored once, however many cones hold them.
import { gzipSync } from 'node:zlib';
import type { Figure } from '../../circuit/figures.js';
import type { Picture, PictureGate } from '../../results/pictures.js';
import type { PageEntry } from './entries.js';
import type { NetDetail, PageData, PageGate } from './model.js';

/** The rows always stay. Once they and the details before it fill this, a block of entries goes without. */
const MAX_BYTES = 17e6;
/** Details are packed in blocks of this many, of which the browser unpacks only the one that it shows. */
const BLOCK = 100;
/** What a gate takes beside its names. */
const GATE_BYTES = 40;

const TITLES: Record<Figure, string> = {
  glitch: 'A run with a glitch',
  first: 'The earliest run found',
  last: 'The slowest run found',
  narrowest: 'The run with the narrowest pulse found',
  widest: 'The run with the widest pulse found',
};

const PROOFS: Record<Figure, string> = {
  glitch: 'verdict',
  first: 'first edge',
  last: 'last edge',
  narrowest: 'narrowest pulse',
  widest: 'widest pulse',
};

/** JSON that cannot end its script element or open a comment. */
const inScript = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');
const sizeOf = (value: unknown): number => Buffer.byteLength(inScript(value));

/** @param placeOf The place of a net among the page's gates. */
export function drawingsOf(
  { runs, gates, stages }: Picture,
  placeOf: (net: number) => number,
): Omit<NetDetail, 'lines'> {
  return {
    gates: gates.map(({ net }) => placeOf(net)),
    stages: stages && { of: PROOFS[stages.figure], outputs: stages.outputs },
    runs: runs.map(({ figure, from, rows, chains }) => ({
      title: TITLES[figure],
      from,
      rows: rows.map(({ net, initial, edges }) => [placeOf(net), initial, edges]),
      chains: chains.map((chain) => chain.map(([net, time]) => [placeOf(net), time])),
    })),
  };
}

export const pageGatesOf = (gates: readonly PictureGate[], placeOf: (net: number) => number): PageGate[] =>
  gates.map(({ name, type, instance, inputs }) => [name, type, instance, inputs.map(placeOf)]);

export function pack(entries: readonly PageEntry[], unit: string): { data: string; details: string } {
  const rows = entries.map(({ status, cells }) => ({ status, cells }));
  const places = new Map<number, number>();
  const held: PictureGate[] = [];
  const placeOf = (net: number): number => places.get(net) ?? -1;
  let room = MAX_BYTES - sizeOf(rows);

  const drawings = (picture: Picture): Omit<NetDetail, 'lines'> => {
    for (const gate of picture.gates) {
      if (places.has(gate.net)) continue;
      places.set(gate.net, held.push(gate) - 1);
      room -= GATE_BYTES + sizeOf([gate.name, gate.type, gate.instance]);
    }
    return drawingsOf(picture, placeOf);
  };
  const details: string[] = [];
  for (let first = 0; first < entries.length && room > 0; first += BLOCK) {
    const block = entries.slice(first, first + BLOCK).map(
      ({ lines, behaviours, picture = { runs: [], gates: [] } }): NetDetail => ({
        lines,
        behaviours,
        ...drawings(picture),
      }),
    );
    // The first is shown at once, so it stays plain.
    const text = first === 0 ? inScript(block) : gzipSync(JSON.stringify(block)).toString('base64');
    room -= Buffer.byteLength(text);
    if (room > 0) details.push(text);
  }
  const gates = pageGatesOf(held, placeOf);
  return { data: inScript({ unit, rows, gates, block: BLOCK } satisfies PageData), details: details.join('\n') };
}
