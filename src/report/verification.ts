// The results of `verify` as text.

import type { ExtremeValue, QueryResult, VerifyReport, VerifyStats } from '../results/verify.js';
import { provenanceSection } from './provenance.js';
import { traceLines } from './story.js';
import { counted, page } from './words.js';

const REASONS: Readonly<Record<string, string>> = {
  time: 'the budget ran out',
  memory: 'memory ran out',
  interrupted: 'the search was interrupted',
  bitstate: 'the bit-state search found no run, and it may have missed one',
  'narrow-pulse':
    'no run says otherwise, but the automata of the circuit may filter a narrow pulse that its wires pass',
  abstraction: 'this rests on a run of a stored abstraction, which the design may lack',
  range: 'the value is too large to work out',
};

export const reasonText = (reason: string): string => REASONS[reason] ?? reason;

export const statsText = ({ stored, visited, seconds }: VerifyStats): string =>
  `${counted(stored, 'state')} stored, ${visited.toLocaleString('en-US')} visited, ${seconds.toFixed(2)} s`;

function valueText({ expression, value, attained }: ExtremeValue): string {
  if (value === null) return `${expression}: no reachable state meets the condition`;
  return `${expression}: ${value}${attained || value === 'unbounded' ? '' : ', which runs approach and never reach'}`;
}

export function headline({ query, verdict }: QueryResult): string {
  if (query !== null) return `${verdict}: ${query}`;
  return verdict === 'holds' ? 'explored the whole state space' : 'unknown: explored a part of the state space';
}

export function detailsOf(result: QueryResult): string[] {
  const { reason, cause, caveat, values = [], reductions = [], failures = [], engine, because } = result;
  if (cause) return [cause];
  return [
    ...failures.map(({ file, line, message }) => `${file}:${line}: ${message}`),
    ...(reason ? [reasonText(reason)] : []),
    ...(caveat ? [caveat] : []),
    ...values.map(valueText),
    ...reductions,
    ...(because ? [`engine ${engine}, because ${because}`] : []),
    statsText(result.stats),
  ];
}

export function formatVerification({ queries, provenance }: VerifyReport): string {
  return page([
    ...queries.map((result) => [
      headline(result),
      ...detailsOf(result).map((line) => `  ${line}`),
      ...(result.trace && result.run ? traceLines(result.trace, result.run) : []),
    ]),
    provenanceSection(provenance),
  ]);
}
