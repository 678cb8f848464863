// The coarse abstraction of a net: when it may rise, fall, or hold each value. It takes a gate's pins as independent,
// costs little, and exists for a net of any kind, so every finer abstraction can fall back on it.

import { BITS, type Bit, opposite, valueAfter } from '../../base/expression.js';
import type { Cube } from '../../base/logic.js';
import type { Behaviour } from '../../circuit/figures.js';
import type { GateAutomaton } from '../../compile/gate-automaton.js';
import type { Node } from '../../cones/cone.js';
import { COUNTED_EDGES, MAX_SPANS } from './limits.js';
import { type ExcitedWindow, informative, PassedPulses, type Stretch } from './pulses.js';
import { ALL_TIMES, coarsen, firstFrom, include, lastUntil, meet, NO_TIME, type Spans, unionOf } from './spans.js';

type ByValue<T> = readonly [T, T];

export interface Windows {
  /** When an edge to each value may happen. */
  readonly edge: ByValue<Spans>;
  /** When the net may hold each value; a set that has no end holds a possible final value. */
  readonly may: ByValue<Spans>;
  /** Whether it may start, and end, at each value. */
  readonly starts: ByValue<boolean>;
  readonly ends: ByValue<boolean>;
  /** The least time from the edge before to an edge to each value. */
  readonly gap: ByValue<number>;
  readonly maxEdges: number;
  /** Each time for which it keeps a value lies in one of these; `null` where no width is known. */
  readonly stretches: ByValue<readonly Stretch[]> | null;
}

export const ANYTHING: Windows = {
  edge: [
    [0, Infinity],
    [0, Infinity],
  ],
  may: [ALL_TIMES, ALL_TIMES],
  starts: [true, true],
  ends: [true, true],
  gap: [0, 0],
  maxEdges: Infinity,
  stretches: null,
};

/** The windows of a net that shows one of these behaviours. */
export function windowsOf(behaviours: readonly Behaviour[], gap: ByValue<number> = [0, 0]): Windows {
  const edge: [number[], number[]] = [[], []];
  const may: [number[], number[]] = [[], []];
  const starts: [boolean, boolean] = [false, false];
  const ends: [boolean, boolean] = [false, false];
  let maxEdges = 0;
  for (const { initial, edges } of behaviours) {
    let since = -Infinity;
    for (let k = 0; k < edges.length; k++) {
      const { min, max } = edges[k];
      include(may[valueAfter(initial, k)], since, max);
      include(edge[valueAfter(initial, k + 1)], min, max);
      since = min;
    }
    const final = valueAfter(initial, edges.length);
    include(may[final], since, Infinity);
    starts[initial] = ends[final] = true;
    maxEdges = Math.max(maxEdges, edges.length);
  }
  return { edge, may, starts, ends, gap, maxEdges, stretches: null };
}

const CONSTANT: ByValue<Windows> = [windowsOf([{ initial: 0, edges: [] }]), windowsOf([{ initial: 1, edges: [] }])];

/** The latest time at which the net may move; -Infinity if it cannot. */
export const lastEdgeOf = ({ edge }: Windows): number =>
  Math.max(lastUntil(edge[0], Infinity), lastUntil(edge[1], Infinity));

/** What both allow. The stretches are those of `b`, if it has any. */
export function meetWindows(a: Windows, b: Windows): Windows {
  return {
    edge: [meet(a.edge[0], b.edge[0]), meet(a.edge[1], b.edge[1])],
    may: [meet(a.may[0], b.may[0]), meet(a.may[1], b.may[1])],
    starts: [a.starts[0] && b.starts[0], a.starts[1] && b.starts[1]],
    ends: [a.ends[0] && b.ends[0], a.ends[1] && b.ends[1]],
    gap: [Math.max(a.gap[0], b.gap[0]), Math.max(a.gap[1], b.gap[1])],
    maxEdges: Math.min(a.maxEdges, b.maxEdges),
    stretches: b.stretches ?? a.stretches,
  };
}

/** The times in `within` at which the pins may be in the cube. */
function whenIn({ care, values }: Cube, pins: readonly Windows[], within: Spans): Spans {
  let times = within;
  for (let pin = 0; care >> pin !== 0 && times.length > 0; pin++) {
    if ((care >> pin) & 1) times = meet(times, pins[pin].may[(values >> pin) & 1]);
  }
  return times;
}

function mayBeIn({ care, values }: Cube, pins: readonly Windows[], when: 'starts' | 'ends'): boolean {
  for (let pin = 0; care >> pin !== 0; pin++)
    if ((care >> pin) & 1 && !pins[pin][when][(values >> pin) & 1]) return false;
  return true;
}

/** The earliest time of each edge of a waveform that packs them as closely as the windows let it. */
function earliestEdges({ edge, gap }: Pick<Windows, 'edge' | 'gap'>, initial: Bit, most: number): number[] {
  const times: number[] = [];
  for (let time = -Infinity; times.length < most; ) {
    const to = valueAfter(initial, times.length + 1);
    time = edge[to].length > 0 ? firstFrom(edge[to], time + gap[to]) : Infinity;
    if (time === Infinity) break;
    times.push(time);
  }
  return times;
}

/** One behaviour for each initial value and number of edges that the windows allow. `maxEdges` must be small. */
export function behavioursOf(windows: Windows): Behaviour[] {
  const { edge, gap, starts, ends, maxEdges } = windows;
  const behaviours: Behaviour[] = [];
  for (const initial of BITS) {
    const earliest = starts[initial] ? earliestEdges(windows, initial, maxEdges) : null;
    for (let count = 0; earliest && count <= earliest.length; count++) {
      if (!ends[valueAfter(initial, count)]) continue;
      const edges = [];
      for (let k = count - 1, time = Infinity; k >= 0; k--) {
        const to = valueAfter(initial, k + 1);
        time = lastUntil(edge[to], time);
        edges.push({ min: earliest[k], max: time });
        time -= gap[to];
      }
      behaviours.push({ initial, edges: edges.reverse() });
    }
  }
  return behaviours;
}

