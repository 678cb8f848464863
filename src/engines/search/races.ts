// Builds a glitch instead of waiting for one. Where each of two sources alone decides a net, an early change of one and
// a late change of the other take the net away from its value and back. Behind a decoder random vectors never get there.
import type { Plan } from '../../circuit/constraints.js';
import { OPENING_STEPS, RACERS_TRIED } from './limits.js';
import { type RunSearch, sourceOf } from './search.js';
import { type PathGate, SteadyValues } from './steady.js';
import type { Track } from './waveforms.js';

/** A source with the plan by which it races, and when its edge would reach the net. */
interface Racer {
  readonly track: Track;
  readonly plan: Plan;
  readonly time: number;
}

export class Races {
  private readonly steady: SteadyValues;
  /** By track: the longest path to it. */
  private readonly depth: Float64Array;
  /** By track: the quickest and the slowest open path from it to the net at hand, and the next track on the slowest. */
  private readonly quickest: Float64Array;
  private readonly slowest: Float64Array;
  private readonly next: Int32Array;
  private slowed: Track[] = [];

  /** It takes over the search's placements: every switch is early, but for those on one path at a time. */
  constructor(private readonly search: RunSearch) {
    const { simulation } = search;
    const { tracks } = simulation;
    this.steady = new SteadyValues(search);
    [this.depth, this.quickest, this.slowest] = [0, 1, 2].map(() => new Float64Array(tracks.length));
    this.next = new Int32Array(tracks.length);
    for (const track of tracks) {
      for (const [k, delay] of track.slowest.entries())
        this.depth[track.index] = Math.max(this.depth[track.index], this.depth[track.inputs[k >> 1].index] + delay);
      simulation.setUsual(track, search.extreme(false));
    }
  }

  /** Simulates one race to the net, if it finds one. Later attempts start further from the values before them. */
  attempt(target: Track, attempt: number, skewed: boolean): void {
    const { steady } = this;
    if (attempt > 1) steady.shake(target, attempt % 2 === 0 ? 0.1 : 1);
    steady.open(this.pathTo(target), OPENING_STEPS);
    const [early, late] = this.racersTo(target);
    const decides = ({ track }: Racer): boolean => steady.decides(track, target);
    const second = late.slice(0, RACERS_TRIED).find(decides);
    const others = second ? early.filter(({ track }) => track !== second.track) : [];
    const isApart = ({ track }: Racer): boolean => sourceOf(track).domain !== sourceOf((second as Racer).track).domain;
    const apart = skewed ? others.filter(isApart).slice(0, RACERS_TRIED).find(decides) : undefined;
    const first = apart ?? others.slice(0, RACERS_TRIED).find(decides);
    if (first && second && (apart || first.time < second.time)) this.run(first, second, apart !== undefined);
  }

  /** A random path that favours long ones, since the late edge comes along it. */
  private pathTo(target: Track): PathGate[] {
    const { random } = this.search;
    const path: PathGate[] = [];
    for (let gate = target; gate.inputs.length > 0; ) {
      const weights = gate.inputs.map(({ index }) => (this.depth[index] + 1) * random.next());
      const input = weights.indexOf(Math.max(...weights));
      path.push({ gate, input });
      gate = gate.inputs[input];
    }
    return path;
  }

  /** The sources with an open path to the net: as first to move, earliest first, and as second, latest first. */
  private racersTo(target: Track): [early: Racer[], late: Racer[]] {
    const { steady, quickest, slowest, next } = this;
    const { tracks } = this.search.simulation;
    const [early, late]: Racer[][] = [[], []];
    quickest.fill(Infinity, 0, target.index);
    slowest.fill(-Infinity, 0, target.index);
    [quickest[target.index], slowest[target.index], next[target.index]] = [0, 0, -1];
    for (let index = target.index; index >= 0; index--) {
      if (quickest[index] === Infinity) continue;
      const [track, value] = [tracks[index], steady.values[index]];
      for (const plan of track.node.source?.plans ?? []) {
        if (plan.edges.length !== 1) continue;
        if (plan.initial === value) late.push({ track, plan, time: plan.edges[0].max + slowest[index] });
        else early.push({ track, plan, time: plan.edges[0].min + quickest[index] });
      }
      for (const [k, { index: input }] of track.inputs.entries()) {
        if (!steady.passes(track, k)) continue;
        quickest[input] = Math.min(quickest[input], quickest[index] + track.quickest[2 * k + value]);
        const time = slowest[index] + track.slowest[2 * k + 1 - value];
        if (time > slowest[input]) [slowest[input], next[input]] = [time, index];
      }
    }
    return [early.sort((a, b) => a.time - b.time), late.sort((a, b) => b.time - a.time)];
  }

  private run(first: Racer, second: Racer, apart: boolean): void {
    const { search, steady, next } = this;
    const { simulation } = search;
    const { tracks } = simulation;
    if (!steady.setVector([first, second])) return;
    for (const domain of search.domains)
      search.setOffset(domain, apart && domain.includes(second.track) ? 2 * search.span + 1 : 0);
    // Where the two paths have joined, a quick gate filters the least.
    const joined = new Set<number>();
    for (let index = first.track.index; index >= 0; index = next[index]) joined.add(index);
    for (const track of this.slowed) simulation.setUsual(track, search.extreme(false));
    this.slowed = [];
    for (let index = second.track.index; !joined.has(index); index = next[index]) this.slowed.push(tracks[index]);
    for (const track of this.slowed) simulation.setUsual(track, search.extreme(true));
    search.update();
    simulation.commit();
  }
}
