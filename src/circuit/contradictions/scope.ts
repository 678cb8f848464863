// The part of a clocked design whose assumptions the watched nets rest on, and how a contradiction spreads through it.
import { checkpoint } from '../../base/interrupt.js';
import { append, remember } from '../../base/maps.js';
import { type Adjacency, adjacencyOf, listAt, reachedFrom, reversed } from '../adjacency.js';
import type { Circuit, CutCell, CutOutput, CutPin, StoredBit } from '../circuit.js';
import type { ClockNetwork } from '../clock-network.js';
import type { Launches } from '../launches.js';
import type { Stimulus } from '../stimulus.js';

/** One way in which the inputs or the netlist go against what the proofs about one clock edge assume. */
export interface Contradiction {
  /** `arrival` bears only on when nets settle. The last two are about clocks, and the others about cut cells. */
  readonly kind: 'reset' | 'clock' | 'latch' | 'arrival' | 'next-edge' | 'pulse';
  /** The cell or the clock. */
  readonly name: string;
  readonly reason: string;
  /** Gates that keep it from mattering to the nets behind them. */
  readonly stopsAt?: ReadonlySet<number>;
}

/** A contradiction, and the net at which it arises. */
export type Arising = readonly [net: number, contradiction: Contradiction];

export class ClockedScope {
  readonly circuit: Circuit;
  readonly network: ClockNetwork;
  /** The watched nets and all that can move them, in ascending order. */
  readonly nets: readonly number[];
  /** Those of them that are outputs of cut cells, less those that the stimulus takes over. */
  readonly outputs: readonly number[];
  private readonly readers: Adjacency;
  private readonly pinsOfInstance = new Map<string, CutPin[]>();
  private readonly cellInputs = new Map<number, readonly number[]>();

  constructor(
    readonly stimulus: Stimulus,
    readonly launches: Launches,
    watched: Iterable<number>,
  ) {
    this.network = stimulus.network;
    this.circuit = stimulus.network.circuit;
    for (const { instance, pins } of this.circuit.cutCells)
      for (const pin of pins) append(this.pinsOfInstance, instance, pin);
    const movers = adjacencyOf(this.circuit.drivers.length, this.movers);
    this.nets = [...Int32Array.from(reachedFrom(movers, watched)).sort()];
    this.outputs = this.nets.filter((net) => this.isCellOutput(net));
    this.readers = reversed(movers, this.nets);
    // Without a declared clock or a latch, only the clock roots and a net's own pulses are ever asked about.
    if (stimulus.constraints.clocks.length > 0 || this.outputs.some((net) => this.cellOf(net).latch))
      launches.cover(this.nets);
  }

  isCellOutput(net: number): boolean {
    return this.circuit.drivers[net].kind === 'cut' && this.network.statedOutputOf(net) === undefined;
  }

  cellOf(output: number): CutCell {
    return this.circuit.cutCells[(this.circuit.drivers[output] as CutOutput).cell];
  }

  /** What the output's bit does, where the library says all of that. */
  bitOf(output: number): StoredBit | undefined {
    const bit = this.cellOf(output).bits?.[(this.circuit.drivers[output] as CutOutput).bit];
    return bit?.unpredictable === undefined ? bit : undefined;
  }

  private pinNets(output: number, role: CutPin['role']): number[] {
    return (this.pinsOfInstance.get(this.cellOf(output).instance) ?? []).flatMap((pin) =>
      pin.role === role ? [pin.net] : [],
    );
  }

  resetInputs(output: number): readonly number[] {
    const bit = this.bitOf(output);
    return bit ? [...(bit.set?.inputs ?? []), ...(bit.reset?.inputs ?? [])] : this.pinNets(output, 'async');
  }

  /** Less those that held pins mask, such as a scan input. */
  dataInputs(output: number): readonly number[] {
    const next = this.bitOf(output)?.next;
    if (!next) return this.pinNets(output, 'data');
    const { support } = this.network.underHeld(next);
    return next.inputs.filter((_, pin) => (support >> pin) & 1);
  }

  /** The nets whose edges can move a net: a gate's live inputs, or a cell's clock, set, reset and a latch's data. */
  readonly movers = (net: number): readonly number[] =>
    this.isCellOutput(net)
      ? remember(this.cellInputs, net, () => [
          ...this.network.clockInputs(net),
          ...this.resetInputs(net),
          ...(this.cellOf(net).latch ? this.dataInputs(net) : []),
        ])
      : this.network.liveInputs(net);

  readersOf(net: number): Int32Array {
    return listAt(this.readers, net);
  }

  /** Takes each contradiction to all the nets that it bears on. A net keeps the nearest one of each kind. */
  spread(arising: readonly Arising[]): Map<number, Contradiction[]> {
    const found = new Map<number, Contradiction[]>();
    // Those that may stop come last, so that none takes the place of one that goes further.
    this.spreadFrom(
      arising.filter(([, { stopsAt }]) => !stopsAt),
      found,
    );
    this.spreadFrom(
      arising.filter(([, { stopsAt }]) => stopsAt),
      found,
    );
    return found;
  }

  private spreadFrom(queue: Arising[], found: Map<number, Contradiction[]>): void {
    for (const [net, contradiction] of queue) {
      if (found.get(net)?.some(({ kind }) => kind === contradiction.kind)) continue;
      checkpoint();
      append(found, net, contradiction);
      for (const reader of this.readersOf(net)) {
        // Whether a set or reset acts is decided apart, and it does not matter how an idle one would move.
        const isIdle = this.isCellOutput(reader) && !this.isTimedBy(reader, net);
        if (!isIdle && !contradiction.stopsAt?.has(reader)) queue.push([reader, contradiction]);
      }
    }
  }

  private isTimedBy(output: number, net: number): boolean {
    const { clock, latch } = this.cellOf(output);
    return clock?.net === net || (latch && this.dataInputs(output).includes(net));
  }
}
