// A simulator for searching: it computes each net's whole waveform from those of its pins, in topological order, redoes
// only what a change touches, and can take the change back.
//
// Time is a key: `tick * RANKS + rank`. The rank orders the edges of one tick, and equal keys go by the order of the
// nets, so every gate sees one and the same order. A gene says where in its interval a switch falls, in keys:
// counted from the start if it is 0 or more, and from the end if it is negative.
import type { GateAutomaton } from '../automata/gate-automaton.js';
import { liveCone, type Network, type Node } from '../automata/network.js';
import type { Effort } from '../base/budget.js';
import { BITS, type Bit, valueAfter } from '../base/expression.js';
import type { Interval, Plan } from '../circuit/circuit.js';
import type { Edge, Script } from '../circuit/run.js';

export const RANKS = 1024;
export const tickOf = (key: number): number => Math.floor(key / RANKS);

/** The edges of a net, never changed once made. */
export interface Wave {
  readonly initial: Bit;
  readonly keys: readonly number[];
  /** For each edge, the gene that placed it: `edge * pins + pin` of its cause, or for a source its own number. */
  readonly slots: readonly number[];
}

const QUIET: readonly Wave[] = [
  { initial: 0, keys: [], slots: [] },
  { initial: 1, keys: [], slots: [] },
];

export class Track {
  /** The live inputs in the order of the nets, and the pin of each. */
  readonly inputs: Track[] = [];
  readonly pins: number[] = [];
  readonly readers: Track[] = [];
  /** The pins that are constantly 1. */
  ones = 0;
  /** The pins of `inputs`. */
  live = 0;
  /** The shortest and the longest delay from each input to each value, at `2 * input + value`. */
  readonly quickest: number[] = [];
  readonly slowest: number[] = [];
  wave: Wave = QUIET[0];
  plan: Plan | null = null;
  /** When a source's domain starts. */
  offset = 0;
  /** By slot; NaN, or past the end, means `usual`. */
  genes: number[] = [];
  usual = -1;
  dirty = false;

  constructor(
    readonly node: Node,
    /** Its place in `Simulation.tracks`. */
    readonly index: number,
  ) {}

  gene(slot: number): number {
    const gene = slot < this.genes.length ? this.genes[slot] : Number.NaN;
    return Number.isNaN(gene) ? this.usual : gene;
  }

  setGene(slot: number, gene: number): void {
    while (this.genes.length <= slot) this.genes.push(Number.NaN);
    this.genes[slot] = gene;
  }
}

/** The key of an edge that `gene` places in an interval of ticks, and not before `after`. */
export function place(gene: number, from: number, to: number, after: number): number {
  const first = from * RANKS;
  const last = (to + 1) * RANKS - 1;
  return Math.max(after, gene >= 0 ? Math.min(first + gene, last) : Math.max(last + 1 + gene, first));
}

/** Chooses the gene of a slot, for the edge of a track that would be its `count`-th, in an interval of ticks. */
export type Chooser = (track: Track, slot: number, count: number, from: number, to: number) => number;

export const ownGene: Chooser = (track, slot) => track.gene(slot);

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
    for (const [k, { min, max }] of plan.edges.entries()) {
      const [from, to] = [
        min + track.offset,
        plan.edges.slice(k).reduce((end, later) => Math.min(end, later.max), max) + track.offset,
      ];
      keys[k] = place(choose(track, k, k, from, to), from, to, k > 0 ? keys[k - 1] : 0);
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
      const tick = tickOf(key);
      due = place(choose(track, slot, count, tick + min, tick + max), tick + min, tick + max, key);
      slots[count] = slot;
    }
  }
  if (due < Infinity) keys[count++] = due;
  return waveFrom(initial, count, track.wave);
}

/** The waveforms and plans of all the tracks at one moment. */
export interface Snapshot {
  readonly waves: readonly Wave[];
  /** Of the sources, which are the first tracks. */
  readonly plans: readonly (Plan | null)[];
  readonly offsets: readonly number[];
}

/** The work of one of the steps that a simulation counts. */
const STEP_WORK = 2.5;
/** The steps of computing a waveform, and of each of its inputs' edges. */
const WAVE_WORK = 60;
const EDGE_WORK = 15;
/** The steps of setting up a track. */
const TRACK_WORK = 1500;

export class Simulation {
  /** The sources of the network, and then the gates that matter to the targets, in topological order. */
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
  private firstDirty = Infinity;
  private undoWaves: { track: Track; wave: Wave }[] = [];
  private undoOthers: (() => void)[] = [];

