// A cluster as a network of timed automata: its nets, bits and timers, and where each stands in a discrete state.
import { BITS } from '../../../base/expression.js';
import type { Interval } from '../../../circuit/circuit.js';
import type {
  BitOutput,
  ClockBase,
  FreeMotion,
  InputWindow,
  PortBehaviour,
  RunningDesign,
  TimedMotion,
} from '../../../circuit/running.js';
import { type BitAutomaton, bitAutomatonOf } from '../../../compile/bit-automaton.js';
import { automatonOf, type GateAutomaton } from '../../../compile/gate-automaton.js';
import { motionOf } from '../../../compile/port-automaton.js';
import { type BufferChain, bufferAt, chainTo, isColdForce, mayLeak } from '../design/triggers.js';
import { type Cluster, unheededEdge } from './cluster.js';

/** What a running timer is compared with. */
export interface TimerMode {
  /** The largest constant that it must reach, and the largest that it must not pass. */
  readonly min: number;
  max: number;
  /** Whether time cannot pass `max`. Otherwise the timer is forgotten once it has. */
  readonly isDue: boolean;
}

export class ClusterTimer {
  /** A state holds 0 for a timer that is off, and otherwise one more than its mode's place here. */
  readonly modes: TimerMode[] = [];

  /** @param at Its place in a state. The two places after it hold its origin and its mark. */
  constructor(readonly at: number) {}

  /** What a state holds for the timer while it runs between these limits. */
  mode({ min, max }: Interval, isDue: boolean): number {
    const known = this.modes.findIndex((mode) => mode.min === min && mode.max === max && mode.isDue === isDue);
    return known < 0 ? this.add({ min, max, isDue }) : known + 1;
  }

  add({ min, max, isDue }: TimerMode): number {
    return this.modes.push({ min, max, isDue });
  }
}

export interface ClusterNet {
  readonly net: number;
  /** The place of its value in a state. */
  readonly at: number;
  readonly readers: [ClusterGate, pin: number][];
  readonly cells: [ClusterBit, pin: number][];
  /** The windows that its edges open. */
  readonly opens: [InputWindow, ClusterTimer][];
  /** Of a clock that shares its time base: the age of its last edge. */
  phase?: ClusterTimer;
}

/** A gate, a chain of buffers, or the output of a storage cell. */
export interface ClusterSwitch {
  readonly output: ClusterNet;
  readonly timer: ClusterTimer;
}

export interface ClusterGate extends ClusterSwitch {
  /** The places of its inputs' values in a state. */
  readonly reads: readonly number[];
  readonly rules: Pick<GateAutomaton, 'value'> & { delay(pin: number, pins: number, to: number): Interval };
  /** Whether it stands for several buffers. That is exact as long as no edge comes while it is excited. */
  readonly isChain: boolean;
  /** If it may pass a pulse that it ought to filter: its timer's mode while it does. */
  readonly leaking: number | null;
  /** A value to which it can go in no time, because nothing heeds that edge. */
  readonly unheeded: number | null;
}

export interface ClusterBit {
  readonly index: number;
  readonly at: number;
  readonly rules: BitAutomaton;
  /** The places in a state of what its functions read; -1 for what a free bit ignores. */
  readonly reads: number[];
  readonly outputs: (ClusterSwitch & { readonly shows: BitOutput })[];
  /** The age of the last edge of each input that has a set-up time, and of the last sampling edge if there is a hold time. */
  readonly ages: readonly (ClusterTimer | null)[];
  readonly sampled: ClusterTimer | null;
  /** The longest hold time of any input but a reset that has been released for good. */
  readonly laterHold: number;
}

export interface ClusterPort {
  readonly output: ClusterNet;
  readonly behaviour: PortBehaviour;
  readonly motion: FreeMotion | TimedMotion;
  /** The age of its last edge, if it has a hold. */
  readonly held: ClusterTimer | null;
  readonly windows: readonly [InputWindow, ClusterTimer][];
  /** Of a reset: the place in a state that says whether it has been released. Otherwise -1. */
  readonly released: number;
}

/** A time base's timer has three modes for each step: as the first of a run, as a later one, and between its edges. */
export const STEP_MODES = { first: 1, later: 2, begun: 3, count: 3 } as const;

export interface ClusterBase {
  readonly index: number;
  readonly base: ClockBase;
  readonly timer: ClusterTimer;
}

const chainRules = ({ inverts, delay }: BufferChain): ClusterGate['rules'] => ({
  value: (pins) => BITS[pins ^ inverts],
  delay: (_pin, _pins, to) => delay[to],
});

function slowed(output: BitOutput, by: number): BitOutput {
  const later = ({ min, max }: Interval): Interval => ({ min, max: max + by });
  return { ...output, delays: output.delays.map(([fall, rise]) => [later(fall), later(rise)]) };
}

export class ClusterNetwork {
  /** The length of a state. */
  size = 0;
  readonly nets = new Map<number, ClusterNet>();
  readonly timers: ClusterTimer[] = [];
  readonly gates: ClusterGate[] = [];
  readonly bits = new Map<number, ClusterBit>();
  readonly ports: ClusterPort[] = [];
  readonly bases: ClusterBase[] = [];
  /** The time since power-on, which runs until the release. */
  readonly life = this.timer();

