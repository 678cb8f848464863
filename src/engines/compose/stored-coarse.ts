// Between a coarse model and its place in a file, where edges go by their names.
import type { Bit } from '../../base/expression.js';
import { ANY_EDGES, type CoarseBlock, type EdgeRules, isStated, type PortArc } from '../../circuit/coarse-block.js';
import type { StoredCoarse, StoredEdgeRules } from '../../formats/stored/coarse.js';

export function coarseFromFile(stored: StoredCoarse, inputs: readonly string[], tickFs: number): CoarseBlock {
  const places = new Map(inputs.map((name, input) => [name, input]));
  const arcOf = (edge: string, min: number, max: number): PortArc => ({
    input: places.get(edge.slice(0, -1)) as number,
    inputTo: Number(edge.endsWith('+')) as Bit,
    min,
    max,
  });
  const rulesIn = ({ gap, arcs, deadlines }: StoredEdgeRules): EdgeRules => ({
    gap,
    arcs: Object.entries(arcs).map(([edge, [min, max]]) => arcOf(edge, min, max)),
    deadlines: deadlines.map((deadline) => Object.entries(deadline).map(([edge, max]) => arcOf(edge, 0, max))),
  });
  const stated = inputs.map(() => ANY_EDGES);
  for (const { input, from0, from1 } of stored.stated) stated[places.get(input) as number] = [from0 ?? -1, from1 ?? -1];
  const outputs = stored.outputs.map(({ literal, fall, rise }) => ({
    literal,
    edges: [rulesIn(fall), rulesIn(rise)] as const,
  }));
  return { ...stored, tickFs, stated, outputs };
}

export function coarseToFile(block: CoarseBlock, inputs: readonly string[]): StoredCoarse {
  const byEdge = <T>(arcs: readonly PortArc[], keep: (arc: PortArc) => T): Record<string, T> =>
    Object.fromEntries(arcs.map((arc) => [inputs[arc.input] + '-+'[arc.inputTo], keep(arc)]));
  const rulesIn = ({ gap, arcs, deadlines }: EdgeRules): StoredEdgeRules => ({
    gap,
    arcs: byEdge(arcs, ({ min, max }) => [min, max] as const),
    deadlines: deadlines.map((deadline) => byEdge(deadline, ({ max }) => max)),
  });
  const stated = block.stated.flatMap((counts, input) => {
    const [from0, from1] = counts.map((count) => (count < 0 ? null : count));
    return isStated(counts) ? { input: inputs[input], from0, from1 } : [];
  });
  const outputs = block.outputs.map(({ literal, edges: [fall, rise] }) => ({
    literal,
    fall: rulesIn(fall),
    rise: rulesIn(rise),
  }));
  return { stated, separate: block.separate, memory: block.memory, ands: block.ands, outputs };
}
