// The two paths that `timing` gives for each net: that of its latest run, and static timing's longest.
import { remember } from '../../base/maps.js';
import { NONE } from '../../circuit/figures.js';
import type { Arrivals } from '../../circuit/static/topological.js';
import type { NetReport, PathStep } from '../../results/nets.js';
import type { Entry } from '../../squeeze/ledger.js';
import { abridged, type Describer } from './describe.js';
import { WHOLE_PATHS } from './limits.js';

export class TimedPaths {
  private readonly slowest: ReadonlySet<Entry>;
  private readonly longest: ReadonlySet<Entry>;
  /** Static paths share their beginnings. */
  private readonly steps = new Map<number, PathStep>();

  constructor(
    private readonly describer: Describer,
    private readonly arrivals: Arrivals,
    entries: readonly Entry[],
  ) {
    const latestBy = (timeOf: (entry: Entry) => number): Set<Entry> => {
      const timed = entries
        .map((entry) => ({ entry, time: timeOf(entry) }))
        .filter(({ time }) => Number.isFinite(time));
      timed.sort((a, b) => b.time - a.time);
      return new Set(timed.slice(0, WHOLE_PATHS).map(({ entry }) => entry));
    };
    this.slowest = latestBy(({ witnessed }) => witnessed.last);
    this.longest = latestBy(({ net }) => arrivals.of(net)?.max ?? NONE);
  }

  of(entry: Entry): Pick<NetReport, 'path' | 'staticPath'> {
    const { describer, arrivals } = this;
    if (describer.dropsPaths && !this.slowest.has(entry) && !this.longest.has(entry)) return {};
    const latest = arrivals.of(entry.net)?.max ?? NONE;
    const roomIn = (whole: ReadonlySet<Entry>): number => (whole.has(entry) ? Infinity : describer.pathRoom);
    const stepOf = (edge: number): PathStep =>
      remember(this.steps, edge, () => describer.step(arrivals.latestAt(edge)));
    return {
      path: describer.path(entry.evidence.last, -1, roomIn(this.slowest)),
      staticPath: {
        steps: abridged(arrivals.longestPath(entry.net), roomIn(this.longest), stepOf),
        provenFalse: entry.proven.last < latest && Number.isFinite(latest),
      },
    };
  }
}
