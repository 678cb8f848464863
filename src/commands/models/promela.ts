// `verify` for a Promela model. Each check has a network of its own, since a claim is one of its automata.
import { errorAt, InputError, lineOf } from '../../base/errors.js';
import type { Notices } from '../../base/notices.js';
import { Started } from '../../bridge/started.js';
import type { QuerySyntax } from '../../formats/models/query.js';
import type { PromelaSyntax } from '../../formats/promela/syntax.js';
import { withinStack } from '../../models/compile.js';
import { Fault } from '../../models/evaluate.js';
import type { State } from '../../models/model.js';
import { Network } from '../../models/network.js';
import { ABSENT } from '../../models/promela/layout.js';
import { GROWTH, MAX_PROCESSES } from '../../models/promela/limits.js';
import { type LoweredPromela, lowerPromela, type PromelaSetting } from '../../models/promela/lower.js';
import { PromelaProgram } from '../../models/promela/program.js';
import { traceLines } from '../../report/story.js';
import type { QueryResult, RunFailure } from '../../results/verify.js';
import { FaultyRun, type Path, type Question } from '../../verify/core/engine.js';
import { type Allowance, needRoom, shortageIn } from '../../verify/core/limits.js';
import type { Query } from '../../verify/queries.js';
import type { VerifyOptions } from './options.js';
import { checksOf, type PromelaCheck } from './promela-checks.js';
import { promelaTrace, sourceLineOf } from './promela-trace.js';
import { checkEngine, decide, type QueryMethod, type ReadyChecks } from './verify-decide.js';
import { metered } from './verify-limits.js';

type Verdict = Omit<QueryResult, 'query' | 'stats'>;

interface Prepared {
  readonly lowered: LoweredPromela;
  readonly network: Network;
  readonly query: Query;
  readonly room: PromelaSetting['room'];
}

function prepare(check: PromelaCheck, setting: PromelaSetting): Prepared {
  return withinStack(() => {
    const lowered = lowerPromela(setting, check.aim);
    const { model } = lowered;
    const network = setting.beneath ? new Started(model, setting.beneath.model.processes.length) : new Network(model);
    return { lowered, network, query: check.queryIn(lowered), room: setting.room };
  });
}

/** A replay keeps each state of the run. */
function told(
  { lowered, network }: Prepared,
  path: Path,
  question: Question | null,
  fault?: FaultyRun,
): ReturnType<typeof promelaTrace> {
  needRoom(path.moves.length * (8 * network.slots.length + 3000));
  return promelaTrace(lowered, network, path, question, fault);
}

function invalidEndIn({ layout, model }: LoweredPromela, state: State): RunFailure[] {
  return layout.seats.flatMap(({ name, slot, process, flow }) => {
    const { labels, place } = model.processes[process].locations[state[slot]];
    const mayStop =
      state[slot] === ABSENT || place === flow.end.place || labels.some((label) => label.startsWith('end'));
    return mayStop ? [] : [{ message: `invalid end state: ${name} is blocked`, ...sourceLineOf(place) }];
  });
}

function verdictOnFault(prepared: Prepared, check: PromelaCheck, error: FaultyRun | Fault): Verdict {
  const { place, message } = error instanceof Fault ? error : error.fault;
  const failures = [{ message, ...sourceLineOf(place) }];
  let shown: ReturnType<typeof told> | undefined;
  try {
    shown = error instanceof FaultyRun ? told(prepared, error.path, null, error) : undefined;
  } catch (shortage) {
    if (shortageIn(shortage) === undefined) throw shortage;
  }
  if (check.findsFaults)
    return { verdict: 'fails', failures, trace: shown?.trace ?? null, ...(shown && { run: shown.run }) };
  throw errorAt(place, message, shown && ['This run leads there:', ...traceLines(shown.trace, shown.run)].join('\n'));
}

