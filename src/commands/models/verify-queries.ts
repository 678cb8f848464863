// The queries that the user has written, and what there is to say about how they and the model are read.
import { InputError, lineOf } from '../../base/errors.js';
import type { Notices } from '../../base/notices.js';
import { isBlank, parseLtl, parseQuery, type QuerySyntax, queryText } from '../../formats/models/query.js';
import { type ModelSyntax, partsIn } from '../../formats/models/syntax.js';
import { snippetOf, Unsupported } from '../../formats/models/tokens.js';
import type { QueryResult } from '../../results/verify.js';
import type { VerifyOptions } from './options.js';
import type { Inputs } from './verify-files.js';

/** A query that asks for something which is not supported. It is unknown, and the others still run. */
class Unanswerable {
  constructor(
    readonly text: string,
    readonly error: Unsupported,
  ) {}

  get result(): QueryResult {
    const [query, cause] = [this.text, this.error.message];
    return {
      query,
      verdict: 'unknown',
      reason: 'unsupported',
      cause,
      trace: null,
      stats: { stored: 0, visited: 0, seconds: 0 },
    };
  }
}

export function ifSupported<T>(text: string, read: () => T): T | Unanswerable {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unsupported) return new Unanswerable(text, error);
    throw error;
  }
}

export const isAnswerable = <T>(query: T | Unanswerable): query is T => !(query instanceof Unanswerable);

/** If all that the command line asks is one such query, the command is a mistake. */
export function refuseLone(queries: readonly unknown[]): void {
  const [only] = queries;
  if (queries.length === 1 && only instanceof Unanswerable && only.error.at?.file.startsWith('--')) throw only.error;
}

export function writtenQueries(
  { query = [], ltl = [] }: VerifyOptions,
  { model, queries }: Inputs,
  hasLabels: boolean,
): (QuerySyntax | Unanswerable)[] {
  const typed = query.map((text) => snippetOf({ file: '--query', text }));
  if (typed.some(isBlank)) throw new InputError('--query is empty');
  const formulas = ltl.map((text) => snippetOf({ file: '--ltl', text }));
  if (formulas.some(isBlank)) throw new InputError('--ltl is empty');
  const filed = queries ?? (typed.length + formulas.length > 0 || hasLabels ? [] : (model?.queries ?? []));
  const plain = [...filed.filter((snippet) => !isBlank(snippet)), ...typed];
  return [
    ...plain.map((snippet) => ifSupported(queryText(snippet), () => parseQuery(snippet))),
    ...formulas.map(parseLtl),
  ];
}

/** Tells of each `not` that older versions of UPPAAL read otherwise, and of what matters only to games and statistics. */
export function noteReading(model: ModelSyntax | null, queries: readonly QuerySyntax[], notices: Notices): void {
  const passOver = (place: Parameters<typeof lineOf>[0], what: string): void =>
    notices.add(
      'passed-over',
      () => `${lineOf(place)}: ${what} matters only to games or statistics, and is passed over.`,
    );
  for (const part of partsIn([model?.declarations, queries])) {
    if ('event' in part) {
      if (part.uncontrollable) passOver(part.place, 'that an edge is uncontrollable');
    } else if (part.kind === 'not' && part.disputed) {
      const advice = 'Older versions of UPPAAL let it reach past the next operator; for that, write not (…).';
      notices.add('not-precedence', () => `${lineOf(part.place)}: not binds as tightly as ! does. ${advice}`);
    } else if ((part.kind as string) === 'statistical')
      passOver(part.place, 'a double or a hybrid clock that nothing reads');
  }
  for (const template of model?.declarations.filter((one) => one.kind === 'template') ?? [])
    for (const { stochastic, place } of template.locations) if (stochastic) passOver(place, 'an exponential rate');
}
