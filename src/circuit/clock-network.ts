// The logic that is left once the user's constants are applied, and the clock roots that it leads to.
import { type Bit, opposite, valueAfter } from '../base/expression.js';
import { checkpoint } from '../base/interrupt.js';
import { compose, FALSE, type Logic, not, pinLogic, TRUE } from '../base/logic.js';
import { append } from '../base/maps.js';
import { fromZero, hullOf, sumOf } from '../base/spans.js';
import type { Circuit, CutOutput, Gate, StateFunction } from './circuit.js';
import type { Clock } from './clocks.js';
import type { Constraints, Plan } from './constraints.js';
import { faninOf, orderOf } from './graph.js';

/** A clock root's edge that lets a cut cell move. */
export interface Trigger {
  readonly root: number;
  /** `null` where either edge does. */
  readonly to: Bit | null;
}

/** A clock of the SDC, seen from its root. */
export interface RootClock {
  readonly clock: Clock;
  /** Whether the root rises when the clock falls. */
  readonly inverted: boolean;
}

export const heldValueOf = (plans: readonly Plan[] | undefined): Bit | undefined =>
  plans?.length === 1 && plans[0].edges.length === 0 ? plans[0].initial : undefined;

/** A gate's function with some of its pins fixed. */
export function logicWith(logic: Logic, fixedAt: (pin: number) => Bit | null | undefined): Logic {
  return compose(logic, (pin) => [FALSE, TRUE][fixedAt(pin) ?? 2] ?? pinLogic(pin));
}

const NO_NETS: readonly number[] = [];
const NOT_HELD = 2;

export class ClockNetwork {
  /** The edge that clocks each of the circuit's cut cells. */
  readonly triggers: readonly (Trigger | null)[];
  /** The roots of the cut cells and of the declared clocks, each with the clocks that are declared on it. */
  readonly roots = new Map<number, RootClock[]>();
  /** Whether the design has a flip-flop or a latch. The cell that stands for a tri-state bus is neither. */
  readonly hasStorage: boolean;
  /** The outputs of each stored bit that has several, under each of them. */
  private readonly outputsOfBit = new Map<number, readonly number[]>();
  private readonly values: Uint8Array;
  /** The gates that have a held pin. */
  private readonly reduced = new Map<number, { logic: Logic; inputs: readonly number[] }>();
  private readonly traced = new Map<number, Trigger>();

  constructor(
    readonly circuit: Circuit,
    private readonly constraints: Constraints,
  ) {
    this.hasStorage = circuit.cutCells.some(({ type }) => type !== 'bus');
    const bits = new Map<string, number[]>();
    circuit.drivers.forEach((driver, net) => {
      if (driver.kind === 'cut') append(bits, `${driver.cell}:${driver.bit}`, net);
    });
    for (const outputs of bits.values())
      for (const net of outputs.length > 1 ? outputs : []) this.outputsOfBit.set(net, outputs);
    this.values = new Uint8Array(circuit.drivers.length).fill(NOT_HELD);
    const { nets, loopOf } = orderOf(circuit);
    for (const net of nets) if (loopOf[net] < 0) this.values[net] = this.fold(net) ?? NOT_HELD;
    checkpoint(nets.length);
    this.triggers = circuit.cutCells.map(({ clock }) => clock && this.triggerAt(clock.net, clock.to));
    for (const trigger of this.triggers) if (trigger) this.roots.set(trigger.root, []);
    for (const clock of constraints.clocks) {
      for (const net of clock.nets) {
        const { root, to } = this.triggerAt(net, 1);
        append(this.roots, root, { clock, inverted: to === 0 });
      }
    }
  }

  private fold(net: number): Bit | undefined {
    const driver = this.circuit.drivers[net];
    if (driver.kind !== 'gate') return heldValueOf(this.givenPlans(net));
    let { logic } = driver;
    if (driver.inputs.some((input) => this.values[input] !== NOT_HELD)) {
      logic = logicWith(logic, (pin) => this.held(driver.inputs[pin]));
      this.reduced.set(net, { logic, inputs: driver.inputs.filter((_, pin) => (logic.support >> pin) & 1) });
    }
    return logic.support !== 0 ? undefined : logic === TRUE ? 1 : 0;
  }

