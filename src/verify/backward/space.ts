// The part of a model that the backward fixpoints work on.
//
// KRONOS goes backwards through the whole product of the automata, and most of what it meets there no run reaches.
// Here a forward search first finds the discrete states and the moves that runs do make. Each state then gets one
// zone, its hull, around all its reachable points, and every set is cut down to the hulls. What holds at a point
// depends only on the points after it, so the sets are exact at every reachable point, and mean nothing elsewhere.
//
// A zone is over the clocks that are active in its state, and the stopwatch, which is the last variable.
import { ClockBounds } from '../../models/clock-bounds.js';
import { mentionsDeadlock } from '../../models/conditions.js';
import { alternativesOf, type Constraint, type Convex } from '../../models/evaluate.js';
import type { Condition, State } from '../../models/model.js';
import type { Move } from '../../models/system.js';
import { boundOf, type Cells, constantIn, Dbm, isStrict, needsDoubles } from '../../zones/dbm.js';
import { extrapolate, NO_BOUND } from '../../zones/extrapolate.js';
import type { Task } from '../engine.js';
import { Search } from '../search.js';
import type { StateTable } from '../tables.js';
import { type Symbolic, ZoneGraph } from '../zone-graph.js';

/** A move that some reachable point makes. Variable `i` after it is `sources[i]` before it, plus `offsets[i]`. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly ordinal: number;
  readonly guard: Convex;
  readonly sources: Int32Array;
  readonly offsets: Cells;
}

export interface Site {
  /** The clock of each variable. */
  readonly clocks: readonly number[];
  readonly invariant: Convex;
  readonly delays: boolean;
  readonly arrivals: Arc[];
  readonly departures: Arc[];
  readonly hull: Dbm;
}

export class Space {
  /** By the number of the discrete state. */
  readonly sites: Site[] = [];
  readonly initials: number[] = [];
  /** No constant of the model or the question is larger. */
  readonly largest: number;
  private readonly wide: boolean;
  /** Whether a clock can be set to a clock plus a number. */
  private readonly adds: boolean;
  private readonly spare: Dbm;
  /** Most states have the same active clocks as many others, and most moves the same resets. */
  private readonly shared = new Map<string, unknown>();

  private constructor(
    readonly task: Task,
    private readonly graph: ZoneGraph,
    readonly states: StateTable,
    horizon: number,
  ) {
    this.largest = Math.max(graph.bounds.largest, horizon, 1);
    this.adds = graph.bounds.copies.some(({ offsets }) => offsets.max > 0);
    this.wide = this.adds || needsDoubles(2 * (task.network.clocks + 1), this.largest);
    this.spare = new Dbm(task.network.clocks + 1, this.wide);
  }

  /**
   * @param observed The conditions that will be asked about.
   * @param horizon The largest time that the stopwatch is compared with.
   */
  static async of(task: Task, observed: readonly Condition[] = [], horizon = 0): Promise<Space> {
    const graph = new ZoneGraph(task.network, new ClockBounds(task.network, { observed }));
    // A fault in a condition then comes with the run that leads to it.
    const probes = observed.filter((condition) => !mentionsDeadlock(condition)).map(alternativesOf);
    const search = new Search(graph, task, ({ state }) => {
      for (const probe of probes) probe(state);
      return false;
    });
    await search.run();
    const space = new Space(task, graph, search.store.states, horizon);
    await space.chart(search);
    await space.enclose();
    return space;
  }

  private share<T>(key: string, make: () => T): T {
    if (!this.shared.has(key)) this.shared.set(key, make());
    return this.shared.get(key) as T;
  }

  private async chart(search: Search): Promise<void> {
    const { graph, states, sites, wide } = this;
    const { network, limits } = this.task;
    const next = graph.blank();
    while (sites.length < states.count) {
      if (limits.due) await limits.look();
      const state = states.unpack(sites.length, next.state);
      const clocks = [...next.clocks.subarray(0, graph.frame(next)), network.clocks];
      const [invariant, delays] = [network.invariant(state) ?? [], network.canDelay(state)];
      const hull = new Dbm(clocks.length, wide);
      sites.push({
        clocks: this.share(`${clocks}`, () => clocks),
        invariant,
        delays,
        arrivals: [],
        departures: [],
        hull,
      });
    }
    for (const state of network.initial()) if (graph.start(state, next)) this.initials.push(states.number(state));
    for (const [, node] of search.nodes()) {
      if (limits.due) await limits.look();
      const from = states.number(node.state);
      const known = new Set(sites[from].departures.map(({ ordinal }) => ordinal));
      for (const [ordinal, move] of network.moves(node.state).entries()) {
        if (!known.has(ordinal) && graph.take(node, move, next)) this.link(from, ordinal, move, next);
      }
    }
  }

