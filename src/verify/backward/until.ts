// The least fixpoint: the points from which some run reaches a goal, and meets no barrier on the way.
//
// A delay is the hard step, since it must not cross the barrier. On its line through time a point meets a convex goal
// and a convex barrier in one stretch each. So it is cut off exactly if it can reach a part of the barrier from which
// the goal still lies ahead.
import type { Dbm } from '../../zones/dbm.js';
import { absorb, covers, intersect, merged, subtract } from '../../zones/federation.js';
import type { Points, Zones } from './sets.js';
import type { Arc, Space } from './space.js';

/** From every point of `zone`, a delay leads into `gate`. That is a part of the goal, or `arc` leads on to `next`. */
export interface Lead {
  readonly state: number;
  readonly zone: Dbm;
  readonly gate: Dbm;
  readonly arc: Arc | null;
  readonly next: Lead | null;
}

export interface Reach {
  readonly goal: Points;
  /** It has no point in common with the goal. */
  readonly barrier: Points;
}

function approaches(space: Space, state: number, gate: Dbm, barrier: Zones): Zones {
  const site = space.sites[state];
  const earlier = space.past(site, gate);
  if (!site.delays || barrier.length === 0) return [earlier];
  const shadows = intersect([earlier], barrier);
  for (const shadow of shadows) shadow.past();
  return merged(subtract([earlier], shadows));
}

/** Shows `enter` the pieces outside the barrier from which a move leads into a zone. They are to be copied. */
function stepBack(space: Space, barrier: Points, state: number, zone: Dbm, enter: (arc: Arc, gate: Dbm) => void): void {
  space.task.limits.visited++;
  for (const arc of space.sites[state].arrivals) {
    if (barrier[arc.from][0]?.includes(space.sites[arc.from].hull)) continue;
    const before = space.before(arc, zone);
    if (before) for (const gate of subtract([before], barrier[arc.from])) enter(arc, gate);
  }
}

/** Zones are merged as they come, which keeps them few but forgets how they were found. */
export async function until(space: Space, { goal, barrier }: Reach): Promise<Points> {
  const { limits } = space.task;
  const found = goal.map((): Dbm[] => []);
  const fresh = new WeakSet<Dbm>();
  const waiting = new Set<number>();
  const add = (state: number, gate: Dbm): void => {
    if (covers(found[state], gate)) return;
    for (const zone of approaches(space, state, gate, barrier[state])) {
      if (!found[state].some((other) => other.includes(zone))) fresh.add(absorb(found[state], zone));
    }
    waiting.add(state);
  };
  for (const [state, zones] of goal.entries()) {
    if (limits.due) await limits.look();
    for (const zone of zones) add(state, zone);
  }
  for (const state of waiting) {
    waiting.delete(state);
    for (const zone of found[state].filter((one) => fresh.delete(one))) {
      if (limits.due) await limits.look();
      stepBack(space, barrier, state, zone, ({ from }, gate) => add(from, gate));
    }
  }
  return found;
}

/** The same search, breadth first and with no merging, as far as the first zone that `isStart`. */
export async function findLead(
  space: Space,
  { goal, barrier }: Reach,
  isStart: (state: number, zone: Dbm) => boolean,
): Promise<Lead | undefined> {
  const { limits } = space.task;
  const found = goal.map((): Dbm[] => []);
  const waiting: Lead[] = [];
  let first: Lead | undefined;
  const add = (state: number, gate: Dbm, arc: Arc | null, next: Lead | null): void => {
    if (first || covers(found[state], gate)) return;
    for (const zone of approaches(space, state, gate, barrier[state])) {
      const lead = { state, zone, gate: gate.clone(), arc, next };
      if (isStart(state, zone)) first ??= lead;
      absorb(found[state], zone);
      waiting.push(lead);
    }
  };
  for (const [state, zones] of goal.entries()) {
    if (limits.due) await limits.look();
    for (const zone of zones) add(state, zone, null, null);
  }
  for (const lead of waiting) {
    if (first) break;
    if (limits.due) await limits.look();
    stepBack(space, barrier, lead.state, lead.zone, (arc, gate) => add(arc.from, gate, arc, lead));
  }
  return first;
}
