// A cone, compiled to a network of timed automata: one for each gate, which moves on the edges of its pins.
import type { Bit } from '../base/expression.js';
import { checkpoint } from '../base/interrupt.js';
import { TRUE } from '../base/logic.js';
import { remember } from '../base/maps.js';
import type { Circuit } from '../circuit/circuit.js';
import { logicWith } from '../circuit/clock-network.js';
import { coneOf, orderOf } from '../circuit/graph.js';
import { canMove, type Source, type Stimulus } from '../circuit/stimulus.js';
import { type Vector, withTiedSources } from '../circuit/vector.js';
import { automatonOf, type GateAutomaton } from '../compile/gate-automaton.js';

/** A net of the cone. It has a gate or a source, or neither if it is opaque or comes from a stored abstraction. */
export interface Node {
  /** Its place in `Cone.nodes`. */
  readonly index: number;
  readonly net: number;
  readonly gate: GateAutomaton | null;
  readonly source: Source | null;
  /** The node on each pin. */
  readonly inputs: readonly Node[];
  readonly onLoop: boolean;
  /** The value that it has throughout every run, where logic alone shows that. */
  readonly constant: Bit | null;
  /** The inputs that can matter: all but the constants and the pins that those mask. */
  readonly live: readonly Node[];
}

export interface Cone {
  readonly circuit: Circuit;
  readonly stimulus: Stimulus;
  /** In topological order. */
  readonly nodes: readonly Node[];
  /** The cone's sources, and those outside it that a rule ties them to. Each has a node. */
  readonly sources: readonly Source[];
  readonly hasLoop: boolean;
  nodeOf(net: number): Node;
}

type NodeDraft = { -readonly [K in keyof Node]: Node[K] };

const NO_NODES: readonly Node[] = [];

const isConstant = ({ constant }: Node): boolean => constant !== null;

function foldConstants(node: NodeDraft): void {
  const { gate, source, inputs } = node;
  if (source) {
    const { initial } = source.plans[0];
    if (!canMove(source) && source.plans.every((plan) => plan.initial === initial)) node.constant = initial;
  } else if (gate) {
    let { logic } = gate;
    if (inputs.some(isConstant)) logic = logicWith(logic, (pin) => inputs[pin].constant);
    if (logic.support === 0) node.constant = logic === TRUE ? 1 : 0;
    if (logic.support === 2 ** inputs.length - 1) return;
    const matters = (pin: number): boolean =>
      gate.conditional ? logic.support !== 0 : ((logic.support >> pin) & 1) === 1;
    node.live = inputs.filter((input, pin) => input.constant === null && matters(pin));
  }
}

/** The place of a value among ascending ones, or -1. */
function placeAmong(values: Int32Array, value: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return values[low] === value ? low : -1;
}

/** Scratch space: the place of each net in the cone that is being compiled. Other nets keep stale ones. */
const placeLists = new WeakMap<Circuit, Int32Array>();

/** A part of the circuit's graph. Its nodes add only what depends on the part: a numbering, and the constants. */
class ConeView implements Cone {
  readonly nodes: NodeDraft[] = [];
  readonly hasLoop: boolean;
  private readonly rank: Int32Array;
  /** The ranks of its nets in ascending order, and the node of each. */
  private readonly ranks: Int32Array;
  private readonly places: Int32Array;

  /** @param nets In topological order. Those of the sources may be missing. */
  constructor(
    readonly circuit: Circuit,
    readonly stimulus: Stimulus,
    readonly sources: readonly Source[],
    nets: readonly number[],
  ) {
    const { nodes } = this;
    const order = orderOf(circuit);
    const { fanin, rank, loopOf } = order;
    const placeOf = remember(placeLists, circuit, () => new Int32Array(rank.length));
    const add = (net: number, source: Source | null): void => {
      checkpoint();
      const driver = circuit.drivers[net];
      const gate = driver.kind === 'gate' ? automatonOf(driver) : null;
      const [index, onLoop] = [nodes.length, loopOf[net] >= 0];
      placeOf[net] = index;
      nodes.push({ index, net, gate, source, inputs: NO_NODES, onLoop, constant: null, live: NO_NODES });
    };
    for (const source of sources) add(source.net, source);
    for (const net of nets) if (nodes[placeOf[net]]?.net !== net) add(net, null);
    this.hasLoop = nodes.some((node) => node.onLoop);
    this.rank = rank;
    this.ranks = new Int32Array(nodes.length);
    for (const node of nodes) {
      const from = fanin.first[node.net];
      const inputs = new Array<Node>(fanin.first[node.net + 1] - from);
      for (let pin = 0; pin < inputs.length; pin++) inputs[pin] = nodes[placeOf[fanin.nets[from + pin]]];
      node.inputs = node.live = inputs;
      // A loop decides which states a run can start from even where it is masked, so a cone with one is left whole.
      if (!this.hasLoop) foldConstants(node);
      this.ranks[node.index] = rank[node.net];
    }
    this.places = this.ranks.sort().map((at) => placeOf[order.nets[at]]);
  }

  readonly nodeOf = (net: number): Node => {
    const at = placeAmong(this.ranks, this.rank[net]);
    if (at < 0) throw new Error(`${this.circuit.names[net]} is not in this cone`);
    return this.nodes[this.places[at]];
  };
}

/** Compiles the cone of some nets. With a `vector`, each source that it names has only that plan. */
export function compileCone(circuit: Circuit, stimulus: Stimulus, targets: Iterable<number>, vector?: Vector): Cone {
  const nets = coneOf(circuit, targets);
  const ends = nets.filter((net) => stimulus.sources.has(net));
  const sources = withTiedSources(stimulus, ends).map((source) => {
    const plan = vector?.get(source.net);
    return plan ? { ...source, plans: [plan] } : source;
  });
  return new ConeView(circuit, stimulus, sources, nets);
}

/** The nodes that can matter to the targets, targets included, in topological order. */
export function liveCone(targets: Iterable<Node>): Node[] {
  const cone = new Set(targets);
  for (const node of cone) for (const input of node.live) cone.add(input);
  return [...cone].sort((a, b) => a.index - b.index);
}

/** The domains of the sources that can move among these nodes. */
export function movingDomains(nodes: readonly Node[]): string[] {
  return [...new Set(nodes.flatMap(({ source }) => (source && canMove(source) ? [source.domain] : [])))];
}

/** The values of a gate's pins as the bits of one number. */
export function pinValues(node: Node, values: ArrayLike<number>): number {
  let pins = 0;
  for (let pin = 0; pin < node.inputs.length; pin++) pins |= values[node.inputs[pin].index] << pin;
  return pins;
}

/** A time by which these nodes are quiet if every domain starts at 0. A loop counts as passed once. */
export function quietTimeOf(nodes: readonly Node[]): number {
  const quietAt = new Map<Node, number>();
  let span = 0;
  for (const node of nodes) {
    let time = 0;
    for (const plan of node.source?.plans ?? []) for (const { max } of plan.edges) time = Math.max(time, max);
    for (const { pin, max } of node.gate?.delays ?? []) {
      time = Math.max(time, (node.onLoop ? span : (quietAt.get(node.inputs[pin]) ?? 0)) + max);
    }
    quietAt.set(node, time);
    span = Math.max(span, time);
  }
  return span;
}
