// First and last edges of a large design. The nets of a group share one solver, its lemmas and its chains of triggers,
// so a late enable is bounded once for all the bits of its register.
import type { Effort } from '../../base/budget.js';
import { type Figure, NONE } from '../../circuit/figures.js';
import { type Cone, liveCone, type Node } from '../../cones/cone.js';
import { Encoding } from '../../engines/sat/encoding.js';
import { Extremes, type SharedFormula, sharedFormulaOf } from '../../engines/sat/extremes.js';
import type { Seed } from '../../engines/sat/seeds.js';
import { climb } from '../../engines/search/climb.js';
import type { Goal, RunSearch } from '../../engines/search/search.js';
import { vary } from '../../engines/search/vary.js';
import { groupsOf } from '../groups.js';
import { BY_SAT, type Entry } from '../ledger.js';
import { SOLVER_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import { newSearch, submit } from '../turns/searching.js';
import { CLIMBING_PATIENCE, LEAST_SHARE, LOCAL_LEVELS, SUSPECTS, WORK_PER_GROUP_GATE } from './limits.js';

class ExtremesGroup {
  private readonly cone: Cone;
  private readonly search: RunSearch;
  private readonly encoding: Encoding;
  private readonly formula: SharedFormula;

  constructor(
    private readonly session: Session,
    private readonly entries: readonly Entry[],
    private readonly figure: 'first' | 'last',
    private readonly level: number,
  ) {
    this.cone = session.compile(entries);
    this.search = newSearch(session, this.cone, entries, [figure]);
    const targets = entries.map(({ net }) => this.cone.nodeOf(net));
    this.encoding = new Encoding(session.newSolver(), this.cone, targets);
    session.tellSafeNets(this.encoding);
    this.formula = sharedFormulaOf(this.encoding, figure);
  }

  improve(): void {
    const { session, encoding } = this;
    const { budget, random } = session.request;
    encoding.randomisePhases(random, true);
    try {
      let share = 1;
      for (const entry of this.entries.toSorted((a, b) => a.proven[this.figure] - b.proven[this.figure])) {
        if (budget.isOver()) break;
        const work = WORK_PER_GROUP_GATE * (encoding.nodes.length + 100) * 3 ** this.level;
        const isTight = this.improveNet(entry, budget.effort(share * work));
        share = isTight ? Math.min(1, 2 * share) : share / 2;
        if (share < LEAST_SHARE) break;
      }
    } finally {
      encoding.solver.dispose();
    }
    submit(session, this.search);
  }

  /** False if the effort was too little for its bound. */
  private improveNet(entry: Entry, effort: Effort): boolean {
    const { session, search, figure, encoding } = this;
    const target = this.cone.nodeOf(entry.net);
    const goal = search.goals.find(({ track }) => track.node === target);
    if (!goal || goal.best >= goal.bound) return true;
    const part = liveCone([target]);
    const extremes = new Extremes(encoding, [target], figure, entry.proven[figure], { ...this.formula, part });
    const isTight = extremes.tighten(goal.best, effort);
    session.ledger.prove(entry, { bounds: { [figure]: extremes.bound } }, false, BY_SAT);
    goal.bound = entry.proven[figure];
    if (goal.best >= goal.bound) return true;
    const seeking = effort.alongside(effort.allowed / 2);
    let seed: Seed | null = extremes.seeds.at(-1) ?? extremes.nearMisses[0] ?? null;
    for (let turn = 0; seed && turn < SUSPECTS * 2 ** this.level; turn++) {
      this.simulate(goal, seed, turn, seeking);
      if (goal.best >= goal.bound || !isTight || !seeking.allows(0)) break;
      seed = extremes.resample(session.request.random, seeking, turn % 2 === 0 ? 0 : undefined);
    }
    if (goal.best >= goal.bound) vary(search, goal);
    return isTight;
  }

  /** Starts with the seed's path at its extreme. The other gates are all slow, then all quick, then mixed. */
  private simulate(goal: Goal, { vector, path }: Seed, turn: number, effort: Effort): void {
    const { search, figure } = this;
    const onPath = new Set<Node>(path);
    for (const late of turn === 0 ? [1, 0] : [search.random.next()]) {
      if (goal.best >= goal.bound) return;
      search.restart(vector, false, late, ({ node }) => (onPath.has(node) ? figure === 'last' : undefined));
      climb(search, goal, () => undefined, CLIMBING_PATIENCE * 2 ** this.level, effort);
    }
  }
}

export class LocalExtremesTurn implements Turn {
  constructor(private readonly session: Session) {}

  /** Last edges stay a level ahead of first ones. */
  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    for (const [figure, own] of [
      ['first', level - Number(figures.includes('last'))],
      ['last', level],
    ] as const) {
      if (!figures.includes(figure) || own < 0 || own >= LOCAL_LEVELS.times) continue;
      const entries = session.open([figure]).filter(({ traits }) => traits.free && !traits.abstracted);
      // The nets that have no run at all come first.
      const unmoved = entries.filter(({ witnessed }) => witnessed[figure] === NONE);
      for (const some of [unmoved, entries.filter(({ witnessed }) => witnessed[figure] > NONE)]) {
        for (const group of groupsOf(session, some, SOLVER_SETUP))
          new ExtremesGroup(session, group, figure, own).improve();
      }
    }
    return (
      level < LOCAL_LEVELS.times && session.open(figures.filter((one) => one === 'first' || one === 'last')).length > 0
    );
  }
}
