// The schedule of a steered run. All clocks keep to their waveforms and rise together at first. Edges of several clocks
// that come close are one beat, since that is where they can race.
import type { Bit } from '../../../base/expression.js';
import { remember } from '../../../base/maps.js';
import type { FreeMotion, InputWindow, RunningDesign, TimedMotion } from '../../../circuit/running.js';
import { levelsBefore, motionOf } from '../../../compile/port-automaton.js';
import { ClockCycle } from '../cycles/cycle.js';
import { isCold } from '../cycles/ports.js';
import { longestPeriod } from '../design/periods.js';
import { MOST_BEATS, STEERED_CYCLES } from '../limits.js';

export interface BeatEdge {
  readonly net: number;
  readonly to: Bit;
  readonly time: number;
  readonly base: number;
}

export interface Beat {
  readonly time: number;
  readonly edges: readonly BeatEdge[];
  /** The clocks and the plain resets after it. */
  readonly levels: ReadonlyMap<number, Bit>;
}

/** So many beats at power-on have no edge. The ports take their first values in them, and the resets act. */
export const SETTLING_BEATS = 2;

export function windowIn({ edges }: Beat, { windows }: TimedMotion): [BeatEdge, InputWindow] | undefined {
  for (const window of windows) {
    const edge = edges.find(({ net, to }) => net === window.clock && to === window.clockTo);
    if (edge) return [edge, window];
  }
  return undefined;
}

export class BeatSchedule {
  readonly beats: Beat[] = [];
  /** Edges within this time of a beat's first belong to it. */
  readonly near: number;
  readonly firstSteps = new Map<number, number>();
  /** The first beat after the release; Infinity if the schedule ends before that. */
  readonly countsFrom: number;
  /** The ports that a run is free to steer: all but clocks, plain resets and those held at a value. */
  readonly steered: readonly number[];
  /** For each of those, whether it may move in each beat. */
  readonly mayMove: readonly Uint8Array[];
  /** The beat in which each reset is released. */
  readonly releases = new Map<number, number>();

  constructor(
    private readonly design: RunningDesign,
    ports: readonly number[],
  ) {
    const cycles = design.bases.flatMap((base, index) =>
      ports.includes(base.nets[0]) ? [new ClockCycle(base, index)] : [],
    );
    const shortest = Math.min(longestPeriod(design), ...cycles.flatMap(({ steps }) => steps.map((s) => s.after.min)));
    this.near = Math.floor(shortest / 2);
    this.lay(cycles);
    const last = Math.max(SETTLING_BEATS - 1, ...design.resets.map((net) => this.releases.get(net) ?? Infinity));
    this.countsFrom = last + 1;
    this.steered = ports.filter((net) => {
      const port = design.ports.get(net);
      return port?.kind === 'held' ? port.value === null : !this.beats[0].levels.has(net);
    });
    const known = new Map<string, Uint8Array>();
    this.mayMove = this.steered.map((net) => {
      const [motion, release] = [motionOf(design.ports.get(net)), this.releases.get(net)];
      return remember(known, JSON.stringify([motion, release]), () => this.chances(motion, release, last));
    });
  }

  private lay(cycles: readonly ClockCycle[]): void {
    const { design, beats, near, releases } = this;
    let levels = new Map(cycles.flatMap(({ base, first }) => [...levelsBefore(base, first)]));
    for (const [net, port] of design.ports) if (isCold(port)) levels.set(net, port.active);
    for (const { index, first } of cycles) this.firstSteps.set(index as number, first);
    while (beats.length < SETTLING_BEATS) beats.push({ time: 0, edges: [], levels });
    const next = cycles.map((cycle) => ({ cycle, step: 0, time: near }));
    const end = design.resetTime + STEERED_CYCLES * longestPeriod(design);
    while (beats.length < MOST_BEATS) {
      const time = Math.min(...next.map((one) => one.time));
      if (time > end) break;
      const edges: BeatEdge[] = [];
      for (const one of next.filter((other) => other.time <= time + near)) {
        const { steps, index } = one.cycle;
        edges.push(...steps[one.step].edges.map((edge) => ({ ...edge, time: one.time, base: index as number })));
        one.step = one.cycle.wrap(one.step + 1);
        one.time += Math.round((steps[one.step].after.min + steps[one.step].after.max) / 2);
      }
      levels = new Map([...levels, ...edges.map(({ net, to }) => [net, to] as const)]);
      const beat = { time, edges, levels };
      for (const net of time < design.resetTime + near ? [] : design.resets) {
        const port = design.ports.get(net);
        const motion = motionOf(port);
        if (releases.has(net) || (motion?.kind === 'timed' && !windowIn(beat, motion))) continue;
        releases.set(net, beats.length);
        if (isCold(port)) levels.set(net, port.active ? 0 : 1);
      }
      beats.push(beat);
    }
  }

  /**
   * Beats that are at least the port's hold apart.
   * @param own The beat of its release, if it is a warm reset.
   */
  private chances(motion: FreeMotion | TimedMotion | null, own: number | undefined, release: number): Uint8Array {
    const { beats } = this;
    const may = new Uint8Array(beats.length);
    may[own ?? 0] = 1;
    if (!motion) return may;
    const since = motion.waits ? release : own;
    let from = since === undefined ? 0 : (beats[since]?.time ?? Infinity) + motion.hold;
    for (let at = own === undefined ? SETTLING_BEATS : own + 1; at < beats.length; at++) {
      if (beats[at].time < from || (motion.kind === 'timed' && !windowIn(beats[at], motion))) continue;
      may[at] = 1;
      from = beats[at].time + motion.hold;
    }
    return may;
  }
}
