// The results of `verify` as text.
import type {
  ExtremeValue,
  ModelState,
  QueryResult,
  TraceShape,
  TraceStep,
  VerifyReport,
} from '../analysis/verify-types.js';
import { counted, page } from './words.js';

const REASONS: Readonly<Record<string, string>> = {
  time: 'the budget ran out',
  memory: 'memory ran out',
  interrupted: 'the search was interrupted',
  bitstate: 'the bit-state search found no run, and it may have missed one',
  range: 'the value is too large to work out',
};

export const ENDINGS: Readonly<Record<TraceShape['ending'], string>> = {
  reached: '',
  waits: 'Then time passes for ever.',
  stuck: 'Then no move is possible, now or later.',
  diverges: 'The loop can repeat for ever, and time grows without bound.',
  loops:
    'The loop can repeat for ever, perhaps within a bounded time. --divergent leaves out runs in which time stalls.',
};

const pairs = (values: Readonly<Record<string, number>>): string[] =>
  Object.entries(values).map(([name, value]) => `${name} = ${value}`);

/** The variables that a step has changed. */
export const changesOf = (before: ModelState, after: ModelState): string[] =>
  pairs(
    Object.fromEntries(Object.entries(after.variables).filter(([name, value]) => before.variables[name] !== value)),
  );

const stateText = ({ locations, variables }: ModelState): string =>
  [...Object.entries(locations).map(([process, location]) => `${process}.${location}`), ...pairs(variables)].join(', ');

export function traceLines(trace: readonly TraceStep[], { start, loop, ending }: TraceShape): string[] {
  const width = trace.reduce((most, { time, delay }) => Math.max(most, `${time}`.length, `${delay}`.length), 5);
  const row = (time: number | string, delay: number | string, text: string): string =>
    `  ${`${time}`.padStart(width)}  ${`${delay}`.padStart(width)}  ${text}`;
  const last = trace.at(-1) ?? start;
  return [
    row('time', 'delay', 'step'),
    row(0, '', `start in ${stateText(start)}`),
    ...trace.flatMap((step, index) => {
      const changes = changesOf(index > 0 ? trace[index - 1] : start, step).join(', ');
      const line = row(step.time, step.delay, (step.transition ?? 'wait') + (changes && `  {${changes}}`));
      return index === loop ? [row('', '', 'loop:'), line] : [line];
    }),
    row('', '', `end in ${[stateText(last), ...pairs(last.clocks)].join(', ')}`),
    ...(ENDINGS[ending] ? [`  ${ENDINGS[ending]}`] : []),
  ];
}

function valueText({ expression, value, attained }: ExtremeValue): string {
  if (value === null) return `${expression}: no reachable state meets the condition`;
  return `${expression}: ${value}${attained || value === 'unbounded' ? '' : ', which runs approach and never reach'}`;
}

export function headline({ query, verdict }: QueryResult): string {
  if (query !== null) return `${verdict}: ${query}`;
  return verdict === 'holds' ? 'explored the whole state space' : 'unknown: explored a part of the state space';
}

export function detailsOf({ reason, values = [], stats: { stored, visited, seconds } }: QueryResult): string[] {
  return [
    ...(reason ? [REASONS[reason] ?? reason] : []),
    ...values.map(valueText),
    `${counted(stored, 'state')} stored, ${visited.toLocaleString('en-US')} visited, ${seconds.toFixed(2)} s`,
  ];
}

export function formatVerification({ queries }: VerifyReport): string {
  return page(
    queries.map((result) => [
      headline(result),
      ...detailsOf(result).map((line) => `  ${line}`),
      ...(result.trace && result.run ? traceLines(result.trace, result.run) : []),
    ]),
  );
}