  private link(from: number, ordinal: number, { guard }: Move, { state, zone: { size } }: Symbolic): void {
    const { graph, sites } = this;
    const to = this.states.number(state);
    const [sources, offsets] = [[] as number[], [] as number[]];
    for (let i = 0; i <= size; i++) {
      sources.push(i < size ? graph.sources[i] : sites[from].clocks.length - 1);
      offsets.push(i < size ? graph.offsets[i] : 0);
    }
    const resets = this.share(`${sources};${offsets}`, () => ({
      sources: Int32Array.from(sources),
      offsets: this.wide ? Float64Array.from(offsets) : Int32Array.from(offsets),
    }));
    const arc = { from, to, ordinal, guard, sources: resets.sources, offsets: resets.offsets };
    sites[from].departures.push(arc);
    sites[to].arrivals.push(arc);
  }

  /** Works out the hulls, forwards. A hull that is not yet begun has one variable. */
  private async enclose(): Promise<void> {
    const { sites, graph, spare } = this;
    const { network, limits } = this.task;
    if (this.adds) {
      // A bound on `x - y` drifts for ever backwards through `x = x + 1`, so the hulls must bring none of their own.
      for (const site of sites) this.restrict(site, site.hull.clear(site.clocks.length), site.invariant);
      return;
    }
    const [node, zone] = [graph.blank(), new Dbm(network.clocks + 1, this.wide)];
    const [lower, upper] = [new Float64Array(network.clocks + 1), new Float64Array(network.clocks + 1)];
    const waiting = new Set<number>();
    const enter = (state: number): void => {
      const site = sites[state];
      if (!this.restrict(site, zone, site.invariant)) return;
      if (site.delays) zone.future();
      this.restrict(site, zone, site.invariant);
      if (site.hull.size > 1 && site.hull.includes(zone)) return;
      this.states.unpack(state, node.state);
      const size = graph.frame(node);
      for (let i = 1; i < size; i++) lower[i] = upper[i] = Math.max(node.lower[i], node.upper[i]);
      lower[size] = upper[size] = NO_BOUND;
      extrapolate(site.hull.size > 1 ? site.hull.hull(zone) : site.hull.copyFrom(zone), lower, upper);
      this.restrict(site, site.hull, site.invariant);
      waiting.add(state);
    };
    for (const state of this.initials) {
      zone.copyFrom(this.origin(state));
      enter(state);
    }
    for (const state of waiting) {
      if (limits.due) await limits.look();
      waiting.delete(state);
      for (const { to, guard, sources, offsets } of sites[state].departures) {
        if (!this.restrict(sites[state], spare.copyFrom(sites[state].hull), guard)) continue;
        zone.assign(spare, sources.length, sources, offsets);
        enter(to);
      }
    }
  }

  /** The point at which all clocks are 0. */
  origin(state: number): Dbm {
    const { length } = this.sites[state].clocks;
    const zone = new Dbm(length, this.wide).clear(length);
    zone.cells.fill(boundOf(0, false));
    return zone;
  }

  stateOf(number: number): State {
    return this.states.unpack(number, new Int32Array(this.task.network.slots.length));
  }

  /** Cuts down a zone of a state. False if nothing is left. */
  restrict({ clocks }: Site, zone: Dbm, convex: Convex): boolean {
    for (const { x, y, strict, bound } of convex) {
      const [i, j] = [clocks.indexOf(x), clocks.indexOf(y)];
      if (i < 0 || j < 0) throw new Error('a clock that was taken for inactive is tested');
      if (!zone.constrain(i, j, boundOf(bound, strict))) return false;
    }
    return true;
  }

  /** The points from which a move leads into a zone. They are valid until the next call. */
  before({ from, guard, sources, offsets }: Arc, target: Dbm): Dbm | undefined {
    const zone = this.spare.copyFrom(this.sites[from].hull);
    if (!this.restrict(this.sites[from], zone, guard)) return undefined;
    const { size, cells, infinity } = target;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const bound = cells[i * size + j];
        if (bound === infinity) continue;
        if (!zone.constrain(sources[i], sources[j], bound - 2 * (offsets[i] - offsets[j]))) return undefined;
      }
    }
    return zone;
  }

  /** The points from which a delay leads into a zone. */
  past({ delays, hull }: Site, zone: Dbm): Dbm {
    const earlier = zone.clone();
    if (!delays) return earlier;
    earlier.past();
    earlier.intersect(hull);
    return earlier;
  }

  /** What tells a zone from the rest of its hull. */
  constraintsOf({ clocks, hull }: Site, zone: Dbm): Constraint[] {
    return clocks.flatMap((x, i) =>
      clocks.flatMap((y, j) => {
        const bound = zone.at(i, j);
        return bound < hull.at(i, j) ? [{ x, y, bound: constantIn(bound), strict: isStrict(bound) }] : [];
      }),
    );
  }
}
