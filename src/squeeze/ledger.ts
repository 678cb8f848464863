// The best that is known of each watched net, from both sides. Two guards are always on: a run counts only once the
// replay checker has accepted it, and a run beyond a proven bound stops the analysis, because it shows a bug.

import type { Bit } from '../base/expression.js';
import { append } from '../base/maps.js';
import {
  anyScores,
  type Behaviour,
  Behaviours,
  FIGURES,
  type Figure,
  isTimeFigure,
  type Method,
  NONE,
  noScores,
  type Proof,
  type Scores,
  scoresOf,
} from '../circuit/figures.js';
import type { Run, Script } from '../circuit/run.js';
import type { Cone } from '../cones/cone.js';
import type { StageLog } from '../engines/compose/stage-log.js';
import { completeRun } from '../engines/search/event-simulator.js';
import { checkRun, type Replayed } from '../replay/check.js';
import { IllegalRun } from '../replay/violation.js';
import type { Traits } from './traits.js';

/** An accepted run, and where one net's edges are in it. */
export interface Evidence {
  readonly run: Run;
  readonly causes: readonly number[];
  readonly edges: readonly number[];
}

/** What a proven bound rests on. */
export interface Ground {
  readonly method: Method;
  /** The stages that the method explored, or built on. */
  readonly stages?: StageLog;
  /** The zones that it expanded outside any stage. */
  readonly states?: number;
}

export const BY_STATIC_TIMING: Ground = { method: 'static' };
export const BY_COUNTING: Ground = { method: 'counting' };
export const BY_SAT: Ground = { method: 'sat' };

export class Entry {
  readonly proven: Scores = anyScores();
  /** For each figure, the first proof of its present bound. */
  grounds: Partial<Record<Figure, Ground>> = {};
  readonly witnessed: Scores = noScores();
  readonly evidence: Partial<Record<Figure, Evidence>> = {};
  /** The figures that no more work can improve although their sides differ, such as a pulse with no bound. */
  readonly final = new Set<Figure>();
  behaviours: Behaviours | null = null;
  /** The hull of the accepted runs in which all domains start at 0. */
  readonly seen = new Behaviours();
  /** Whether a loop has been shown to keep the net from settling. */
  endless = false;
  /** Whether its loops have been shown to have no stable state. */
  unstable = false;
  /** Whether the net has been shown to be free of glitches under any delays; `null` until that has been asked. */
  safeByLogic: boolean | null = null;
  /** For a net that is safe only by timing: a share by which every delay can widen, once that has been worked out. */
  margin: number | null = null;

  constructor(
    readonly net: number,
    readonly traits: Traits,
  ) {}

  isOpen(figure: Figure): boolean {
    return this.witnessed[figure] < this.proven[figure] && !this.final.has(figure);
  }

  /** Whether runs reach every bound of every behaviour. */
  get behavioursAreExact(): boolean {
    return this.behaviours?.list().every((behaviour) => this.reaches(behaviour)) ?? false;
  }

  reaches(behaviour: Behaviour): boolean {
    const seen = this.seen.like(behaviour);
    return (
      seen?.edges.every(({ min, max }, k) => min === behaviour.edges[k].min && max === behaviour.edges[k].max) ?? false
    );
  }
}

/** Behaviours with more edges than this are not kept. */
const MAX_SEEN_EDGES = 40;

export class Ledger {
  readonly entries = new Map<number, Entry>();
  private rejected = 0;

  /** @param keepsBehaviours Whether behaviours are asked for. */
  constructor(
    private readonly names: readonly string[],
    private readonly keepsBehaviours: boolean,
  ) {}

  /** The stages and zones that the present bounds rest on, and the runs that the replay checker has refused. */
  get stats(): { stages: number; states: number; rejected: number } {
    const served = new Map<StageLog, number[]>();
    let [stages, states] = [0, 0];
    for (const { net, grounds } of this.entries.values()) {
      for (const ground of new Set(Object.values(grounds))) {
        if (ground.stages) append(served, ground.stages, net);
        states += ground.states ?? 0;
      }
    }
    // Several passes may have explored the same gates as a stage.
    const counted = new Set<string>();
    for (const [log, nets] of served) {
      for (const stage of log.stagesBehind(nets)) {
        stages = counted.add(stage.gates.map(({ net }) => net).join()).size;
        states += stage.states;
      }
    }
    return { stages, states, rejected: this.rejected };
  }