/**
 * When the output may hold `value`: from each time at which it may take it until it must have left it. It must have
 * left once the function has, and the slowest switch that can be pending is over *strictly* before the function may
 * return; at a tie the switch can be cancelled.
 * @param leaving Excitations away from `value`.
 */
function holding(taken: Spans, wanted: Spans, leaving: readonly ExcitedWindow[]): Spans {
  const held: number[] = [];
  let piece = 0;
  for (let k = 0; k < taken.length; k += 2) {
    let left = Infinity;
    for (; piece < wanted.length && left === Infinity; piece += 2) {
      const end = wanted[piece + 1];
      if (end < taken[k + 1]) continue;
      let by = end;
      for (const { from, to, max } of leaving) if (from <= end) by = Math.max(by, Math.min(to, end) + max);
      if (piece + 2 === wanted.length || by < wanted[piece + 2]) left = by;
    }
    piece = Math.max(0, piece - 2);
    include(held, taken[k], left);
  }
  return held;
}

/** The windows of a gate's output. */
function throughGate(gate: GateAutomaton, pins: readonly Windows[]): Windows {
  const wanted = BITS.map((value) =>
    gate.cover(value).reduce((times, cube) => unionOf(times, whenIn(cube, pins, ALL_TIMES)), NO_TIME),
  );
  const possible = (when: 'starts' | 'ends'): [boolean, boolean] => [
    gate.cover(0).some((cube) => mayBeIn(cube, pins, when)),
    gate.cover(1).some((cube) => mayBeIn(cube, pins, when)),
  ];
  const [starts, ends] = [possible('starts'), possible('ends')];
  const edge: [Spans, Spans] = [NO_TIME, NO_TIME];
  const gap: [number, number] = [Infinity, Infinity];
  const excitations: [ExcitedWindow[], ExcitedWindow[]] = [[], []];
  let movers = 0;
  for (const to of BITS) {
    const times: number[] = [];
    for (const { pin, pinTo, side, min, max } of gate.ways(to)) {
      const excited = whenIn(side, pins, pins[pin].edge[pinTo]);
      for (let k = 0; k < excited.length; k += 2) {
        excitations[to].push({ from: excited[k], to: excited[k + 1], min, max });
        for (let piece = 0; piece < wanted[to].length; piece += 2) {
          const end = wanted[to][piece + 1];
          const from = Math.max(excited[k], wanted[to][piece]);
          if (from > excited[k + 1] || from + min > end) continue;
          include(times, from + min, Math.min(excited[k + 1] + max, end));
          gap[to] = Math.min(gap[to], min);
          movers |= 1 << pin;
        }
      }
    }
    edge[to] = coarsen(times, MAX_SPANS);
  }
  const passed = pins.some(({ stretches }) => stretches)
    ? BITS.map((to) => new PassedPulses(gate.cover(to), pins, excitations[to], excitations[opposite(to)]))
    : null;
  for (const [to, pulses] of passed?.entries() ?? []) {
    edge[to] = coarsen(meet(edge[to], pulses.edges), MAX_SPANS);
    gap[to] = Math.max(gap[to], pulses.gap);
  }
  for (const value of BITS) {
    // An edge to the only initial value follows an opposite one, and an edge from the only final value is undone.
    const other = opposite(value);
    if (!starts[other])
      edge[value] = edge[other].length > 0 ? meet(edge[value], [edge[other][0] + gap[value], Infinity]) : NO_TIME;
    if (!ends[other]) {
      edge[other] =
        edge[value].length > 0
          ? meet(edge[other], [-Infinity, lastUntil(edge[value], Infinity) - gap[value]])
          : NO_TIME;
    }
  }
  const [low, high] = BITS.map((value) => {
    const taken = starts[value] ? [-Infinity, -Infinity, ...edge[value]] : edge[value];
    const held = holding(taken, wanted[value], excitations[opposite(value)]);
    return ends[value] ? held : meet(held, [-Infinity, lastUntil(edge[opposite(value)], Infinity)]);
  });
  const caused = pins.reduce((sum, { maxEdges }, pin) => ((movers >> pin) & 1 ? sum + maxEdges : sum), 0);
  let maxEdges = 0;
  for (const initial of BITS) {
    if (!starts[initial]) continue;
    const packed = earliestEdges({ edge, gap }, initial, Math.min(caused, COUNTED_EDGES)).length;
    const count = packed === COUNTED_EDGES ? caused : packed - (ends[valueAfter(initial, packed)] ? 0 : 1);
    maxEdges = Math.max(maxEdges, count);
  }
  const stretches = passed && informative([passed[0].within(low), passed[1].within(high)]);
  return { edge: maxEdges > 0 ? edge : [NO_TIME, NO_TIME], may: [low, high], starts, ends, gap, maxEdges, stretches };
}

/** The windows of a node of a cone that has a gate, from those of its live inputs. */
export function throughNode(node: Node, windowsAt: (input: Node) => Windows): Windows {
  if (node.constant !== null || !node.gate) return CONSTANT[node.constant ?? 0];
  const pins = node.inputs.map((input) =>
    node.live.includes(input) ? windowsAt(input) : CONSTANT[input.constant ?? 0],
  );
  return throughGate(node.gate, pins);
}
