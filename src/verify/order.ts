// The order in which waiting nodes are expanded.
//
// Expanding a zone is wasted if a larger one turns up later. Breadth first wastes much on FDDI, where the larger zone
// comes by the longer way round; depth first wastes much on Fischer. After Herbreteau and Tran, the automatic order
// lets all the ways into a location arrive before it goes on from there.
import type { Model, Process, State } from '../models/model.js';
import type { Order } from './engine.js';

/** The place of each location in a topological order of its process, less the edges that close cycles. */
function ranksOf({ locations }: Process): number[] {
  const ranks: number[] = locations.map(() => 0);
  const seen = new Set<number>();
  let next = locations.length;
  // A location is pushed to be opened, and pushed again as its complement to be closed.
  const stack = locations.flatMap(({ initial }, index) => (initial ? [index] : []));
  for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
    if (top < 0) ranks[~top] = --next;
    if (top < 0 || seen.has(top)) continue;
    seen.add(top);
    stack.push(~top);
    for (const { to } of locations[top].edges) stack.push(to);
  }
  return ranks;
}

/** The key of a node: the smallest is expanded first. `late` says that it covers a node that was expanded. */
export type Priority = (node: number, state: State, late: boolean) => number;

const NODES = 2 ** 31;

export function priorityOf({ processes }: Model, order: Order): Priority {
  if (order !== 'auto') return order === 'bfs' ? (node) => node : (node) => -node;
  const ranks = processes.map(ranksOf);
  const slots = processes.map(({ slot }) => slot);
  return (node, state, late) => {
    // The sooner a late zone is expanded, the fewer descendants of the one that it covers will be.
    if (late && !process.env.NOLATE) return node - NODES;
    let rank = 0;
    for (let k = 0; k < slots.length; k++) rank += ranks[k][state[slots[k]]];
    return rank * NODES + node;
  };
}
