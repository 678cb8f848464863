// The paths along which one timer starts another: through gates, and through the clock, set and reset pins of storage
// cells and the data pins of latches. A flip-flop's data starts nothing, so what lies behind it can be left out.
import type { Bit } from '../../../base/expression.js';
import { equals, FALSE, type Logic, pinLogic } from '../../../base/logic.js';
import { append, remember } from '../../../base/maps.js';
import type { Gate, Interval } from '../../../circuit/circuit.js';
import { orderOf } from '../../../circuit/graph.js';
import type { BitOutput, RunningBit, RunningDesign } from '../../../circuit/running.js';
import { triggersOf } from '../../../circuit/running-run.js';
import { bitAutomatonOf } from '../../../compile/bit-automaton.js';
import { automatonOf } from '../../../compile/gate-automaton.js';

/** The targets, and every net from which a chain of timers can lead to one. */
export function triggerCone(design: RunningDesign, targets: Iterable<number>): Set<number> {
  const nets = new Set(targets);
  for (const net of nets) for (const trigger of triggersOf(design, net)) nets.add(trigger);
  return nets;
}

/** Whether nothing is known of what drives the net. */
export function isOpaque({ circuit }: RunningDesign, net: number): boolean {
  const { kind } = circuit.drivers[net];
  return kind === 'opaque' || kind === 'block';
}

/** Whether the real thing may pass a pulse that the gate's automaton filters. */
export const mayLeak = (gate: Gate): boolean =>
  gate.role === 'wire' || gate.pulseLimitFs !== undefined || gate.overFilters === true;

/** Whether a set or reset is just one pin, which a plain reset drives through buffers: once it is over, it is over for good. */
export function isColdForce(design: RunningDesign, { inputs }: RunningBit, force: Logic): boolean {
  const { input, inverts } = force.support === 0 ? { input: -1, inverts: 0 } : chainTo(design, inputs[force.pin].net);
  const port = design.ports.get(input);
  return port?.kind === 'reset' && !port.warm && force === equals(pinLogic(force.pin), (port.active ^ inverts) as Bit);
}

/** Whether it is a flip-flop that only such a set, or only such a reset, can force. Its output then moves only on its clock. */
export function hasColdForce(design: RunningDesign, bit: RunningBit): boolean {
  const forces = [bit.set, bit.reset].filter((force) => force !== FALSE);
  return !bit.latch && forces.length === 1 && isColdForce(design, bit, forces[0]);
}

/** A width that every pulse of the net has, by what drives it alone. */
export function plainWidth(design: RunningDesign, net: number): number {
  const { input, delay } = chainTo(design, net);
  const port = design.ports.get(input);
  const spread = Math.max(delay[0].max - delay[1].min, delay[1].max - delay[0].min);
  const motion = port?.kind === 'reset' ? port.motion : port;
  if (motion && 'hold' in motion) return motion.hold - spread;
  const clock = port?.kind === 'clock' ? design.clocks.find((one) => one.net === input) : undefined;
  return clock ? Math.min(...clock.phases) - clock.jitter - spread : 0;
}

/** One buffer or inverter, or several in a row. */
export interface BufferChain {
  readonly input: number;
  readonly inverts: Bit;
  /** To the fall and the rise of its last net. */
  readonly delay: readonly [fall: Interval, rise: Interval];
}

/** The buffer or inverter that drives the net, unless it is on a loop. */
export function bufferAt({ circuit }: RunningDesign, net: number): BufferChain | null {
  const driver = circuit.drivers[net];
  if (driver.kind !== 'gate' || driver.inputs.length !== 1 || driver.logic.support === 0) return null;
  if (orderOf(circuit).loopOf[net] >= 0) return null;
  const gate = automatonOf(driver);
  const inverts = gate.value(0);
  return { input: driver.inputs[0], inverts, delay: [gate.delay(0, inverts, 0), gate.delay(0, inverts ^ 1, 1)] };
}

/** The buffers and inverters in front of a net, back to the first net that is `kept` or has another kind of driver. */
export function chainTo(design: RunningDesign, net: number, kept: (net: number) => boolean = () => false): BufferChain {
  const delay = [0, 1].map(() => ({ min: 0, max: 0 }));
  let [input, inverts] = [net, 0];
  for (let link = bufferAt(design, net); link; link = kept(input) ? null : bufferAt(design, input)) {
    for (const to of [0, 1]) {
      delay[to].min += link.delay[to ^ inverts].min;
      delay[to].max += link.delay[to ^ inverts].max;
    }
    inverts ^= link.inverts;
    input = link.input;
  }
  return { input, inverts: inverts as Bit, delay: [delay[0], delay[1]] };
}

/** The nets whose edges can move this one: its triggers, less a cold set or reset. */
export function pushersOf(design: RunningDesign, net: number): readonly number[] {
  const output = design.outputs.get(net);
  const bit = output && design.bits[output.bit];
  return bit?.clock && hasColdForce(design, bit) ? [bit.inputs[bit.clock.pin].net] : triggersOf(design, net);
}

/** Whether data that moves within the hold time can take back an edge that the output has made already. */
export function mayWaver(bit: RunningBit, { delays }: BitOutput): boolean {
  const { dataHold } = bitAutomatonOf(bit);
  return dataHold > 0 && delays[bit.clock?.pin ?? 0].some(({ min }) => min <= dataHold);
}

/**
 * Whether a whole pulse of a set or reset can fit in the removal time, and end after the output has moved. The cell may then
 * store either value once more, and that edge too is the clock's.
 */
export function mayRelapse(design: RunningDesign, bit: RunningBit, { delays }: BitOutput): boolean {
  const quickest = Math.min(...delays.flat().map(({ min }) => min));
  return [bit.set, bit.reset].some((force) => {
    const pins = bit.inputs.filter((_, pin) => (force.support >> pin) & 1);
    const removal = Math.max(0, ...pins.flatMap(({ hold }) => hold));
    if (removal === 0 || removal < quickest || isColdForce(design, bit, force)) return false;
    return pins.length > 1 || plainWidth(design, pins[0].net) <= removal;
  });
}

const pushed = new WeakMap<RunningDesign, { readers: Map<number, number[]>; reached: Map<string, Set<number>> }>();

/** The nets, and every net to which a chain of timers can lead from one of them. */
export function reachedFrom(design: RunningDesign, sources: readonly number[]): ReadonlySet<number> {
  const { readers, reached } = remember(pushed, design, () => {
    const lists = new Map<number, number[]>();
    for (const net of design.circuit.drivers.keys())
      for (const trigger of triggersOf(design, net)) append(lists, trigger, net);
    return { readers: lists, reached: new Map<string, Set<number>>() };
  });
  return remember(reached, `${sources}`, () => {
    const nets = new Set(sources);
    for (const net of nets) for (const reader of readers.get(net) ?? []) nets.add(reader);
    return nets;
  });
}
