import { Budget } from '../base/budget.js';
import { Random } from '../base/random.js';
import type { AnalyzeOptions } from './options.js';
import type { Problem } from './problem.js';
import type { Request, Session } from './session.js';
import { squeeze } from './squeeze.js';

export type Question = Pick<Request, 'nets' | 'figures' | 'behaviours' | 'suffices' | 'far'>;

const DEFAULT_BUDGET = 10;
const PROGRESS_SECONDS = 0.25;

/** Starts the user's clock and puts a question to the engines. */
export function solve({ circuit, stimulus }: Problem, question: Question, options: AnalyzeOptions): Promise<Session> {
  const { engine = 'auto', stageSize, seed = 1, cancelled, onProgress } = options;
  let session: Session | undefined;
  let told = 0;
  const budget: Budget = new Budget(options.budget ?? DEFAULT_BUDGET, () => {
    if (onProgress && session && budget.elapsed > told + PROGRESS_SECONDS) {
      told = budget.elapsed;
      const { entries } = session;
      const finished = entries.filter((entry) => session?.openFigures(entry, question.figures).length === 0).length;
      onProgress({ seconds: told, nets: entries.length, finished });
    }
    return cancelled?.() ?? false;
  });
  return squeeze({ ...question, circuit, stimulus, engine, stageSize, budget, random: new Random(seed) }, (started) => {
    session = started;
  });
}
