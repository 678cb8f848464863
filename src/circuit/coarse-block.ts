// The coarse model of a block: its functions with no time in them, and windows from port to port. It has no timer of
// any gate. For any inputs, it says four things of each output:
//
// 1. An edge needs an arc. That arc's input made its edge between `min` and `max` ago, and the logic lets it through.
// 2. An edge needs, of each deadline, an input edge that is no older than the deadline allows.
// 3. An edge comes at least `gap` after the one before it.
// 4. The output has a value that the logic allows.
//
// To the logic, an input has every value that it has had within its `memory`.
import type { Bit } from '../base/expression.js';
import { remember } from '../base/maps.js';
import { hullOfAll } from '../base/spans.js';
import type { Span } from '../base/time.js';

/** The ages that an edge of an input may have. */
export interface PortArc extends Span {
  readonly input: number;
  readonly inputTo: Bit;
}

/** What an output's edges to one value need. */
export interface EdgeRules {
  readonly gap: number;
  readonly arcs: readonly PortArc[];
  /** Each is as the arcs would be without false paths, and with every `min` at 0. */
  readonly deadlines: readonly (readonly PortArc[])[];
}

/** For each initial value, the most edges that follow it; -1 where a net cannot start so. */
export type EdgeCounts = readonly [fromLow: number, fromHigh: number];

export const ANY_EDGES: EdgeCounts = [Infinity, Infinity];

export const isStated = (counts: EdgeCounts): boolean => counts[0] < Infinity;

export const allowsEdgeTo = (counts: EdgeCounts, to: Bit): boolean => counts[1 - to] > 0 || counts[to] > 1;

/**
 * An and-inverter graph. Node 0 is false, the inputs follow, and then a node for each pair of `ands`. A literal is twice
 * its node, plus 1 for the complement. `x & !x` is a hazard, so it is not folded to false.
 */
export type Ands = readonly (readonly [number, number])[];

export interface CoarseOutput {
  readonly literal: number;
  readonly edges: readonly [fall: EdgeRules, rise: EdgeRules];
}

export interface CoarseBlock {
  /** Femtoseconds in the tick of its times, which the circuit's tick divides. */
  readonly tickFs: number;
  /** By input. */
  readonly memory: readonly number[];
  /** By input: what the user has stated that it does. The model says nothing of other inputs. */
  readonly stated: readonly EdgeCounts[];
  /** Pairs of inputs that one moving net must not share. */
  readonly separate: readonly (readonly [number, number])[];
  /** Its arcs were read off an automaton, so they are not the paths of static timing. */
  readonly isImplied?: true;
  readonly ands: Ands;
  readonly outputs: readonly CoarseOutput[];
}

/** Truth values, sets of times, or literals of a solver. */
export interface Lattice<T> {
  readonly always: T;
  readonly never: T;
  both(a: T, b: T): T;
  either(a: T, b: T): T;
}

export const TRUTHS: Lattice<boolean> = {
  always: true,
  never: false,
  both: (a, b) => a && b,
  either: (a, b) => a || b,
};

/** The part of a block's graph that one output reads, numbered anew. */
export class OutputLogic {
  /** The block's inputs that it reads. */
  readonly inputs: number[] = [];
  readonly ands: (readonly [number, number])[] = [];
  readonly root: number;

  constructor({ memory, ands }: CoarseBlock, literal: number) {
    const first = memory.length + 1;
    const nodes = new Set([0, literal >> 1]);
    for (const node of nodes) for (const operand of ands[node - first] ?? []) nodes.add(operand >> 1);
    const places = new Map([...nodes].sort((a, b) => a - b).map((node, place) => [node, place]));
    const own = (given: number): number => 2 * (places.get(given >> 1) as number) + (given & 1);
    for (const node of places.keys()) {
      if (node >= first) this.ands.push([own(ands[node - first][0]), own(ands[node - first][1])]);
      else if (node > 0) this.inputs.push(node - 1);
    }
    this.root = own(literal);
  }

  /** What the logic allows, given when or whether each input may have each value. */
  under<T>({ always, never, both, either }: Lattice<T>, mayHave: (input: number, value: Bit) => T): Allowed<T> {
    const { inputs, ands, root } = this;
    const may = [never, always];
    for (const input of inputs) may.push(mayHave(input, 1), mayHave(input, 0));
    for (const [a, b] of ands) may.push(both(may[a], may[b]), either(may[a ^ 1], may[b ^ 1]));
    const passing = (to: Bit): ((arc: PortArc) => T) => {
      // By literal: its becoming true can bring the edge about.
      const passes = may.map(() => never);
      passes[root ^ to ^ 1] = always;
      for (let k = ands.length - 1, node = may.length - 2; k >= 0; k--, node -= 2) {
        const [a, b] = ands[k];
        for (let falls = 0; falls < 2; falls++) {
          if (passes[node + falls] === never) continue;
          passes[a ^ falls] = either(passes[a ^ falls], both(passes[node + falls], may[b]));
          passes[b ^ falls] = either(passes[b ^ falls], both(passes[node + falls], may[a]));
        }
      }
      const places = new Map(inputs.map((input, place) => [input, 2 * place + 3]));
      return ({ input, inputTo }) => passes[(places.get(input) ?? -1) - inputTo] ?? never;
    };
    return { values: [may[root ^ 1], may[root]], passing };
  }
}

export interface Allowed<T> {
  /** The output may be 0, and 1. */
  readonly values: readonly [T, T];
  /** The edge of an arc's input may take the output to this value. */
  passing(to: Bit): (arc: PortArc) => T;
}

const logics = new WeakMap<Ands, Map<number, OutputLogic>>();

export function logicAt(block: CoarseBlock, output: number): OutputLogic {
  const { literal } = block.outputs[output];
  const known = remember(logics, block.ands, () => new Map<number, OutputLogic>());
  return remember(known, literal, () => new OutputLogic(block, literal));
}

/**
 * The model of an instance with these nets on its inputs; `undefined` if it says nothing of it. A gate that has one net
 * on two pins takes the interval that covers both. So such inputs share their windows, and no deadline is kept.
 */
export function onNets(
  block: CoarseBlock,
  nets: readonly number[],
  isConstant: (net: number) => boolean,
): CoarseBlock | undefined {
  const moving = nets.filter((net) => !isConstant(net));
  if (new Set(moving).size === moving.length) return block;
  if (block.separate.some(([a, b]) => nets[a] === nets[b] && !isConstant(nets[a]))) return undefined;
  const shared = ({ gap, arcs }: EdgeRules): EdgeRules => ({
    gap,
    arcs: arcs.map((arc) => {
      const twins = arcs.filter(({ input, inputTo }) => nets[input] === nets[arc.input] && inputTo === arc.inputTo);
      const { min, max } = hullOfAll(twins) ?? arc;
      return { ...arc, min, max };
    }),
    deadlines: [],
  });
  return {
    ...block,
    outputs: block.outputs.map(({ literal, edges }) => ({ literal, edges: [shared(edges[0]), shared(edges[1])] })),
  };
}

/** Ticks of a circuit in one tick of a block. */
export function scaleOf(block: { readonly tickFs: number }, tickFs: number): number {
  // A rescaled circuit's tick may be a fraction of a femtosecond, which a double does not hold exactly.
  const scale = Math.round(block.tickFs / tickFs);
  if (Math.abs(scale * tickFs - block.tickFs) > 1e-12 * block.tickFs)
    throw new Error('the tick does not divide the tick of a block');
  return scale;
}
