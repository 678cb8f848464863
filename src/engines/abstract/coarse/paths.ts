// What the structure of a block gives its coarse model: the logic, the windows of all paths, and the memory.
import { BITS, type Bit } from '../../../base/expression.js';
import type { Cube } from '../../../base/logic.js';
import { hullOf, sumOf } from '../../../base/spans.js';
import type { Span } from '../../../base/time.js';
import { AndGraph } from '../../../circuit/and-graph.js';
import type { Circuit, Gate } from '../../../circuit/circuit.js';
import {
  type Ands,
  allowsEdgeTo,
  type CoarseBlock,
  type CoarseOutput,
  type EdgeCounts,
  logicAt,
  type PortArc,
  TRUTHS,
} from '../../../circuit/coarse-block.js';
import { coarseDriverOf } from '../../../circuit/coarse-driver.js';
import { AT_ZERO } from '../../../circuit/constraints.js';
import { delaysOf } from '../../../circuit/transport/parts.js';
import { afterTransport } from '../../../circuit/transport/pulses.js';
import type { Node } from '../../../cones/cone.js';
import { withDeadlines } from './deadlines.js';

/** An edge of one net that leads to an edge of another, and how long that takes. */
interface PathHop extends Span {
  readonly from: Node;
  readonly fromTo: Bit;
}

/** By value: the windows from each input's edge, at `2 * input + value`. */
type PathReach = readonly ReadonlyMap<number, Span>[];

const fits = ({ inputs }: Node, { care, values }: Cube): boolean =>
  inputs.every(({ constant }, pin) => !((care >> pin) & 1) || constant !== 1 - ((values >> pin) & 1));

/** @param byDeadline Whether a block's first deadline takes the place of its arcs. */
function hopsTo(circuit: Circuit, node: Node, to: Bit, byDeadline: boolean): PathHop[] {
  const { gate, inputs, live } = node;
  const driver = coarseDriverOf(circuit, node.net);
  if (!driver) {
    const ways = (gate?.ways(to) ?? []).filter(({ pin, side }) => live.includes(inputs[pin]) && fits(node, side));
    return ways.map(({ pin, pinTo, min, max }) => ({ from: inputs[pin], fromTo: pinTo, min, max }));
  }
  const { block, output, scale } = driver;
  const { passing } = logicAt(block, output).under(TRUTHS, (input, value) => inputs[input].constant !== 1 - value);
  const { arcs, deadlines } = block.outputs[output].edges[to];
  return ((byDeadline && deadlines.at(0)) || arcs.filter(passing(to))).map(({ input, inputTo, min, max }) => ({
    from: inputs[input],
    fromTo: inputTo,
    min: min * scale,
    max: max * scale,
  }));
}

/** The least time from the edge before to an edge to each value. */
function gapsOf(circuit: Circuit, node: Node): readonly number[] {
  const driver = coarseDriverOf(circuit, node.net);
  if (driver) return driver.block.outputs[driver.output].edges.map(({ gap }) => gap * driver.scale);
  if (!node.gate) return [0, 0];
  const gate = circuit.drivers[node.net] as Gate;
  if (gate.role === 'cell') return delaysOf(gate.arcs).map(({ min }) => (gate.pulseLimitFs === undefined ? min : 0));
  const [fall, rise] = gapsOf(circuit, node.inputs[0]);
  return afterTransport([rise, fall], delaysOf(gate.arcs))?.toReversed() ?? [0, 0];
}

/** For each net, how long before an output's edge its value can matter. */
function memoriesOf(circuit: Circuit, nodes: readonly Node[]): Map<Node, number> {
  const memories = new Map<Node, number>();
  for (const node of nodes.toReversed()) {
    const driver = coarseDriverOf(circuit, node.net);
    const own = circuit.drivers[node.net];
    const slowest = own.kind === 'gate' ? Math.max(0, ...own.arcs.map(({ max }) => max)) : 0;
    const read = driver ? logicAt(driver.block, driver.output).inputs : node.inputs.keys();
    for (const pin of read) {
      const time = (memories.get(node) ?? 0) + (driver ? driver.block.memory[pin] * driver.scale : slowest);
      memories.set(node.inputs[pin], Math.max(memories.get(node.inputs[pin]) ?? 0, time));
    }
  }
  return memories;
}

export interface BlockNodes {
  /** All that can matter to the outputs, in topological order. */
  readonly nodes: readonly Node[];
  readonly inputs: readonly Node[];
  readonly outputs: readonly Node[];
}

/** For each output and value, the windows of the paths that lead to that edge. */
function pathsOf(
  circuit: Circuit,
  block: BlockNodes,
  stated: readonly EdgeCounts[],
  byDeadline: boolean,
): PortArc[][][] {
  const reaches = new Map<Node, PathReach>();
  for (const [input, node] of block.inputs.entries()) {
    const own = (to: Bit): Map<number, Span> =>
      new Map(allowsEdgeTo(stated[input], to) ? [[2 * input + to, AT_ZERO]] : []);
    reaches.set(node, BITS.map(own));
  }
  for (const node of block.nodes.filter(({ source }) => !source)) {
    const reach = BITS.map((to) => {
      const windows = new Map<number, Span>();
      for (const hop of hopsTo(circuit, node, to, byDeadline)) {
        for (const [edge, window] of reaches.get(hop.from)?.[hop.fromTo] ?? [])
          windows.set(edge, hullOf(windows.get(edge), sumOf(window, hop)));
      }
      return windows;
    });
    reaches.set(node, reach);
  }
  return block.outputs.map((node) =>
    BITS.map((to) =>
      [...(reaches.get(node)?.[to] ?? [])]
        .sort(([a], [b]) => a - b)
        .map(([edge, { min, max }]) => ({
          input: edge >> 1,
          inputTo: (edge & 1) as Bit,
          min: byDeadline ? 0 : min,
          max,
        })),
    ),
  );
}

function logicOfBlock(circuit: Circuit, { nodes, inputs, outputs }: BlockNodes): { ands: Ands; literals: number[] } {
  const graph = new AndGraph(inputs.length);
  const literals = new Map(inputs.map((node, input) => [node, graph.input(input)]));
  const literalOf = (node: Node): number => node.constant ?? literals.get(node) ?? 0;
  for (const node of nodes) {
    const [driver, pins] = [coarseDriverOf(circuit, node.net), node.inputs.map(literalOf)];
    if (driver) literals.set(node, graph.copy(logicAt(driver.block, driver.output), pins));
    else if (node.gate) literals.set(node, graph.gate(node.gate.logic, pins));
  }
  return { ands: graph.ands, literals: outputs.map(literalOf) };
}

/** The model with no deadlines but those that follow from the blocks inside. */
export function structureOf(
  circuit: Circuit,
  block: BlockNodes,
  stated: readonly EdgeCounts[],
): Pick<CoarseBlock, 'memory' | 'ands' | 'outputs'> {
  const { ands, literals } = logicOfBlock(circuit, block);
  const arcs = pathsOf(circuit, block, stated, false);
  const inherited = circuit.blocks.length > 0 ? pathsOf(circuit, block, stated, true) : arcs;
  const memories = memoriesOf(circuit, block.nodes);
  const outputs = block.outputs.map((node, output): CoarseOutput => {
    const [fall, rise] = gapsOf(circuit, node).map((gap, to) =>
      withDeadlines({ gap, arcs: arcs[output][to], deadlines: [] }, [inherited[output][to]]),
    );
    return { literal: literals[output], edges: [fall, rise] };
  });
  return { memory: block.inputs.map((node) => memories.get(node) ?? 0), ands, outputs };
}
