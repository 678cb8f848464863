// Gives cones with coarse delays to the decision diagrams of `verify`. The exact engine pays for each vector of the
// inputs, and diagrams pay for each tick: so they win where the inputs are many and free, and the delays a few ticks.

import { Exhausted } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import { ConeModel } from '../../bridge/cone-question.js';
import { type Figure, isTimeFigure, NONE } from '../../circuit/figures.js';
import { liveCone, quietTimeOf } from '../../cones/cone.js';
import { isCoarse, stepOf } from '../../cones/grain.js';
import { DiagramSearch } from '../../verify/bdd/search.js';
import type { Work } from '../../verify/bdd/work.js';
import type { Entry } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import { DIAGRAM_GATE_STEPS, DIAGRAM_STEP_WORK, MAX_DIAGRAM_BYTES, MAX_DIAGRAM_GATES } from './limits.js';

interface DiagramTask {
  readonly entry: Entry;
  readonly figure: Figure;
  /** The score that it tries to beat. */
  readonly best: number;
  readonly work: Work<void>;
}

export class DiagramTurn implements Turn {
  /** The step of each cone, or 0 if the cone does not suit. */
  private readonly steps = new Map<Entry, number>();
  /** A search goes on from round to round. */
  private task: DiagramTask | undefined;
  /** For each list of figures, how many were open when its last round ended. */
  private readonly leftOpen = new Map<string, number>();

  constructor(private readonly session: Session) {}

  /** A level takes it several times as long as the other engines, so it waits for one in which they close nothing. */
  round(level: number, figures: readonly Figure[]): boolean {
    const { session, leftOpen } = this;
    const entries = session
      .open(figures)
      .filter((entry) => !session.request.budget.isOver() && this.stepOf(entry) > 0)
      .sort((a, b) => session.sizeOf(a) - session.sizeOf(b));
    const countOpen = (): number =>
      session.entries.reduce((count, entry) => count + session.openFigures(entry, figures).length, 0);
    const othersAreStuck = countOpen() === leftOpen.get(figures.join());
    const canGoOn = othersAreStuck ? this.workOn(entries, figures, level) : entries.length > 0;
    leftOpen.set(figures.join(), countOpen());
    return canGoOn;
  }

  /** Whether the level's work ran out. */
  private workOn(entries: readonly Entry[], figures: readonly Figure[], level: number): boolean {
    const effort = this.session.request.budget.effort(this.session.allowanceAt(level));
    for (const entry of entries) {
      for (const figure of figures) {
        while (this.isWorthAsking(entry, figure)) {
          if (!effort.allows(DIAGRAM_STEP_WORK * this.advance(entry, figure))) return true;
        }
      }
    }
    return false;
  }

  private stepOf(entry: Entry): number {
    const { session, steps } = this;
    if (!steps.has(entry)) {
      const isSmall = !entry.traits.abstracted && session.sizeOf(entry) <= MAX_DIAGRAM_GATES;
      const members = isSmall ? liveCone([session.nodeOf(entry)]) : null;
      steps.set(entry, members && isCoarse(members) ? stepOf(members) : 0);
    }
    return steps.get(entry) as number;
  }

  /** A pulse that outlasts all paths is between two domains, and any run can be beaten. */
  private isWorthAsking(entry: Entry, figure: Figure): boolean {
    const { session } = this;
    if (this.stepOf(entry) === 0 || session.openFigures(entry, [figure]).length === 0) return false;
    return entry.proven[figure] < Infinity || entry.witnessed[figure] <= quietTimeOf(liveCone([session.nodeOf(entry)]));
  }

  /** Makes some steps, and returns how many. */
  private advance(entry: Entry, figure: Figure): number {
    const best = entry.witnessed[figure];
    if (this.task?.entry !== entry || this.task.figure !== figure || this.task.best !== best)
      this.task = { entry, figure, best, work: this.challenge(entry, figure, best) };
    try {
      const step = this.task.work.next();
      if (!step.done) return step.value;
    } catch (error) {
      // The automata or the diagrams are too large.
      if (!(error instanceof Exhausted || error instanceof InputError || error instanceof RangeError)) throw error;
      this.steps.set(entry, 0);
    }
    this.task = undefined;
    return 0;
  }

  /** Finds a run that beats the best one, or proves that there is none. Every extreme is a multiple of the step. */
  private *challenge(entry: Entry, figure: Figure, best: number): Work<void> {
    const { session } = this;
    const step = this.stepOf(entry);
    const score = (Math.floor(best / step) + 1) * step;
    if (score <= entry.proven[figure]) {
      yield DIAGRAM_GATE_STEPS * session.sizeOf(entry);
      const cone = session.compile([entry]);
      const latest = entry.traits.skewed ? Infinity : entry.proven.last;
      const model = new ConeModel(cone, cone.nodeOf(entry.net), { figure, score, latest });
      const path = yield* new DiagramSearch(model.network, model.goal, { bytes: MAX_DIAGRAM_BYTES }).run();
      if (path) {
        session.ledger.offer(cone, [entry.net], model.scriptOf(path));
        if (entry.witnessed[figure] === best) throw new Error('a run of the diagrams is not a run of the circuit');
        return;
      }
    }
    session.ledger.prove(entry, { bounds: { [figure]: best === NONE ? NONE : score - step } }, !isTimeFigure(figure), {
      method: 'diagrams',
    });
  }
}
