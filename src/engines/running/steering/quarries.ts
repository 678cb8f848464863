// What steering is after, and which of it the next sortie takes on.
import { remember } from '../../../base/maps.js';
import type { Random } from '../../../base/random.js';
import type { AigLiteral } from '../induction/aig.js';
import {
  FAILED_NET_WORTH,
  HAZARD_WORTH,
  LARGEST_SLICE,
  MOST_GOALS,
  STEERING_PATIENCE,
  STEERING_WAIT,
  TRIED_RACES,
} from '../limits.js';
import { netsOf, type Obligation, originsOf } from '../obligations.js';
import type { MachineSlice } from './slice.js';

export class Quarry {
  /** What breaking it is worth just now. */
  worth = 0;
  /** The goals, less the races that were tried in vain. */
  private left: AigLiteral[];
  private tried = 0;

  /**
   * @param goals The likelier and the wider.
   * @param effort How often it was sought in vain. Those with one root net share this.
   * @param record What the sorties of all that ask about the same origins have broken, and their work.
   */
  constructor(
    readonly obligation: Obligation,
    private readonly goals: readonly AigLiteral[],
    readonly effort: { misses: number },
    readonly record: { gain: number; work: number },
  ) {
    this.left = [...goals];
  }

  get hope(): number {
    return this.worth / (1 + this.effort.misses);
  }

  /** The wider goal of a crossing is met in vain by most plans, so it has fewer turns. */
  private get turn(): number {
    return Number(this.effort.misses % (originsOf(this.obligation.requirement) ? 4 : 2) === 1);
  }

  get goal(): AigLiteral {
    return this.left[this.turn];
  }

  /** A race that was tried may still go wrong with other delays, so they all come back now and then. */
  narrowTo(goal: AigLiteral): void {
    this.left = ++this.tried % TRIED_RACES === 0 ? [...this.goals] : this.left.with(this.turn, goal);
  }
}

export class Quarries {
  open: Quarry[];

  /** @param obligations All of the batch. */
  constructor(
    goals: ReadonlyMap<Obligation, AigLiteral[]>,
    private readonly obligations: readonly Obligation[],
    roots: readonly Obligation[],
  ) {
    const rootOf = new Map(roots.flatMap((root) => root.heirs.map((heir) => [heir, root] as const)));
    const [efforts, records] = [new Map<string, Quarry['effort']>(), new Map<string, Quarry['record']>()];
    this.open = [...goals].flatMap(([obligation, own]) => {
      let top = obligation;
      while (rootOf.has(top)) top = rootOf.get(top) as Obligation;
      const [{ kind }, origins] = [obligation.requirement, originsOf(obligation.requirement)];
      const effort = remember(efforts, `${kind} ${netsOf(top.requirement)} from ${origins}`, () => ({ misses: 0 }));
      const record = remember(records, `${origins}`, () => ({ gain: 1, work: STEERING_WAIT }));
      return own.some(Boolean) ? [new Quarry(obligation, own, effort, record)] : [];
    });
  }

  /** Puts the most promising goal into the slice, and then those near it in the list, which tend to share its logic. */
  choose(slice: MachineSlice, random: Random): Quarry[] {
    const open = this.weigh();
    const promises = open.map(({ hope, record }) => hope * Math.sqrt(record.gain / record.work) * (1 + random.next()));
    const first = promises.reduce((best, promise, place) => (promise > promises[best] ? place : best), 0);
    const distance = (place: number): number => Math.abs(place - first) / open[place].hope ** 2;
    const fellows = [...open.keys()].filter((place) => open[place].record === open[first].record);
    const chosen: Quarry[] = [];
    let most = Infinity;
    for (const place of fellows.sort((a, b) => distance(a) - distance(b)).slice(0, MOST_GOALS)) {
      if (slice.size > most) break;
      slice.add(open[place].goal);
      most = Math.min(most, slice.size + LARGEST_SLICE);
      chosen.push(open[place]);
    }
    return chosen;
  }

  /** Drops those that are settled or hopeless, and says what each of the others is worth. */
  private weigh(): Quarry[] {
    const failed = new Set(
      this.obligations.flatMap(({ failure, requirement }) => (failure ? netsOf(requirement) : [])),
    );
    this.open = this.open.filter(({ obligation, effort }) => obligation.isWanted && effort.misses < STEERING_PATIENCE);
    for (const quarry of this.open) {
      const { requirement } = quarry.obligation;
      const nets = netsOf(requirement).reduce((sum, net) => sum + (failed.has(net) ? FAILED_NET_WORTH : 1), 0);
      quarry.worth = nets * (requirement.kind === 'hazard' ? HAZARD_WORTH : 1);
    }
    return this.open;
  }
}
