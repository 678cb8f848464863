// One query, from its question to its verdict: reductions, then an engine, then the replay of what it found.
import { errorAt, InputError } from '../../base/errors.js';
import type { Notice } from '../../base/notices.js';
import { Fault } from '../../models/evaluate.js';
import type { Network } from '../../models/network.js';
import type { ExtremeValue, QueryResult } from '../../results/verify.js';
import { answerSomehow } from '../../verify/choose.js';
import {
  type Answer,
  FaultyRun,
  type Objection,
  type Path,
  type Question,
  type Reduction,
  type Task,
} from '../../verify/core/engine.js';
import type { Allowance } from '../../verify/core/limits.js';
import { type EngineName, loadEngine } from '../../verify/engines.js';
import type { Query } from '../../verify/queries.js';
import type { VerifyOptions } from './options.js';
import type { CircuitDoubts } from './verify-doubts.js';

export type QueryMethod = Pick<QueryResult, 'engine' | 'because' | 'reductions'>;
/** Puts a run into the words of the model. */
type RunTeller = (path: Path, question: Question) => Pick<QueryResult, 'trace' | 'run' | 'failures'>;

/** A model with its queries, ready to be checked. */
export interface ReadyChecks extends CircuitDoubts {
  /** Those that came of reading a circuit. */
  readonly notices: readonly Notice[];
  readonly runs: readonly ((allowance: Allowance) => Promise<QueryResult>)[];
  drawn(): Network;
}

type Reducer = (question: Question, network: Network) => Reduction;

/** Throws if the engine that the user named cannot take the query. */
export async function checkEngine(
  { engine: name = 'auto' }: VerifyOptions,
  query: Query,
  network: Network,
): Promise<void> {
  if (name === 'auto') return;
  const engine = await loadEngine(name as EngineName);
  for (const { question } of 'measures' in query ? query.measures : [query]) {
    const hint = `Use --engine ${question.kind === 'tctl' ? 'backward' : 'zones'}.`;
    if (!engine.answers.includes(question.kind))
      throw new InputError(`the ${name} engine cannot answer ${query.text}`, { hint });
    const rule = engine.readsEdges ? network.globalRule : undefined;
    const objection: Objection | undefined = rule
      ? { cause: `a model with ${rule}` }
      : engine.objection?.(question, network);
    if (!objection) continue;
    const message = `the ${name} engine cannot take ${objection.cause}`;
    throw objection.place ? errorAt(objection.place, message, hint) : new InputError(message, { hint });
  }
}

async function reducersOf({ slice, observer, accelerate }: VerifyOptions): Promise<Reducer[]> {
  const reducers: Reducer[] = [];
  if (slice) {
    const { sliced } = await import('../../verify/reduce/slice.js');
    reducers.push((question, network) => sliced(question, network, observer));
  }
  if (accelerate) reducers.push((await import('../../verify/reduce/accelerate.js')).accelerated);
  return reducers;
}

/** @param method Is filled in as the work goes on, so that it is there when time runs out. */
export async function decide(
  query: Query,
  options: VerifyOptions,
  outermost: Task,
  method: QueryMethod,
  tell: RunTeller,
): Promise<Omit<QueryResult, 'query' | 'stats'>> {
  const { engine: named = 'auto' } = options;
  const say = (note: string): void => {
    method.reductions = [...new Set([...(method.reductions ?? []), note])];
  };
  const search = async (question: Question, task: Task): Promise<Answer> => {
    if (named === 'auto') return answerSomehow(question, task, (choice) => Object.assign(method, choice));
    method.engine = named;
    return (await loadEngine(named as EngineName)).answer(question, task);
  };
  const answer = async (question: Question, task: Task, [reduce, ...rest]: readonly Reducer[]): Promise<Answer> => {
    if (!reduce) return search(question, task);
    const { note, reduced } = reduce(question, task.network);
    say(note);
    if (!reduced) return answer(question, task, rest);
    try {
      const found = await answer(reduced.question, { ...task, network: reduced.network }, rest);
      const lifted = await reduced.lift(found, task);
      if (lifted) return { caveat: found.caveat, ...lifted };
    } catch (error) {
      // A fault counts only on a run of the user's own model.
      if (!(error instanceof FaultyRun || error instanceof Fault)) throw error;
    }
    say('the reduced model did not settle the query, so the whole model was searched');
    task.limits.stored = 0;
    return answer(question, task, rest);
  };
  const wanted = await reducersOf(options);
  const { globalRule } = outermost.network;
  if (globalRule && wanted.length > 0) say(`nothing was reduced, since the model has ${globalRule}`);
  const reducers = globalRule ? [] : wanted;

  if ('measures' in query) {
    const values: ExtremeValue[] = [];
    for (const { text, question } of query.measures) {
      const { value = null, attained = false } = (await answer(question, outermost, reducers)).extreme ?? {};
      values.push({ expression: text, value: value === Infinity ? 'unbounded' : value, attained });
    }
    return { verdict: 'holds', trace: null, values };
  }
  const { path, shows = query.question, holds, caveat, unshown } = await answer(query.question, outermost, reducers);
  if (unshown !== undefined) say(`the run has ${unshown.toLocaleString('en-US')} moves, too many to show`);
  const verdict = (holds ?? ((path ?? unshown) !== undefined) === query.existential) ? 'holds' : 'fails';
  const doubt = caveat === undefined ? {} : { caveat };
  return { verdict, ...doubt, ...(path ? tell(path, shows) : { trace: null }) };
}
