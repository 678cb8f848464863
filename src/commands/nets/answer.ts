// The answer to a question on nets, with what it rests on.
import { Entry } from '../../squeeze/ledger.js';
import type { Session } from '../../squeeze/session.js';
import { UNEXAMINED } from '../../squeeze/traits.js';
import type { Job } from '../jobs/share.js';
import { type AnalyzeOptions, isCancelled } from '../options.js';
import type { Problem } from '../problem.js';
import { Assumptions } from './assumptions.js';
import { Contradictions } from './contradictions.js';
import { SideQuestions } from './side-questions.js';
import { type NetQuestion, sessionFor, workOn } from './solve.js';
import type { Timetable } from './timetable.js';

export interface NetAnswer {
  readonly session: Session;
  /** These two are `null` where the budget ended first. Nothing is then proven. */
  readonly contradictions: Contradictions | null;
  readonly assumptions: Assumptions | null;
  readonly side: SideQuestions;
}

/** Even a bound from static timing needs its assumptions to have been looked into, so here no net has any. */
async function unanswered(problem: Problem, question: NetQuestion, side: SideQuestions): Promise<NetAnswer> {
  const session = await sessionFor(problem, { ...question, nets: [] }, { budget: 0 });
  for (const net of question.nets) session.ledger.entries.set(net, new Entry(net, UNEXAMINED));
  side.open = session.ledger.entries.size;
  return { session, contradictions: null, assumptions: null, side };
}

/**
 * Looks into the assumptions first, since the question itself may take all the budget that is left.
 * @param before Other work that has no partial result, and comes first.
 */
export async function answer(
  problem: Problem,
  question: NetQuestion,
  options: Omit<AnalyzeOptions, 'netlists'>,
  { timetable, job, before }: { timetable: Timetable; job?: Job; before?: () => Promise<unknown> | undefined },
): Promise<NetAnswer> {
  const side = new SideQuestions(problem, options, timetable);
  const prepared = await timetable.attempt(async (): Promise<NetAnswer> => {
    await before?.();
    const contradictions = await Contradictions.find(problem.stimulus, question.nets, side);
    const assumptions = new Assumptions(problem.stimulus, question, contradictions, () => isCancelled(options));
    const session = await sessionFor(problem, question, { ...options, budget: timetable.left }, job);
    return { session, contradictions, assumptions, side };
  });
  if (!prepared) return unanswered(problem, question, side);
  await workOn(prepared.session);
  return prepared;
}
