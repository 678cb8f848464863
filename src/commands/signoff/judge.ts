// Puts the demands of one corner to the engine, on the design itself and on changed copies of it.
import { Budget } from '../../base/budget.js';
import type { RunningDesign } from '../../circuit/running.js';
import type { PinDemand, Race } from '../../survey/survey.js';
import { type AskingMeans, ask, type Ruling, type RunningQuestion } from '../running/ask.js';
import { weakestOf } from '../running/questions.js';
import { CLOCKS_SHARE, TRIAL_WORK, VERDICT_SHARE } from './limits.js';

export interface AskedDemand {
  readonly race: Race;
  readonly demand: PinDemand;
  readonly questions: readonly RunningQuestion[];
}

export interface RuledDemand extends AskedDemand {
  /** That of the question which decides it. */
  readonly ruling: Ruling;
  readonly rulings: readonly Ruling[];
}

async function rule(
  design: RunningDesign,
  demands: readonly AskedDemand[],
  budget: Budget,
  means?: AskingMeans,
): Promise<{ ruled: RuledDemand[]; claims: Ruling[] }> {
  const { rulings: all, claims } = await ask(
    design,
    demands.flatMap(({ questions }) => questions),
    budget,
    means,
  );
  let next = 0;
  const ruled = demands.map((asked): RuledDemand => {
    const rulings = all.slice(next, next + asked.questions.length);
    next += rulings.length;
    return { ...asked, ruling: weakestOf(rulings), rulings };
  });
  return { ruled, claims };
}

/** What the ports did in the runs that failed in the corners so far. A job with one corner keeps none. */
export type KnownRuns = Partial<Record<'crossings' | 'others', AskingMeans['scripts']>>;

/** Clocks and resets go first. Crossings are many and their cones are large, so they would starve them. */
export async function ruleInOrder(
  design: RunningDesign,
  demands: readonly AskedDemand[],
  budget: Budget,
  known: KnownRuns,
): ReturnType<typeof rule> {
  const [crossings, others] = [true, false].map((is) =>
    demands.filter(({ race }) => (race.check === 'crossing') === is),
  );
  const until = (share: number): Budget => new Budget(share * budget.seconds - budget.elapsed, budget.isOver);
  if (crossings.length === 0 || others.length === 0)
    return rule(design, demands, until(VERDICT_SHARE), { scripts: others.length > 0 ? known.others : known.crossings });
  const first = await rule(design, others, until(CLOCKS_SHARE), { scripts: known.others });
  const second = await rule(design, crossings, until(VERDICT_SHARE), { scripts: known.crossings });
  // Each batch assumes the claims that it leaves undecided, and either may settle one.
  const claims = first.claims.map((claim, k) => (claim.verdict === 'unknown' ? second.claims[k] : claim));
  return { ruled: [...first.ruled, ...second.ruled], claims };
}

/** Those of the demands that are proven of a changed design, with little work. The user's claims may not hold of it. */
export async function provenOf<T extends AskedDemand>(
  changed: RunningDesign,
  demands: readonly T[],
  budget: Budget,
): Promise<T[]> {
  if (demands.length === 0 || budget.isOver()) return [];
  const { ruled } = await rule({ ...changed, claims: [] }, demands, budget, {
    work: TRIAL_WORK,
    methods: ['clusters', 'cycles', 'random runs'],
  });
  return demands.filter((_, k) => ruled[k].ruling.verdict === 'holds');
}
