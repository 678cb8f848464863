// A stored abstraction: a timed automaton that stands for a block, a coarse model, or both. This is a file format, so a
// file that one release has written must open in every later one. A change of meaning needs a new `schema`.
import type { Notice } from '../../base/notices.js';
import type { StoredCoarse } from './coarse.js';

/**
 * A conjunction such as `c0>=4 && c0-c1<=2`, in ticks; empty for true. Clock `c0` is the age of the state's oldest
 * live event, `c1` that of the next, and so on.
 */
export type StoredCondition = string;

export interface AbstractState {
  /** The values of the ports, one character each. */
  readonly inputs: string;
  readonly outputs: string;
  /** How many events are alive. A state with none is at rest. */
  readonly events: number;
  readonly invariant: StoredCondition;
}

export interface AbstractTransition {
  readonly from: number;
  /** A state's index, or the state that allows everything. */
  readonly to: number | 'outrun';
  /** A port's name and `+` or `-`; `null` where no port moves. */
  readonly edge: string | null;
  readonly guard: StoredCondition;
  /** For each clock of `to`, the clock of `from` that it was, or `null` if it starts at 0. The others die. */
  readonly clocks: readonly (number | null)[];
}

/** What the proofs about an output take on trust of these cells of the block. */
export interface BlockAssumption {
  readonly output: string;
  readonly code: 'hazard-free-cell' | 'zero-arc';
  readonly names: readonly string[];
}

export interface BlockAbstraction {
  /** Schema 2 has only `coarse`: its automaton has no states, and the fields about that say nothing. */
  readonly schema: 1 | 2;
  readonly kind: 'abstraction';
  readonly design: string;
  /** Femtoseconds in a tick. */
  readonly tickFs: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** All the ports in their declared order. */
  readonly ports: readonly string[];
  /** Pairs of inputs for which one edge on both is not the same as an edge on each, in turn. */
  readonly separate: readonly (readonly [number, number])[];
  readonly minimisation: 'rigid' | 'bisimulation';
  /** One more live event than this leads to `outrun`. */
  readonly maxEvents: number;
  /** It may filter an input pulse of up to this many ticks, or any pulse at all, that the block's wires pass. */
  readonly filters?: number | 'any';
  readonly stats: { readonly clocks: number; readonly states: number; readonly statesBeforeMinimising: number };
  readonly notices: readonly Notice[];
  readonly assumes?: readonly BlockAssumption[];
  readonly coarse?: StoredCoarse;
  /** A run starts in any state at rest. The first is the one with every input at 0. */
  readonly states: readonly AbstractState[];
  readonly transitions: readonly AbstractTransition[];
}

/** `clock - minus <= bound`, where -1 stands for no clock, or zero. */
export interface Difference {
  readonly clock: number;
  readonly minus: number;
  readonly bound: number;
}

export function writeCondition(differences: readonly Difference[]): StoredCondition {
  const term = (a: number, b: number): string => (b < 0 ? `c${a}` : `c${a}-c${b}`);
  return differences
    .map(({ clock, minus, bound }) =>
      clock < 0 || (minus >= 0 && bound < 0)
        ? `${term(minus, clock)}>=${0 - bound}`
        : `${term(clock, minus)}<=${bound}`,
    )
    .join(' && ');
}

/** `undefined` if the text is not a condition. */
export function readCondition(text: StoredCondition): Difference[] | undefined {
  const differences: Difference[] = [];
  for (const part of text === '' ? [] : text.split('&&')) {
    const match = /^\s*c(\d+)(?:-c(\d+))?([<>])=(\d{1,15})\s*$/.exec(part);
    if (!match) return undefined;
    const [a, b, bound] = [Number(match[1]), Number(match[2] ?? -1), Number(match[4])];
    differences.push(match[3] === '<' ? { clock: a, minus: b, bound } : { clock: b, minus: a, bound: 0 - bound });
  }
  return differences;
}

export const canOutrun = ({ transitions }: Pick<BlockAbstraction, 'transitions'>): boolean =>
  transitions.some(({ to }) => to === 'outrun');

/** The states in an order that only the inputs' edges go against; shorter than all if other steps make a cycle. */
export function settlingOrder({ inputs, states, transitions }: BlockAbstraction): number[] {
  const isInput = new Set(inputs.flatMap((name) => [`${name}+`, `${name}-`]));
  const next = states.map((): number[] => []);
  const waiting = states.map(() => 0);
  for (const { from, to, edge } of transitions) {
    if (to === 'outrun' || (edge !== null && isInput.has(edge))) continue;
    next[from].push(to);
    waiting[to]++;
  }
  const order = [...states.keys()].filter((state) => waiting[state] === 0);
  for (const state of order) for (const to of next[state]) if (--waiting[to] === 0) order.push(to);
  return order;
}

/** The fields of an object, one a line. Those that are `tables` have one entry a line. */
function writeFields(object: object, tables: readonly string[], indent: string): string {
  const fields = Object.entries(object).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined) return [];
    const rows = tables.includes(key) ? (value as unknown[]).map((row) => `\n${indent}    ${JSON.stringify(row)}`) : [];
    const text = rows.length > 0 ? `[${rows.join(',')}\n${indent}  ]` : JSON.stringify(value);
    return `${indent}  ${JSON.stringify(key)}: ${key === 'coarse' ? writeFields(value as object, ['outputs'], '  ') : text}`;
  });
  return `{\n${fields.join(',\n')}\n${indent}}`;
}

export function writeAbstraction(abstraction: BlockAbstraction): string {
  return `${writeFields(abstraction, ['assumes', 'states', 'transitions'], '')}\n`;
}
