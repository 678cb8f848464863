// A list of nets for each net, all in two typed arrays.
import { checkpoint } from '../base/interrupt.js';

/** The list of net `n` runs from `nets[first[n]]` to just before `nets[first[n + 1]]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly nets: Int32Array;
}

export function adjacencyOf(count: number, listOf: (net: number) => readonly number[]): Adjacency {
  const first = new Int32Array(count + 1);
  let nets = new Int32Array(2 * count);
  let size = 0;
  for (let net = 0; net < count; net++) {
    checkpoint();
    const list = listOf(net);
    if (size + list.length > nets.length) {
      const full = nets;
      nets = new Int32Array(2 * (size + list.length));
      nets.set(full);
    }
    for (let k = 0; k < list.length; k++) nets[size++] = list[k];
    first[net + 1] = size;
  }
  return { first, nets: nets.slice(0, size) };
}

/** A view, which copies nothing. */
export const listAt = ({ first, nets }: Adjacency, net: number): Int32Array =>
  nets.subarray(first[net], first[net + 1]);

/** For each net, those of `among` whose lists hold it, in the order of `among`. */
export function reversed({ first, nets }: Adjacency, among: ArrayLike<number>): Adjacency {
  const starts = new Int32Array(first.length);
  for (let k = 0; k < among.length; k++)
    for (let at = first[among[k]]; at < first[among[k] + 1]; at++) starts[nets[at] + 1]++;
  for (let net = 1; net < starts.length; net++) starts[net] += starts[net - 1];
  const next = starts.slice();
  const holders = new Int32Array(starts[starts.length - 1]);
  for (let k = 0; k < among.length; k++)
    for (let at = first[among[k]]; at < first[among[k] + 1]; at++) holders[next[nets[at]]++] = among[k];
  return { first: starts, nets: holders };
}

/**
 * The given nets and all that the lists lead to from them, the nearest first.
 * @param marks Scratch space, one for each net. It must be all 0, and is left so.
 */
export function reachedFrom(
  { first, nets }: Adjacency,
  starts: Iterable<number>,
  marks: Uint8Array = new Uint8Array(first.length),
): number[] {
  const found: number[] = [];
  for (const net of starts) {
    if (marks[net] === 0) found.push(net);
    marks[net] = 1;
  }
  for (let k = 0; k < found.length; k++) {
    for (let at = first[found[k]], end = first[found[k] + 1]; at < end; at++) {
      if (marks[nets[at]] === 0) found.push(nets[at]);
      marks[nets[at]] = 1;
    }
  }
  for (let k = 0; k < found.length; k++) marks[found[k]] = 0;
  checkpoint(found.length);
  return found;
}
