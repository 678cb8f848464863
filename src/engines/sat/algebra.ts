// The hazard algebra of one vector needs no solver: values and edges follow from the inputs in one pass.

import { finalOf, hasEdgeTo } from '../../circuit/constraints.js';
import { type Node, pinValues } from '../../cones/cone.js';

/**
 * By node index: whether some delays could give the net both edges, when each source follows its first plan.
 * @param nodes A whole cone without loops.
 */
export function hazardsOf(nodes: readonly Node[]): Uint8Array {
  const [initial, final, hazards] = [0, 1, 2].map(() => new Uint8Array(nodes.length));
  const edges = new Uint8Array(2 * nodes.length);
  const mayHold = ({ index }: Node, value: number): boolean =>
    initial[index] === value || edges[2 * index + value] === 1;
  const moves = ({ index }: Node): boolean => edges[2 * index] + edges[2 * index + 1] > 0;
  for (const node of nodes) {
    const { gate, source, inputs, index } = node;
    const plan = source?.plans[0];
    initial[index] = plan ? plan.initial : (gate?.value(pinValues(node, initial)) ?? 0);
    final[index] = plan ? finalOf(plan) : (gate?.value(pinValues(node, final)) ?? 0);
    const canGoTo = (to: 0 | 1): boolean => {
      if (plan) return hasEdgeTo(plan, to);
      return (gate && node.live.some(moves) ? gate.ways(to) : []).some(
        ({ pin, pinTo, side }) =>
          edges[2 * inputs[pin].index + pinTo] === 1 &&
          inputs.every((input, other) => !((side.care >> other) & 1) || mayHold(input, (side.values >> other) & 1)),
      );
    };
    hazards[index] = Number(canGoTo(0) && canGoTo(1));
    if (hazards[index]) edges.fill(1, 2 * index, 2 * index + 2);
    else if (initial[index] !== final[index]) edges[2 * index + final[index]] = 1;
  }
  return hazards;
}
