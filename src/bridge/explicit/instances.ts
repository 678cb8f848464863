// The instances of stored abstractions in an explicit network. One that has an automaton is that automaton. Any
// other is its coarse model: gates of no delay for each output's function, and timers that say when the output may move.
import { BITS, type Bit } from '../../base/expression.js';
import { and, compose, FALSE, type Logic, not, pinLogic, TRUE } from '../../base/logic.js';
import type { Block, Circuit, Driver } from '../../circuit/circuit.js';
import { logicAt, type OutputLogic } from '../../circuit/coarse-block.js';
import { coarseDriverOf } from '../../circuit/coarse-driver.js';
import type { Node } from '../../cones/cone.js';
import type { Automaton } from '../../formats/automata/network.js';
import type { BlockAbstraction } from '../../formats/stored/abstraction.js';
import { type BlockPoint, blockSteps, needsShifts } from './block.js';
import { unfold } from './builder.js';
import { coarseAutomata } from './coarse.js';
import { afterOpening, type Opening } from './opening.js';

/** By module. */
export type Abstractions = ReadonlyMap<string, { readonly file: BlockAbstraction }>;

/** A gate has a location for each value of its pins, so a function is cut into gates of at most this many. */
const FUNCTION_PINS = 6;

/** A function whose pin `p` reads the net `inputs[p]`. */
interface NetFunction {
  readonly inputs: readonly number[];
  readonly logic: Logic;
}

const ofNet = (net: number): NetFunction => ({ inputs: [net], logic: pinLogic(0) });

/** The net of an output's function. */
function addFunction(logic: OutputLogic, nets: readonly number[], addGate: (gate: NetFunction) => number): number {
  const nodes = [{ inputs: [], logic: FALSE }, ...logic.inputs.map((input) => ofNet(nets[input]))];
  const over = (literal: number, inputs: readonly number[]): Logic => {
    const node: NetFunction = nodes[literal >> 1];
    const renamed = compose(node.logic, (pin) => pinLogic(inputs.indexOf(node.inputs[pin])));
    return literal & 1 ? not(renamed) : renamed;
  };
  for (const pair of logic.ands) {
    const read = (): number[] => [...new Set(pair.flatMap((literal) => nodes[literal >> 1].inputs))];
    const widestFirst = pair
      .map((literal) => literal >> 1)
      .sort((a, b) => nodes[b].inputs.length - nodes[a].inputs.length);
    for (const node of widestFirst) if (read().length > FUNCTION_PINS) nodes[node] = ofNet(addGate(nodes[node]));
    const inputs = read();
    nodes.push({ inputs, logic: and(over(pair[0], inputs), over(pair[1], inputs)) });
  }
  const { inputs } = nodes[logic.root >> 1];
  return addGate({ inputs, logic: over(logic.root, inputs) });
}

/** Whether an instance can be written as its automaton. That takes the edges of its ports one at a time. */
function isAutomaton({ drivers }: Circuit, { inputs }: Block, file: BlockAbstraction, canCopy: boolean): boolean {
  const moving = inputs.filter((net) => drivers[net].kind !== 'gate' || drivers[net].inputs.length > 0);
  const isWhole = file.states.length > 0 && file.filters === undefined && new Set(moving).size === moving.length;
  return isWhole && (canCopy || !needsShifts(file));
}

/**
 * The circuit that is compiled for an explicit network. An instance that is an automaton has no coarse model there.
 * Each output of another is a block alone, whose last input is its function. Nets keep their numbers.
 * @param canCopy Whether the network may assign one clock to another.
 */