  constructor(
    readonly design: RunningDesign,
    cluster: Cluster,
  ) {
    this.life.add({ min: design.resetTime, max: Infinity, isDue: false });
    for (const net of cluster.nets) this.nets.set(net, { net, at: this.place(), readers: [], cells: [], opens: [] });
    for (const [index, rules] of cluster.bits) this.addBit(index, rules);
    for (const { rules, reads } of this.bits.values()) {
      for (const other of rules.bit.reads) reads.push(rules.free ? -1 : (this.bits.get(other) as ClusterBit).at);
    }
    for (const one of this.nets.values()) {
      const port = design.ports.get(one.net);
      if (port) this.addPort(one, port);
      else this.addGate(one, cluster);
    }
    for (const [index, base] of design.bases.entries()) if (this.nets.has(base.nets[0])) this.addBase(index, base);
  }

  net(net: number): ClusterNet {
    return this.nets.get(net) as ClusterNet;
  }

  place(): number {
    return this.size++;
  }

  timer(): ClusterTimer {
    const timer = new ClusterTimer(this.size);
    this.size += 3;
    this.timers.push(timer);
    return timer;
  }

  private addGate(output: ClusterNet, cluster: Cluster): void {
    const { design, nets } = this;
    const driver = design.circuit.drivers[output.net];
    if (driver.kind !== 'gate') return;
    const isChain = bufferAt(design, output.net) !== null && !nets.has(driver.inputs[0]);
    const chain = isChain ? chainTo(design, output.net, (net) => nets.has(net)) : null;
    const inputs = (chain ? [chain.input] : driver.inputs).map((net) => this.net(net));
    const timer = this.timer();
    const max = Math.max(0, ...driver.arcs.map((arc) => arc.max));
    // No delay has a negative least value, so this mode is never taken for one.
    const leaking = !isChain && mayLeak(driver) ? timer.add({ min: -1, max, isDue: true }) : null;
    const rules = chain ? chainRules(chain) : automatonOf(driver);
    const gate = {
      output,
      timer,
      reads: inputs.map(({ at }) => at),
      rules,
      isChain,
      leaking,
      unheeded: unheededEdge(design, cluster, output.net),
    };
    this.gates.push(gate);
    for (const [pin, input] of inputs.entries()) input.readers.push([gate, pin]);
  }

  private addBit(index: number, rules: BitAutomaton): void {
    const { inputs, outputs, clock, set, reset } = rules.bit;
    const wired = inputs.map(({ net }, pin) => (rules.free && !((rules.triggers >> pin) & 1) ? null : this.net(net)));
    const isSpent = (pin: number): boolean =>
      [set, reset].some((force) => force.pin === pin && isColdForce(this.design, rules.bit, force));
    const whole = this.design.bits[index];
    const removal = rules.bit === whole ? 0 : bitAutomatonOf(whole).longestHold;
    const bit: ClusterBit = {
      index,
      at: this.place(),
      rules,
      reads: wired.map((input) => input?.at ?? -1),
      outputs: outputs
        .filter((net) => this.nets.has(net))
        .map((net) => ({
          output: this.net(net),
          timer: this.timer(),
          shows: slowed(this.design.outputs.get(net) as BitOutput, removal),
        })),
      ages: inputs.map(({ setup }) => (clock && !rules.free && Math.max(...setup) > 0 ? this.timer() : null)),
      sampled: rules.longestHold > 0 ? this.timer() : null,
      laterHold: Math.max(rules.dataHold, ...inputs.flatMap(({ hold }, pin) => (isSpent(pin) ? [] : hold))),
    };
    this.bits.set(index, bit);
    for (const [pin, input] of wired.entries()) input?.cells.push([bit, pin]);
  }

  private addPort(output: ClusterNet, behaviour: PortBehaviour): void {
    const motion = motionOf(behaviour);
    if (!motion) return;
    const isReset = behaviour.kind === 'reset';
    const windows = (motion.kind === 'timed' ? motion.windows : []).map((window): [InputWindow, ClusterTimer] => [
      window,
      this.timer(),
    ]);
    for (const pair of windows) this.net(pair[0].clock).opens.push(pair);
    const held = motion.hold > 0 && (!isReset || behaviour.warm) ? this.timer() : null;
    held?.add({ min: motion.hold, max: Infinity, isDue: false });
    this.ports.push({ output, behaviour, motion, held, windows, released: isReset ? this.place() : -1 });
  }

  private addBase(index: number, base: ClockBase): void {
    const timer = this.timer();
    for (const { after } of base.steps) {
      for (const limits of [{ min: 0, max: after.max }, after, { min: 0, max: 0 }])
        timer.add({ ...limits, isDue: true });
    }
    this.bases.push({ index, base, timer });
    for (const { net, phases, jitter } of this.design.clocks) {
      const clock = this.nets.get(net);
      if (base.nets.length === 1 || !base.nets.includes(net) || !clock || clock.phase) continue;
      clock.phase = this.timer();
      for (const length of phases) clock.phase.add({ min: length - jitter, max: length + jitter, isDue: true });
    }
  }
}
