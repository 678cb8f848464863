// Asks the solver for a run that beats a score, or for the proof that there is none.
import type { Effort } from '../../base/budget.js';
import { remember } from '../../base/maps.js';
import type { Plan } from '../../circuit/constraints.js';
import type { Figure } from '../../circuit/figures.js';
import type { Script } from '../../circuit/run.js';
import type { Node } from '../../cones/cone.js';
import { ZonePool } from '../../zones/stamps/pool.js';
import { hull, type Zone } from '../../zones/stamps/zone.js';
import { type Abstraction, looseRows } from '../abstract/stage/rows.js';
import { behavioursOf } from '../windows/windows.js';
import { type Atom, NEVER, ZERO } from './differences.js';
import { EdgeFormula, type Outline, type PossibleEdge } from './edges.js';
import { MAX_ENCODED_EDGES } from './limits.js';

/** The abstraction of any net in the cone, with every domain at 0. */
export type AbstractionOf = (node: Node) => Abstraction;

function outlineOf(net: Abstraction, pool: ZonePool): Outline {
  const rows = net.rows ?? looseRows(net, behavioursOf(net.windows), pool);
  const bySize = new Map<number, Zone>();
  for (const { zone } of rows)
    hull(
      remember(bySize, zone.size, () => pool.clone(zone)),
      zone,
    );
  return { initial: rows[0].initial, zones: [...bySize.values()] };
}

/** The nets that the target's edges depend on, in topological order; `null` if one of them may make too many. */
export function movingCone(target: Node, abstractionOf: AbstractionOf): Node[] | null {
  const cone = new Set([target]);
  for (const node of cone) {
    const { maxEdges } = abstractionOf(node).windows;
    if (maxEdges > MAX_ENCODED_EDGES) return null;
    if (maxEdges > 0) for (const input of node.live) cone.add(input);
  }
  return [...cone].sort((a, b) => a.index - b.index);
}

/** The runs of a cone of gates with no loop, whose sources have one plan each and all start at 0. */
export class RunSolver {
  readonly formula: EdgeFormula;
  private goal: { readonly key: string; readonly atom: Atom } | null = null;

  /** @param nodes From `movingCone`. */
  constructor(
    private readonly nodes: readonly Node[],
    abstractionOf: AbstractionOf,
  ) {
    const [outlines, pool] = [new Map<Node, Outline>(), new ZonePool()];
    this.formula = new EdgeFormula((node) => remember(outlines, node, () => outlineOf(abstractionOf(node), pool)));
  }

  get size(): number {
    return this.formula.solver.size;
  }

  /** A run in which the last net's figure scores at least this. Asked again, it goes on where it stopped. */
  reach(figure: Figure, score: number, effort: Effort): Script | 'none' | 'unknown' {
    const { formula } = this;
    for (const node of this.nodes) if (!formula.edgesOf.has(node)) formula.encode(node, effort);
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
    const edges = formula.edgesOf.get(this.nodes[this.nodes.length - 1]) as PossibleEdge[];
    if (figure === 'glitch') return edges[1]?.occurs ?? NEVER;
    solver.reset();
    const ways = edges.flatMap(({ occurs, time }, k) => {
      if (figure === 'first' ? k > 0 : figure !== 'last' && k === 0) return [];
      const from = figure === 'first' || figure === 'last' ? ZERO : edges[k - 1].time;
      const way = formula.implying([occurs]);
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
      for (const [k, edge] of edges.entries()) if (solver.holds(edge.occurs)) next.set(edge, edges[k + 1]);
    const timeOf = ({ time }: PossibleEdge): number =>
      early ? solver.times.earliest(time) : solver.times.latest(time);
    const finished = new Set<PossibleEdge>();
    /** The edges on the way here, each with the atom by which it was left. */
    const path = new Map<PossibleEdge, Atom>();
    const circleFrom = (edge: PossibleEdge): Atom[] | null => {
      if (finished.has(edge)) return null;
      if (path.has(edge)) return [...path.values()].slice([...path.keys()].indexOf(edge));
      const own = next.get(edge);
      for (const [later, atom] of own ? [...edge.rivals, [own, own.occurs] as const] : edge.rivals) {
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
    for (const { net, source } of this.nodes) if (source) vector.set(net, source.plans[0]);
    const edges = [...finished].reverse().map((edge) => ({ net: edge.net, to: edge.to, time: timeOf(edge) }));
    return { vector, loops: new Map(), edges: edges.sort((a, b) => a.time - b.time) };
  }
}
