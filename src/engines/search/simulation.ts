// A simulator for searching: it computes the waveforms in topological order, redoes only what a change touches, and can
// take the change back.

import type { Effort } from '../../base/budget.js';
import { valueAfter } from '../../base/expression.js';
import type { Plan } from '../../circuit/constraints.js';
import type { Script, SignalEdge } from '../../circuit/run.js';
import { type Cone, liveCone, type Node } from '../../cones/cone.js';
import { EDGE_WORK, STEP_WORK, TRACK_WORK, WAVE_WORK } from './limits.js';
import { type Chooser, ownPlacement, Track, tickOfKey, type Wave, waveOf } from './waveforms.js';

/** The waveforms and plans of all the tracks at one moment. */
export interface SavedWaves {
  readonly waves: readonly Wave[];
  /** Of the sources, which are the first tracks. */
  readonly plans: readonly (Plan | null)[];
  readonly offsets: readonly number[];
}

/** What a track had before a change. Closures would do, but a function that makes one allocates on every call. */
type FormerSetting = { readonly track: Track } & (
  | { readonly slot: number; readonly placement: number }
  | { readonly plan: Plan | null; readonly offset: number }
);

export class WaveSimulation {
  /** The sources of the cone, and then the gates that matter to the targets, in topological order. */
  readonly tracks: Track[] = [];
  readonly sources: Track[] = [];
  /** The tracks whose waveforms the latest `update` changed. */
  changed: readonly Track[] = [];
  /** The mean of the gates' delays, as the scale of the heuristics. */
  readonly typicalDelay: number;
  /** Steps not yet charged to an effort. */
  work: number;
  private readonly byNet = new Map<number, Track>();
  private readonly inputWaves: Wave[] = [];
  /** A bit for each track whose waveform may be out of date. */
  private readonly dirty: Int32Array;
  /** The number of tracks, if none is. */
  private firstDirty: number;
  /** The first `replaced` of these are the tracks that have a new waveform, and the ones that they had. */
  private readonly undoTracks: Track[] = [];
  private readonly undoWaves: Wave[] = [];
  private replaced = 0;
  private undoOthers: FormerSetting[] = [];

  /** The cone must have no loop, and only gates and sources. */
  constructor(
    readonly cone: Cone,
    targets: readonly Node[],
  ) {
    for (const node of liveCone([...cone.sources.map(({ net }) => cone.nodeOf(net)), ...targets])) {
      const live = node.live.length > 1 ? node.live.toSorted((a, b) => a.index - b.index) : node.live;
      const track = new Track(
        node,
        this.tracks.length,
        live.map(({ net }) => this.trackOf(net) as Track),
      );
      track.plan = node.source?.plans[0] ?? null;
      if (track.plan) this.sources.push(track);
      this.tracks.push(track);
      this.byNet.set(node.net, track);
    }
    let [sum, count] = [0, 0];
    for (const { slowest } of this.tracks) {
      for (const delay of slowest) {
        if (delay <= 0) continue;
        sum += delay;
        count++;
      }
    }
    this.typicalDelay = count > 0 ? sum / count : 1;
    this.dirty = new Int32Array((this.tracks.length >> 5) + 1);
    this.firstDirty = this.tracks.length;
    this.work = TRACK_WORK * this.tracks.length;
  }

  trackOf(net: number): Track | undefined {
    return this.byNet.get(net);
  }

  /** Whether every domain starts at 0. */
  get aligned(): boolean {
    return this.sources.every(({ offset }) => offset === 0);
  }

  private compute(track: Track, choose: Chooser): Wave {
    const { inputs } = track;
    this.work += WAVE_WORK;
    for (let p = 0; p < inputs.length; p++) {
      this.inputWaves[p] = inputs[p].wave;
      this.work += EDGE_WORK * inputs[p].wave.keys.length;
    }
    return waveOf(track, this.inputWaves, choose);
  }

  /** Computes every waveform anew. This cannot be taken back. */
  recompute(choose: Chooser = ownPlacement): void {
    this.commit();
    this.changed = this.tracks;
    for (const track of this.tracks) track.wave = this.compute(track, choose);
    this.dirty.fill(0);
    this.firstDirty = this.tracks.length;
  }

