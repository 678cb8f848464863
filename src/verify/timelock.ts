// Time-locks: reachable states from which no run lets time diverge.
//
// If every reachable state can let one unit of time pass, then each can do so again and again. So it is enough to
// work backwards, with a stopwatch as one more clock, to the points from which the stopwatch can get from 0 to 1
// (Henzinger, Nicollin, Sifakis and Yovine). A reachable point outside them is locked.
import { ClockBounds } from '../models/clock-bounds.js';
import type { Convex } from '../models/evaluate.js';
import { atMost, Dbm } from '../zones/dbm.js';
import { subtract } from '../zones/federation.js';
import type { Answer, Task } from './engine.js';
import type { Filter } from './goals.js';
import { pathInto } from './reach.js';
import { Search } from './search.js';
import { type Symbolic, ZoneGraph } from './zone-graph.js';

/** A move that some reachable point makes, as seen from its target. */
interface Arrival {
  readonly from: number;
  readonly guard: Convex;
  readonly sources: readonly number[];
  readonly offsets: readonly number[];
}

/** The zone with its last variable dropped, or with one more that is zero. It is in doubles. */
function resized(zone: Dbm, size: number): Dbm {
  const result = new Dbm(size, true);
  result.size = size;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const bound = zone.at(i < zone.size ? i : 0, j < zone.size ? j : 0);
      result.cells[i * size + j] = bound === zone.infinity ? result.infinity : bound;
    }
  }
  return result;
}

async function arrivalsOf(search: Search, { limits }: Task): Promise<Map<string, Arrival>[]> {
  const { graph, store } = search;
  const arrivals: Map<string, Arrival>[] = [];
  while (arrivals.length < store.states.count) {
    if (limits.due) await limits.look();
    arrivals.push(new Map());
  }
  for (const [, node] of search.nodes()) {
    if (limits.due) await limits.look();
    const from = store.states.number(node.state);
    graph.successors(node, ({ state, zone: { size } }, ordinal, { guard }) => {
      const sources = [...graph.sources.subarray(0, size), node.zone.size];
      const offsets = [...graph.offsets.subarray(0, size), 0];
      arrivals[store.states.number(state)].set(`${from} ${ordinal}`, { from, guard, sources, offsets });
      return false;
    });
  }
  return arrivals;
}

/** For each discrete state, the points from which the stopwatch, which is the last variable, can reach 1. */
async function progressing(search: Search, task: Task): Promise<Dbm[][]> {
  const { network, limits } = task;
  const { graph, store } = search;
  const arrivals = await arrivalsOf(search, task);
  const found = arrivals.map((): Dbm[] => []);
  const waiting: [state: number, zone: Dbm][] = [];
  const node: Symbolic = graph.blank();

  /** Adds the points of a state from which a delay leads into what `shape` leaves of all its points. */
  const add = (state: number, shape: (zone: Dbm) => boolean): void => {
    store.states.unpack(state, node.state);
    const size = graph.frame(node) + 1;
    const [zone, invariant] = [new Dbm(size, true).clear(size), network.invariant(node.state) ?? []];
    if (!node.restrict(zone, invariant) || !shape(zone)) return;
    if (network.canDelay(node.state)) zone.past();
    node.restrict(zone, invariant);
    if (found[state].some((other) => other.includes(zone))) return;
    found[state] = [...found[state].filter((other) => !zone.includes(other)), zone];
    waiting.push([state, zone]);
  };

  for (let state = 0; state < found.length; state++) {
    if (limits.due) await limits.look();
    add(state, (zone) => zone.constrain(0, zone.size - 1, atMost(-1)));
  }
  while (waiting.length > 0) {
    for (const [state, target] of waiting.splice(0)) {
      if (limits.due) await limits.look();
      if (!found[state].includes(target)) continue;
      limits.visited++;
      for (const { from, guard, sources, offsets } of arrivals[state].values()) {
        const leadsThere = (zone: Dbm, i: number, j: number): boolean =>
          target.at(i, j) === target.infinity ||
          zone.constrain(sources[i], sources[j], target.at(i, j) - 2 * (offsets[i] - offsets[j]));
        add(
          from,
          (zone) =>
            node.restrict(zone, guard) && sources.every((_, i) => sources.every((_, j) => leadsThere(zone, i, j))),
        );
      }
    }
  }
  return found;
}

export async function timelock(task: Task): Promise<Answer> {
  const graph = new ZoneGraph(task.network, new ClockBounds(task.network, { symmetric: true }));
  const search = new Search(graph, task);
  await search.run();
  const free = await progressing(search, task);
  const locked: Filter = ({ state, zone: { size } }, zones) => {
    const started = zones.map((zone) => resized(zone, size + 1));
    return subtract(started, free[search.store.states.number(state)]).map((zone) => resized(zone, size));
  };
  for (const [number, node] of search.nodes()) {
    if (task.limits.due) await task.limits.look();
    if (locked(node, [node.zone]).length > 0) return { path: pathInto(graph, search.store.pathTo(number), locked) };
  }
  return {};
}
