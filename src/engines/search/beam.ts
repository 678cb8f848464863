// A late run of a long, narrow circuit, in time that is linear in its length. Climbing cannot find one there, since any
// change far upstream scrambles all that follows. So the gates are decided in order, keeping the most promising
// waveforms on the few nets that are still to be read.
import type { Effort } from '../../base/budget.js';
import { ZonePool } from '../../zones/stamps/pool.js';
import { clear, constrain, upper, type Zone } from '../../zones/stamps/zone.js';
import { type BeamCut, type CutWaves, cutsOf, latestOf, promiseOf, shapeOf, trimmed } from './beam-cuts.js';
import { CHILD_WORK, CROWDING, MAX_TRAIN, NOISE, OPEN_REACH } from './limits.js';
import type { RunSearch } from './search.js';
import { RANKS } from './waveforms.js';
import { type Train, ZoneStep } from './zone-step.js';

/** Which way a candidate took through each gate, last first. */
interface Lineage {
  readonly way: number;
  readonly before: Lineage | null;
}

interface Candidate extends CutWaves {
  readonly descent: Lineage | null;
}

interface Offspring extends Candidate {
  score: number;
}

/** Keeps the best, taking turns among the shapes so that one shape cannot take over. The others come after them. */
function rank(children: Offspring[], { heads }: BeamCut, width: number, unit: number): void {
  const byScore = (a: Offspring, b: Offspring): number => b.score - a.score;
  const taken = new Map<number, number>();
  for (const child of children.sort(byScore)) {
    const shape = shapeOf(child, heads, unit);
    const place = taken.get(shape) ?? 0;
    taken.set(shape, place + 1);
    child.score -= (place * CROWDING * unit) / width;
  }
  children.sort(byScore);
}

class Beam {
  private readonly pool = new ZonePool();
  private readonly step = new ZoneStep(this.pool);
  private readonly cuts: readonly BeamCut[];
  private readonly unit: number;

  constructor(private readonly search: RunSearch) {
    this.cuts = cutsOf(search.simulation.tracks);
    this.unit = search.simulation.typicalDelay;
  }

  private start(): Candidate {
    return { zone: clear(this.pool.take(1)), trains: [], descent: null };
  }

  /** What each way through the cut's track makes of the parent, whose zone is given up. */
  private childrenOf({ zone, trains }: CutWaves, { track, inputs, kept }: BeamCut): CutWaves[] {
    let front = 0;
    for (const train of trains) front = Math.max(front, latestOf(train, zone, 0));
    const children: CutWaves[] = [];
    const pins = inputs.map((at) => trains[at]);
    this.step.run(track, zone, pins, front - OPEN_REACH * this.unit, (own, train) => {
      const next: Train[] = [];
      for (const at of kept) next.push(trains[at]);
      next.push(train);
      children.push({ zone: own, trains: next });
    });
    return children;
  }

  /** The ways of the run that ends latest; `null` if the trains grow too long. The work is spread over all the gates. */
  sweep(widest: number, effort: Effort): Lineage | null {
    const { cuts, pool, step, unit } = this;
    const { random } = this.search;
    let candidates = [this.start()];
    let [spent, parents] = [0, 0];
    for (const [at, cut] of cuts.entries()) {
      const children: Offspring[] = [];
      for (const parent of candidates) {
        for (const [way, child] of this.childrenOf(parent, cut).entries()) {
          const { zone, trains } = child;
          const { fixed, open } = trains[trains.length - 1];
          if (fixed.length + open > MAX_TRAIN) continue;
          const score =
            at === cuts.length - 1
              ? Math.max(0, latestOf(trains[trains.length - 1], zone, 0))
              : promiseOf(child, cut.heads, unit) + NOISE * unit * random.next();
          children.push({ zone, trains, descent: { way, before: parent.descent }, score });
        }
      }
      if (children.length === 0) return null;
      const work = step.work + CHILD_WORK * children.length;
      [step.work, spent, parents] = [0, spent + work, parents + candidates.length];
      // Once the time is up, the run is still finished, as quickly as can be.
      const share = effort.allows(work) ? (effort.allowed - effort.spent) / (cuts.length - at) : 0;
      const width = Math.max(1, Math.min(widest, Math.floor((share * parents) / spent)));
      rank(children, cut, width, unit);
      candidates = children.slice(0, width).map((child) => {
        const { zone, trains } = trimmed(child, cut.heads, pool);
        return { zone, trains, descent: child.descent };
      });
      for (const { zone } of children) pool.give(zone);
    }
    return candidates[0].descent;
  }

  /** Takes those ways again, and then picks one point of each zone, from the last back to the first. */
  timesOf(descent: Lineage): number[][] {
    const { cuts, pool } = this;
    const ways: number[] = [];
    for (let link: Lineage | null = descent; link; link = link.before) ways.push(link.way);
    let parent: CutWaves = this.start();
    const steps = cuts.map((cut): { zone: Zone; train: Train; kept: number[] } => {
      const children = this.childrenOf(parent, cut);
      const [child] = children.splice(ways.pop() as number, 1);
      for (const { zone } of children) pool.give(zone);
      const next = trimmed(child, cut.heads, pool);
      parent = next;
      return { zone: child.zone, train: child.trains[child.trains.length - 1], kept: next.kept };
    });
    const times: number[][] = [];
    let point: number[] = [];
    for (const { zone, train, kept } of steps.reverse()) {
      for (const [k, time] of point.slice(0, kept.length).entries()) constrain(zone, kept[k], 0, time);
      point = Array.from({ length: zone.size }, (_, variable) => upper(zone, variable, 0));
      times.push([...train.fixed, ...point.slice(train.first)]);
    }
    return times.reverse();
  }
}

/** Leaves the search at the latest run of its last track that it finds. The vector stays as it is. */
export function beam(search: RunSearch, widest: number, effort: Effort): void {
  search.simulation.recompute();
  const own = new Beam(search);
  const descent = own.sweep(widest, effort);
  const times = descent && own.timesOf(descent);
  if (times) search.follow(({ index }) => times[index].map((time) => time * RANKS));
}
