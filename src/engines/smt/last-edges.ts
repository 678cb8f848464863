// Lowers the last edges of a cone whose nets make too many edges to encode. Windows take the widest pulses and the
// latest ones to be the same, and two nets to be late together. So at each fanout a small formula holds just the last
// few edges of the gates before it, and what that refutes is cut from the windows that go on to the next gates.
import { type Effort, unlessExhausted } from '../../base/budget.js';
import { liveCone, type Node } from '../../cones/cone.js';
import type { Abstraction } from '../abstract/stage/rows.js';
import { ALL_TIMES, type Spans } from '../windows/spans.js';
import { ANYTHING, lastEdgeOf, meetWindows, throughNode, type Windows } from '../windows/windows.js';
import { STEPS_PER_DELAY } from './limits.js';
import { type AbstractionOf, finalValueOf, lateOutlines, type Outline, slowestOf } from './outlines.js';
import { RunSolver } from './runs.js';

/** How much one formula holds, and the work that it may take. */
export interface Lookback {
  readonly edges: number;
  readonly nets: number;
  readonly work: number;
}

/** The nearest nets upstream, in topological order. */
function nearest(node: Node, most: number): Node[] {
  const near = new Set([node]);
  for (const member of near) if (near.size < most) for (const input of member.live) near.add(input);
  return [...near].sort((a, b) => a.index - b.index);
}

/** A time after which the net has no edge. It comes down by at most one delay. */
function lastEdgeBound(node: Node, abstractionOf: AbstractionOf, lookback: Lookback, effort: Effort): number {
  const delay = slowestOf(node);
  let bound = lastEdgeOf(abstractionOf(node).windows);
  const outlines = lateOutlines(nearest(node, lookback.nets), abstractionOf, bound - delay, lookback.edges);
  const solver = new RunSolver(outlines);
  // An edge before the horizon is out of view, so no earlier time can be refuted.
  let least = Math.max(bound - delay, (outlines.get(node) as Outline).horizon);
  // Most often the bound stands, so the first question is about the bound itself.
  for (let step = 1; least <= bound; step = Math.ceil(delay / STEPS_PER_DELAY)) {
    const time = Math.max(bound - step + 1, Math.ceil((least + bound) / 2));
    const found = unlessExhausted(() => solver.reach('last', time, effort)) ?? 'unknown';
    if (found === 'unknown') break;
    if (found === 'none') bound = time - 1;
    else least = 1 + Math.max(time, found.edges.findLast(({ net }) => net === node.net)?.time ?? time);
  }
  return bound;
}

function until(windows: Windows, last: number): Windows {
  const final = finalValueOf(windows);
  const byValue = (toFinal: Spans, other: Spans): [Spans, Spans] => (final ? [other, toFinal] : [toFinal, other]);
  const edge = byValue([-Infinity, last], [-Infinity, last - windows.gap[final]]);
  return meetWindows(windows, { ...ANYTHING, edge, may: byValue(ALL_TIMES, [-Infinity, last]) });
}

/**
 * The proven last edge of each target. The cones have only gates and sources with one plan, which all start at 0.
 * Once the effort is spent, the remaining gates only pass their windows on.
 */
export function lastEdgesOf(
  targets: readonly Node[],
  guide: AbstractionOf,
  lookback: Lookback,
  effort: Effort,
): number[] {
  const nodes = liveCone(targets);
  const readers = new Map(targets.map((node) => [node, 2]));
  for (const node of nodes) for (const input of node.live) readers.set(input, (readers.get(input) ?? 0) + 1);
  const narrowed = new Map<Node, Abstraction>();
  const abstractionOf: AbstractionOf = (node) => narrowed.get(node) ?? guide(node);
  for (const node of nodes) {
    const known = guide(node);
    if (!node.gate || known.rows?.some(({ cases }) => cases) || known.windows.maxEdges === 0) continue;
    const passed = throughNode(node, (input) => abstractionOf(input).windows);
    const net = { ...known, rows: null, windows: meetWindows(known.windows, passed) };
    narrowed.set(node, net);
    if ((readers.get(node) as number) < 2 || lastEdgeOf(net.windows) < 0 || !effort.allows(0)) continue;
    const own = effort.alongside(lookback.work);
    net.windows = until(net.windows, lastEdgeBound(node, abstractionOf, lookback, own));
    effort.allows(own.spent);
  }
  return targets.map((node) => lastEdgeOf(abstractionOf(node).windows));
}
