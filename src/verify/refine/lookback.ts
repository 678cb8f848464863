// Refinement against claims that look back a bounded time, as those of a coarse block model do.
//
// An automaton for such a claim would need a clock for every event that it looks back on. Its breach needs one: the
// search guesses the moment of the breach in advance, and knows of each event on the way how old it will be by then.
import { remember } from '../../base/maps.js';
import { atMost, boundOf, Dbm } from '../../zones/clocks/dbm.js';
import type { Limits } from '../core/limits.js';
import { type Assignment, FREE, staying, take } from './arena.js';
import type { Refutation } from './refute.js';
import { applyCuts, type Cut, type Side, type SideSite, type SideStep } from './side.js';
import { runOf, type TimedTurn } from './timing.js';
import { type KeptZone, Visits } from './visits.js';

/**
 * A claim about any one moment. `facts` are those of `ClaimSet`. `notes` are what it keeps of the events before, as flags
 * of 0 and 1, and a flag that is raised never helps to break it.
 */
export interface MomentClaim {
  /** Events as old as this do not matter. Times are in the unit that the two sides share. */
  readonly horizon: number;
  /** The ages at which an event's effect may change. */
  readonly ages: readonly number[];
  readonly initial: string;
  /** `null` once the claim is sure to hold. The facts are those after the event. */
  after(notes: string, facts: string, event: string, age: number): string | null;
  /** Whether it is false if this event, or with `null` none, comes at its moment. */
  breaks(notes: string, facts: string, event: string | null): boolean;
}

export interface ClaimSet {
  /** What is kept of the whole run, such as the values of the ports. It is empty before the run starts. `null` for a run of which nothing is claimed. */
  follow(facts: string, event: string): string | null;
  readonly lookbacks: readonly MomentClaim[];
}

/** While there is a `lookback`, the last variable is a timer that reads its horizon at the moment in question. */
interface Stance {
  readonly site: SideSite;
  readonly facts: string;
  readonly lookback: MomentClaim | null;
  readonly notes: string;
}

type Visit = TimedTurn & Stance;

/** The notes that an event leaves while the timer is within two bounds. */
interface ClaimEffect {
  readonly notes: string;
  readonly least: number;
  readonly most: number;
}

/** Tries each age and each gap between two, from the oldest down, and joins neighbours that have one effect. */
function effectsOf(lookback: MomentClaim, before: string, facts: string, event: string): ClaimEffect[] {
  const { horizon } = lookback;
  const ages = [...new Set([0, horizon, ...lookback.ages])].sort((a, b) => b - a);
  const samples = ages.flatMap((age, k) => (k > 0 ? [age + 0.5, age] : [age]));
  const results = samples.map((age) => lookback.after(before, facts, event, age));
  const effects: ClaimEffect[] = [];
  for (let first = 0, last = 0; first < samples.length; first = ++last) {
    const notes = results[first];
    while (last + 1 < samples.length && results[last + 1] === notes) last++;
    const least = boundOf(ages[first >> 1] - horizon, first % 2 === 1);
    if (notes !== null) effects.push({ notes, least, most: boundOf(horizon - ages[(last + 1) >> 1], last % 2 === 1) });
  }
  return effects;
}

class LookbackSearch {
  readonly made = new Set<string | null>();
  private queue: [Visit, KeptZone][] = [];
  private visits: Visits;
  /** The steps that start a run. */
  private readonly starts: [from: Visit, step: SideStep, to: Stance][] = [];
  private readonly effects = new Map<string, ClaimEffect[]>();

  constructor(
    private readonly impl: Side,
    private readonly claims: ClaimSet,
    private readonly limits: Limits,
  ) {
    this.visits = new Visits(impl);
  }

  /** First all that IMPL can reach, and then each claim from there. */
  async run(): Promise<Refutation | undefined> {
    const root = { site: this.impl.root, facts: '', lookback: null, notes: '' };
    this.enter({ ...root, position: { owed: null }, zone: new Dbm(1, true), last: null });
    await this.explore();
    const reached = this.queue.filter(([{ facts }, { isCovered }]) => facts && !isCovered);
    for (const lookback of this.claims.lookbacks) {
      [this.queue, this.visits] = [[], new Visits(this.impl)];
      this.effects.clear();
      const looking = { lookback, notes: lookback.initial };
      // Before a run starts, nothing has ever happened. So its first moments have a past as long as any other.
      for (const [from, step, to] of this.starts) this.enter(this.move(from, step, [], { ...to, ...looking }, FREE));
      for (const [from] of reached) this.enter(this.move(from, null, [], { ...from, ...looking }, 0));
      const breach = await this.explore();
      if (breach) return breach;
    }
    return undefined;
  }

