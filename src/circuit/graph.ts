// The circuit as a graph of nets: cones, topological order and loops. Nothing here recurses on the depth of logic.
import { checkpoint } from '../base/interrupt.js';
import { remember } from '../base/maps.js';
import { type Adjacency, adjacencyOf, reachedFrom } from './adjacency.js';
import type { Circuit } from './circuit.js';

const NO_NETS: readonly number[] = [];

/** The nets that a net's driver reads. A cut output reads none. */
export function faninOf(circuit: Circuit, net: number): readonly number[] {
  const driver = circuit.drivers[net];
  if (driver.kind === 'gate') return driver.inputs;
  return driver.kind === 'block' ? circuit.blocks[driver.block].inputs : NO_NETS;
}

export interface TopologicalOrder {
  /** What each net reads. */
  readonly fanin: Adjacency;
  /** Each net after those that it reads, except inside a loop, whose nets stand together. */
  readonly nets: Int32Array;
  /** For each net, its place in `nets`. */
  readonly rank: Int32Array;
  /** The nets of each strongly connected component that holds a cycle. */
  readonly loops: readonly (readonly number[])[];
  /** For each net, its index in `loops`, or -1. */
  readonly loopOf: Int32Array;
}

const orders = new WeakMap<Circuit, TopologicalOrder>();

export function orderOf(circuit: Circuit): TopologicalOrder {
  return remember(orders, circuit, () => orderBy(circuit.drivers.length, (net) => faninOf(circuit, net)));
}

/** Gives a circuit an order that has been worked out already, such as one in shared memory. */
export function adoptOrder(circuit: Circuit, order: TopologicalOrder): void {
  orders.set(circuit, order);
}

const scratch = new WeakMap<Circuit, Uint8Array>();

/** This thread's scratch space for walks: one mark for each net, all 0 between uses. */
export function marksOf(circuit: Circuit): Uint8Array {
  return remember(scratch, circuit, () => new Uint8Array(circuit.drivers.length));
}

/** Orders nets by any dependence. This is Tarjan's algorithm, which emits a component after all that it reads. */
export function orderBy(count: number, reads: (net: number) => readonly number[]): TopologicalOrder {
  const fanin = adjacencyOf(count, reads);
  const { first, nets: inputs } = fanin;
  const [visit, low, path, open, nets] = Array.from({ length: 5 }, () => new Int32Array(count));
  const next = first.slice();
  const rank = new Int32Array(count).fill(-1);
  const loopOf = new Int32Array(count).fill(-1);
  const loops: number[][] = [];
  let [visited, opened, emitted] = [0, 0, 0];
  const emit = (root: number): void => {
    let isCyclic = open[opened - 1] !== root;
    for (let at = first[root]; at < first[root + 1]; at++) isCyclic ||= inputs[at] === root;
    const from = isCyclic ? open.lastIndexOf(root, opened - 1) : opened - 1;
    if (isCyclic) loops.push([...open.subarray(from, opened).sort()]);
    for (let k = from; k < opened; k++) {
      rank[open[k]] = emitted;
      nets[emitted++] = open[k];
      if (isCyclic) loopOf[open[k]] = loops.length - 1;
    }
    opened = from;
  };
  for (let start = 0; start < count; start++) {
    path[0] = start;
    for (let depth = visit[start] ? -1 : 0; depth >= 0; ) {
      const net = path[depth];
      if (!visit[net]) {
        visit[net] = low[net] = ++visited;
        open[opened++] = net;
      }
      if (next[net] === first[net + 1]) {
        depth--;
        if (low[net] === visit[net]) emit(net);
        continue;
      }
      const input = inputs[next[net]];
      if (!visit[input]) path[++depth] = input;
      else {
        if (rank[input] < 0) low[net] = Math.min(low[net], low[input]);
        next[net]++;
      }
    }
  }
  return { fanin, nets, rank, loops, loopOf };
}

/** Sorts nets by an order, in place. */
export function sortBy({ nets, rank }: TopologicalOrder, some: number[]): number[] {
  const ranks = new Int32Array(some.length);
  for (let k = 0; k < some.length; k++) ranks[k] = rank[some[k]];
  ranks.sort();
  for (let k = 0; k < some.length; k++) some[k] = nets[ranks[k]];
  return some;
}

/** The nets of each combinational loop. */
export function findLoops(circuit: Circuit): number[][] {
  return orderOf(circuit).loops.map((loop) => [...loop]);
}

/** The given nets and all that they depend on, in topological order. */
export function coneOf(circuit: Circuit, targets: Iterable<number>): number[] {
  const order = orderOf(circuit);
  return sortBy(order, reachedFrom(order.fanin, targets, marksOf(circuit)));
}

/** The given nets and all that `reads` leads to from them, in no order. */
export function closureOf(nets: Iterable<number>, reads: (net: number) => readonly number[]): Set<number> {
  const all = new Set(nets);
  for (const net of all) for (const input of reads(net)) all.add(input);
  return all;
}

/** For each net, itself or some net that it depends on that passes the test, or -1. */
export function nearestBy(
  { fanin: { first, nets: inputs }, nets, loops, loopOf }: TopologicalOrder,
  test: (net: number) => boolean,
): Int32Array {
  const found = new Int32Array(nets.length).fill(-1);
  for (let net = 0; net < nets.length; net++) if (test(net)) found[net] = net;
  checkpoint(nets.length);
  for (let place = 0; place < nets.length; ) {
    const end = place + (loopOf[nets[place]] < 0 ? 1 : loops[loopOf[nets[place]]].length);
    let hit = -1;
    for (let k = place; k < end; k++) {
      const net = nets[k];
      if (found[net] >= 0) hit = net;
      for (let at = first[net]; hit < 0 && at < first[net + 1]; at++) hit = found[inputs[at]];
    }
    while (place < end) found[nets[place++]] = hit;
  }
  return found;
}