export function withInstancesOpened(circuit: Circuit, abstractions: Abstractions, canCopy = true): Circuit {
  if (circuit.blocks.length === 0) return circuit;
  const [names, drivers, blocks] = [[...circuit.names], [...circuit.drivers], [...circuit.blocks]];
  for (const [index, block] of circuit.blocks.entries()) {
    const { coarse, instance } = block;
    const file = abstractions.get(block.module)?.file;
    if (file && isAutomaton(circuit, block, file, canCopy)) {
      blocks[index] = { ...block, coarse: undefined };
      continue;
    }
    for (const [output, net] of block.outputs.entries()) {
      if (drivers[net].kind !== 'block') continue;
      if (!coarse) {
        const reason = `driven by ${instance}, whose abstraction filters pulses, is too large, or must not have one net on two ports`;
        drivers[net] = { kind: 'opaque', reason };
        continue;
      }
      const addGate = ({ inputs, logic }: NetFunction): number => {
        const arcs = inputs.flatMap((_, pin) =>
          BITS.flatMap((pinTo) => BITS.map((outTo) => ({ pin, pinTo, outTo, when: TRUE, min: 0, max: 0 }))),
        );
        const gate: Driver = { kind: 'gate', role: 'cell', instance, type: 'function', inputs, logic, arcs };
        names.push(`${circuit.names[net]}#function${names.length - circuit.names.length}`);
        return drivers.push(gate) - 1;
      };
      const logic = logicAt(coarse, output);
      const value = addFunction(logic, block.inputs, addGate);
      const asked = coarse.outputs[output].edges.flatMap(({ arcs, deadlines }) => [arcs, ...deadlines].flat());
      const read = new Set([...logic.inputs, ...asked.map(({ input }) => input)]);
      const inputs = [...block.inputs.map((own, input) => (read.has(input) ? own : value)), value];
      drivers[net] = { kind: 'block', block: blocks.push({ ...block, inputs }) - 1 };
    }
  }
  return { ...circuit, names, drivers, blocks };
}

/** @param outputs The nodes of those outputs that are in the network. */
function instanceAutomaton(
  block: Block,
  file: BlockAbstraction,
  outputs: readonly Node[],
  opening: Opening,
): Automaton {
  const [{ inputs }] = outputs;
  const slug = opening.slug(outputs[0]);
  const ports = [...inputs, ...block.outputs.map((net) => outputs.find((node) => node.net === net))];
  const events = new Map<string | null, { event: string; sends: boolean }>();
  for (const [port, name] of [...file.inputs, ...file.outputs].entries()) {
    const node = ports[port];
    for (const to of node ? BITS : [])
      events.set(name + '-+'[to], { event: opening.edgeEvent(node as Node, to), sends: port >= inputs.length });
  }
  const rests = new Map([...file.states.entries()].flatMap(([k, state]) => (state.events ? [] : [[state.inputs, k]])));
  const restAt = (values: readonly Bit[]): number => rests.get(values.join('')) as number;
  const running = blockSteps(file, {
    clockName: (clock) => `c${clock}_${slug}`,
    eventOf: (edge) => events.get(edge) ?? { event: `hidden_${slug}`, sends: true },
    diagonals: false,
    shifts: needsShifts(file),
  });
  return unfold({
    name: `block_${slug}`,
    comment: `The abstraction of ${block.instance}. Bounds between two clocks are left out, which only adds behaviours.`,
    clocks: running.clocks,
    ...afterOpening<BlockPoint>(opening, inputs, outputs, running, {
      announced: (values, { net }) => Number(file.states[restAt(values)].outputs[block.outputs.indexOf(net)]),
      start: (values) => ({ state: restAt(values), held: [] }),
    }),
  });
}

/** The automata for a node that a block drives. An instance that is one automaton goes with its first node. */
export function blockAutomata(
  circuit: Circuit,
  node: Node,
  nodes: readonly Node[],
  opening: Opening,
  abstractions: Abstractions,
): Automaton[] {
  const coarse = coarseDriverOf(circuit, node.net);
  if (coarse) return coarseAutomata(coarse, node, opening, circuit.names[node.net]);
  const driver = circuit.drivers[node.net];
  const block = driver.kind === 'block' ? circuit.blocks[driver.block] : undefined;
  const file = block && abstractions.get(block.module)?.file;
  if (!file) throw new Error(`${circuit.names[node.net]} has no automaton`);
  const outputs = nodes.filter(({ net }) => block.outputs.includes(net));
  return outputs[0] === node ? [instanceAutomaton(block, file, outputs, opening)] : [];
}
