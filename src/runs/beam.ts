// A late run of a long, narrow circuit, in time that is linear in its length. Climbing cannot find one there, since any
// change far upstream scrambles all that follows. So the gates are decided in order, keeping the most promising
// waveforms on the few nets that are still to be read.
import type { Effort } from '../base/budget.js';
import type { Search } from './search.js';
import { type Chooser, type Track, tickOf, type Wave, waveOf } from './waveforms.js';

interface Candidate {
  /** On the nets that are still to be read. */
  waves: readonly Wave[];
  readonly newest: Wave;
  readonly parent: Candidate | null;
  score: number;
}

/** Waveforms tried from each candidate. */
const CHILDREN = 3;
/** The latest edges count, each this much less than the one after it: they keep a pulse train alive downstream. */
const LATE_EDGES = 4;
const DECAY = 0.5;

function lastReaders(tracks: readonly Track[]): number[] {
  return tracks.map(({ readers, index }) => readers.at(-1)?.index ?? index);
}

/** The most moving nets that are still to be read at any point of the order. */
export function widthOf(search: Search): number {
  const { tracks } = search.simulation;
  const opened = tracks.map(() => 0);
  for (const [index, until] of lastReaders(tracks).entries()) {
    opened[index]++;
    opened[until]--;
  }
  let [open, most] = [0, 0];
  for (const change of opened) {
    open += change;
    most = Math.max(most, open);
  }
  return most;
}

const late = new Float64Array(LATE_EDGES);

function promiseOf(waves: readonly Wave[], unit: number): number {
  late.fill(0);
  for (const { keys } of waves) {
    for (let k = keys.length - 1; k >= 0 && keys[k] > late[LATE_EDGES - 1]; k--) {
      let at = LATE_EDGES - 1;
      for (; at > 0 && late[at - 1] < keys[k]; at--) late[at] = late[at - 1];
      late[at] = keys[k];
    }
  }
  let sum = 0;
  for (let k = LATE_EDGES - 1; k >= 0; k--) sum = sum * DECAY + Math.max(tickOf(late[k]), tickOf(late[0]) - 7 * unit);
  return sum * (1 - DECAY);
}

/** Keeps the best, taking turns among the shapes (edge counts on the cut) so that one shape cannot take over. */
function select(candidates: Candidate[], width: number, unit: number): Candidate[] {
  if (candidates.length <= width) return candidates;
  const taken = new Map<number, number>();
  for (const candidate of candidates.sort((a, b) => b.score - a.score)) {
    const shape = candidate.waves.reduce((hash, { keys }) => (hash * 61 + keys.length) & 0xfffffff, 0);
    const rank = taken.get(shape) ?? 0;
    taken.set(shape, rank + 1);
    candidate.score -= (rank * 10 * unit) / width;
  }
  return candidates.sort((a, b) => b.score - a.score).slice(0, width);
}

/** The work of a beam for each gate and candidate. */
export const BEAM_WORK = 2500;

/** Leaves the search at the run in which `target`, its last track, settles latest. The vector stays as it is. */
export function beam(search: Search, width: number, effort: Effort): void {
  const { simulation, random } = search;
  const { tracks, typicalDelay: unit } = simulation;
  const until = lastReaders(tracks);
  const choose: Chooser = () => search.extreme(random.chance(0.6));
  let cut: Track[] = [];
  let candidates: Candidate[] = [{ waves: [], newest: tracks[0].wave, parent: null, score: 0 }];
  const inputs: Wave[] = [];
  for (const track of tracks) {
    if (!effort.allows(BEAM_WORK * candidates.length)) return;
    const places = track.inputs.map((input) => cut.indexOf(input));
    const kept = cut.flatMap(({ index }, at) => (until[index] > track.index ? [at] : []));
    const children = Math.max(CHILDREN, Math.ceil((width * CHILDREN) / candidates.length / 4));
    const seen = new Set<number>();
    const next: Candidate[] = [];
    for (const parent of candidates) {
      let inherited = 0;
      for (let p = 0; p < places.length; p++) inputs[p] = parent.waves[places[p]];
      for (const at of kept) inherited = hashOf(parent.waves[at], inherited);
      for (let child = 0; child < children; child++) {
        const newest = waveOf(track, inputs, choose);
        const hash = hashOf(newest, inherited);
        if (seen.has(hash)) continue;
        seen.add(hash);
        const waves = kept.map((at) => parent.waves[at]);
        waves.push(newest);
        next.push({ waves, newest, parent, score: promiseOf(waves, unit) + (unit / 2) * random.next() });
      }
      parent.waves = [];
    }
    candidates = track === tracks.at(-1) ? next : select(next, width, unit);
    cut = [...kept.map((at) => cut[at]), track];
  }
  const settles = ({ newest }: Candidate): number => newest.keys.at(-1) ?? -1;
  const waves: Wave[] = [];
  for (let link = candidates.reduce((a, b) => (settles(b) > settles(a) ? b : a)); link.parent; link = link.parent)
    waves.push(link.newest);
  waves.reverse();
  search.follow(({ index }) => waves[index].keys);
}

function hashOf({ keys }: Wave, seed: number): number {
  let hash = Math.imul(seed, 31) + 7;
  for (const key of keys) hash = Math.imul(hash, 1000003) + (tickOf(key) | 0);
  return hash & 0x3fffffff;
}
