// Sets of points: a union of zones for each discrete state of a space. No operation changes a set or its zones.
import { mentionsDeadlock } from '../../models/conditions.js';
import { alternativesOf, type Convex } from '../../models/evaluate.js';
import type { Condition } from '../../models/model.js';
import { type Dbm, ZERO } from '../../zones/dbm.js';
import { covers, intersect, merged, subtract } from '../../zones/federation.js';
import type { Site, Space } from './space.js';

export type Zones = readonly Dbm[];
export type Points = readonly Zones[];

const NONE: Zones = [];

const isAll = (zones: Zones, { hull }: Site): boolean => zones.length === 1 && zones[0].includes(hull);

export class Sets {
  readonly all: Points;
  readonly none: Points;

  constructor(readonly space: Space) {
    this.all = space.sites.map(({ hull }) => [hull]);
    this.none = space.sites.map(() => NONE);
  }

  async map(zonesAt: (state: number, site: Site) => Zones): Promise<Points> {
    const { sites, task } = this.space;
    const points: Zones[] = [];
    for (const [state, site] of sites.entries()) {
      if (task.limits.due) await task.limits.look();
      const zones = zonesAt(state, site);
      points.push(zones.length === 0 ? NONE : merged(zones));
    }
    return points;
  }

  either(a: Points, b: Points): Promise<Points> {
    return this.map((state) => [...a[state], ...b[state]]);
  }

  both(a: Points, b: Points): Promise<Points> {
    return this.map((k, site) => (isAll(a[k], site) ? b[k] : isAll(b[k], site) ? a[k] : intersect(a[k], b[k])));
  }

  without(a: Points, b: Points): Promise<Points> {
    return this.map((k) => b[k].reduce((rest, hole) => merged(subtract(rest, [hole])), a[k]));
  }

  async includes(a: Points, b: Points): Promise<boolean> {
    const { limits } = this.space.task;
    for (const [state, zones] of b.entries()) {
      if (limits.due) await limits.look();
      if (!zones.every((zone) => covers(a[state], zone))) return false;
    }
    return true;
  }

  private cut(site: Site, zones: Zones, convex: Convex): Zones {
    if (convex.length === 0) return zones;
    return zones.map((zone) => zone.clone()).filter((zone) => this.space.restrict(site, zone, convex));
  }

  within(points: Points, convex: Convex): Promise<Points> {
    return this.map((state, site) => this.cut(site, points[state], convex));
  }

  /** The points that are in a set when the stopwatch is set to 0. */
  started(points: Points): Promise<Points> {
    return this.map((state) =>
      points[state].flatMap((zone) => {
        const start = zone.clone();
        if (!start.constrain(zone.size - 1, 0, ZERO)) return [];
        start.free(zone.size - 1);
        return [start];
      }),
    );
  }

  /** The points from which a move leads into a set. */
  before(points: Points): Promise<Points> {
    return this.map((_, { departures }) =>
      departures.flatMap((arc) => points[arc.to].flatMap((zone) => this.space.before(arc, zone)?.clone() ?? [])),
    );
  }

  /** The points from which a delay leads into a set. */
  past(points: Points): Promise<Points> {
    return this.map((state, site) => points[state].map((zone) => this.space.past(site, zone)));
  }

  async where(condition: Condition): Promise<Points> {
    if (condition.kind === 'deadlock') {
      const mobile = await this.past(await this.before(this.all));
      return condition.holds ? this.without(this.all, mobile) : mobile;
    }
    if ('parts' in condition && mentionsDeadlock(condition)) {
      const [first, ...rest] = condition.parts;
      let points = await this.where(first);
      for (const part of rest)
        points = await this[condition.kind === 'and' ? 'both' : 'either'](points, await this.where(part));
      return points;
    }
    const [alternatives, state] = [alternativesOf(condition), this.space.stateOf(0)];
    return this.map((number, site) =>
      alternatives(this.space.states.unpack(number, state)).flatMap((convex) =>
        this.cut(site, this.all[number], convex),
      ),
    );
  }
}
