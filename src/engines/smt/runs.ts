// Asks the solver for a run that beats a score, or for the proof that there is none.
import type { Effort } from '../../base/budget.js';
import type { Plan } from '../../circuit/constraints.js';
import { type Figure, isTimeFigure } from '../../circuit/figures.js';
import type { Script } from '../../circuit/run.js';
import { type Atom, NEVER, ZERO } from './differences.js';
import { EdgeFormula, type PossibleEdge } from './edges.js';
import type { Outlines } from './outlines.js';

/** The runs of a cone of gates with no loop, whose sources have one plan each and all start at 0. */
export class RunSolver {
  readonly formula: EdgeFormula;
  private goal: { readonly key: string; readonly atom: Atom } | null = null;

  constructor(private readonly outlines: Outlines) {
    this.formula = new EdgeFormula(outlines);
  }

  get size(): number {
    return this.formula.solver.size;
  }

  /** A run in which the last net's figure scores at least this. Asked again, it goes on where it stopped. */
  reach(figure: Figure, score: number, effort: Effort): Script | 'none' | 'unknown' {
    const { formula } = this;
    for (const node of this.outlines.keys()) if (!formula.edgesOf.has(node)) formula.encode(node, effort);
    const key = `${figure} ${score}`;
    if (this.goal?.key !== key) this.goal = { key, atom: this.goalOf(figure, score) };
    for (;;) {
      const outcome = formula.solver.solve(this.goal.atom, effort);
      if (outcome !== 'satisfiable') return outcome === 'unknown' ? outcome : 'none';
      const script = this.script(figure === 'first');
      if (script) return script;
    }
  }

  private goalOf(figure: Figure, score: number): Atom {
    const { formula } = this;
    const { solver } = formula;
    const edges = [...formula.edgesOf.values()].at(-1) as PossibleEdge[];
    if (figure === 'glitch') return edges[1]?.occurs ?? NEVER;
    solver.reset();
    const ways = (figure === 'last' ? edges.slice(0, 1) : edges).flatMap(({ occurs, time }, k) => {
      const before = isTimeFigure(figure) ? { occurs, time: ZERO } : edges[k + 1];
      if (!before) return [];
      const [way, from] = [formula.implying([before.occurs]), before.time];
      if (figure === 'first' || figure === 'narrowest') solver.bound(way, time, from, 0 - score);
      else solver.bound(way, from, time, 0 - score);
      return [way];
    });
    const goal = solver.fresh();
    solver.add([goal ^ 1, ...ways]);
    return goal;
  }

  /** The solution as a run. Where it orders the edges of one tick in a circle, it is ruled out instead. */
  private script(early: boolean): Script | null {
    const { solver, edgesOf } = this.formula;
    const next = new Map<PossibleEdge, PossibleEdge | undefined>();
    for (const edges of edgesOf.values())
      for (const [k, edge] of edges.entries()) if (solver.holds(edge.occurs)) next.set(edge, edges[k - 1]);
    const timeOf = ({ time }: PossibleEdge): number =>
      early ? solver.times.earliest(time) : solver.times.latest(time);
    const finished = new Set<PossibleEdge>();
    /** The edges on the way here, each with the atom by which it was left. */
    const path = new Map<PossibleEdge, Atom>();
    const circleFrom = (edge: PossibleEdge): Atom[] | null => {
      if (finished.has(edge)) return null;
      if (path.has(edge)) return [...path.values()].slice([...path.keys()].indexOf(edge));
      const own = next.get(edge);
      for (const [later, atom] of own ? [...edge.rivals, [own, edge.occurs] as const] : edge.rivals) {
        if (!solver.holds(atom) || timeOf(later) > timeOf(edge)) continue;
        path.set(edge, atom);
        const circle = circleFrom(later);
        if (circle) return circle;
      }
      path.delete(edge);
      finished.add(edge);
      return null;
    };
    for (const edge of next.keys()) {
      const circle = circleFrom(edge);
      if (!circle) continue;
      solver.add(circle.map((atom) => atom ^ 1));
      return null;
    }
    const vector = new Map<number, Plan>();
    for (const { net, source } of this.outlines.keys()) if (source) vector.set(net, source.plans[0]);
    const edges = [...finished].reverse().map((edge) => ({ net: edge.net, to: edge.to, time: timeOf(edge) }));
    return { vector, loops: new Map(), edges: edges.sort((a, b) => a.time - b.time) };
  }
}
