// Glitch verdicts over all vectors, by SAT, and for each safe net whether logic alone keeps it so.

import { type Effort, unlessExhausted } from '../../base/budget.js';
import { type Figure, NONE } from '../../circuit/figures.js';
import { withAnyDelays } from '../../circuit/rescale.js';
import { stimulusOf } from '../../circuit/stimulus.js';
import type { Vector } from '../../circuit/vector.js';
import { type Cone, compileCone } from '../../cones/cone.js';
import { proofOf } from '../../engines/abstract/stage/rows.js';
import { StagedProof } from '../../engines/compose/staged.js';
import { exploreExactly } from '../../engines/exact/exact.js';
import { hazardsOf } from '../../engines/sat/algebra.js';
import { Encoding } from '../../engines/sat/encoding.js';
import { Glitches } from '../../engines/sat/glitches.js';
import { aim } from '../../engines/search/aim.js';
import { climb, type Guide } from '../../engines/search/climb.js';
import type { Goal, RunSearch } from '../../engines/search/search.js';
import { BY_COUNTING, BY_SAT, type Entry } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import {
  LEAST_VERDICT_WORK,
  SUSPECT_PRECISION,
  UNTIMED_WORK,
  VERDICT_LEVELS,
  VERDICT_WORK_PER_GATE,
  WIDE_RUNS,
} from './limits.js';
import { newSearch, submit } from './searching.js';

export class VerdictTurn implements Turn {
  private readonly levels = new Map<Entry, number>();
  private wide: RunSearch | null = null;
  /** By node index; it speaks only for the nets that have one vector. */
  private readonly hazards: Uint8Array;

  /** @param decides False to only give reasons for the verdicts of other engines. */
  constructor(
    private readonly session: Session,
    private readonly decides: boolean,
  ) {
    this.hazards = hazardsOf(session.request.figures.includes('glitch') ? session.cone.nodes : []);
  }

