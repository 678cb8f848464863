// From a block to its coarse model. The block may hold instances of other models.
import { type Budget, unlessExhausted } from '../../../base/budget.js';
import { BITS } from '../../../base/expression.js';
import { FALSE, sensitivity } from '../../../base/logic.js';
import type { Circuit, Gate } from '../../../circuit/circuit.js';
import type { CoarseBlock, CoarseOutput, EdgeCounts } from '../../../circuit/coarse-block.js';
import { coarseDriverOf } from '../../../circuit/coarse-driver.js';
import { type Cone, liveCone, type Node } from '../../../cones/cone.js';
import type { SolverMaker } from '../../sat/solver.js';
import { deadlinesOf, withDeadlines } from './deadlines.js';
import { LateEdges } from './late-edges.js';
import { DEADLINE_WORK } from './limits.js';
import { type BlockNodes, structureOf } from './paths.js';

/** Whether the interval that covers two pins of a gate, on one net, is within what the gate's own ways give. */
function canShare({ gate, inputs }: Node, { logic, arcs }: Gate, p: number, q: number): boolean {
  const oneDelay = arcs.every((arc) =>
    arcs.every(({ outTo, min, max }) => outTo !== arc.outTo || (min === arc.min && max === arc.max)),
  );
  const drives = (pin: number): string => BITS.map((to) => sensitivity(logic, pin, 1, to) !== FALSE).join();
  const isPlain = !gate?.conditional && inputs.every(({ constant }) => constant === null);
  return oneDelay || (isPlain && drives(p) === drives(q));
}

function separatePairs(circuit: Circuit, { nodes, inputs }: BlockNodes): [number, number][] {
  const places = new Map(inputs.map((node, input) => [node, input]));
  const pairs = new Map<string, [number, number]>();
  for (const node of nodes) {
    const driver = coarseDriverOf(circuit, node.net);
    const ports = [...node.inputs.keys()].filter((pin) => places.has(node.inputs[pin]));
    const pins =
      driver?.block.separate.filter((pair) => pair.every((pin) => ports.includes(pin))) ??
      ports.flatMap((p) =>
        ports.flatMap((q) => (p < q && !canShare(node, circuit.drivers[node.net] as Gate, p, q) ? [[p, q]] : [])),
      );
    for (const pair of pins) {
      const [a, b] = pair.map((pin) => places.get(node.inputs[pin]) as number).sort((x, y) => x - y);
      if (a !== b) pairs.set(`${a} ${b}`, [a, b]);
    }
  }
  return [...pairs.values()];
}

/**
 * Looks for false paths until a fixed amount of work, or the budget, is used up.
 * @param cone Of all the ports, with no loop, and with a coarse model for each block. Its wires are not split.
 * @param stated By input.
 */
export function coarseModelOf(
  cone: Cone,
  stated: readonly EdgeCounts[],
  newSolver: SolverMaker,
  budget: Budget,
): CoarseBlock {
  const { circuit } = cone;
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map(({ net }) => cone.nodeOf(net)));
  const block = { nodes: liveCone(outputs), inputs, outputs };
  const structure = structureOf(circuit, block, stated);
  const places = new Map(inputs.map((node, input) => [node, input]));
  const inputOf = (node: Node): number => places.get(node) as number;
  const all = budget.effort(DEADLINE_WORK);
  const sizes = structure.outputs.map(({ edges }) => edges[0].arcs.length + edges[1].arcs.length);
  const refined = [...structure.outputs];
  // The small outputs go first, and leave what they do not need to the large ones.
  for (const [done, output] of [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]).entries()) {
    const [effort, solver, given] = [all.share(1 / (sizes.length - done)), newSolver(), refined[output]];
    const found = unlessExhausted((): CoarseOutput => {
      const formula = new LateEdges(solver, circuit, outputs[output], (node) => stated[inputOf(node)], effort);
      const [fall, rise] = BITS.map((to) => {
        const half = effort.share(to ? 1 : 0.5);
        const rules = given.edges[to];
        const deadlines = deadlinesOf(rules, to, formula, inputOf, half);
        effort.refund(half);
        return withDeadlines(rules, [...rules.deadlines, ...deadlines]);
      });
      return { ...given, edges: [fall, rise] };
    });
    refined[output] = found ?? given;
    solver.dispose();
    all.refund(effort);
  }
  return { ...structure, outputs: refined, tickFs: circuit.tickFs, stated, separate: separatePairs(circuit, block) };
}
