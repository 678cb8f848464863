// One pass over the design takes all paths to all end points. The credit for a shared clock path depends on both ends of
// a path, so beside the worst path of each tag those are kept that some capturing cell could find worse.

import type { Bit } from '../../base/expression.js';
import { checkpoint } from '../../base/interrupt.js';
import { type ClockArrival, lastShared, spreadOf } from './clock-arrivals.js';
import type { PathTag, PathTags } from './path-tags.js';
import type { TimingGraph } from './timing-graph.js';

/** The worst path from one start point. A score is a time after the launching edge, negated for shortest paths. */
export interface LeadingPath {
  readonly score: number;
  /** The port, clock pin or latch at which it begins. */
  readonly from: string;
  /** The clock edge at the launching cell, if a check can have credit for it. */
  readonly clock: ClockArrival | null;
}

/** The paths of one tag that make one edge of a point. */
export interface PathBundle {
  readonly tag: PathTag;
  readonly to: Bit;
  /** To be added to the score of each lead. */
  readonly shift: number;
  /** The worst first. Each leaves the first one's clock path sooner than the one before it. */
  readonly leads: readonly LeadingPath[];
  /** The clock path that all the bundle's paths share, those that are not kept included. */
  readonly shared: ClockArrival | null;
}

export const scoreOf = ({ shift, leads }: PathBundle): number => shift + leads[0].score;

/**
 * Take the worst path A. A path B whose clock leaves that of A at P gets no less credit than A from a cell whose clock leaves
 * at P or before, and from any other cell just the credit of P. So only the worst that leaves at each P counts.
 */
export function merged(first: PathBundle, second: PathBundle): PathBundle {
  const [a, b] = scoreOf(second) > scoreOf(first) ? [second, first] : [first, second];
  const shared = a.shared === b.shared ? a.shared : lastShared(a.shared, b.shared);
  const [best] = a.leads;
  const floor = scoreOf(a) - spreadOf(best.clock);
  if (scoreOf(b) <= floor || (b.leads.length === 1 && b.leads[0].clock === best.clock))
    return shared === a.shared ? a : { tag: a.tag, to: a.to, shift: a.shift, leads: a.leads, shared };
  const moved = b.leads.map((lead) => ({ ...lead, score: lead.score + b.shift - a.shift }));
  const leads = [best];
  let depth = best.clock?.depth ?? 0;
  for (const lead of [...a.leads.slice(1), ...moved].sort((x, y) => y.score - x.score)) {
    if (lead.score + a.shift <= floor) break;
    const leaves = lastShared(best.clock, lead.clock)?.depth ?? 0;
    if (leaves >= depth) continue;
    leads.push(lead);
    depth = leaves;
  }
  return { tag: a.tag, to: a.to, shift: a.shift, leads, shared };
}

/** Gathers the bundles of one point. */
class Gathering {
  private bundles: PathBundle[] = [];
  /** By tag and edge, a place in `bundles`, which is stale unless the bundle there agrees. */
  private readonly places: number[] = [];

  add(bundle: PathBundle): void {
    const key = 2 * bundle.tag.id + bundle.to;
    const known = this.bundles[this.places[key] ?? 0];
    if (known?.tag === bundle.tag && known.to === bundle.to) this.bundles[this.places[key]] = merged(known, bundle);
    else this.places[key] = this.bundles.push(bundle) - 1;
  }

  take(): PathBundle[] | undefined {
    const { bundles } = this;
    if (bundles.length === 0) return undefined;
    this.bundles = [];
    return bundles;
  }
}

export class PathArrivals {
  /** The bundles at the end points. */
  readonly ends = new Map<number, readonly PathBundle[]>();
  /** How many times the design has been gone through. */
  passes = 0;
  private readonly gathering = new Gathering();
  /** For each point, the last that reads it: its bundles are dropped after that. */
  private readonly lastReader: Int32Array;

  constructor(
    private readonly graph: TimingGraph,
    readonly tags: PathTags,
    private readonly endPoints: ReadonlySet<number>,
  ) {
    this.lastReader = new Int32Array(graph.size);
    for (const point of graph.order)
      for (const input of graph.steps[point]?.inputs ?? []) this.lastReader[input] = point;
  }

  /** Takes these paths to the end points, where they join those that are there. Returns the end points that they reach. */
  spread(seeds: ReadonlyMap<number, readonly PathBundle[]>): number[] {
    const { graph, tags, gathering } = this;
    const { side } = tags;
    const bundles: (readonly PathBundle[] | undefined)[] = new Array(graph.size).fill(undefined);
    const reached: number[] = [];
    this.passes++;
    for (const point of graph.order) {
      checkpoint();
      const step = graph.clockSources.has(point) ? null : graph.steps[point];
      const isNamed = tags.passing.has(point);
      const add = ({ tag, shift, leads, shared }: PathBundle, to: Bit, delay: number): void => {
        const next = isNamed ? tags.through(tag, { point, to }) : tag;
        if (next) gathering.add({ tag: next, to, shift: shift + (side === 'max' ? delay : -delay), leads, shared });
      };
      for (const seed of seeds.get(point) ?? []) add(seed, seed.to, 0);
      if (step) {
        for (const arc of step.arcs) {
          for (const bundle of bundles[step.inputs[arc.pin]] ?? [])
            if (bundle.to === arc.pinTo)
              add(bundle, arc.outTo, graph.delay(step, arc, side, bundle.tag.kind === 'clock'));
        }
        for (const input of step.inputs) if (this.lastReader[input] === point) bundles[input] = undefined;
      }
      const found = gathering.take();
      bundles[point] = found;
      if (!found || !this.endPoints.has(point)) continue;
      for (const bundle of [...(this.ends.get(point) ?? []), ...found]) gathering.add(bundle);
      this.ends.set(point, gathering.take() ?? []);
      reached.push(point);
    }
    return reached;
  }
}
