// What an edge of a net at this moment needs of the sources, as clauses. This is floating-mode timing analysis: the
// sources may have done anything before, and keep their present values from now on.
//
// The literal of a net, a value and an age says that the net has an edge to that value, at that age or later. The edge
// needs an earlier one on a pin, at a time when the other pins may let it through. A pin has a value at some time only
// if it ends with that value or leaves it afterwards. So a path is false where the final values of the nets beside it,
// once those are steady, cannot all let it through. No clause rests on a pulse being filtered, so they hold for wires too.
import type { Effort } from '../../../base/budget.js';
import { BITS, type Bit, valueAfter } from '../../../base/expression.js';
import { FALSE, type Logic, TRUE } from '../../../base/logic.js';
import { remember } from '../../../base/maps.js';
import type { Circuit } from '../../../circuit/circuit.js';
import { allowsEdgeTo, type EdgeCounts, type Lattice, logicAt, type PortArc } from '../../../circuit/coarse-block.js';
import { type CoarseDriver, coarseDriverOf } from '../../../circuit/coarse-driver.js';
import { liveCone, type Node } from '../../../cones/cone.js';
import { clausesOf } from '../../sat/encoding.js';
import { is } from '../../sat/rules.js';
import { type Literal, NO, type Solver, YES } from '../../sat/solver.js';
import { AGE_WORK, MAX_AGES, MAX_CONE_AGES } from './limits.js';

/** An edge of a source, and the ages that the formula tells apart, in rising order. */
export interface SourceEdge {
  readonly node: Node;
  readonly to: Bit;
  readonly ages: readonly number[];
  /** The latest time that the source's plans give it. */
  readonly latest: number;
}

interface NetLiterals {
  readonly final: Literal;
  /** By value, and then by the place of the age. */
  readonly edges: readonly (readonly Literal[])[];
}

/** Drops the ages that are nearest to the next. The greatest stays, so each can be rounded up. */
function thinned(wanted: Iterable<number>, most: number): number[] {
  const ages = [...wanted].sort((a, b) => a - b);
  if (ages.length <= most) return ages;
  const step = (ages[ages.length - 1] - ages[0]) / most;
  const kept: number[] = [];
  for (const age of ages.reverse()) if (kept.length === 0 || age < kept[kept.length - 1] - step) kept.push(age);
  return kept.reverse();
}

function latestOf({ source }: Node, to: Bit): number {
  const times = source?.plans.flatMap(({ initial, edges }) =>
    edges.flatMap(({ max }, k) => (valueAfter(initial, k + 1) === to ? max : [])),
  );
  return Math.max(0, ...(times ?? []));
}

export class LateEdges {
  readonly sources: SourceEdge[] = [];
  private readonly ages = new Map<Node, readonly number[]>();
  private readonly literals = new Map<Node, NetLiterals>();

  /**
   * Throws `Exhausted` if the formula is too much work.
   * @param target Its cone has no loop, and each block in it has a coarse model.
   */
  constructor(
    private readonly solver: Solver,
    private readonly circuit: Circuit,
    private readonly target: Node,
    countsOf: (source: Node) => EdgeCounts,
    effort: Effort,
  ) {
    const nodes = liveCone([target]);
    let most = MAX_AGES;
    while (this.pickAges(nodes, most, effort) > MAX_CONE_AGES && most > 1) most = Math.floor(most / 2);
    for (const node of nodes) this.add(node, countsOf);
  }

  /** Whether the target may have an edge to this value now, although each of these edges is older than its age. */
  allows(to: Bit, older: Iterable<readonly [edge: SourceEdge, age: number]>, effort: Effort): boolean {
    const denied = [...older].flatMap(([edge, age]) => {
      const place = edge.ages.findLastIndex((own) => own <= age);
      return place < 0 ? [] : -this.edge(edge.node, edge.to, edge.ages[place]);
    });
    return this.solver.solve([this.edge(this.target, to, 0), ...denied], effort) !== 'unsatisfiable';
  }

  /**
   * The last time at which the target may make one of these edges, if the sources keep to their plans; -1 for none.
   * It is `bound` unless less is proven.
   */
  lastEdge(edges: readonly Bit[], bound: number, effort: Effort): number {
    let [low, high] = [0, bound + 1];
    // Most often the bound stands, so the first question is the one about the bound itself.
    for (let time = bound; low < high && effort.allows(0); time = Math.floor((low + high) / 2)) {
      const ages = this.sources.map((edge) => [edge, time - 1 - edge.latest] as const);
      if (edges.some((to) => this.allows(to, ages, effort))) low = time + 1;
      else high = time;
    }
    return high - 1;
  }

  /** Gives each net at most so many of the ages that its readers ask about. Returns the number of them all. */
  private pickAges(nodes: readonly Node[], most: number, effort: Effort): number {
    const wanted = new Map([[this.target, new Set([0])]]);
    let count = 0;
    for (const node of nodes.toReversed()) {
      const ages = thinned(wanted.get(node) ?? [], most);
      this.ages.set(node, ages);
      count += ages.length;
      for (const [input, delay] of this.lookBacks(node)) {
        effort.spend(AGE_WORK * ages.length);
        for (const age of ages) remember(wanted, input, () => new Set()).add(age + delay);
      }
    }
    return count;
  }

