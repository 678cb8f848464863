// What the beam carries from gate to gate: the waveforms on the nets that are still to be read, and how promising they are.
import { mix } from '../../base/random.js';
import type { ZonePool } from '../../zones/stamps/pool.js';
import { constrain, project, upper, type Zone } from '../../zones/stamps/zone.js';
import {
  DECAY,
  GATES_PER_CUT_NET,
  LATE_EDGES,
  MAX_CUT,
  OPEN_EDGES,
  REACH,
  SHAPE_GRAIN,
  SHAPE_REACH,
} from './limits.js';
import type { Track } from './waveforms.js';
import type { Train } from './zone-step.js';

/** The cut after one track. It holds the nets of the cut before it that are `kept`, and then the track. */
export interface BeamCut {
  readonly track: Track;
  /** Places in the cut before. */
  readonly inputs: readonly number[];
  readonly kept: readonly number[];
  /** For each net, the longest way that its edges still have to go. */
  readonly heads: readonly number[];
}

export interface CutWaves {
  readonly zone: Zone;
  readonly trains: readonly Train[];
}

const lastReaderOf = ({ readers, index }: Track): number => readers.at(-1)?.index ?? index;

export function isLongAndNarrow(tracks: readonly Track[]): boolean {
  const opened = tracks.map(() => 0);
  for (const track of tracks) {
    opened[track.index]++;
    opened[lastReaderOf(track)]--;
  }
  let [open, most] = [0, 0];
  for (const change of opened) {
    open += change;
    most = Math.max(most, open);
  }
  return most <= MAX_CUT && tracks.length >= GATES_PER_CUT_NET * most;
}

/** The longest way to the end from a track, through those of its readers that come after `after`. */
function tailOf({ readers, index }: Track, after: number, tails: readonly number[]): number {
  let tail = 0;
  for (const reader of readers) {
    const at = reader.inputs.findIndex((input) => input.index === index);
    const delay = (reader.slowest[2 * at] + reader.slowest[2 * at + 1]) / 2;
    if (reader.index > after) tail = Math.max(tail, tails[reader.index] + delay);
  }
  return tail;
}

export function cutsOf(tracks: readonly Track[]): BeamCut[] {
  const tails = tracks.map(() => 0);
  for (const track of tracks.toReversed()) tails[track.index] = tailOf(track, track.index, tails);
  let nets: Track[] = [];
  return tracks.map((track) => {
    const inputs = track.inputs.map((input) => nets.indexOf(input));
    const kept = nets.flatMap((net, at) => (lastReaderOf(net) > track.index ? [at] : []));
    nets = [...kept.map((at) => nets[at]), track];
    return { track, inputs, kept, heads: nets.map((net) => tailOf(net, track.index, tails)) };
  });
}

/** The latest time of a train's edge, counted from its last; -Infinity if it has no such edge. */
export function latestOf({ fixed, first, open }: Train, zone: Zone, back: number): number {
  if (back < open) return upper(zone, first + open - 1 - back, 0);
  return back < open + fixed.length ? fixed[fixed.length + open - 1 - back] : -Infinity;
}

const late = new Float64Array(LATE_EDGES);

/** A mean of the latest edges on the cut. Those behind the last count too, since they keep a pulse train alive. */
export function promiseOf({ zone, trains }: CutWaves, heads: readonly number[], unit: number): number {
  for (let k = 0; k < LATE_EDGES; k++) late[k] = -Number.MAX_SAFE_INTEGER;
  for (let net = 0; net < trains.length; net++) {
    for (let back = 0; ; back++) {
      const time = latestOf(trains[net], zone, back) + heads[net];
      if (!(time > late[LATE_EDGES - 1])) break;
      let at = LATE_EDGES - 1;
      for (; at > 0 && late[at - 1] < time; at--) late[at] = late[at - 1];
      late[at] = time;
    }
  }
  let sum = 0;
  for (let k = LATE_EDGES - 1; k >= 0; k--) sum = sum * DECAY + Math.max(late[k], late[0] - REACH * unit);
  return sum * (1 - DECAY);
}

/** A hash of roughly how the latest edges lie against each other. Waveforms that agree in it have much the same future. */
export function shapeOf({ zone, trains }: CutWaves, heads: readonly number[], unit: number): number {
  let front = -Infinity;
  for (let net = 0; net < trains.length; net++) front = Math.max(front, latestOf(trains[net], zone, 0) + heads[net]);
  let shape = 0;
  for (let net = 0; net < trains.length; net++) {
    for (let back = 0; ; back++) {
      const behind = (front - latestOf(trains[net], zone, back) - heads[net]) / unit;
      if (!(behind < SHAPE_REACH)) break;
      shape = mix(shape + 1 + net + MAX_CUT * Math.floor(behind / SHAPE_GRAIN)) >> 2;
    }
  }
  return shape;
}

/**
 * Fixes the oldest open edges at their latest times, which costs the others none of theirs, and drops the variables that
 * are then spare. The given zone is narrowed in place; `kept` lists its variables that remain.
 */
export function trimmed(
  { zone, trains }: CutWaves,
  heads: readonly number[],
  pool: ZonePool,
): CutWaves & { kept: number[] } {
  const own = trains.map(({ fixed, first, open }) => ({ fixed, first, open }));
  const ageOf = (net: number): number => (own[net].open > 0 ? upper(zone, own[net].first, 0) + heads[net] : Infinity);
  for (let excess = own.reduce((sum, { open }) => sum + open, -OPEN_EDGES); excess > 0; excess--) {
    let oldest = 0;
    for (let net = 1; net < own.length; net++) if (ageOf(net) < ageOf(oldest)) oldest = net;
    const train = own[oldest];
    const time = upper(zone, train.first, 0);
    constrain(zone, 0, train.first++, 0 - time);
    train.fixed = [...train.fixed, time];
    train.open--;
  }
  const kept = [0];
  for (const train of own) {
    for (let k = 0; k < train.open; k++) kept.push(train.first + k);
    train.first = kept.length - train.open;
  }
  return { zone: project(zone, kept, pool.take(kept.length)), trains: own, kept };
}
