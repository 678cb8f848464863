import { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import { loadSolver } from '../vectors/solver.js';
import type { AnalyzeOptions } from './options.js';
import type { Problem } from './problem.js';
import { type Request, Session } from './session.js';
import { squeeze } from './squeeze.js';

export type Question = Pick<Request, 'nets' | 'figures' | 'behaviours' | 'reasons' | 'margins' | 'suffices' | 'far'>;

const DEFAULT_BUDGET = 10;
const PROGRESS_SECONDS = 0.25;

/** Starts the user's clock and puts a question to the engines. */
export async function solve(
  { circuit, stimulus, blocks }: Problem,
  question: Question,
  options: Omit<AnalyzeOptions, 'netlists'>,
): Promise<Session> {
  const { engine = 'auto', stageSize, seed = 1, cancelled, onProgress } = options;
  let told = 0;
  const budget: Budget = new Budget(options.budget ?? DEFAULT_BUDGET, () => {
    if (onProgress && budget.elapsed > told + PROGRESS_SECONDS) {
      told = budget.elapsed;
      const finished = session.entries.filter((entry) => session.openFigures(entry, question.figures).length === 0);
      onProgress({ seconds: told, nets: session.entries.length, finished: finished.length });
    }
    return cancelled?.() ?? false;
  });
  const session = new Session(
    { ...question, circuit, stimulus, blocks, engine, stageSize, budget, random: new Random(seed) },
    await loadSolver(),
  );
  return squeeze(session);
}
