// The `verify` command: does a network of timed automata satisfy its queries?

import { InputError, suggest } from '../../base/errors.js';
import { type Notice, Notices } from '../../base/notices.js';
import type { QuerySyntax } from '../../formats/models/query.js';
import { type Compiled, compileModel, withinStack } from '../../models/compile.js';
import { Network } from '../../models/network.js';
import type { QueryResult, VerifyReport } from '../../results/verify.js';
import type { Path, Question } from '../../verify/core/engine.js';
import { type Allowance, Limits, needRoomForTrace, shortageIn } from '../../verify/core/limits.js';
import { ENGINE_NAMES } from '../../verify/engines.js';
import { EXPLORATION, labelQuery, type Query, queryOf } from '../../verify/queries.js';
import { withProvenance } from '../provenance.js';
import type { VerifyOptions } from './options.js';
import { checkEngine, decide, type QueryMethod, type ReadyChecks } from './verify-decide.js';
import { type CircuitDoubts, forTheDesign } from './verify-doubts.js';
import { type Inputs, readInputs } from './verify-files.js';
import { allowanceOf, checkLimits, metered } from './verify-limits.js';
import { ifSupported, isAnswerable, noteReading, refuseLone, writtenQueries } from './verify-queries.js';
import { explained, traceOf } from './verify-trace.js';

export type * from '../../results/verify.js';

interface QueriedModel extends CircuitDoubts {
  readonly compiled: Compiled;
  readonly network: Network;
  readonly notices: Notice[];
}

function checkOptions({ engine = 'auto', search = 'auto', draw = 'model' }: VerifyOptions): void {
  const choices = [
    ['engine', engine, ['auto', ...ENGINE_NAMES]],
    ['search', search, ['auto', 'bfs', 'dfs']],
    ['draw', draw, ['model', 'zones']],
  ] as const;
  for (const [option, value, known] of choices) {
    if ((known as readonly string[]).includes(value)) continue;
    throw new InputError(`--${option} ${value} is not known`, {
      hint: suggest(value, known, `Choose from ${known.join(', ')}.`),
    });
  }
}

async function subjectOf(
  options: VerifyOptions,
  inputs: Inputs,
  queries: readonly QuerySyntax[],
): Promise<QueriedModel> {
  if (inputs.model === null || inputs.netlists.length > 0) {
    return (await import('./verify-circuit.js')).inEnvironment(
      { ...options, netlists: inputs.netlists },
      inputs.model,
      queries,
    );
  }
  const compiled = compileModel(inputs.model);
  return { compiled, network: withinStack(() => new Network(compiled.model)), notices: [] };
}

async function resultOf(
  query: Query,
  network: Network,
  allowance: Allowance,
  options: VerifyOptions,
): Promise<QueryResult> {
  const { limits, stats } = metered(allowance, options);
  const method: QueryMethod = {};
  try {
    const tell = (path: Path, question: Question): Pick<QueryResult, 'trace' | 'run'> => {
      needRoomForTrace(network, path.moves.length);
      const { trace, run } = traceOf(network, path, question);
      return { trace, run };
    };
    const result = await decide(query, options, { network, order: options.search ?? 'auto', limits }, method, tell);
    return { query: query.text, ...result, ...method, stats: stats() };
  } catch (error) {
    const reason = shortageIn(error);
    if (reason === undefined) throw explained(error, network);
    return { query: query.text, verdict: 'unknown', reason, trace: null, ...method, stats: stats() };
  }
}

async function checksOf(options: VerifyOptions, doubts: Notices): Promise<ReadyChecks> {
  const labels = options.labels?.flatMap((list) => list.split(',')).map((label) => label.trim()) ?? [];
  if (labels.includes('')) throw new InputError('--labels has an empty name in it');
  const inputs = await readInputs(options.models, options.define);
  if (options.abstraction?.length && inputs.netlists.length === 0)
    throw new InputError('--abstraction is for a netlist, and none was given');
  const all = writtenQueries(options, inputs, labels.length > 0);
  const written = all.filter(isAnswerable);
  noteReading(inputs.model, written, doubts);
  if (inputs.promela) {
    const { promelaChecks } = await import('./promela.js');
    for (const query of all) if (!isAnswerable(query)) throw query.error;
    return promelaChecks(inputs.promela, { written, labels, netlists: inputs.netlists }, options, doubts);
  }
  const { accept, nonProgress, claim, skipClaims } = options;
  if (accept || nonProgress || claim?.length || skipClaims) {
    const hint = 'For other models, ask --query "accepting: p" or --query "progress: p".';
    throw new InputError('--accept, --non-progress, --claim and --skip-claims are for Promela models', { hint });
  }
  const { compiled, network, notices, ...circuitDoubts } = await subjectOf(options, inputs, written);
  const lowered = (syntax: QuerySyntax): Query =>
    withinStack(() => queryOf(syntax, compiled, options.divergent ?? false));
  const queries = all.map((one) => (isAnswerable(one) ? ifSupported(one.text, () => lowered(one)) : one));
  if (labels.length > 0) queries.push(labelQuery(labels, compiled));
  if (queries.length === 0) queries.push(EXPLORATION);
  refuseLone(queries);
  for (const query of queries.filter(isAnswerable)) await checkEngine(options, query, network);
  const runs = queries.map(
    (query) => async (allowance: Allowance) =>
      isAnswerable(query) ? resultOf(query, network, allowance, options) : query.result,
  );
  return { notices, ...circuitDoubts, runs, drawn: () => network };
}

async function verified(options: VerifyOptions): Promise<VerifyReport> {
  checkOptions(options);
  checkLimits(options);
  if (options.observer !== undefined && !options.slice) throw new InputError('--observer needs --slice');
  const doubts = new Notices(options);
  const allowance = allowanceOf(options);
  const { notices, runs, drawn, ...circuitDoubts } = await checksOf(options, doubts);
  const results: QueryResult[] = [];
  for (const run of runs) {
    const result = await run(allowance);
    if (result.caveat) doubts.add('vacuous', `${result.query}: ${result.caveat}.`);
    results.push(forTheDesign(result, circuitDoubts));
  }
  const report: VerifyReport = { schema: 1, queries: results, notices: [...notices, ...doubts.list()] };
  if (!options.draw) return report;
  const [{ draw }, network] = [await import('../../verify/draw.js'), drawn()];
  const drawing = await draw(network, options.draw, new Limits(allowance)).catch((error: unknown) => {
    throw explained(error, network);
  });
  return { ...report, drawing };
}

/**
 * Checks the queries of a model, one after another. Running out of time or memory leaves a query unknown.
 * Bad input throws an `InputError`, and so does a run on which a value leaves its range.
 */
export const verify = (options: VerifyOptions): Promise<VerifyReport> =>
  withProvenance('verify', options, () => verified(options));
