// One gate of the beam. A candidate's older edges have fixed times, but its latest are left open in a zone, so that a
// delay is chosen only when a race further on depends on it. Every point of the zone is a run.
//
// Edges of one tick go in the order of their nets, as equal keys do in a simulation.
import type { GateAutomaton } from '../../compile/gate-automaton.js';
import type { ZonePool } from '../../zones/stamps/pool.js';
import { admits, constrain, type Zone } from '../../zones/stamps/zone.js';
import { EDGE_WORK, MAX_WAYS } from './limits.js';
import type { Track } from './waveforms.js';

/** A waveform whose last `open` edges are the variables of a zone from `first` on. */
export interface Train {
  readonly fixed: readonly number[];
  readonly first: number;
  readonly open: number;
}

/** A copy with one more variable, which lies from `min` to `max` after `cause`. */
function extended(zone: Zone, cause: number, min: number, max: number, pool: ZonePool): Zone {
  const { size, cells: from, at } = zone;
  const into = pool.take(size + 1);
  const { cells } = into;
  let out = into.at;
  for (let i = 0, row = at; i < size; i++, row += size) {
    for (let j = 0; j < size; j++) cells[out++] = from[row + j];
    cells[out++] = from[row + cause] - min;
  }
  for (let j = 0; j < size; j++) cells[out++] = from[at + cause * size + j] + max;
  cells[out] = 0;
  return into;
}

export class ZoneStep {
  work = 0;
  private track = {} as Track;
  private inputs: readonly Train[] = [];
  /** The edges of each input that the gate has seen. */
  private passed: number[] = [];
  private horizon = 0;
  private visit: (zone: Zone, train: Train) => void = () => undefined;
  /** The output's fixed edges so far. Its open ones are the zone's variables from `first` on. */
  private readonly fixed: number[] = [];
  private first = 0;
  /** How many more ways may be visited. */
  private ways = 0;

  constructor(private readonly pool: ZonePool) {}

  /**
   * Hands `visit` a zone and the output's train for each way in which the races at the gate can go. It takes over `zone`.
   * @param horizon Races between fixed edges before this time go one way only, and give fixed edges.
   */
  run(track: Track, zone: Zone, inputs: readonly Train[], horizon: number, visit: ZoneStep['visit']): void {
    this.track = track;
    this.inputs = inputs;
    this.passed = inputs.map(() => 0);
    this.horizon = horizon;
    this.visit = visit;
    this.first = zone.size;
    this.ways = MAX_WAYS;
    let values = track.ones;
    for (let p = 0; p < inputs.length; p++) values |= track.inputs[p].wave.initial << track.pins[p];
    let own = zone;
    for (const [k, { min, max }] of track.plan?.edges.entries() ?? []) {
      own = extended(own, 0, min, max, this.pool);
      if (k > 0) constrain(own, own.size - 2, own.size - 1, 0);
    }
    this.next(own, values, -1, 0, 0);
  }

  /** The variable of an input's next edge: 0 if its time is fixed, and -1 if there is none. */
  private variableOf(input: number): number {
    const { fixed, first, open } = this.inputs[input];
    const beyond = this.passed[input] - fixed.length;
    return beyond < 0 ? 0 : beyond < open ? first + beyond : -1;
  }

  private offsetOf(input: number): number {
    const { fixed } = this.inputs[input];
    return this.passed[input] < fixed.length ? fixed[this.passed[input]] : 0;
  }

  /** Whether the input's edge can be the next of all; with `narrows`, the zone is made to say so. */
  private leads(zone: Zone, input: number, narrows: boolean): boolean {
    const x = this.variableOf(input);
    if (x < 0) return false;
    const offset = this.offsetOf(input);
    for (let other = 0; other < this.passed.length; other++) {
      const y = other === input ? -1 : this.variableOf(other);
      if (y < 0) continue;
      const bound = this.offsetOf(other) - offset - (other < input ? 1 : 0);
      if (!(narrows ? constrain(zone, x, y, bound) : admits(zone, x, y, bound))) return false;
    }
    return true;
  }

  /**
   * Takes each edge that can come next. It owns the zone.
   * @param cause The variable from which the pending switch lies `min` to `max` later; -1 if the gate is stable.
   */
  private next(zone: Zone, values: number, cause: number, min: number, max: number): void {
    const { pool, passed } = this;
    let last = passed.length - 1;
    while (last >= 0 && !this.leads(zone, last, false)) last--;
    this.work += 4 * EDGE_WORK;
    for (let input = 0; input < last && this.ways > 0; input++) {
      if (!this.leads(zone, input, false)) continue;
      this.work += 2 * zone.size * zone.size;
      this.pass(pool.clone(zone), input, values, cause, min, max);
    }
    if (last >= 0 && this.ways > 0) this.pass(zone, last, values, cause, min, max);
    else if (last >= 0) pool.give(zone);
    else {
      const whole = cause < 0 ? zone : extended(zone, cause, min, max, pool);
      if (whole !== zone) pool.give(zone);
      this.ways--;
      this.work += zone.size * zone.size;
      this.visit(whole, { fixed: this.fixed.slice(), first: this.first, open: whole.size - this.first });
    }
  }

  private pass(zone: Zone, input: number, before: number, cause: number, min: number, max: number): void {
    const { pool, fixed } = this;
    const gate = this.track.node.gate as GateAutomaton;
    if (!this.leads(zone, input, true)) {
      pool.give(zone);
      return;
    }
    const x = this.variableOf(input);
    const offset = this.offsetOf(input);
    const pin = this.track.pins[input];
    const values = before ^ (1 << pin);
    const to = gate.value(values);
    this.passed[input]++;
    if (to === gate.value(before)) this.next(zone, values, cause, min, max);
    else {
      const delay = gate.delay(pin, values, to);
      const [from, until] = [offset + delay.min, offset + delay.max];
      if (cause < 0) this.next(zone, values, x, from, until);
      else if (cause === 0 && x === 0 && offset < this.horizon && zone.size === this.first) {
        const fires = max < offset;
        if (fires) fixed.push(max);
        this.next(zone, values, fires ? 0 : -1, from, until);
        if (fires) fixed.pop();
      } else {
        if (admits(zone, cause, x, offset - 1 - min)) {
          const fired = extended(zone, cause, min, max, pool);
          this.work += 2 * zone.size * zone.size;
          constrain(fired, zone.size, x, offset - 1);
          this.next(fired, values, x, from, until);
        }
        if (this.ways > 0 && constrain(zone, x, cause, max - offset)) this.next(zone, values, -1, 0, 0);
        else pool.give(zone);
      }
    }
    this.passed[input]--;
  }
}
