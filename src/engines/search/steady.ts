// The values at which a simulation's nets rest, with no delays, in typed arrays. Changing one source costs only the
// gates that it reaches, so a path can be opened by a walk of a hundred changes in the time of one simulated run.
import { BITS } from '../../base/expression.js';
import { valueAt } from '../../base/logic.js';
import type { Random } from '../../base/random.js';
import type { Plan } from '../../circuit/constraints.js';
import type { Source } from '../../circuit/stimulus.js';
import { VectorBuilder, withTiedSources } from '../../circuit/vector.js';
import type { GateAutomaton, GuardedDelay } from '../../compile/gate-automaton.js';
import { MAX_TRIED_PINS } from './limits.js';
import { type RunSearch, sourceOf } from './search.js';
import type { Track } from './waveforms.js';

/** A gate of a path, the input by which the path enters it, and the delay that it must take there, if that matters. */
export interface PathGate {
  readonly gate: Track;
  readonly input: number;
  readonly delay?: GuardedDelay;
}

export class SteadyValues {
  /** By track. */
  readonly values: Uint8Array;
  private readonly random: Random;
  private readonly pins: Int32Array;
  private readonly gates: (GateAutomaton | null)[];
  /** From `firstReader[track]` on: each reader, and the bit of its pin. */
  private readonly firstReader: Int32Array;
  private readonly readers: Int32Array;
  /** A bit for each track. */
  private readonly dirty: Int32Array;
  /** Sources that may start at either value. */
  private readonly isOpen: Uint8Array;
  /** At `2 * track + value`: the plan that holds a source there. */
  private readonly stills: (Plan | undefined)[];
  /** The sources that cannot simply be held at either value, whatever the others do. */
  private readonly bound: number[];
  /** By track: the latest shake that reached it. */
  private readonly shaken: Int32Array;
  private shakes = 0;

  constructor(private readonly search: RunSearch) {
    const { tracks } = search.simulation;
    const { random } = search;
    const { length } = tracks;
    this.random = random;
    this.values = new Uint8Array(length);
    this.isOpen = new Uint8Array(length);
    this.pins = new Int32Array(length);
    this.shaken = new Int32Array(length);
    this.firstReader = new Int32Array(length + 1);
    this.dirty = new Int32Array((length >> 5) + 1);
    this.gates = tracks.map(({ node }) => node.gate);
    const readers: number[] = [];
    for (const track of tracks) {
      const { index, node, inputs, pins } = track;
      for (const reader of track.readers) readers.push(reader.index, 1 << reader.pins[reader.inputs.indexOf(track)]);
      this.firstReader[index + 1] = readers.length;
      this.pins[index] = inputs.reduce((bits, input, k) => bits | (this.values[input.index] << pins[k]), track.ones);
      const plans = node.source?.plans;
      this.values[index] = plans ? random.pick(plans).initial : (node.gate?.value(this.pins[index]) ?? 0);
      this.isOpen[index] = Number(plans?.some(({ initial }) => initial !== plans[0].initial) === true);
    }
    this.readers = Int32Array.from(readers);
    const { sources } = search.simulation;
    this.stills = sources.flatMap((track) =>
      BITS.map((value) => sourceOf(track).plans.find(({ initial, edges }) => initial === value && edges.length === 0)),
    );
    this.bound = sources
      .filter((track) => sourceOf(track).twin || !this.stills[2 * track.index] || !this.stills[2 * track.index + 1])
      .map(({ node }) => node.net);
  }

  /** Gives a source its other value. */
  flip(source: number): void {
    this.toggle(source);
    this.settle(source);
  }

  /** Brings the gates from this track on up to date. */
  private settle(first: number): void {
    const { dirty, values, pins, gates } = this;
    for (let word = first >> 5; word < dirty.length; word++) {
      while (dirty[word] !== 0) {
        const lowest = dirty[word] & -dirty[word];
        const index = (word << 5) + 31 - Math.clz32(lowest);
        dirty[word] ^= lowest;
        if ((gates[index] as GateAutomaton).value(pins[index]) !== values[index]) this.toggle(index);
      }
    }
  }

  private toggle(index: number): void {
    const { readers, dirty, pins } = this;
    this.values[index] ^= 1;
    for (let at = this.firstReader[index], end = this.firstReader[index + 1]; at < end; at += 2) {
      pins[readers[at]] ^= readers[at + 1];
      dirty[readers[at] >> 5] |= 1 << readers[at];
    }
  }

