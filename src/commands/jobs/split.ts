// Deals nets out to jobs or shards. Each share gets about the same work, and nets whose cones overlap stay together,
// since the engines prove a shared gate once.
import type { Circuit } from '../../circuit/circuit.js';
import { coneOf, faninOf, orderOf } from '../../circuit/graph.js';
import { type ConeSketch, sketchesOf } from '../../circuit/sketches.js';

/** What the engines spend once on each gate of a share, against once for each net whose cone holds it. */
const SHARED_WORK = 8;
/** Fewer gates than this are done before another job has started. */
const LEAST_GATES = 500;
/** Each further job must save this much of what it ideally could, or it is not worth its memory. */
const LEAST_GAIN = 0.4;

/** The most nets that are dealt out as one. */
const MAX_GROUP = 32;

/**
 * A buffer's verdict, and that of a gate on nets that nothing else reads, often follows at once from the verdicts
 * before it, if one job has them all. Each of the nets gets a leader, which is the same for those that belong together.
 */
function groupsOf(circuit: Circuit, union: readonly number[], nets: ReadonlySet<number>): Map<number, number> {
  const { first, nets: inputs } = orderOf(circuit).fanin;
  const readers = new Int32Array(circuit.drivers.length);
  for (const net of union) for (let at = first[net]; at < first[net + 1]; at++) readers[inputs[at]]++;
  const groups = new Map([...nets].map((net) => [net, [net]]));
  for (const net of union.filter((one) => nets.has(one))) {
    const fanin = faninOf(circuit, net);
    for (const input of fanin) {
      const [own, other] = [groups.get(net), groups.get(input)];
      if (!own || !other || own === other || own.length + other.length > MAX_GROUP) continue;
      if (fanin.length > 1 && readers[input] > 1) continue;
      other.push(...own);
      for (const member of own) groups.set(member, other);
    }
  }
  return new Map([...groups].map(([net, [leader]]) => [net, leader]));
}

export class Splitter {
  /** The largest first. */
  private readonly cones: readonly ConeSketch[];
  private readonly gates: number;
  private readonly leaders: ReadonlyMap<number, number>;

  constructor(
    private readonly circuit: Circuit,
    nets: readonly number[],
  ) {
    const union = coneOf(circuit, nets);
    this.gates = union.length;
    this.leaders = groupsOf(circuit, union, new Set(nets));
    this.cones = sketchesOf(circuit, nets);
  }

  /** The share of each net, and the work of the largest share. The same arguments always give the same answer. */
  into(count: number): { shareOf: Map<number, number>; work: number } {
    const total = this.cones.reduce((sum, { size }) => sum + size, 0);
    const shares = Array.from({ length: Math.min(count, this.cones.length) }, () => ({
      held: new Uint8Array(this.circuit.drivers.length),
      gates: 0,
      load: 0,
    }));
    const { fanin } = orderOf(this.circuit);
    const shareOf = new Map<number, number>();
    // A share may run only a little ahead of the others, so that each gets large and small cones alike.
    const lead = total / count / 32;
    for (const { net, size, drawn } of this.cones) {
      const least = shares.reduce((most, { load }) => Math.min(most, load), Infinity);
      const overlaps = shares.map(({ held, load }) =>
        load > least + lead ? -1 : drawn.reduce((sum, one) => sum + held[one], 0) - load / (total + 1),
      );
      const leader = this.leaders.get(net) ?? net;
      const chosen = shareOf.get(leader) ?? overlaps.indexOf(Math.max(...overlaps));
      const share = shares[chosen];
      shareOf.set(net, chosen).set(leader, chosen);
      share.load += size;
      for (const open = [net]; open.length > 0; ) {
        const next = open.pop() as number;
        if (share.held[next]) continue;
        share.held[next] = 1;
        share.gates++;
        for (let at = fanin.first[next]; at < fanin.first[next + 1]; at++) open.push(fanin.nets[at]);
      }
    }
    return { shareOf, work: Math.max(0, ...shares.map(({ gates, load }) => SHARED_WORK * gates + load)) };
  }

  /** How many jobs pay, up to `most`. One cascade with two outputs gets one: both would prove all of it. */
  worthwhile(most: number): number {
    if (this.gates < LEAST_GATES) return 1;
    let [count, work] = [1, this.into(1).work];
    while (count < most) {
      const more = Math.min(most, 2 * count);
      const less = this.into(more).work;
      if (work - less < LEAST_GAIN * work * (1 - count / more)) break;
      [count, work] = [more, less];
    }
    return Math.max(1, Math.min(count, this.cones.length));
  }
}
