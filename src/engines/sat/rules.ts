// The sources' plans, and the rules of `circuit/rules.ts`, as clauses.
import { Effort } from '../../base/budget.js';
import type { Bit, Expression } from '../../base/expression.js';
import { remember } from '../../base/maps.js';
import type { Random } from '../../base/random.js';
import { finalOf, type Plan } from '../../circuit/constraints.js';
import { demandsOf, MOMENTS, MOVES, type PlanTest, plansAt } from '../../circuit/rules.js';
import type { Source, Stimulus } from '../../circuit/stimulus.js';
import { type Vector, withTiedSources } from '../../circuit/vector.js';
import { type Literal, loadSolver, NO, type Solver, YES } from './solver.js';

/** The literal that says that a net's literal has this value. */
export const is = (literal: Literal, value: number): Literal => (value ? literal : -literal);

/** A literal for each plan of a net, of which exactly one holds. */
interface PlanChoice {
  readonly plans: readonly Plan[];
  readonly literals: readonly Literal[];
  /** For each of `MOMENTS`, once it is needed: that the net is 1 then. */
  readonly highs: (Literal | undefined)[];
}

export class Choices {
  /** By source. */
  private readonly picks = new Map<number, PlanChoice>();
  private readonly derived = new Map<string, Literal>();

  constructor(
    private readonly solver: Solver,
    stimulus: Stimulus,
    sources: readonly Source[],
  ) {
    const others = new Map<number, PlanChoice>();
    for (const { net, plans } of sources) this.picks.set(net, this.pickOf(plans));
    for (const source of sources) {
      for (const { when, of, needs } of demandsOf(source)) {
        const other = this.picks.get(of) ?? remember(others, of, () => this.pickOf(plansAt(stimulus, of)));
        solver.add([-this.where(source.net, when), this.passes(other, needs)]);
      }
    }
    const { assumptions, maxChanges } = stimulus.constraints;
    for (const { condition } of assumptions)
      for (const isHigh of MOMENTS) solver.add([this.encode(condition, (net) => this.where(net, isHigh))]);
    this.atMost(
      maxChanges,
      sources.flatMap(({ net, counted }) => (counted ? [this.moves(net)] : [])),
    );
  }

  private pickOf(plans: readonly Plan[]): PlanChoice {
    const literals = plans.map(() => (plans.length === 1 ? YES : this.solver.fresh()));
    this.solver.add(literals);
    this.atMost(1, literals);
    return { plans, literals, highs: [] };
  }

  /** A literal that holds exactly when the source's plan passes the test. */
  where(net: number, test: PlanTest): Literal {
    return this.passes(this.picks.get(net) as PlanChoice, test);
  }

  private highAt(net: number, moment: Bit): Literal {
    const choice = this.picks.get(net) as PlanChoice;
    choice.highs[moment] ??= this.passes(choice, MOMENTS[moment]);
    return choice.highs[moment];
  }

  private passes({ plans, literals }: PlanChoice, test: PlanTest): Literal {
    const passes = plans.map(test);
    const chosen = literals.filter((_, k) => passes[k]);
    if (chosen.length === literals.length) return YES;
    if (chosen.length <= 1) return chosen[0] ?? NO;
    const key = chosen.join();
    let result = this.derived.get(key);
    if (result === undefined) {
      result = this.solver.any(chosen);
      for (const literal of chosen) this.solver.add([-literal, result]);
      this.derived.set(key, result);
    }
    return result;
  }

  readonly initial = (net: number): Literal => this.highAt(net, 0);
  readonly final = (net: number): Literal => this.highAt(net, 1);
  readonly moves = (net: number): Literal => this.where(net, MOVES);

  private encode(condition: Expression<number>, read: (net: number) => Literal): Literal {
    if (condition.op === 'constant') return is(YES, condition.value);
    if (condition.op === 'variable') return read(condition.variable);
    if (condition.op === 'not') return -this.encode(condition.operand, read);
    const { op, operands } = condition;
    const join = (a: Literal, b: Literal): Literal =>
      this.solver.choose(a, op === 'or' ? YES : op === 'and' ? b : -b, op === 'and' ? NO : b);
    return operands.map((operand) => this.encode(operand, read)).reduce(join, op === 'and' ? YES : NO);
  }

  /** A sequential counter: `reached[k]` follows from more than `k` of the literals so far. */
  private atMost(most: number, literals: readonly Literal[]): void {
    const { solver } = this;
    if (literals.length <= most) return;
    let reached: Literal[] = Array.from({ length: most }, () => NO);
    for (const literal of literals) {
      solver.add([-literal, -(reached[most - 1] ?? YES)]);
      reached = reached.map((before, k, all) => {
        const after = solver.fresh();
        solver.add([-before, after]);
        solver.add([-literal, -(all[k - 1] ?? YES), after]);
        return after;
      });
    }
  }

  /** The vector of the solver's latest model. */
  vector(): Vector {
    const entries = [...this.picks].map(([net, { plans, literals }]): [number, Plan] => [
      net,
      plans[literals.findIndex((literal) => this.solver.holds(literal))],
    ]);
    return new Map(entries);
  }

  /** Makes the solver try a random vector first, in which about `activity` of the sources move. */
  randomisePhases(random: Random, activity = random.pick([0.05, 0.3, 0.5])): void {
    for (const [net, { plans, literals }] of this.picks) {
      const moves = random.chance(activity);
      const final = random.below(2);
      for (let k = 0; k < plans.length; k++)
        this.solver.prefer(is(literals[k], Number(MOVES(plans[k]) === moves && finalOf(plans[k]) === final)));
      this.solver.prefer(is(this.final(net), final));
      this.solver.prefer(is(this.initial(net), final ^ Number(moves)));
    }
  }
}

/** Whether the assumptions, the stimulus and the other rules leave any vector at all. */
export async function admitsSomeVector(stimulus: Stimulus): Promise<boolean> {
  const { assumptions, plans } = stimulus.constraints;
  const sources = withTiedSources(stimulus, plans.keys());
  if (assumptions.length === 0 && sources.every(({ twin }) => !twin)) return true;
  const solver = (await loadSolver())();
  new Choices(solver, stimulus, sources);
  const outcome = solver.solve([], new Effort(Infinity));
  solver.dispose();
  return outcome === 'satisfiable';
}