  /** The network must have no loop, and only gates and sources. */
  constructor(
    readonly network: Network,
    targets: readonly Node[],
  ) {
    for (const node of liveCone([...network.sources.map(({ net }) => network.nodeOf(net)), ...targets])) {
      const track = new Track(node, this.tracks.length);
      for (const input of node.live.toSorted((a, b) => a.index - b.index)) {
        track.inputs.push(this.trackOf(input.net) as Track);
        track.pins.push(node.inputs.indexOf(input));
      }
      for (const pin of track.pins) {
        track.live |= 1 << pin;
        for (const to of BITS) {
          const delays = node.gate?.delays.filter((delay) => delay.pin === pin && delay.outTo === to) ?? [];
          track.quickest.push(Math.min(...delays.map(({ min }) => min)));
          track.slowest.push(Math.max(...delays.map(({ max }) => max)));
        }
      }
      for (const input of track.inputs) input.readers.push(track);
      for (const [pin, { constant }] of node.inputs.entries()) track.ones |= (constant ?? 0) << pin;
      track.plan = node.source?.plans[0] ?? null;
      if (track.plan) this.sources.push(track);
      this.tracks.push(track);
      this.byNet.set(node.net, track);
    }
    const delays = this.tracks.flatMap(({ slowest }) => slowest.filter((delay) => delay > 0));
    this.typicalDelay = delays.length > 0 ? delays.reduce((sum, delay) => sum + delay) / delays.length : 1;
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
  recompute(choose: Chooser = ownGene): void {
    this.commit();
    this.changed = this.tracks;
    for (const track of this.tracks) {
      track.wave = this.compute(track, choose);
      track.dirty = false;
    }
    this.firstDirty = Infinity;
  }

  private touch(track: Track): void {
    track.dirty = true;
    this.firstDirty = Math.min(this.firstDirty, track.index);
  }

  setGene(track: Track, slot: number, gene: number): void {
    const old = track.gene(slot);
    if (old === gene) return;
    this.undoOthers.push(() => track.setGene(slot, old));
    track.setGene(slot, gene);
    this.touch(track);
  }

  setSource(track: Track, plan: Plan, offset: number): void {
    const old = { plan: track.plan, offset: track.offset };
    if (plan === old.plan && offset === old.offset) return;
    this.undoOthers.push(() => Object.assign(track, old));
    track.plan = plan;
    track.offset = offset;
    this.touch(track);
  }

  /** Brings the waveforms up to date with the genes and plans. */
  update(): void {
    const { tracks } = this;
    const changed: Track[] = [];
    this.changed = changed;
    for (let index = this.firstDirty; index < tracks.length; index++) {
      const track = tracks[index];
      if (!track.dirty) continue;
      track.dirty = false;
      const wave = this.compute(track, ownGene);
      if (wave === track.wave) continue;
      this.undoWaves.push({ track, wave: track.wave });
      track.wave = wave;
      changed.push(track);
      for (const reader of track.readers) reader.dirty = true;
    }
    this.work += 200 + 2 * Math.max(0, tracks.length - this.firstDirty);
    this.firstDirty = Infinity;
  }

  /** Keeps the changes so far. */
  commit(): void {
    if (this.undoWaves.length > 0) this.undoWaves = [];
    if (this.undoOthers.length > 0) this.undoOthers = [];
  }

  mark(): readonly [number, number] {
    return [this.undoWaves.length, this.undoOthers.length];
  }

  /** Takes back everything since a mark, or since the last `commit`. The waveforms must be up to date. */
  undo([waves, others]: readonly [number, number] = [0, 0]): void {
    for (const { track, wave } of this.undoWaves.splice(waves).reverse()) track.wave = wave;
    for (const restore of this.undoOthers.splice(others).reverse()) restore();
  }

  /** Charges the work so far, and says whether more may follow. */
  charge(effort: Effort): boolean {
    const { work } = this;
    this.work = 0;
    return effort.allows(STEP_WORK * (work + 300));
  }

  snapshot(): Snapshot {
    this.work += 4 * this.tracks.length;
    const { tracks, sources } = this;
    return {
      waves: tracks.map(({ wave }) => wave),
      plans: sources.map(({ plan }) => plan),
      offsets: sources.map(({ offset }) => offset),
    };
  }

  /** The part of a snapshot that lies in a network: this simulation's own, or that of some of its nets. */
  script({ waves, plans }: Snapshot, network: Network): Script {
    const vector = new Map<number, Plan>();
    const keyed: { key: number; index: number; edge: Edge }[] = [];
    for (const { net } of network.nodes) {
      const index = this.trackOf(net)?.index;
      if (index === undefined) continue;
      const plan = plans[index];
      if (plan) vector.set(net, plan);
      const { initial, keys: own } = waves[index];
      for (const [k, key] of own.entries())
        keyed.push({ key, index, edge: { net, to: valueAfter(initial, k + 1), time: tickOf(key) } });
    }
    keyed.sort((a, b) => a.key - b.key || a.index - b.index);
    return { vector, loops: new Map(), edges: keyed.map(({ edge }) => edge) };
  }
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
  return { min: tickOf(key) + min, max: tickOf(key) + max };
}
