// The design with no delays, as a machine with one step for each beat of any clocks. Every flip-flop whose clock pin has an
// edge takes what its data was before the beat. That is what most runs do, and no proof rests on it.
import { componentsOf } from '../../../base/components.js';
import { type Bit, variablesOf } from '../../../base/expression.js';
import type { Logic } from '../../../base/logic.js';
import { orderOf } from '../../../circuit/graph.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { type RunningCone, triggersOf } from '../../../circuit/running-run.js';
import { definite, valuesFor, valuesOfCondition } from '../cycles/signals.js';
import { Aig, type AigLiteral, complement, HIGH, LOW } from '../induction/aig.js';
import { NODE_WORK, TURN_WORK } from '../limits.js';
import type { Labour } from '../turns.js';
import type { BeatSchedule } from './beats.js';

/** A leaf of the machine that keeps a value from one beat to the next. */
export interface BeatRegister {
  readonly own: AigLiteral;
  next: AigLiteral;
}

/** The nets, each after those whose edges can move it. On a loop the gates come before its storage cells, and again after them. */
function inOrderOfCause(design: RunningDesign, nets: readonly number[]): number[] {
  const { rank } = orderOf(design.circuit);
  const places = new Map(nets.map((net, place) => [net, place]));
  const causes = (place: number): number[] => triggersOf(design, nets[place]).map((net) => places.get(net) as number);
  return componentsOf(nets.length, causes).flatMap((component) => {
    const members = component.map((place) => nets[place]).sort((a, b) => rank[a] - rank[b]);
    const [outputs, gates] = [true, false].map((is) => members.filter((net) => design.outputs.has(net) === is));
    return outputs.length === 0 ? gates : [...gates, ...outputs, ...gates];
  });
}

export class BeatMachine {
  readonly aig = new Aig();
  /** Each net's value before and after a beat. */
  readonly before: AigLiteral[];
  readonly after: AigLiteral[];
  readonly order: readonly number[];
  /** The leaves of each net that the schedule moves: its level before a beat, and after it. */
  readonly levels = new Map<number, readonly [AigLiteral, AigLiteral]>();
  /** For each steered port, the value that the run wishes it to take. It does so unless that breaks an assumption. */
  readonly wishes: readonly AigLiteral[];
  /** Those of the steered ports, and then those of the cone's bits. */
  readonly registers: readonly BeatRegister[];
  /** The next value of each register, by its node. */
  readonly nextOf = new Map<number, AigLiteral>();
  private readonly bits = new Map<number, BeatRegister>();

  private constructor(
    readonly design: RunningDesign,
    readonly cone: RunningCone,
    readonly schedule: BeatSchedule,
  ) {
    const { aig } = this;
    const { steered, beats } = schedule;
    this.before = design.circuit.drivers.map(() => LOW);
    for (const [net, port] of design.ports) if (port.kind === 'held' && port.value) this.before[net] = HIGH;
    this.after = [...this.before];
    for (const net of [...beats[0].levels.keys(), ...steered]) {
      [this.before[net], this.after[net]] = [aig.input(), aig.input()];
      if (beats[0].levels.has(net)) this.levels.set(net, [this.before[net], this.after[net]]);
    }
    this.wishes = steered.map((net) => this.after[net]);
    const assumed = design.assumptions.filter(({ condition }) => cone.nets.includes(variablesOf(condition)[0]));
    const isAllowed = aig.and(
      ...assumed.map(({ condition }) => valuesOfCondition(aig, condition, (net) => definite(this.after[net]))[1]),
    );
    const bound = new Set(assumed.flatMap(({ condition }) => variablesOf(condition)));
    for (const net of steered.filter((one) => bound.has(one)))
      this.after[net] = aig.choose(isAllowed, this.after[net], this.before[net]);
    for (const index of cone.bits) {
      const own = aig.input();
      this.bits.set(index, { own, next: own });
    }
    this.registers = [
      ...steered.map((net) => ({ own: this.before[net], next: this.after[net] })),
      ...this.bits.values(),
    ];
    this.order = inOrderOfCause(design, cone.nets);
  }

  static *of(design: RunningDesign, cone: RunningCone, schedule: BeatSchedule): Labour<BeatMachine> {
    const machine = new BeatMachine(design, cone, schedule);
    const { before, after } = machine;
    const { rank } = orderOf(design.circuit);
    yield* machine.sweep(
      cone.nets.toSorted((a, b) => rank[a] - rank[b]),
      (net) => {
        if (!design.ports.has(net)) after[net] = before[net] = machine.valueOf(net, before, 'own');
      },
    );
    const waiting = new Set(cone.bits);
    yield* machine.sweep(machine.order, (net) => {
      const output = design.outputs.get(net);
      if (output && waiting.delete(output.bit)) machine.step(output.bit);
      if (!design.ports.has(net)) after[net] = machine.valueOf(net, after, 'next');
    });
    for (const index of waiting) machine.step(index);
    for (const { own, next } of machine.registers) machine.nextOf.set(own >> 1, next);
    return machine;
  }

  /** Makes nodes for each of the nets, with pauses. */
  *sweep(nets: readonly number[], visit: (net: number) => void): Labour {
    const { left } = this.aig;
    let [counted, visits] = [left.length, 0];
    for (const net of nets) {
      visit(net);
      const work = (left.length - counted + ++visits) * NODE_WORK;
      if (work < TURN_WORK) continue;
      yield work;
      [counted, visits] = [left.length, 0];
    }
  }

  private over(logic: Logic, read: (pin: number) => AigLiteral): AigLiteral {
    return valuesFor(this.aig, logic, (pin) => definite(read(pin)))[1];
  }

  private valueOf(net: number, values: readonly AigLiteral[], side: keyof BeatRegister): AigLiteral {
    const [driver, output] = [this.design.circuit.drivers[net], this.design.outputs.get(net)];
    if (driver.kind === 'gate') return this.over(driver.logic, (pin) => values[driver.inputs[pin]]);
    return output ? (this.bits.get(output.bit) as BeatRegister)[side] ^ Number(output.inverted) : LOW;
  }

  private step(index: number): void {
    const { aig, before, after, bits } = this;
    const { inputs, reads, clock, latch, next, set, reset } = this.design.bits[index];
    const register = bits.get(index) as BeatRegister;
    const given = (logic: Logic, values: readonly AigLiteral[]): AigLiteral =>
      this.over(logic, (pin) =>
        pin < inputs.length ? values[inputs[pin].net] : (bits.get(reads[pin - inputs.length]) as BeatRegister).own,
      );
    let value = register.own;
    if (clock) {
      const { net } = inputs[clock.pin];
      const isAt = (values: readonly AigLiteral[], level: Bit): AigLiteral => values[net] ^ level ^ 1;
      const goesTo = (level: Bit): AigLiteral => aig.and(complement(isAt(before, level)), isAt(after, level));
      if (latch) value = aig.choose(isAt(after, clock.to ?? 1), given(next, after), value);
      else {
        const edge = clock.to === null ? aig.or(goesTo(0), goesTo(1)) : goesTo(clock.to);
        // A reset that ends in this beat does so after the edge.
        const wasFree = complement(aig.or(given(set, before), given(reset, before)));
        value = aig.choose(aig.and(edge, wasFree), given(next, before), value);
      }
    }
    register.next = aig.and(aig.or(value, given(set, after)), complement(given(reset, after)));
  }
}
