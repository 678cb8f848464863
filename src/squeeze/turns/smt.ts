// Closes the figures that stages and simulation leave open under a given vector, from whichever side is short.
import { type Effort, unlessExhausted } from '../../base/budget.js';
import { type Figure, isTimeFigure, NONE } from '../../circuit/figures.js';
import type { StagedProof } from '../../engines/compose/staged.js';
import { wholeOutlines } from '../../engines/smt/outlines.js';
import { RunSolver } from '../../engines/smt/runs.js';
import type { Entry, Ground } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import { KEPT_LITERALS, SMT_FAILURES, SMT_FIGURES, SMT_LEVELS, SMT_SHARE } from './limits.js';

interface Attempt {
  readonly solver: RunSolver;
  readonly ground: Ground;
}

export class SmtTurn implements Turn {
  private readonly attempts = new Map<Entry, Attempt>();
  /** For each net and figure: the latest level at which it was tried, and whether a run was found to meet its bound. */
  private readonly tried = new Map<string, number>();
  private readonly refuted = new Set<string>();

  constructor(private readonly session: Session) {}

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { guide, request } = session;
    const isOpen = (entry: Entry, figure: Figure): boolean =>
      session.openFigures(entry, [figure]).length > 0 &&
      (isTimeFigure(figure) || (!entry.traits.skewed && (figure === 'glitch' || entry.witnessed.glitch > NONE)));
    const entries = session.open(figures).filter(({ traits }) => !traits.free && !traits.abstracted);
    if (level < SMT_LEVELS.first || level > SMT_LEVELS.last || !guide)
      return entries.length > 0 && level < SMT_LEVELS.last;
    let [failures, canGoOn] = [0, false];
    for (const figure of SMT_FIGURES.filter((one) => figures.includes(one))) {
      const turnOf = (entry: Entry): number => this.tried.get(`${entry.net} ${figure}`) ?? -1;
      const waiting = entries.filter((entry) => isOpen(entry, figure));
      for (const entry of waiting.sort((a, b) => turnOf(a) - turnOf(b) || session.sizeOf(a) - session.sizeOf(b))) {
        if (request.budget.isOver() || failures >= SMT_FAILURES) return true;
        const attempt = isOpen(entry, figure) && this.attemptOn(entry, guide);
        canGoOn ||= Boolean(attempt);
        if (!attempt || turnOf(entry) >= level) continue;
        this.tried.set(`${entry.net} ${figure}`, level);
        const effort = request.budget.effort(SMT_SHARE * session.allowanceAt(level));
        unlessExhausted(() => this.close(entry, figure, attempt, effort));
        failures = isOpen(entry, figure) ? failures + 1 : Math.max(0, failures - 1);
      }
    }
    return canGoOn;
  }

  private attemptOn(entry: Entry, guide: StagedProof): Attempt | null {
    const { attempts, session } = this;
    const known = attempts.get(entry);
    if (known) return known;
    const target = session.nodeOf(entry);
    const outlines = guide.find(target) && wholeOutlines(target, (node) => guide.of(node));
    if (!outlines) return null;
    let held = 0;
    for (const [other, { solver }] of attempts) {
      held += solver.size;
      if (held > KEPT_LITERALS || session.openFigures(other, session.request.figures).length === 0)
        attempts.delete(other);
    }
    const solver = new RunSolver(outlines);
    return attempts.set(entry, { solver, ground: { method: 'smt', stages: guide.log } }).get(entry) as Attempt;
  }

  /** The bound of the stages is often reached, so that is asked first. After that, each run must beat the last. */
  private close(entry: Entry, figure: Figure, { solver, ground }: Attempt, effort: Effort): void {
    const { session } = this;
    const key = `${entry.net} ${figure}`;
    while (session.openFigures(entry, [figure]).length > 0) {
      const [reached, bound] = [entry.witnessed[figure], entry.proven[figure]];
      const aimsHigh = !this.refuted.has(key);
      const score =
        aimsHigh || figure === 'glitch' ? bound : reached > NONE ? Math.ceil((reached + 1 + bound) / 2) : reached + 1;
      const found = solver.reach(figure, score, effort);
      if (found === 'unknown' || found === 'none') this.refuted.add(key);
      if (found === 'unknown') return;
      if (found === 'none') {
        const bounds = { [figure]: figure === 'glitch' ? NONE : score - 1 };
        session.ledger.prove(entry, { bounds }, false, ground);
        continue;
      }
      session.ledger.offer(session.compile([entry]), [entry.net], found);
      if (entry.witnessed[figure] <= reached) return;
    }
  }
}