  private async explore(): Promise<Refutation | undefined> {
    for (const [from, { isCovered }] of this.queue) {
      if (isCovered) continue;
      if (this.limits.due) await this.limits.look();
      this.limits.visited++;
      const breach = this.breachAt(from);
      if (breach) return breach;
      for (const step of this.impl.stepsOf(from.site)) this.follow(from, step);
    }
    return undefined;
  }

  private boundsAt({ site, lookback }: Stance): Cut[] {
    return lookback ? [...site.invariant, [site.clocks.length, 0, atMost(lookback.horizon)]] : [...site.invariant];
  }

  /** @param timer The variable that the timer continues, where `to` has one. */
  private move(from: Visit, step: SideStep | null, cuts: readonly Cut[], to: Stance, timer: number): Visit | undefined {
    const { sources, offsets } = step ?? staying(from.site);
    const option: Assignment = {
      step,
      waits: from.site.delays ? this.boundsAt(from) : null,
      guard: [...(step?.guard ?? []), ...cuts],
      sources: Int32Array.from(to.lookback ? [...sources, timer] : sources),
      offsets: Float64Array.from([...offsets, 0]),
      after: this.boundsAt(to),
      to: { size: sources.length + (to.lookback ? 1 : 0) },
    };
    const passage = take(from.zone, option);
    const { site, facts, lookback, notes } = to;
    const last = passage && { turn: from, option, leaving: passage.leaving };
    return last && { site, facts, lookback, notes, position: from.position, zone: passage.arriving, last };
  }

  private enter(visit: Visit | undefined): void {
    if (!visit) return;
    const { site, facts, lookback, notes } = visit;
    const later = visit.zone.clone();
    if (site.delays) later.future();
    applyCuts(later, this.boundsAt(visit));
    const kept = this.visits.add(`${site.id} ${facts}`, BigInt(`0b0${notes}`), site, later, lookback?.horizon ?? 0);
    if (!kept) return;
    this.limits.stored++;
    this.queue.push([visit, kept]);
  }

  private follow(from: Visit, step: SideStep): void {
    const { lookback, site } = from;
    const event = step.move && step.event;
    const facts = event === null ? from.facts : this.claims.follow(from.facts, event);
    if (facts === null) return;
    const [to, timer] = [{ site: step.to, facts, lookback, notes: from.notes }, site.clocks.length];
    if (!lookback || event === null) {
      const next = this.move(from, step, [], to, timer);
      if (next) this.made.add(event);
      this.enter(next);
      if (facts && !from.facts) this.starts.push([from, step, to]);
      return;
    }
    const key = `${from.notes} ${facts} ${event}`;
    for (const { notes, least, most } of remember(this.effects, key, () =>
      effectsOf(lookback, from.notes, facts, event),
    )) {
      const cuts: Cut[] = [
        [0, timer, least],
        [timer, 0, most],
      ];
      this.enter(this.move(from, step, cuts, { ...to, notes }, timer));
    }
  }

  private breachAt(from: Visit): Refutation | undefined {
    const { lookback, site, notes, facts } = from;
    if (!lookback) return undefined;
    const timer = site.clocks.length;
    const isNow: Cut[] = [[0, timer, atMost(0 - lookback.horizon)]];
    for (const step of [null, ...this.impl.stepsOf(site).filter(({ event }) => event !== null)]) {
      const event = step?.event ?? null;
      const to = { ...from, site: step?.to ?? site };
      const end = lookback.breaks(notes, facts, event) && this.move(from, step, isNow, to, timer);
      if (!end) continue;
      const isAtStart = !step && from.last?.option.sources.at(-1) === FREE;
      return {
        run: runOf(end, lookback.horizon),
        event: isAtStart ? (from.last?.option.step?.event ?? null) : event,
        sites: [],
        branching: false,
      };
    }
    return undefined;
  }
}

/** A run of IMPL that breaks a claim, or else the events that IMPL makes. */
export async function checkClaims(
  impl: Side,
  claims: ClaimSet,
  limits: Limits,
): Promise<Refutation | { readonly events: ReadonlySet<string | null> }> {
  const search = new LookbackSearch(impl, claims, limits);
  return (await search.run()) ?? { events: search.made };
}
