// The timed automaton of one gate, in implicit form. A location is the values of the pins and of the output and, if
// the gate is excited, which of its delays applies. The one clock starts when the gate becomes excited; the guard of
// the switch is that delay's `min`, and the invariant its `max`.
import type { Bit } from '../base/expression.js';
import {
  and,
  type Cube,
  enclosingCover,
  equals,
  FALSE,
  type Logic,
  not,
  or,
  sensitivity,
  TRUE,
  valueAt,
} from '../base/logic.js';
import { remember } from '../base/maps.js';
import type { Arc, Gate, Interval } from '../circuit/circuit.js';

/** The interval for one pin's edge and the output's direction, while the pins are in `region`. */
export interface GuardedDelay extends Interval {
  /** Its place in `GateAutomaton.delays`. */
  readonly index: number;
  readonly pin: number;
  readonly pinTo: Bit;
  readonly outTo: Bit;
  readonly region: Logic;
}

/** One way to excite a gate: a delay, and values of the other pins under which it applies. */
export interface Excitation extends GuardedDelay {
  readonly side: Cube;
}

/** Functions of up to this many pins are looked up in a table. */
const TABLE_PINS = 12;
const tables = new Map<number, Uint8Array>();

function tableOf(logic: Logic, pins: number): Uint8Array {
  const key = logic.id * 32 + pins;
  const table = tables.get(key) ?? Uint8Array.from({ length: 1 << pins }, (_, values) => valueAt(logic, values));
  tables.set(key, table);
  return table;
}

/** Splits the pin values that let this edge through by the interval that covers all the arcs that apply. */
function regionsOf(gate: Gate, pin: number, pinTo: Bit, outTo: Bit): (Interval & { region: Logic })[] {
  const whole = sensitivity(gate.logic, pin, pinTo, outTo);
  if (whole === FALSE) return [];
  const arcs = gate.arcs.filter((arc) => arc.pin === pin && arc.pinTo === pinTo && arc.outTo === outTo);
  if (arcs.length === 1 && arcs[0].when === TRUE) return [{ region: whole, min: arcs[0].min, max: arcs[0].max }];
  let parts = [{ region: whole, min: Infinity, max: -Infinity }];
  for (const arc of arcs) {
    const split = parts.flatMap(({ region, min, max }) => [
      { region: and(region, arc.when), min: Math.min(min, arc.min), max: Math.max(max, arc.max) },
      { region: and(region, not(arc.when)), min, max },
    ]);
    parts = [];
    for (const part of split) {
      const same = parts.find(({ min, max }) => min === part.min && max === part.max);
      if (same) same.region = or(same.region, part.region);
      else if (part.region !== FALSE) parts.push(part);
    }
  }
  if (parts.some(({ min }) => min === Infinity)) throw new Error(`${gate.instance} has a transition with no delay`);
  return parts;
}

export class GateAutomaton {
  readonly logic: Logic;
  readonly delays: GuardedDelay[] = [];
  /** Whether a delay depends on the values of other pins. */
  readonly conditional: boolean;
  private readonly table: Uint8Array | null;
  /** The first delay of each `4 * pin + 2 * pinTo + outTo`. */
  private readonly firstDelay: number[] = [];
  private readonly covers: [(readonly Cube[])?, (readonly Cube[])?] = [];
  private cachedWays: readonly [Excitation[], Excitation[]] | null = null;

  constructor(gate: Gate) {
    const pins = gate.inputs.length;
    this.logic = gate.logic;
    this.table = pins <= TABLE_PINS ? tableOf(gate.logic, pins) : null;
    let conditional = false;
    for (let key = 0; key < 4 * pins; key++) {
      const [pin, pinTo, outTo] = [key >> 2, ((key >> 1) & 1) as Bit, (key & 1) as Bit];
      const regions = regionsOf(gate, pin, pinTo, outTo);
      conditional ||= regions.length > 1;
      this.firstDelay.push(this.delays.length);
      for (const { min, max, region } of regions) {
        this.delays.push({ min, max, index: this.delays.length, pin, pinTo, outTo, region });
      }
    }
    this.conditional = conditional;
  }

  /** The function's value; pin `p` is bit `p` of `pins`. */
  value(pins: number): Bit {
    return this.table ? (this.table[pins] as Bit) : valueAt(this.logic, pins);
  }

  /** The delay that starts when `pin` changes, leaves the values `pins`, and excites the gate towards `outTo`. */
  delay(pin: number, pins: number, outTo: number): GuardedDelay {
    let at = this.firstDelay[4 * pin + 2 * ((pins >> pin) & 1) + outTo];
    if (this.conditional) while (!valueAt(this.delays[at].region, pins)) at++;
    return this.delays[at];
  }

  /** Cubes that together hold all the pin values under which the function is `value`. */
  cover(value: Bit): readonly Cube[] {
    this.covers[value] ??= enclosingCover(equals(this.logic, value));
    return this.covers[value];
  }

  /** Every excitation towards `outTo` is by one of these. */
  ways(outTo: Bit): readonly Excitation[] {
    if (!this.cachedWays) {
      this.cachedWays = [[], []];
      for (const { min, max, index, pin, pinTo, outTo: to, region } of this.delays) {
        for (const { care, values } of enclosingCover(region)) {
          const side = { care: care & ~(1 << pin), values: values & ~(1 << pin) };
          this.cachedWays[to].push({ min, max, index, pin, pinTo, outTo: to, region, side });
        }
      }
    }
    return this.cachedWays[outTo];
  }
}

/** By function and number of pins, and then by the list of arcs, which gates with the same delays share. */
const compiled = new Map<number, WeakMap<readonly Arc[], GateAutomaton>>();

export function automatonOf(gate: Gate): GateAutomaton {
  const alike = remember(compiled, gate.logic.id * 32 + gate.inputs.length, () => new WeakMap());
  return remember(alike, gate.arcs, () => new GateAutomaton(gate));
}
