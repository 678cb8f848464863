// What the formula is told of each net: how many edges it has in view, counted back from its last, and when they come.
import { type Bit, valueAfter } from '../../base/expression.js';
import type { Node } from '../../cones/cone.js';
import { ZonePool } from '../../zones/stamps/pool.js';
import { clear, close, hull, note, type Zone } from '../../zones/stamps/zone.js';
import { type Abstraction, looseRows } from '../abstract/stage/rows.js';
import { lastUntil } from '../windows/spans.js';
import { behavioursOf, type Windows } from '../windows/windows.js';
import { MAX_ENCODED_EDGES } from './limits.js';

export interface Outline {
  readonly final: Bit;
  /** Only the edges from this time on are in view. */
  readonly horizon: number;
  /** For each number of edges that can be in view, a zone over the origin and those edges. */
  readonly zones: readonly Zone[];
}

/** The nets of a formula in topological order. The last is the one that is asked about. */
export type Outlines = ReadonlyMap<Node, Outline>;

/** The abstraction of any net in the cone, with every domain at 0. */
export type AbstractionOf = (node: Node) => Abstraction;

export const finalValueOf = ({ ends }: Windows): Bit => (ends[1] ? 1 : 0);

export const slowestOf = ({ gate }: Node): number => Math.max(0, ...(gate?.delays ?? []).map(({ max }) => max));

function wholeOutline(net: Abstraction, pool: ZonePool): Outline {
  const bySize = new Map<number, Zone>();
  for (const { zone } of net.rows ?? looseRows(net, behavioursOf(net.windows), pool)) {
    const known = bySize.get(zone.size);
    if (known) hull(known, zone);
    else bySize.set(zone.size, pool.clone(zone));
  }
  return { final: finalValueOf(net.windows), horizon: -Infinity, zones: [...bySize.values()] };
}

/** The edges from `wanted` on, or from later if more than `most` could be in view. */
function lateOutline({ windows }: Abstraction, wanted: number, most: number, pool: ZonePool): Outline {
  const final = finalValueOf(windows);
  const latest: number[] = [];
  for (let time = Infinity; latest.length <= most; ) {
    const to = valueAfter(final, latest.length);
    time = lastUntil(windows.edge[to], time);
    if (time < wanted) break;
    latest.push(time);
    time -= windows.gap[to];
  }
  const horizon = latest.length > most ? latest[most] + 1 : wanted;
  const zones = Array.from({ length: Math.min(latest.length, most) + 1 }, (_, count) => {
    const zone = clear(pool.take(count + 1));
    for (let back = 0, k = count; k > 0; back++, k--) {
      note(zone, k, 0, latest[back]);
      note(zone, 0, k, 0 - horizon);
      if (k > 1) note(zone, k - 1, k, 0 - windows.gap[valueAfter(final, back)]);
    }
    return zone;
  });
  return { final, horizon, zones: zones.filter(close) };
}

const inOrder = (outlines: Outlines): Outlines => new Map([...outlines].sort(([a], [b]) => a.index - b.index));
const moves = ({ zones }: Outline): boolean => zones.some(({ size }) => size > 1);

/** The nets that the target's edges depend on; `null` if one of them may make too many to encode. */
export function movingCone(target: Node, abstractionOf: AbstractionOf): Set<Node> | null {
  const cone = new Set([target]);
  for (const node of cone) {
    const { maxEdges } = abstractionOf(node).windows;
    if (maxEdges > MAX_ENCODED_EDGES) return null;
    if (maxEdges > 0) for (const input of node.live) cone.add(input);
  }
  return cone;
}

/** Every edge of a `movingCone`. */
export function wholeOutlines(target: Node, abstractionOf: AbstractionOf): Outlines | null {
  const [cone, pool] = [movingCone(target, abstractionOf), new ZonePool()];
  return cone && inOrder(new Map([...cone].map((node) => [node, wholeOutline(abstractionOf(node), pool)])));
}

/** The edges that are late enough to bear on the target's from `time` on, and of each net at most its last `most`. */
export function lateOutlines(
  cone: readonly Node[],
  abstractionOf: AbstractionOf,
  time: number,
  most: number,
): Outlines {
  const pool = new ZonePool();
  const wanted = new Map([[cone[cone.length - 1], time]]);
  const outlines = new Map<Node, Outline>();
  for (const node of cone.toReversed()) {
    const from = wanted.get(node);
    if (from === undefined) continue;
    const net = abstractionOf(node);
    const isFew = node.source !== null || (net.rows !== null && net.windows.maxEdges <= most);
    const outline = isFew ? wholeOutline(net, pool) : lateOutline(net, from, most, pool);
    outlines.set(node, outline);
    const slowest = slowestOf(node);
    for (const input of moves(outline) ? node.live : [])
      wanted.set(input, Math.min(wanted.get(input) ?? Infinity, Math.max(0, outline.horizon - slowest)));
  }
  return inOrder(outlines);
}