  needsWork(entry: Entry): boolean {
    const { session } = this;
    if (entry.proven.glitch === NONE) return session.request.reasons && entry.safeByLogic === null;
    return this.decides && session.openFigures(entry, ['glitch']).length > 0 && entry.traits.free;
  }

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { budget } = session.request;
    if (!figures.includes('glitch')) return false;
    let isOpen = false;
    this.count((entry) => {
      if (this.needsWork(entry) && (this.levels.get(entry) ?? -1) < level && !this.isShown(entry) && !budget.isOver()) {
        this.levels.set(entry, level);
        this.decide(
          entry,
          budget.effort(Math.max(LEAST_VERDICT_WORK, VERDICT_WORK_PER_GATE * session.sizeOf(entry)) * 3 ** level),
        );
        if (session.isLarge) this.submitWide();
      }
      isOpen ||= this.needsWork(entry);
    });
    this.submitWide();
    this.classifyLoops();
    return level < VERDICT_LEVELS && isOpen;
  }

  private submitWide(): void {
    if (this.wide) submit(this.session, this.wide);
    this.wide = null;
  }

  /**
   * Gives the verdicts that follow from counting edges. It goes through the nets in topological order, so that each
   * proof, those of `visit` too, can use the ones before it.
   */
  count(visit?: (entry: Entry) => void): void {
    const { session } = this;
    // A net makes no more edges than its inputs do together. These count them under any delays, and under the given.
    const [anyDelays, theseDelays]: number[][] = [[], []];
    for (const { source, gate, live, net, index } of session.cone.nodes) {
      const own = source ? Math.max(...source.plans.map(({ edges }) => edges.length)) : gate ? 0 : Infinity;
      for (const counts of [anyDelays, theseDelays])
        counts.push(live.reduce((sum, input) => sum + counts[input.index], own));
      const entry = session.ledger.entries.get(net);
      if (!entry || entry.traits.abstracted) continue;
      // A buffer has a hazard just where its input has one.
      if (live.length === 1 && session.ledger.entries.get(live[0].net)?.safeByLogic === false)
        entry.safeByLogic ??= false;
      if (!entry.traits.free && this.hazards[index]) entry.safeByLogic = false;
      if (anyDelays[index] <= 1 || (!entry.traits.free && !this.hazards[index]))
        this.proveSafe(entry, true, BY_COUNTING);
      else if (theseDelays[index] <= 1) session.ledger.prove(entry, { bounds: { glitch: NONE } }, true, BY_COUNTING);
      visit?.(entry);
      if (entry.safeByLogic) anyDelays[index] = Math.min(anyDelays[index], 1);
      if (entry.proven.glitch === NONE) theseDelays[index] = Math.min(theseDelays[index], 1);
    }
  }

  /** The algebra knows no loops, so a safe cone with one is explored again with every delay left open. */
  private classifyLoops(): void {
    const { circuit, stimulus, budget } = this.session.request;
    const entries = this.session.entries.filter(
      (entry) => entry.traits.loop !== null && entry.proven.glitch === NONE && this.needsWork(entry),
    );
    if (entries.length === 0) return;
    const untimed = withAnyDelays(circuit);
    const sources = stimulusOf(untimed, stimulus.constraints);
    for (const entry of entries) {
      const cone = compileCone(untimed, sources, [entry.net]);
      const question = { skewed: entry.traits.skewed, detail: 'times' } as const;
      const answer = unlessExhausted(() =>
        exploreExactly(cone, cone.nodeOf(entry.net), question, budget.effort(UNTIMED_WORK)),
      );
      entry.safeByLogic = answer?.bounds.glitch === NONE;
    }
  }

  /** Whether the wide search holds a glitch of this net that the ledger has yet to be given. */
  private isShown(entry: Entry): boolean {
    const track = this.wide?.simulation.trackOf(entry.net);
    return track !== undefined && this.wide?.goalsOn(track).some(({ best }) => best > NONE) === true;
  }

  /**
   * Simulates a suspect, which often shows the glitch as it is. Unless the design is large that is done on all the open
   * cones at once, to show those of other nets too.
   */
  private tryWidely(entry: Entry, suspect: Vector, effort: Effort): boolean {
    const { session } = this;
    if (!this.wide) {
      const open = session.isLarge ? [entry] : session.open(['glitch']).filter(({ traits }) => !traits.abstracted);
      this.wide = newSearch(session, session.compile(open), open, ['glitch']);
      this.wide.simulation.work = 0;
    }
    const { wide } = this;
    const vector = wide.extend(suspect);
    for (let run = 0; vector && run < WIDE_RUNS && !this.isShown(entry); run++)
      wide.restart(vector, entry.traits.skewed);
    wide.simulation.work /= WIDE_RUNS;
    wide.simulation.charge(effort);
    return this.isShown(entry);
  }

  private proveSafe(entry: Entry, byLogic: boolean, ground = BY_SAT): void {
    entry.safeByLogic ??= byLogic;
    if (entry.proven.glitch > NONE) this.session.ledger.prove(entry, { bounds: { glitch: NONE } }, true, ground);
  }

  private decide(entry: Entry, effort: Effort): void {
    const { session } = this;
    const cone = session.compile([entry]);
    const target = cone.nodeOf(entry.net);
    const solver = session.newSolver();
    try {
      const encoding = new Encoding(solver, cone, [target]);
      const glitches = new Glitches(encoding, target, entry.traits.skewed);
      if (entry.proven.glitch > NONE) this.diversify(entry, encoding);
      if (entry.safeByLogic === null) {
        const outcome = glitches.byLogic(effort);
        if (outcome === 'unsatisfiable') this.proveSafe(entry, true);
        if (outcome !== 'satisfiable') return;
        entry.safeByLogic = false;
      }
      if (entry.proven.glitch === NONE) return;
      session.tellSafeNets(encoding);
      this.pursue(entry, encoding, glitches, effort);
    } finally {
      solver.dispose();
    }
  }

  /** Calm vectors are refuted faster, and suit domains that only have to come in the right order. Busy ones glitch more. */
  private diversify(entry: Entry, encoding: Encoding): void {
    encoding.randomisePhases(
      this.session.request.random,
      entry.traits.skewed || (this.levels.get(entry) ?? 0) % 3 === 0,
    );
  }

  private pursue(entry: Entry, encoding: Encoding, glitches: Glitches, effort: Effort): void {
    // Once a vector is excluded that was neither witnessed nor refuted, running out of vectors proves nothing.
    let isComplete = true;
    for (;;) {
      const suspect = glitches.nextSuspect(effort, (vector) => this.tryWidely(entry, vector, effort));
      if (suspect === 'none' && isComplete) this.proveSafe(entry, false);
      if (typeof suspect === 'string') return;
      const fixed = glitches.under(suspect);
      const outcome = this.examine(entry, fixed, suspect, effort);
      if (outcome === 'glitches') return;
      isComplete &&= outcome === 'safe';
      glitches.exclude(fixed);
      this.diversify(entry, encoding);
    }
  }

  /** Tries the engines for one vector on a suspect. `fixed` is the cone under that vector. */
  private examine(entry: Entry, fixed: Cone, vector: Vector, effort: Effort): 'glitches' | 'safe' | 'open' {
    const { session } = this;
    const { skewed } = entry.traits;
    const target = fixed.nodeOf(entry.net);
    effort.allows(2000 * fixed.nodes.length);
    const proof = new StagedProof([target], { precision: SUSPECT_PRECISION, skewed }, effort);
    if (proofOf(proof.of(target)).bounds.glitch === NONE) return 'safe';

    const search = newSearch(session, fixed, [entry], ['glitch']);
    const goal = search.goals.find(({ track }) => track.node === target) as Goal;
    const guide: Guide = ({ node }) => proof.find(node)?.windows;
    const searching = effort.share(1 / 2);
    for (
      let turn = 0;
      goal.best === NONE &&
      turn < 2 + (effort.allowed / LEAST_VERDICT_WORK) ** 0.5 &&
      search.simulation.charge(searching);
      turn++
    ) {
      search.restart(vector, skewed);
      (turn % 2 === 0 || skewed ? climb : aim)(search, goal, guide, 48, searching);
    }
    effort.refund(searching);
    submit(session, search);
    if (entry.witnessed.glitch > NONE) return 'glitches';

    const exploring = effort.share(1 / 6);
    const answer = unlessExhausted(() => exploreExactly(fixed, target, { skewed, detail: 'times' }, exploring));
    effort.refund(exploring);
    if (answer?.bounds.glitch === NONE) return 'safe';
    for (const script of answer?.scripts() ?? []) session.ledger.offer(fixed, [entry.net], script);
    return entry.witnessed.glitch > NONE ? 'glitches' : 'open';
  }
}