  /** The nets that an edge of this one asks about, and how much earlier. */
  private lookBacks(node: Node): [Node, number][] {
    const { gate, inputs } = node;
    const driver = coarseDriverOf(this.circuit, node.net);
    if (driver) {
      const { block, output, scale } = driver;
      const arcs = block.outputs[output].edges.flatMap((rules) => [rules.arcs, ...rules.deadlines].flat());
      return [
        ...arcs.map(({ input, max }): [Node, number] => [inputs[input], max * scale]),
        ...logicAt(block, output).inputs.map((input): [Node, number] => [inputs[input], block.memory[input] * scale]),
      ];
    }
    return BITS.flatMap((to) => gate?.ways(to) ?? []).flatMap(({ pin, side, max }) =>
      inputs
        .filter((_, other) => other === pin || (side.care >> other) & 1)
        .map((input): [Node, number] => [input, max]),
    );
  }

  private edge(node: Node, to: number, age: number): Literal {
    const literals = this.literals.get(node)?.edges[to];
    const place = this.ages.get(node)?.findIndex((own) => own >= age) ?? -1;
    if (literals && place < 0) throw new Error('a net is asked about an age that it was not given');
    return literals?.[place] ?? NO;
  }

  private final(node: Node): Literal {
    return this.literals.get(node)?.final ?? is(YES, node.constant ?? 0);
  }

  private mayHave(node: Node, value: Bit, age: number): Literal[] {
    return [is(this.final(node), value), this.edge(node, 1 - value, age)];
  }

  private add(node: Node, countsOf: (source: Node) => EdgeCounts): void {
    const { solver } = this;
    const ages = this.ages.get(node) ?? [];
    const driver = coarseDriverOf(this.circuit, node.net);
    const counts = node.source ? countsOf(node) : null;
    const final = node.constant === null ? this.finalOf(node, driver) : is(YES, node.constant);
    const edges = BITS.map((to) =>
      ages.map(() => (node.constant !== null || (counts && !allowsEdgeTo(counts, to)) ? NO : solver.fresh())),
    );
    this.literals.set(node, { final, edges });
    for (const to of BITS) {
      if (counts && edges[to].some((literal) => literal !== NO))
        this.sources.push({ node, to, ages, latest: latestOf(node, to) });
      for (const [place, literal] of edges[to].entries()) {
        if (literal === NO) continue;
        if (place + 1 < ages.length) solver.add([-literal, edges[to][place + 1]]);
        const undone = counts && Math.max(...counts) < 2 ? NO : edges[1 - to][place];
        solver.add([-literal, is(final, to), undone]);
        if (driver) this.addBlockEdge(literal, node, driver, to, ages[place]);
        else if (node.gate) this.addGateEdge(literal, node, to, ages[place]);
      }
    }
  }

  private finalOf({ gate, inputs }: Node, driver: CoarseDriver | undefined): Literal {
    const { solver } = this;
    if (driver) {
      const logic = logicAt(driver.block, driver.output);
      const nodes = [NO, ...logic.inputs.map((input) => this.final(inputs[input]))];
      const own = (literal: number): Literal => is(nodes[literal >> 1], 1 - (literal & 1));
      for (const [a, b] of logic.ands) nodes.push(solver.choose(own(a), own(b), NO));
      return own(logic.root);
    }
    const done = new Map<Logic, Literal>([
      [TRUE, YES],
      [FALSE, NO],
    ]);
    const visit = (part: Logic): Literal =>
      remember(done, part, () => solver.choose(this.final(inputs[part.pin]), visit(part.high), visit(part.low)));
    return gate ? visit(gate.logic) : solver.fresh();
  }

  private addGateEdge(literal: Literal, node: Node, to: Bit, age: number): void {
    const ways = (node.gate?.ways(to) ?? []).filter(({ pin }) => node.live.includes(node.inputs[pin]));
    this.solver.implyOneOf(
      literal,
      ways.map(({ pin, pinTo, side, max }) => [
        [this.edge(node.inputs[pin], pinTo, age + max)],
        ...clausesOf(node, side, (other, value) => this.mayHave(other, value, age + max)),
      ]),
    );
  }

  private addBlockEdge(literal: Literal, { inputs }: Node, driver: CoarseDriver, to: Bit, age: number): void {
    const { solver } = this;
    const { block, output, scale } = driver;
    const { arcs, deadlines } = block.outputs[output].edges[to];
    const literals: Lattice<Literal> = {
      always: YES,
      never: NO,
      both: (a, b) => solver.all([a, b]),
      either: (a, b) => solver.any([a, b]),
    };
    const passes = logicAt(block, output)
      .under(literals, (input, value) =>
        solver.any(this.mayHave(inputs[input], value, age + block.memory[input] * scale)),
      )
      .passing(to);
    const opens = ({ input, inputTo, max }: PortArc): Literal => this.edge(inputs[input], inputTo, age + max * scale);
    solver.add([-literal, ...arcs.map((arc) => solver.all([opens(arc), passes(arc)]))]);
    for (const deadline of deadlines) solver.add([-literal, ...deadline.map(opens)]);
  }
}
