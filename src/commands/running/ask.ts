// Puts questions about a running design to the engine. No failure counts until the replay checker has confirmed it.
import type { Budget } from '../../base/budget.js';
import { variablesOf } from '../../base/expression.js';
import { append, remember } from '../../base/maps.js';
import type { RunningDesign } from '../../circuit/running.js';
import type { RunningRun } from '../../circuit/running-run.js';
import { decideRunning, type RunningMeans } from '../../engines/running/decide.js';
import type { FailureCause, Offence, RunningAnswer, RunningQuestion } from '../../engines/running/questions.js';
import { loadSolver } from '../../engines/sat/solver.js';
import { checkRunningRun, type ReplayedLife } from '../../replay/running.js';
import { confirmFault, type ShownFault } from '../../replay/running-faults.js';
import { IllegalRun } from '../../replay/violation.js';
import { filterJudge } from './transport.js';
import { refuseEmptyLife } from './vacuity.js';
import type { FaultyLife } from './witness.js';

export type { RunningQuestion };
export type AskingMeans = Pick<RunningMeans, 'work' | 'methods' | 'scripts' | 'onProgress'>;

/** An answer whose failure, if it has one, has been replayed. */
export interface Ruling extends Omit<RunningAnswer<RunningRun>, 'failure'> {
  readonly question: RunningQuestion;
  readonly failure?: FaultyLife & { readonly cause: FailureCause };
}

export interface Rulings {
  /** In the order of the questions. */
  readonly rulings: Ruling[];
  /** On each of the design's claims. */
  readonly claims: Ruling[];
  /** The failures that the replay checker refused. They are unknown. */
  readonly rejected: number;
}

export function netsOfQuestion(question: RunningQuestion): readonly number[] {
  if ('condition' in question) return variablesOf(question.condition);
  return 'nets' in question ? question.nets : [question.net];
}

/** What a run must show for the question to fail. */
function faultOf(question: RunningQuestion, { kind, edges }: Offence): ShownFault {
  switch (question.kind) {
    case 'glitch':
      return kind === 'hazard' ? { kind, edges } : { kind: 'runt', edges, limit: question.leastWidth };
    case 'width':
      return { kind: 'runt', edges, limit: question.limit ?? Infinity };
    case 'no-edge':
      return { kind: 'edge', edges };
    case 'one-change':
      return { kind: 'two-changes', edges };
    case 'never':
      return { kind: 'condition', condition: question.condition, limit: question.duration };
    case 'claim':
      return question;
  }
}

/** Throws `IllegalRun` unless the offence is in the run, and is one that the question asks about. */
function confirmed(design: RunningDesign, life: ReplayedLife, question: RunningQuestion, offence: Offence): FaultyLife {
  const fault = faultOf(question, offence);
  const nets = netsOfQuestion(question);
  const edges = confirmFault(design, life, fault);
  if ('condition' in fault) return { life, fault, edges, nets };
  const [first, last] = [life.run.edges[edges[0]], life.run.edges[edges[edges.length - 1]]];
  const origins = 'origins' in question && fault.kind !== 'runt' ? question.origins : undefined;
  if (!nets.includes(first.net) || !nets.includes(last.net)) throw new IllegalRun('the fault is on another net');
  if ('level' in question && first.to !== (question.level ?? first.to))
    throw new IllegalRun('the pulse is at the other level');
  if (origins && !origins.includes(life.run.edges[life.origins[edges[0]]].net))
    throw new IllegalRun('the fault has another origin');
  const isSought = fault.kind === 'runt' && fault.limit === Infinity;
  return { life, fault: isSought ? { ...fault, limit: last.time - first.time + 1 } : fault, edges, nets };
}

function unlessIllegal<T>(judge: () => T): T | IllegalRun {
  try {
    return judge();
  } catch (error) {
    if (error instanceof IllegalRun) return error;
    throw error;
  }
}

/** The design's claims are asked about too, in the same batch. */
export async function ask(
  design: RunningDesign,
  asked: readonly RunningQuestion[],
  budget: Budget,
  means: AskingMeans = {},
): Promise<Rulings> {
  const makeSolver = await loadSolver();
  await refuseEmptyLife(design);
  const questions = [
    ...design.claims.map(({ condition }): RunningQuestion => ({ kind: 'claim', condition })),
    ...asked,
  ];
  const accepts = (run: RunningRun): boolean =>
    !(unlessIllegal(() => checkRunningRun(design, [], run)) instanceof IllegalRun);
  const answers = decideRunning(design, questions, { ...means, budget, makeSolver, accepts });
  const targets = new Map<RunningRun, number[]>();
  for (const [k, { failure }] of answers.entries())
    if (failure) for (const net of netsOfQuestion(questions[k])) append(targets, failure.run, net);
  const lives = new Map<RunningRun, ReplayedLife | IllegalRun>();
  const despiteFilters = filterJudge(design);
  let rejected = 0;
  const all = answers.map((given, k): Ruling => {
    const question = questions[k];
    const { failure, ...answer } = despiteFilters(given, netsOfQuestion(question));
    if (!failure) return { ...answer, question, verdict: answer.verdict === 'fails' ? 'unknown' : answer.verdict };
    const { run, offence, cause } = failure;
    const life = remember(lives, run, () => unlessIllegal(() => checkRunningRun(design, targets.get(run) ?? [], run)));
    const faulty = life instanceof IllegalRun ? life : unlessIllegal(() => confirmed(design, life, question, offence));
    if (faulty instanceof IllegalRun) {
      rejected++;
      const width = answer.width && { proven: answer.width.proven, witnessed: Infinity };
      const reason = `the replay checker refused the run that was found (${faulty.message})`;
      return { question, verdict: 'unknown', reason, width, premises: [] };
    }
    const [from, until] = faulty.edges.map((edge) => run.edges[edge].time);
    const width = answer.width && { proven: answer.width.proven, witnessed: until - from };
    return { ...answer, question, width, failure: { ...faulty, cause, text: design.claims[k]?.text } };
  });
  return { claims: all.slice(0, design.claims.length), rulings: all.slice(design.claims.length), rejected };
}
