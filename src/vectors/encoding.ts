// All the vectors of a cone as one formula: two copies of the logic, before and after, and for each net and value a
// literal that says that the net has an edge to that value. An edge needs a way to be excited, so these clauses are the
// hazard algebra: a net that cannot have both edges here is safe under any delays.
import { liveCone, type Network, type Node, pinValues } from '../automata/network.js';
import { BITS, type Bit } from '../base/expression.js';
import { type Cube, FALSE, type Logic, TRUE } from '../base/logic.js';
import type { Plan } from '../circuit/circuit.js';
import { finalOf, hasEdgeTo } from '../circuit/stimulus.js';
import type { Vector } from '../circuit/vector.js';
import { Choices, is } from './rules.js';
import { type Literal, NO, type Solver, YES } from './solver.js';

/** A literal for each pin of a cube that matters, with the value that the cube gives it. */
export function literalsIn(
  node: Node,
  { care, values }: Cube,
  literalOf: (input: Node, value: Bit) => Literal,
): Literal[] {
  return node.inputs.flatMap((input, pin) => {
    const value = ((values >> pin) & 1) as Bit;
    if (!((care >> pin) & 1)) return [];
    return node.live.includes(input) ? literalOf(input, value) : is(YES, Number((input.constant ?? 0) === value));
  });
}

export class Encoding {
  /** The nodes that matter to the targets, in topological order. */
  readonly nodes: readonly Node[];
  readonly choices: Choices;
  /** By node index: whether the net is known to make at most one edge. */
  readonly safe: Uint8Array;
  private readonly initials: Literal[] = [];
  private readonly finals: Literal[] = [];
  private readonly edges: Literal[] = [];
  private readonly holdings: Literal[] = [];

  constructor(
    readonly solver: Solver,
    readonly network: Network,
    targets: readonly Node[],
  ) {
    this.nodes = liveCone(targets);
    this.choices = new Choices(solver, network.stimulus, network.sources);
    this.safe = new Uint8Array(network.nodes.length);
    for (const literals of [this.initials, this.finals, this.edges, this.holdings]) {
      for (let k = 0; k < 2 * network.nodes.length; k++) literals.push(0);
    }
    for (const node of this.nodes) {
      if (node.source) this.addSource(node);
      else this.addGate(node);
    }
  }

  initial(node: Node, value: number): Literal {
    return is(this.initials[node.index], value);
  }

  final(node: Node, value: number): Literal {
    return is(this.finals[node.index], value);
  }

  /** The net has an edge to this value. */
  edge(node: Node, to: number): Literal {
    return this.edges[2 * node.index + to];
  }

  /** Records that a net never glitches under the delays at hand. */
  assumeSafe(node: Node): void {
    this.safe[node.index] = 1;
    this.solver.add([-this.edge(node, 0), -this.edge(node, 1)]);
  }

  private addSource({ net, index }: Node): void {
    this.initials[index] = this.choices.initial(net);
    this.finals[index] = this.choices.final(net);
    for (const to of BITS) this.edges[2 * index + to] = this.choices.where(net, (plan) => hasEdgeTo(plan, to));
  }

  private valueOf(node: Node, values: readonly Literal[]): Literal {
    const done = new Map<Logic, Literal>([
      [TRUE, YES],
      [FALSE, NO],
    ]);
    const visit = (logic: Logic): Literal => {
      let literal = done.get(logic);
      if (literal === undefined) {
        const input = node.inputs[logic.pin];
        const pin = node.live.includes(input) ? values[input.index] : is(YES, input.constant ?? 0);
        if (Math.abs(pin) === YES) literal = visit(pin === YES ? logic.high : logic.low);
        else literal = this.solver.choose(pin, visit(logic.high), visit(logic.low));
        done.set(logic, literal);
      }
      return literal;
    };
    return visit(node.gate?.logic ?? FALSE);
  }

  /** The net holds this value at some time. */
  private holds(node: Node, value: Bit): Literal {
    const at = 2 * node.index + value;
    this.holdings[at] ||= this.solver.any([this.initial(node, value), this.edge(node, value)]);
    return this.holdings[at];
  }

  private addGate(node: Node): void {
    const { solver } = this;
    this.initials[node.index] = this.valueOf(node, this.initials);
    this.finals[node.index] = this.valueOf(node, this.finals);
    for (const to of BITS) {
      const ways = (node.gate?.ways(to) ?? []).map(({ pin, pinTo, side }) => {
        const input = node.inputs[pin];
        if (!node.live.includes(input) || this.edge(input, pinTo) === NO) return NO;
        return solver.all([
          this.edge(input, pinTo),
          ...literalsIn(node, side, (other, value) => this.holds(other, value)),
        ]);
      });
      const edge = ways.every((way) => way === NO) ? NO : solver.fresh();
      solver.add([-edge, ...ways]);
      this.edges[2 * node.index + to] = edge;
    }
    for (const to of BITS) {
      const [edge, back] = [this.edge(node, to), this.edge(node, 1 - to)];
      solver.add([this.initial(node, to), -this.final(node, to), edge]);
      solver.add([-edge, -this.initial(node, to), back]);
      solver.add([-edge, this.final(node, to), back]);
    }
  }

  /** The initial and the final value of every net under a vector, by node index. */
  valuesUnder(vector: Vector): [Uint8Array, Uint8Array] {
    const { length } = this.network.nodes;
    const [initial, final] = [new Uint8Array(length), new Uint8Array(length)];
    for (const node of this.network.nodes) {
      const plan = node.source ? (vector.get(node.net) as Plan) : null;
      initial[node.index] = plan ? plan.initial : (node.gate?.value(pinValues(node, initial)) ?? 0);
      final[node.index] = plan ? finalOf(plan) : (node.gate?.value(pinValues(node, final)) ?? 0);
    }
    return [initial, final];
  }
}
