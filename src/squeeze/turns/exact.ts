// Gives cones to the exact engine, smallest first, with more work at each level.
import { type Effort, unlessExhausted } from '../../base/budget.js';
import { FIGURES, type Figure, isTimeFigure } from '../../circuit/figures.js';
import type { ClaimSubject } from '../../engines/exact/claims.js';
import { type Detail, type ExactQuestion, exploreExactly } from '../../engines/exact/exact.js';
import type { Entry } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import { BEHAVIOUR_LEVELS, EXACT_FAILURES, LEAST_EXACT_WORK, MOST_EXACT_WORK } from './limits.js';

export interface ExactPolicy {
  /** Larger cones without a loop are left to the other engines. */
  readonly maxGates: number;
  /** Whether no other engine will do better, so that every cone is tried with all the work that it takes. */
  readonly insists: boolean;
}

export class ExactTurn implements Turn {
  /** For each net and question, the work that was not enough; Infinity once it is answered. */
  private readonly tried = new Map<string, number>();

  constructor(
    private readonly session: Session,
    private readonly policy: ExactPolicy,
  ) {}

  round(level: number, figures: readonly Figure[]): boolean {
    const { session, policy } = this;
    const { budget, behaviours } = session.request;
    const wantsBehaviours = (entry: Entry): boolean =>
      behaviours &&
      figures.includes('last') &&
      (policy.insists || level <= BEHAVIOUR_LEVELS) &&
      !entry.endless &&
      !entry.behavioursAreExact;
    const entries = session.entries
      .filter((entry) => entry.traits.opaque === null && !entry.traits.abstracted && !entry.unstable)
      .filter((entry) => session.openFigures(entry, figures).length > 0 || wantsBehaviours(entry))
      .filter((entry) => !budget.isOver() && (entry.traits.loop !== null || session.sizeOf(entry) <= policy.maxGates))
      .sort((a, b) => session.sizeOf(a) - session.sizeOf(b));
    let failures = 0;
    let canGrow = false;
    for (const entry of entries) {
      const insists = policy.insists || entry.traits.loop !== null;
      const share = session.allowanceAt(level) / (2 * Math.max(2 * EXACT_FAILURES, entries.length));
      const work = Math.min(
        MOST_EXACT_WORK,
        insists ? LEAST_EXACT_WORK * 16 ** level : Math.max(LEAST_EXACT_WORK * 2 ** level, share),
      );
      canGrow ||= work < MOST_EXACT_WORK;
      if (budget.isOver()) break;
      if (failures >= EXACT_FAILURES && !insists) continue;
      failures = this.attempt(entry, figures, wantsBehaviours(entry), work) ? 0 : failures + 1;
    }
    return canGrow;
  }

  /** Asks whatever is open of one net. False if the cone was too large. */
  private attempt(entry: Entry, figures: readonly Figure[], behaviours: boolean, work: number): boolean {
    const { skewed } = entry.traits;
    const open = (): Figure[] => this.session.openFigures(entry, figures);
    const widths = (): boolean => open().some((figure) => figure === 'narrowest' || figure === 'widest');
    // A small cone gives everything at once. A large one may give its times long before its behaviours.
    if (behaviours && work <= LEAST_EXACT_WORK && this.ask(entry, false, 'behaviours', work) && !skewed) return true;
    const aligned = open().filter((figure) => isTimeFigure(figure) || !skewed);
    if (
      aligned.length > 0 &&
      (work > LEAST_EXACT_WORK || skewed || !widths()) &&
      !this.ask(entry, false, 'times', work)
    )
      return false;
    if (skewed && open().includes('glitch') && !this.ask(entry, true, 'times', work)) return false;
    if (widths() && !this.ask(entry, skewed, 'pulses', work)) return false;
    return !behaviours || this.ask(entry, false, 'behaviours', work);
  }

  private ask(entry: Entry, skewed: boolean, detail: Detail, work: number): boolean {
    const key = `${entry.net} ${skewed} ${detail}`;
    const before = this.tried.get(key) ?? 0;
    if (before >= work) return before === Infinity;
    const { budget, far } = this.session.request;
    const answered = answerExactly(this.session, entry, { skewed, detail, far }, budget.effort(work));
    this.tried.set(key, answered ? Infinity : work);
    return answered;
  }
}

function lacks({ witnessed, seen }: Entry, subject: ClaimSubject, score: number): boolean {
  if (typeof subject === 'string') return witnessed[subject] < score;
  const shown = seen.withShape(subject.initial, subject.count);
  const window = shown?.edges[subject.edge];
  return window ? (subject.end === 'max' ? window.max : 0 - window.min) < score : !shown;
}

function answerExactly(session: Session, entry: Entry, question: ExactQuestion, effort: Effort): boolean {
  const { ledger } = session;
  const cone = session.compile([entry]);
  const answer = unlessExhausted(() => exploreExactly(cone, cone.nodeOf(entry.net), question, effort));
  if (!answer) return false;
  if (!answer.hasRuns) {
    entry.unstable = true;
    return true;
  }
  entry.endless ||= answer.endless;
  ledger.prove(entry, answer, question.skewed, { method: 'exact', states: answer.states });
  for (const script of answer.scripts((subject, score) => lacks(entry, subject, score))) {
    if (session.request.budget.isSpent()) return true;
    ledger.offer(cone, [entry.net], script);
  }
  for (const figure of FIGURES) {
    if (figure in answer.bounds && (isTimeFigure(figure) || question.skewed === entry.traits.skewed))
      entry.final.add(figure);
  }
  return true;
}
