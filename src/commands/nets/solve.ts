import { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { behindOverFilters } from '../../circuit/transport/split.js';
import { isCoarse } from '../../cones/grain.js';
import { loadSolver } from '../../engines/sat/solver.js';
import type { Entry } from '../../squeeze/ledger.js';
import { type Request, Session, type Turn } from '../../squeeze/session.js';
import { squeeze } from '../../squeeze/squeeze.js';
import type { Job } from '../jobs/share.js';
import { type AnalyzeOptions, DEFAULT_BUDGET, isCancelled } from '../options.js';
import type { Problem } from '../problem.js';
import { withdrawOverFiltered } from './over-filtering.js';

export type NetQuestion = Pick<Request, 'nets' | 'figures' | 'behaviours' | 'reasons' | 'margins' | 'suffices' | 'far'>;

/** Counting the finished nets takes a look at each, so with many it is done less often. */
const PROGRESS_SECONDS = 0.25;
const PROGRESS_SECONDS_PER_NET = 5e-5;

/** The settle time is the latest of all jobs, so a net that another job's run outlasts is not critical. */
class JobSession extends Session {
  job: Job | undefined;

  override critical(): Set<Entry> {
    if (!this.job) return super.critical();
    const { reached, index } = this.job;
    reached[index] = this.entries.reduce((latest, { witnessed }) => Math.max(latest, witnessed.last), -Infinity);
    const latest = Math.max(...reached);
    return new Set([...super.critical()].filter(({ proven }) => proven.last > latest));
  }
}

/** That engine brings most of `verify` with it, which is not loaded for delays that cannot suit it. */
async function diagramsFor(session: Session): Promise<Turn[]> {
  const maySuit = session.open(session.request.figures).some((entry) => isCoarse([session.nodeOf(entry)]));
  return maySuit ? [new (await import('../../squeeze/turns/diagrams.js')).DiagramTurn(session)] : [];
}

/** Starts the engines' clock, and compiles the cones of a question. */
export async function sessionFor(
  { circuit, stimulus, blocks }: Problem,
  question: NetQuestion,
  options: Omit<AnalyzeOptions, 'netlists'>,
  job?: Job,
): Promise<Session> {
  const { engine = 'auto', stageSize, seed = 1, onProgress } = options;
  const stride = Math.max(PROGRESS_SECONDS, PROGRESS_SECONDS_PER_NET * question.nets.length);
  let told = 0;
  const budget: Budget = new Budget(options.budget ?? DEFAULT_BUDGET, () => {
    if (onProgress && budget.elapsed > told + stride) {
      told = budget.elapsed;
      const finished = session.entries.filter((entry) => session.openFigures(entry, question.figures).length === 0);
      onProgress({ seconds: told, nets: session.entries.length, finished: finished.length });
    }
    return isCancelled(options);
  });
  const session = new JobSession(
    { ...question, circuit, stimulus, blocks, engine, stageSize, budget, random: new Random(seed) },
    await loadSolver(),
  );
  session.job = job;
  return session;
}

/** Lets the engines work. */
export async function workOn(session: Session): Promise<Session> {
  const more = session.request.engine === 'auto' ? await diagramsFor(session) : [];
  // Found now, they come out of the engines' time, and the report follows Ctrl-C sooner.
  const behind = behindOverFilters(session.request.circuit);
  return withdrawOverFiltered(squeeze(session, Infinity, more), behind);
}

/** Puts a question to the engines. */
export async function solve(
  problem: Problem,
  question: NetQuestion,
  options: Omit<AnalyzeOptions, 'netlists'>,
): Promise<Session> {
  return workOn(await sessionFor(problem, question, options));
}