  /** The value at which the user's constants hold a net. */
  held(net: number): Bit | undefined {
    return this.values[net] === NOT_HELD ? undefined : (this.values[net] as Bit);
  }

  /** A gate's function under the held nets. */
  logicOf(net: number): Logic {
    return (this.reduced.get(net) ?? (this.circuit.drivers[net] as Gate)).logic;
  }

  /** A function of a storage cell under the held nets. */
  underHeld({ logic, inputs }: StateFunction): Logic {
    const isHeld = inputs.some((net) => this.values[net] !== NOT_HELD);
    return isHeld ? logicWith(logic, (pin) => (pin < inputs.length ? this.held(inputs[pin]) : null)) : logic;
  }

  /** The nets that a net's driver reads, less those that are held or that held nets mask. */
  liveInputs(net: number): readonly number[] {
    return this.reduced.get(net)?.inputs ?? faninOf(this.circuit, net);
  }

  /** The net on the clock pin of a cut output, unless the user says what that output does. */
  clockInputs(net: number): readonly number[] {
    const driver = this.circuit.drivers[net];
    const clock =
      driver.kind === 'cut' && this.statedOutputOf(net) === undefined && this.circuit.cutCells[driver.cell].clock;
    return clock ? [clock.net] : NO_NETS;
  }

  /** What decides when a net moves: a gate's live inputs, or a cut output's clock. */
  readonly timingInputs = (net: number): readonly number[] =>
    this.circuit.drivers[net].kind === 'cut' ? this.clockInputs(net) : this.liveInputs(net);

  /** This cut output and the others that show its stored bit. */
  siblingsOf(net: number): readonly number[] {
    return this.outputsOfBit.get(net) ?? [net];
  }

  /** The plans that the user gave a source, or that follow from those of another output of its stored bit. */
  givenPlans(net: number): readonly Plan[] | undefined {
    const stated = this.statedOutputOf(net) ?? net;
    const plans = this.constraints.plans.get(stated);
    if (stated === net) return plans;
    const [own, other] = [net, stated].map((output) => this.circuit.drivers[output] as CutOutput);
    const shown = (value: Bit): Bit => (own.inverted === other.inverted ? value : opposite(value));
    return plans?.map(({ initial, edges }) => ({
      initial: shown(initial),
      // The two outputs may differ by as much as their delays do.
      edges: edges.map((window, k) => {
        const to = valueAfter(initial, k + 1);
        const [mine, theirs] = [own.delay[shown(to)], other.delay[to]];
        return hullOf(window, fromZero(sumOf(window, { min: mine.min - theirs.max, max: mine.max - theirs.min })));
      }),
    }));
  }

  /** The output of a cut output's stored bit to which the user gave plans: itself, if it has them. */
  statedOutputOf(net: number): number | undefined {
    const { plans } = this.constraints;
    if (this.circuit.drivers[net].kind !== 'cut') return undefined;
    return plans.has(net) ? net : this.outputsOfBit.get(net)?.find((output) => plans.has(output));
  }

  /** Goes back through every buffer and inverter, and every gate that held nets make into one. */
  triggerAt(pin: number, pinTo: Bit | null): Trigger {
    const { loopOf } = orderOf(this.circuit);
    const path: { net: number; inverts: boolean }[] = [];
    let net = pin;
    while (!this.traced.has(net) && loopOf[net] < 0) {
      const driver = this.circuit.drivers[net];
      if (driver.kind !== 'gate') break;
      const logic = this.held(net) === undefined ? this.logicOf(net) : driver.logic;
      if (logic.support === 0) break;
      const same = pinLogic(logic.pin);
      if (logic !== same && logic !== not(same)) break;
      path.push({ net, inverts: logic !== same });
      net = driver.inputs[logic.pin];
    }
    let rising = this.traced.get(net) ?? { root: net, to: 1 };
    for (const step of path.reverse()) {
      if (step.inverts) rising = { root: rising.root, to: opposite(rising.to as Bit) };
      this.traced.set(step.net, rising);
    }
    return pinTo === 1 ? rising : { root: rising.root, to: pinTo === null ? null : opposite(rising.to as Bit) };
  }
}