  /** @param skewed Whether the proof allows any offset between domains; otherwise it has them all at 0. */
  prove(entry: Entry, { bounds, behaviours }: Proof, skewed: boolean, ground: Ground): void {
    const { proven } = entry;
    const before = { ...proven };
    for (const figure of FIGURES) {
      const applies = isTimeFigure(figure) ? !skewed : skewed || !entry.traits.skewed;
      if (applies) proven[figure] = Math.min(proven[figure], bounds[figure] ?? Infinity);
    }
    if (behaviours && !skewed && this.keepsBehaviours)
      entry.behaviours = entry.behaviours?.meet(behaviours) ?? behaviours;
    if (proven.first + proven.last < 0 || proven.first === NONE || proven.last === NONE)
      proven.first = proven.last = NONE;
    if (!entry.traits.skewed) proven.widest = Math.min(proven.widest, proven.first + proven.last);
    if (proven.glitch === NONE || proven.narrowest === NONE || proven.narrowest + proven.widest < 0) {
      proven.glitch = proven.narrowest = proven.widest = NONE;
    }
    for (const figure of FIGURES) if (proven[figure] < before[figure]) entry.grounds[figure] = ground;
    this.guard(entry);
  }

  /** Completes a script to a run of the cone, and credits it to every watched net there if it is legal. */
  offer(cone: Cone, targets: readonly number[], script: Script): void {
    const run = completeRun(cone, script);
    if (!run) return;
    let replayed: Replayed;
    try {
      replayed = checkRun(cone.circuit, cone.stimulus, targets, run);
    } catch (error) {
      if (!(error instanceof IllegalRun)) throw error;
      this.rejected++;
      return;
    }
    for (const [net, initial] of replayed.initial) {
      const entry = this.entries.get(net);
      if (entry) this.credit(entry, initial, { run, causes: replayed.causes, edges: replayed.edgesOf.get(net) ?? [] });
    }
  }

  private credit(entry: Entry, initial: Bit, evidence: Evidence): void {
    const { run, edges } = evidence;
    const times = edges.map((edge) => run.edges[edge].time);
    const scores = scoresOf(times);
    const aligned = run.offsets.size === 0;
    for (const figure of FIGURES) {
      const turnsStatic =
        figure === 'glitch' && scores.glitch > NONE && !isStatic(entry.evidence.glitch) && isStatic(evidence);
      if ((scores[figure] <= entry.witnessed[figure] && !turnsStatic) || (isTimeFigure(figure) && !aligned)) continue;
      entry.witnessed[figure] = scores[figure];
      entry.evidence[figure] = evidence;
    }
    if (this.keepsBehaviours && aligned && !run.endless && times.length <= MAX_SEEN_EDGES) {
      entry.seen.cover({ initial, edges: times.map((time) => ({ min: time, max: time })) });
    }
    this.guard(entry);
  }

  private guard({ net, proven, witnessed, behaviours, seen }: Entry): void {
    const beyond = FIGURES.find((figure) => witnessed[figure] > proven[figure]);
    const outside =
      behaviours &&
      seen.list().some((shown) => {
        const allowed = behaviours.like(shown);
        return (
          !allowed || allowed.edges.some(({ min, max }, k) => shown.edges[k].min < min || shown.edges[k].max > max)
        );
      });
    if (beyond || outside)
      throw new Error(`a run of ${this.names[net]} passes what was proven of its ${beyond ?? 'behaviours'}`);
  }
}

/** Whether the net ends where it began. */
export function isStatic(evidence: Evidence | undefined): boolean {
  return evidence !== undefined && !evidence.run.endless && evidence.edges.length % 2 === 0;
}