/** Room for the processes that the queries name, as in `Worker(7).done`. */
function roomFor(program: PromelaProgram, checks: readonly PromelaCheck[]): Map<string, number> {
  const room = program.firstRoom();
  for (const { text } of checks.filter(({ aim }) => aim.kind === 'query' || aim.kind === 'formula')) {
    for (const [, name, number] of text.matchAll(/(\w+)\s*\(\s*(\d+)\s*\)\s*\./g)) {
      const known = room.get(name) ?? 0;
      if (known > 1 && program.started.has(name))
        room.set(name, Math.min(Math.max(known, Number(number) + 1), MAX_PROCESSES));
    }
  }
  return room;
}

export async function promelaChecks(
  syntax: PromelaSyntax,
  asked: { written: readonly QuerySyntax[]; labels: readonly string[]; netlists: string[] },
  options: VerifyOptions,
  notices: Notices,
): Promise<ReadyChecks> {
  if (options.slice || options.accelerate)
    throw new InputError('--slice and --accelerate do not take Promela models', {
      hint: 'They could drop an assertion.',
    });
  const { written, netlists } = asked;
  const alone = withinStack(() => new PromelaProgram(syntax));
  const {
    notices: earlier,
    mayFilter,
    isAbstracted,
    ...subject
  } = netlists.length > 0
    ? await (await import('./promela-circuit.js')).circuitBeneath({ ...options, netlists }, alone, written)
    : { program: alone, beneath: null, notices: [], mayFilter: false, isAbstracted: false };
  const checks = checksOf(
    subject.program,
    subject.program.hasClocks || subject.beneath !== null,
    asked,
    options,
    notices,
  );
  let setting: PromelaSetting = { ...subject, room: roomFor(subject.program, checks) };

  // Mistakes in the input show before any search starts.
  const ready = new Map<PromelaCheck, Prepared>();
  for (const check of checks) {
    try {
      const prepared = prepare(check, setting);
      await checkEngine(options, prepared.query, prepared.network);
      ready.set(check, prepared);
    } catch (error) {
      if (shortageIn(error) === undefined) throw error;
    }
  }
  const [first] = ready.values();
  const short = first?.lowered.effects.shortSend;
  if (short)
    notices.add('short-message', `${lineOf(short)}: this sends fewer fields than its channel has, and the rest are 0.`);

  const resultOf = async (check: PromelaCheck, allowance: Allowance): Promise<QueryResult> => {
    const { limits, stats } = metered(allowance, options);
    const method: QueryMethod = {};
    const settle = async (): Promise<Verdict> => {
      const known = ready.get(check);
      ready.delete(check);
      const prepared = known?.room === setting.room ? known : prepare(check, setting);
      const { lowered, network, query } = prepared;
      const tell = (path: Path, question: Question): Pick<Verdict, 'trace' | 'run' | 'failures'> => {
        const { trace, run, last } = told(prepared, path, question);
        return { trace, run, ...(check.aim.kind === 'safety' && { failures: invalidEndIn(lowered, last) }) };
      };
      try {
        return await decide(query, options, { network, order: options.search ?? 'auto', limits }, method, tell);
      } catch (error) {
        if (!(error instanceof FaultyRun || error instanceof Fault)) throw error;
        const crowded = lowered.effects.crowding.get((error instanceof Fault ? error : error.fault).place);
        if (crowded === undefined) return verdictOnFault(prepared, check, error);
        const more = Math.min(Math.ceil(GROWTH * (setting.room.get(crowded) ?? 0) + 1), MAX_PROCESSES);
        setting = { ...setting, room: new Map(setting.room).set(crowded, more) };
        limits.stored = limits.visited = 0;
        return settle();
      }
    };
    const verdict = await settle().catch((error: unknown): Verdict => {
      const reason = shortageIn(error);
      if (reason === undefined) throw error;
      return { verdict: 'unknown', reason, trace: null };
    });
    return { query: check.text, ...verdict, ...method, stats: stats() };
  };
  return {
    notices: earlier,
    mayFilter,
    isAbstracted,
    runs: checks.map((check) => (allowance) => resultOf(check, allowance)),
    drawn: () => prepare(checks[0], setting).network,
  };
}
