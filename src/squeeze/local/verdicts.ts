// Glitch verdicts of a large design. The nets of a group share one solver and its lemmas, and each suspect is simulated
// on the group alone. What stays open is left to `VerdictTurn`, which takes one net at a time.
import type { Effort } from '../../base/budget.js';
import { type Figure, NONE } from '../../circuit/figures.js';
import type { Vector } from '../../circuit/vector.js';
import type { Cone } from '../../cones/cone.js';
import { Encoding } from '../../engines/sat/encoding.js';
import { Glitches, type GlitchFrames } from '../../engines/sat/glitches.js';
import { climb } from '../../engines/search/climb.js';
import type { Goal, RunSearch } from '../../engines/search/search.js';
import { vary } from '../../engines/search/vary.js';
import { groupsOf } from '../groups.js';
import { BY_SAT, type Entry } from '../ledger.js';
import { SOLVER_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import { newSearch, submit } from '../turns/searching.js';
import type { VerdictTurn } from '../turns/verdicts.js';
import { CLIMBING_PATIENCE, LOCAL_LEVELS, SUSPECT_RUNS, SUSPECTS, WORK_PER_GROUP_GATE } from './limits.js';

/** Either all its nets are moved by several domains, or none is: a lemma about times holds for just one of those kinds. */
class VerdictGroup {
  private readonly cone: Cone;
  private readonly search: RunSearch;
  private readonly encoding: Encoding;
  private readonly frames: GlitchFrames = new Map();
  private readonly skewed: boolean;

  constructor(
    private readonly session: Session,
    private readonly entries: readonly Entry[],
    private readonly level: number,
  ) {
    this.cone = session.compile(entries);
    this.search = newSearch(session, this.cone, entries, ['glitch']);
    this.skewed = entries[0].traits.skewed;
    const targets = entries.map(({ net }) => this.cone.nodeOf(net));
    this.encoding = new Encoding(session.newSolver(), this.cone, targets);
  }

  decide(): void {
    const { session, entries, encoding } = this;
    const { budget } = session.request;
    const effortOf = (): Effort => budget.effort(WORK_PER_GROUP_GATE * (encoding.nodes.length + 100) * 3 ** this.level);
    const isDue = (entry: Entry): boolean => !budget.isOver() && this.goalOf(entry)?.best !== 1;
    try {
      // The solver must not learn of delays until logic alone has been asked of every net.
      for (const entry of entries) if (isDue(entry)) this.byLogic(entry, effortOf());
      session.tellSafeNets(encoding);
      for (const entry of entries)
        if (isDue(entry) && entry.safeByLogic === false && entry.proven.glitch > NONE) this.byTiming(entry, effortOf());
    } finally {
      encoding.solver.dispose();
    }
    submit(session, this.search);
  }

  private goalOf({ net }: Entry): Goal | undefined {
    const track = this.search.simulation.trackOf(net);
    return track && this.search.goalsOn(track)[0];
  }

  private glitchesOf({ net }: Entry): Glitches {
    return new Glitches(this.encoding, this.cone.nodeOf(net), this.skewed, this.frames);
  }

  private byLogic(entry: Entry, effort: Effort): void {
    const { session, encoding } = this;
    const glitches = this.glitchesOf(entry);
    for (let suspect = 0; suspect < SUSPECTS * 2 ** this.level && effort.allows(0); suspect++) {
      encoding.randomisePhases(session.request.random, suspect % 2 === 0);
      const outcome = glitches.byLogic(effort);
      if (outcome === 'unsatisfiable') {
        entry.safeByLogic = true;
        session.ledger.prove(entry, { bounds: { glitch: NONE } }, true, BY_SAT);
        encoding.assumeSafe(this.cone.nodeOf(entry.net));
      }
      if (outcome !== 'satisfiable') return;
      entry.safeByLogic = false;
      if (!this.goalOf(entry) || this.shows(entry, encoding.choices.vector(), effort)) return;
    }
  }

  private byTiming(entry: Entry, effort: Effort): void {
    const { session } = this;
    const glitches = this.glitchesOf(entry);
    for (let suspect = 0; suspect < SUSPECTS * 2 ** this.level && this.goalOf(entry); suspect++) {
      this.encoding.randomisePhases(session.request.random, suspect % 2 === 0);
      const outcome = glitches.nextSuspect(effort, (vector) => this.shows(entry, vector, effort));
      if (outcome === 'none') session.ledger.prove(entry, { bounds: { glitch: NONE } }, true, BY_SAT);
      if (typeof outcome === 'string') return;
    }
  }

  /** Whether some delays make the net glitch under this vector, or under one near it. */
  private shows(entry: Entry, vector: Vector, effort: Effort): boolean {
    const { search } = this;
    const goal = this.goalOf(entry) as Goal;
    for (let run = 0; run < SUSPECT_RUNS && goal.best === NONE; run++) search.restart(vector, this.skewed);
    if (goal.best === NONE) climb(search, goal, () => undefined, CLIMBING_PATIENCE * 3 ** this.level, effort);
    if (goal.best > NONE) vary(search, goal);
    search.simulation.charge(effort);
    return goal.best > NONE;
  }
}

export class LocalVerdictTurn implements Turn {
  private level = 0;

  constructor(
    private readonly session: Session,
    private readonly single: VerdictTurn,
  ) {}

  /** All its levels come at once, since even the last costs less for each net than taking them one by one. */
  round(_level: number, figures: readonly Figure[]): boolean {
    const { session, single } = this;
    for (; figures.includes('glitch') && this.level < LOCAL_LEVELS.glitches; this.level++) {
      for (const skewed of [false, true]) {
        const entries = session.entries.filter(
          (entry) =>
            entry.traits.skewed === skewed &&
            entry.traits.loop === null &&
            !entry.traits.abstracted &&
            single.needsWork(entry),
        );
        for (const group of groupsOf(session, entries, SOLVER_SETUP))
          new VerdictGroup(session, group, this.level).decide();
      }
      single.count();
    }
    return false;
  }
}
