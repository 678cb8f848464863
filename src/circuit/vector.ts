// A vector is one plan for each source. The rules decide which vectors are runs.
import { remember } from '../base/maps.js';
import type { Random } from '../base/random.js';
import type { Plan } from './constraints.js';
import { assumptionsLeft, demandsOf, MOVES, type PlanDemand, type PlanTest, plansAt, twinsOf } from './rules.js';
import type { Source, Stimulus } from './stimulus.js';

/** The plan of each source, by net. */
export type Vector = ReadonlyMap<number, Plan>;

/** The given sources, then those that a rule ties them to: clock roots, twins, and whatever an assumption names. */
export function withTiedSources(stimulus: Stimulus, nets: Iterable<number>): Source[] {
  const all = new Set([...nets, ...stimulus.assumed]);
  const sources: Source[] = [];
  for (const net of all) {
    const source = stimulus.sources.get(net);
    if (!source) continue;
    sources.push(source);
    for (const { of } of demandsOf(source)) all.add(of);
    for (const other of twinsOf(stimulus, net)) all.add(other);
  }
  return sources;
}

/** Those of a cone's sources whose choice a rule can make depend on another's. `all` adds the sources outside it. */
export function tiedSources(stimulus: Stimulus, inCone: ReadonlySet<number>, all: readonly Source[]): Set<number> {
  // Demands bind nothing where each is of a net that nothing else cares about, and one plan of that net meets them all.
  const serving = new Map<number, readonly Plan[]>();
  const demandsBind = all.flatMap(demandsOf).some(({ of, needs }) => {
    const source = stimulus.sources.get(of);
    const plans = (serving.get(of) ?? plansAt(stimulus, of)).filter(needs);
    serving.set(of, plans);
    return plans.length === 0 || inCone.has(of) || stimulus.assumed.has(of) || (source && demandsOf(source).length > 0);
  });
  const limited = stimulus.constraints.maxChanges < Infinity;
  const tied = ({ net, counted }: Source): boolean => stimulus.assumed.has(net) || (counted ? limited : demandsBind);
  return new Set(all.filter((source) => inCone.has(source.net) && tied(source)).map(({ net }) => net));
}

/** A vector under construction, which refuses a plan that breaks a rule with the plans that it has. */
export class VectorBuilder {
  readonly plans = new Map<number, Plan>();
  private changes = 0;
  /** For each net, how many of the chosen plans need its own to pass each test. */
  private readonly needs = new Map<number, Map<PlanTest, number>>();

  constructor(private readonly stimulus: Stimulus) {}

  add(source: Source, plan: Plan): boolean {
    const { stimulus } = this;
    this.plans.set(source.net, plan);
    this.count(source, plan, 1);
    const fits =
      this.changes <= stimulus.constraints.maxChanges &&
      this.serves(source.net) &&
      demandsOf(source).every(this.isMet) &&
      (!stimulus.assumed.has(source.net) || !assumptionsLeft(stimulus, this.plans).includes(0));
    if (!fits) this.remove(source);
    return fits;
  }

  remove(source: Source): void {
    const plan = this.plans.get(source.net);
    if (plan) this.count(source, plan, -1);
    this.plans.delete(source.net);
  }

  /** All that the rules remember of the chosen plans. Where it is equal, the `later` sources have the same choices. */
  memory(later: readonly Source[]): string {
    const { stimulus } = this;
    const demands = later.flatMap(demandsOf);
    const open = new Set([...later.map(({ net }) => net), ...demands.map(({ of }) => of)]);
    const offers = (net: number): string[] => {
      const chosen = this.plans.get(net);
      return chosen
        ? demands.flatMap(({ of, needs }) => (of === net ? [`${needs(chosen)}`] : []))
        : plansAt(stimulus, net).map((plan) => `${this.meetsNeeds(net, plan)}`);
    };
    const changes = later.length > 0 && stimulus.constraints.maxChanges < Infinity ? this.changes : 0;
    return [changes, ...[...open].map(offers), ...assumptionsLeft(stimulus, this.plans)].join(';');
  }

  private count(source: Source, plan: Plan, by: number): void {
    if (source.counted && MOVES(plan)) this.changes += by;
    for (const { when, of, needs } of demandsOf(source)) {
      if (!when(plan)) continue;
      const counts = remember(this.needs, of, () => new Map());
      counts.set(needs, (counts.get(needs) ?? 0) + by);
    }
  }

  private readonly isMet = ({ of }: PlanDemand): boolean => this.serves(of);

  private meetsNeeds(net: number, plan: Plan): boolean {
    const needs = this.needs.get(net);
    if (needs) for (const test of needs.keys()) if (needs.get(test) !== 0 && !test(plan)) return false;
    return true;
  }

  private serves(net: number): boolean {
    if (!this.needs.has(net)) return true;
    const chosen = this.plans.get(net);
    if (chosen) return this.meetsNeeds(net, chosen);
    for (const plan of plansAt(this.stimulus, net)) if (this.meetsNeeds(net, plan)) return true;
    return false;
  }

  /**
   * Gives each of these sources a plan, trying them in the order of `plansOf`, by a backtracking search.
   * Unless the answer is `found`, the vector is left as it was.
   */
  complete(sources: readonly Source[], plansOf: (source: Source) => readonly Plan[]): 'found' | 'none' | 'gave up' {
    const untried: Plan[][] = [];
    let steps = COMPLETION_STEPS + 8 * sources.length;
    for (let depth = 0; depth < sources.length; ) {
      untried[depth] ??= [...plansOf(sources[depth])];
      const plan = untried[depth].shift();
      if (--steps < 0) {
        for (const source of sources) this.remove(source);
        return 'gave up';
      }
      if (!plan) {
        untried.length = depth;
        if (--depth < 0) return 'none';
        this.remove(sources[depth]);
      } else if (this.add(sources[depth], plan)) depth++;
    }
    return 'found';
  }
}

/** Conditions that need more backtracking than this are left to the SAT engine. */
const COMPLETION_STEPS = 2000;

/** A random vector that keeps the rules, in which about `activity` of the sources move; `null` if none turned up. */
export function randomVector(
  stimulus: Stimulus,
  sources: readonly Source[],
  random: Random,
  activity: number,
): Vector | null {
  const ones = random.pick([0.5, 0.5, 0.5, 0.25, 0.75, 0.1, 0.9]);
  const shuffled = [...sources];
  for (let i = shuffled.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [shuffled[i], shuffled[j]] = [shuffled[j], shuffled[i]];
  }
  const builder = new VectorBuilder(stimulus);
  const preferred = ({ plans }: Source): readonly Plan[] => {
    if (plans.length === 1) return plans;
    const [moves, initial] = [random.chance(activity), random.chance(ones) ? 1 : 0];
    const misfit = (plan: Plan): number => 2 * Number(plan.edges.length > 0 !== moves) + (plan.initial ^ initial);
    return plans.toSorted((a, b) => misfit(a) - misfit(b));
  };
  return builder.complete(shuffled, preferred) === 'found' ? builder.plans : null;
}
