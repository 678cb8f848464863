// One net's whole waveform, computed from those of its pins.
//
// Time is a key: `tick * RANKS + rank`. The rank orders the edges of one tick, and equal keys go by the order of the
// nets, so every gate sees one and the same order. A placement says where in its interval a switch falls, in
// keys: counted from the start if it is 0 or more, and from the end if it is negative.

import { type Bit, valueAfter } from '../../base/expression.js';
import type { Interval } from '../../circuit/circuit.js';
import type { Plan } from '../../circuit/constraints.js';
import type { GateAutomaton } from '../../compile/gate-automaton.js';
import type { Node } from '../../cones/cone.js';

export const RANKS = 1024;
export const tickOfKey = (key: number): number => Math.floor(key / RANKS);

/** The edges of a net, never changed once made. */
export interface Wave {
  readonly initial: Bit;
  readonly keys: readonly number[];
  /** For each edge, the placement that placed it: `edge * pins + pin` of its cause, or for a source its own number. */
  readonly slots: readonly number[];
}

const QUIET: readonly Wave[] = [
  { initial: 0, keys: [], slots: [] },
  { initial: 1, keys: [], slots: [] },
];

export class Track {
  /** The pin of each of `inputs`. */
  readonly pins: readonly number[];
  readers: Track[] = [];
  /** The pins that are constantly 1. */
  readonly ones: number = 0;
  /** The pins of `inputs`. */
  readonly live: number = 0;
  /** The shortest and the longest delay from each input to each value, at `2 * input + value`. */
  readonly quickest: number[];
  readonly slowest: number[];
  wave: Wave = QUIET[0];
  plan: Plan | null = null;
  /** When a source's domain starts. */
  offset = 0;
  /** By slot; NaN, or past the end, means `usual`. */
  placements: number[] = [];
  usual = -1;

  constructor(
    readonly node: Node,
    /** Its place in `WaveSimulation.tracks`. */
    readonly index: number,
    /** The live ones, in the order of the nets. */
    readonly inputs: readonly Track[],
  ) {
    // Tracks are made by the million, and a list that is pushed to takes room for seventeen.
    this.pins = inputs.map((input) => node.inputs.indexOf(input.node));
    this.quickest = new Array<number>(2 * inputs.length).fill(Infinity);
    this.slowest = new Array<number>(2 * inputs.length).fill(-Infinity);
    for (const input of inputs) {
      if (input.readers.length === 0) input.readers = [this];
      else input.readers.push(this);
    }
    for (const pin of this.pins) this.live |= 1 << pin;
    for (let pin = 0; pin < node.inputs.length; pin++) this.ones |= (node.inputs[pin].constant ?? 0) << pin;
    for (const { pin, outTo, min, max } of node.gate?.delays ?? []) {
      const at = 2 * this.pins.indexOf(pin) + outTo;
      if (at < 0) continue;
      this.quickest[at] = Math.min(this.quickest[at], min);
      this.slowest[at] = Math.max(this.slowest[at], max);
    }
  }

  placement(slot: number): number {
    const placement = slot < this.placements.length ? this.placements[slot] : Number.NaN;
    return Number.isNaN(placement) ? this.usual : placement;
  }

  setPlacement(slot: number, placement: number): void {
    while (this.placements.length <= slot) this.placements.push(Number.NaN);
    this.placements[slot] = placement;
  }
}

/** The key of an edge that `placement` places in an interval of ticks, and not before `after`. */
function placedKey(placement: number, from: number, to: number, after: number): number {
  const first = from * RANKS;
  const last = (to + 1) * RANKS - 1;
  return Math.max(after, placement >= 0 ? Math.min(first + placement, last) : Math.max(last + 1 + placement, first));
}

/** Chooses the placement of a slot, for the edge of a track that would be its `count`-th, in an interval of ticks. */
export type Chooser = (track: Track, slot: number, count: number, from: number, to: number) => number;

export const ownPlacement: Chooser = (track, slot) => track.placement(slot);

const positions = new Int32Array(32);
const keys: number[] = [];
const slots: number[] = [];

function waveFrom(initial: Bit, count: number, old: Wave): Wave {
  if (count === 0) return QUIET[initial];
  let same = old.initial === initial && old.keys.length === count;
  for (let k = 0; same && k < count; k++) same = old.keys[k] === keys[k] && old.slots[k] === slots[k];
  return same ? old : { initial, keys: keys.slice(0, count), slots: slots.slice(0, count) };
}

/** The waveform of a track, given those of its inputs. It is the track's present one where nothing differs. */
export function waveOf(track: Track, waves: readonly Wave[], choose: Chooser): Wave {
  const { plan, pins } = track;
  if (plan) {
    const { edges } = plan;
    for (let k = 0; k < edges.length; k++) {
      const from = edges[k].min + track.offset;
      let to = Infinity;
      for (let later = k; later < edges.length; later++) to = Math.min(to, edges[later].max + track.offset);
      keys[k] = placedKey(choose(track, k, k, from, to), from, to, k > 0 ? keys[k - 1] : 0);
      slots[k] = k;
    }
    return waveFrom(plan.initial, plan.edges.length, track.wave);
  }
  const gate = track.node.gate as GateAutomaton;
  const width = pins.length;
  let values = track.ones;
  let left = 0;
  for (let p = 0; p < width; p++) {
    values |= waves[p].initial << pins[p];
    left += waves[p].keys.length;
    positions[p] = 0;
  }
  const initial = gate.value(values);
  let output: number = initial;
  let count = 0;
  let due = Infinity;
  for (; left > 0; left--) {
    let input = 0;
    let key = Infinity;
    for (let p = 0; p < width; p++) {
      const own = waves[p].keys;
      if (positions[p] < own.length && own[positions[p]] < key) {
        key = own[positions[p]];
        input = p;
      }
    }
    if (due < key) {
      keys[count++] = due;
      output ^= 1;
      due = Infinity;
    }
    values ^= 1 << pins[input];
    const slot = positions[input]++ * width + input;
    if (gate.value(values) === output) due = Infinity;
    else if (due === Infinity) {
      const { min, max } = gate.delay(pins[input], values, output ^ 1);
      const tick = tickOfKey(key);
      due = placedKey(choose(track, slot, count, tick + min, tick + max), tick + min, tick + max, key);
      slots[count] = slot;
    }
  }
  if (due < Infinity) keys[count++] = due;
  return waveFrom(initial, count, track.wave);
}

/** The ticks within which an edge of a track could lie, given its cause. */
export function freedomOf(track: Track, edge: number): Interval {
  const { plan, inputs, pins, wave, offset } = track;
  if (plan) return { min: plan.edges[edge].min + offset, max: plan.edges[edge].max + offset };
  const input = wave.slots[edge] % inputs.length;
  const count = (wave.slots[edge] - input) / inputs.length + 1;
  const key = inputs[input].wave.keys[count - 1];
  let values = track.ones;
  for (let p = 0; p < inputs.length; p++) {
    const own = inputs[p].wave;
    let before = p === input ? count : 0;
    while (
      p !== input &&
      before < own.keys.length &&
      (own.keys[before] < key || (own.keys[before] === key && p < input))
    )
      before++;
    values |= valueAfter(own.initial, before) << pins[p];
  }
  const { min, max } = (track.node.gate as GateAutomaton).delay(
    pins[input],
    values,
    valueAfter(wave.initial, edge + 1),
  );
  return { min: tickOfKey(key) + min, max: tickOfKey(key) + max };
}