  /** Whether a change of a gate's `input`-th input alone would change the gate. */
  passes({ index, pins }: Track, input: number, change = 0): boolean {
    const [gate, held] = [this.gates[index] as GateAutomaton, this.pins[index] ^ change];
    return gate.value(held) !== gate.value(held ^ (1 << pins[input]));
  }

  /** Whether a change of the source alone would change the net. */
  decides(source: Track, { index }: Track): boolean {
    const before = this.values[index];
    this.flip(source.index);
    const after = this.values[index];
    this.flip(source.index);
    return before !== after;
  }

  /** An input to change, out of a smallest set of them that passes the test, or any if a wide gate has none at hand. */
  private inputToChange({ inputs, pins, live }: Track, test: (change: number) => boolean): Track | undefined {
    const { random } = this;
    const free = inputs.length <= MAX_TRIED_PINS ? live : 0;
    let [best, least] = [live, Infinity];
    for (let change = free; change !== 0; change = (change - 1) & free) {
      if (!test(change)) continue;
      let cost = 1.25 * random.next();
      for (let rest = change; rest !== 0; rest &= rest - 1) cost++;
      if (cost >= least) continue;
      best = change;
      least = cost;
    }
    const start = random.below(inputs.length);
    for (let k = 0; k < inputs.length; k++) {
      const at = (start + k) % inputs.length;
      if ((best >> pins[at]) & 1) return inputs[at];
    }
    return undefined;
  }

  /** Changes one source that helps to change this net. */
  private nudge(from: Track | undefined, kept?: Track): void {
    let track = from;
    while (track?.node.gate) {
      const { index, node } = track;
      const [gate, held, value] = [node.gate as GateAutomaton, this.pins[index], this.values[index]];
      track = this.inputToChange(track, (change) => gate.value(held ^ change) !== value);
    }
    if (track && track !== kept && this.isOpen[track.index]) this.flip(track.index);
  }

  /** Whether a gate would pass the path's edge on, after this change of its other pins. */
  private isOpenAt({ gate, input, delay }: PathGate, change: number): boolean {
    if (!delay) return this.passes(gate, input, change);
    const others = (this.pins[gate.index] ^ change) & ~(1 << delay.pin);
    return valueAt(delay.region, others | (delay.pinTo << delay.pin)) === 1;
  }

  /**
   * Changes at most `steps` sources, towards values under which each gate of a path passes a change on. True if they do.
   * @param path From its end back.
   * @param kept A source that must keep its value.
   */
  open(path: readonly PathGate[], steps: number, kept?: Track): boolean {
    for (let step = 0; step < steps; step++) {
      const closed = path.find((one) => !this.isOpenAt(one, 0));
      if (!closed) return true;
      const own = 1 << closed.gate.pins[closed.input];
      const opens = (change: number): boolean => (change & own) === 0 && this.isOpenAt(closed, change);
      this.nudge(this.inputToChange(closed.gate, opens), kept);
    }
    return false;
  }

  /** Gives the search these plans, and holds the other sources at their values as far as the rules allow. */
  setVector(moving: readonly { readonly track: Track; readonly plan: Plan }[]): boolean {
    const { values, stills } = this;
    const { simulation, cone } = this.search;
    const trackOf = ({ net }: Source): Track => simulation.trackOf(net) as Track;
    const stillOf = ({ index }: Track): Plan | undefined => stills[2 * index + values[index]];
    const builder = new VectorBuilder(cone.stimulus);
    if (!moving.every(({ track, plan }) => builder.add(sourceOf(track), plan))) return false;
    const tied = withTiedSources(cone.stimulus, [...builder.plans.keys(), ...this.bound])
      .filter(({ net }) => !builder.plans.has(net))
      .map((source) => sourceOf(trackOf(source)));
    const stillFirst = (source: Source): Plan[] => [stillOf(trackOf(source)) ?? [], source.plans].flat();
    if (builder.complete(tied, stillFirst) !== 'found') return false;
    for (const track of simulation.sources) {
      const plan = builder.plans.get(track.node.net) ?? stillOf(track);
      if (plan) simulation.setSource(track, plan, track.offset);
    }
    return true;
  }

  /** Draws a share of a net's sources afresh. */
  shake(target: Track, share: number): void {
    const { shaken } = this;
    const turn = ++this.shakes;
    const open = [target];
    for (let track = open.pop(); track; track = open.pop()) {
      if (this.isOpen[track.index] && this.random.chance(share / 2)) this.toggle(track.index);
      for (const input of track.inputs) {
        if (shaken[input.index] !== turn) open.push(input);
        shaken[input.index] = turn;
      }
    }
    this.settle(0);
  }
}
