// Static timing: the shortest and longest path to each net, by rise and fall, with no logic but each arc's unateness.
import { BITS, type Bit, valueAfter } from '../../base/expression.js';
import { checkpoint } from '../../base/interrupt.js';
import { and, FALSE, sensitivity } from '../../base/logic.js';
import type { Arc, Circuit, Gate, Interval } from '../circuit.js';
import { type CoarseDriver, coarseDriverOf } from '../coarse-driver.js';
import { FREE_PLANS, type Plan } from '../constraints.js';
import { orderOf } from '../graph.js';

/** Whether some change of a pin can take the arc. */
const isUsable = ({ logic }: Gate, arc: Arc): boolean =>
  and(sensitivity(logic, arc.pin, arc.pinTo, arc.outTo), arc.when) !== FALSE;

export class Arrivals {
  /** Indexed by `2 * net + value`. Where no path arrives, `earliest` is Infinity and `latest` is -Infinity. */
  private readonly earliest: Float64Array;
  private readonly latest: Float64Array;
  /** The edge before each on its longest path, or -1. */
  private readonly before: Int32Array;

  /**
   * @param plansOf What a net does if paths start there, or `undefined` to go through its driver.
   * Paths through a loop, a block whose file has no coarse model or an opaque net have no bound.
   */
  constructor(circuit: Circuit, plansOf: (net: number) => readonly Plan[] | undefined) {
    const { nets, loopOf } = orderOf(circuit);
    this.earliest = new Float64Array(2 * nets.length).fill(Infinity);
    this.latest = new Float64Array(2 * nets.length).fill(-Infinity);
    this.before = new Int32Array(2 * nets.length).fill(-1);
    for (let place = 0; place < nets.length; place++) {
      checkpoint();
      const net = nets[place];
      const plans = plansOf(net);
      const driver = circuit.drivers[net];
      if (plans) {
        for (const { initial, edges } of plans) {
          for (const [k, { min, max }] of edges.entries()) this.cover(net, valueAfter(initial, k + 1), min, max);
        }
      } else if (driver.kind === 'gate' && loopOf[net] < 0) {
        this.passThrough(net, driver);
      } else {
        this.passBlock(net, loopOf[net] < 0 ? coarseDriverOf(circuit, net) : undefined);
      }
    }
  }

  private passThrough(net: number, gate: Gate): void {
    const { earliest, latest } = this;
    for (const arc of gate.arcs) {
      const from = 2 * gate.inputs[arc.pin] + arc.pinTo;
      if (earliest[from] === Infinity || !isUsable(gate, arc)) continue;
      if (latest[from] + arc.max > latest[2 * net + arc.outTo]) this.before[2 * net + arc.outTo] = from;
      this.cover(net, arc.outTo, earliest[from] + arc.min, latest[from] + arc.max);
    }
  }

  private passBlock(net: number, driver: CoarseDriver | undefined): void {
    const { earliest, latest } = this;
    if (!driver || driver.block.isImplied) {
      for (const to of BITS) this.cover(net, to, 0, Infinity);
      return;
    }
    const { block, output, inputs, scale } = driver;
    for (const to of BITS) {
      for (const { input, inputTo, min, max } of block.outputs[output].edges[to].arcs) {
        const from = 2 * inputs[input] + inputTo;
        if (earliest[from] === Infinity) continue;
        if (latest[from] + max * scale > latest[2 * net + to]) this.before[2 * net + to] = from;
        this.cover(net, to, earliest[from] + min * scale, latest[from] + max * scale);
      }
    }
  }

  private cover(net: number, to: Bit, min: number, max: number): void {
    const at = 2 * net + to;
    this.earliest[at] = Math.min(this.earliest[at], min);
    this.latest[at] = Math.max(this.latest[at], max);
  }

  /** When an edge to `to`, or any edge, arrives; `null` where no path leads to one. */
  of(net: number, to: Bit | null = null): Interval | null {
    const [a, b] = [2 * net + (to ?? 0), 2 * net + (to ?? 1)];
    const min = Math.min(this.earliest[a], this.earliest[b]);
    return min === Infinity ? null : { min, max: Math.max(this.latest[a], this.latest[b]) };
  }

  /** The latest edge of either direction; -Infinity where no path leads to one. */
  latestOf(net: number): number {
    return Math.max(this.latest[2 * net], this.latest[2 * net + 1]);
  }

  /** A longest path to the net from its source, each edge as `2 * net + value`; empty where there is none or it has no bound. */
  longestPath(net: number): number[] {
    if (!Number.isFinite(this.of(net)?.max)) return [];
    const path: number[] = [];
    const end = 2 * net + Number(this.latest[2 * net + 1] >= this.latest[2 * net]);
    for (let edge = end; edge >= 0; edge = this.before[edge]) path.push(edge);
    return path.reverse();
  }

  /** An edge of a longest path. */
  latestAt(edge: number): { net: number; to: Bit; time: number } {
    return { net: edge >> 1, to: BITS[edge & 1], time: this.latest[edge] };
  }
}

/** Arrivals whose paths start at these plans, and at time 0 at every other net that is no gate or is on a loop. */
export function arrivalsFromSources(circuit: Circuit, plans: ReadonlyMap<number, readonly Plan[]>): Arrivals {
  const { loopOf } = orderOf(circuit);
  return new Arrivals(circuit, (net) =>
    circuit.drivers[net].kind === 'gate' && loopOf[net] < 0 ? undefined : (plans.get(net) ?? FREE_PLANS),
  );
}