  private touch(track: Track): void {
    this.dirty[track.index >> 5] |= 1 << track.index;
    this.firstDirty = Math.min(this.firstDirty, track.index);
  }

  setPlacement(track: Track, slot: number, placement: number): void {
    const old = track.placement(slot);
    if (old === placement) return;
    this.undoOthers.push({ track, slot, placement: old });
    track.setPlacement(slot, placement);
    this.touch(track);
  }

  /** Places all a track's switches alike. This cannot be taken back. */
  setUsual(track: Track, placement: number): void {
    if (track.placements.length > 0) track.placements = [];
    track.usual = placement;
    this.touch(track);
  }

  setSource(track: Track, plan: Plan, offset: number): void {
    if (plan === track.plan && offset === track.offset) return;
    this.undoOthers.push({ track, plan: track.plan, offset: track.offset });
    track.plan = plan;
    track.offset = offset;
    this.touch(track);
  }

  /** Brings the waveforms up to date with the placements and plans. */
  update(): void {
    const { tracks, dirty } = this;
    const changed: Track[] = [];
    this.changed = changed;
    for (let word = this.firstDirty >> 5; word < dirty.length; word++) {
      while (dirty[word] !== 0) {
        const lowest = dirty[word] & -dirty[word];
        const track = tracks[(word << 5) + 31 - Math.clz32(lowest)];
        dirty[word] ^= lowest;
        const wave = this.compute(track, ownPlacement);
        if (wave === track.wave) continue;
        this.undoTracks[this.replaced] = track;
        this.undoWaves[this.replaced++] = track.wave;
        track.wave = wave;
        changed.push(track);
        const { readers } = track;
        for (let k = 0; k < readers.length; k++) dirty[readers[k].index >> 5] |= 1 << readers[k].index;
      }
    }
    this.work += 200 + 2 * (tracks.length - this.firstDirty);
    this.firstDirty = this.tracks.length;
  }

  /** Keeps the changes so far. */
  commit(): void {
    this.replaced = 0;
    if (this.undoOthers.length > 0) this.undoOthers = [];
  }

  mark(): readonly [number, number] {
    return [this.replaced, this.undoOthers.length];
  }

  /** Takes back everything since a mark, or since the last `commit`. The waveforms must be up to date. */
  undo([waves, others]: readonly [number, number] = [0, 0]): void {
    for (; this.replaced > waves; this.replaced--)
      this.undoTracks[this.replaced - 1].wave = this.undoWaves[this.replaced - 1];
    for (const old of this.undoOthers.splice(others).reverse()) {
      if ('slot' in old) old.track.setPlacement(old.slot, old.placement);
      else [old.track.plan, old.track.offset] = [old.plan, old.offset];
    }
  }

  /** Charges the work so far, and says whether more may follow. */
  charge(effort: Effort): boolean {
    const { work } = this;
    this.work = 0;
    return effort.allows(STEP_WORK * (work + 300));
  }

  snapshot(): SavedWaves {
    this.work += 4 * this.tracks.length;
    const { tracks, sources } = this;
    return {
      waves: tracks.map(({ wave }) => wave),
      plans: sources.map(({ plan }) => plan),
      offsets: sources.map(({ offset }) => offset),
    };
  }

  /** The part of a snapshot that lies in a cone: this simulation's own, or that of some of its nets. */
  script({ waves, plans }: SavedWaves, cone: Cone): Script {
    const vector = new Map<number, Plan>();
    const keyed: { key: number; index: number; edge: SignalEdge }[] = [];
    for (const { net } of cone.nodes) {
      const index = this.trackOf(net)?.index;
      if (index === undefined) continue;
      const plan = plans[index];
      if (plan) vector.set(net, plan);
      const { initial, keys: own } = waves[index];
      for (const [k, key] of own.entries())
        keyed.push({ key, index, edge: { net, to: valueAfter(initial, k + 1), time: tickOfKey(key) } });
    }
    keyed.sort((a, b) => a.key - b.key || a.index - b.index);
    return { vector, loops: new Map(), edges: keyed.map(({ edge }) => edge) };
  }
}
