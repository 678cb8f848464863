// A key for the logic behind each net. It is blind to the names of gates, the order of pins, buffers and delays.
import { hash } from 'node:crypto';
import { compose, type Logic, not, pinLogic, valueAt } from '../../base/logic.js';
import { remember } from '../../base/maps.js';
import type { Circuit, Gate } from '../../circuit/circuit.js';
import { closureOf, faninOf, orderOf, sortBy } from '../../circuit/graph.js';

export const keyOf = (...parts: unknown[]): string => hash('sha256', JSON.stringify(parts)).slice(0, 12);

export interface LogicKey {
  readonly key: string;
  /** Whether the net is the complement of what the key stands for. */
  readonly inverted: boolean;
}

const functionKeys = new WeakMap<Logic, string>();

/** The same in every process, which a function's own `id` is not. */
export function functionKey(logic: Logic): string {
  if (logic.support === 0) return String(logic.id);
  return remember(functionKeys, logic, () => keyOf(logic.pin, functionKey(logic.low), functionKey(logic.high)));
}

export class LogicKeys {
  private readonly keys = new Map<number, LogicKey>();

  /**
   * @param logicOf The function to take for a gate.
   * @param leafOf What tells apart a net that no gate drives.
   */
  constructor(
    private readonly circuit: Circuit,
    private readonly logicOf: (net: number) => Logic,
    private readonly leafOf: (net: number) => unknown,
  ) {}

  of(net: number): LogicKey {
    const { circuit, keys } = this;
    if (keys.has(net)) return keys.get(net) as LogicKey;
    const order = orderOf(circuit);
    const { loops, loopOf } = order;
    const isNext = faninOf(circuit, net).every((input) => keys.has(input));
    const reads = (one: number): readonly number[] => (keys.has(one) ? [] : faninOf(circuit, one));
    for (const one of isNext ? [net] : sortBy(order, [...closureOf([net], reads)])) {
      if (keys.has(one)) continue;
      if (loopOf[one] >= 0) this.addLoop(loops[loopOf[one]]);
      else keys.set(one, this.workOut(one));
    }
    return keys.get(net) as LogicKey;
  }

  private workOut(net: number): LogicKey {
    const driver = this.circuit.drivers[net];
    if (driver.kind === 'gate') return this.ofGate(driver, this.logicOf(net));
    return {
      key: keyOf(
        this.leafOf(net),
        faninOf(this.circuit, net).map((input) => this.of(input)),
      ),
      inverted: false,
    };
  }

  private ofGate({ inputs }: Gate, logic: Logic): LogicKey {
    if (logic.support === 1 << logic.pin) {
      const { key, inverted } = this.of(inputs[logic.pin]);
      return { key, inverted: inverted === (logic === pinLogic(logic.pin)) };
    }
    const pins = inputs.flatMap((net, pin) => ((logic.support >> pin) & 1 ? [{ pin, ...this.of(net) }] : []));
    pins.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key) || Number(a.inverted) - Number(b.inverted));
    const plain = compose(logic, (pin) => {
      const place = pins.findIndex((one) => one.pin === pin);
      return pins[place].inverted ? not(pinLogic(place)) : pinLogic(place);
    });
    const inverted = valueAt(plain, 0) === 1;
    const keys = pins.map(({ key }) => key);
    return { key: keyOf(functionKey(inverted ? not(plain) : plain), keys), inverted };
  }

  /** The nets of a loop go by their names. */
  private addLoop(loop: readonly number[]): void {
    const { circuit, keys } = this;
    const parts = loop.map((net) => {
      const driver = circuit.drivers[net];
      const inputs = faninOf(circuit, net).map((input) => keys.get(input) ?? circuit.names[input]);
      return keyOf(circuit.names[net], driver.kind === 'gate' ? functionKey(driver.logic) : this.leafOf(net), inputs);
    });
    const whole = keyOf(parts.sort());
    for (const net of loop) keys.set(net, { key: keyOf(whole, circuit.names[net]), inverted: false });
  }
}
