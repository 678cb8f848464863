// The options that the analysing commands share, and their output.

import type { Argv } from 'yargs';
import { InputError } from '../base/errors.js';
import type { TimeUnit } from '../base/time.js';
import type { AnalyzeOptions } from '../commands/options.js';
import { ABSTRACTION_OPTION, type Arguments, many, one } from './arguments.js';
import { toDesignOptions, withDesignOptions } from './design-options.js';

const ANALYSIS = 'Analysis:';
export const OUTPUT = 'Output:';
export const text = { type: 'string', requiresArg: true } as const;

export function withFormat<T>(yargs: Argv<T>, choices: readonly string[]): Argv<T> {
  return yargs
    .option('format', { ...text, group: OUTPUT, choices, describe: 'How to print the result (default text)' })
    .option('output', { ...text, group: OUTPUT, describe: 'Print it to this file, whole or not at all' });
}

export function withTimeUnit<T>(yargs: Argv<T>): Argv<T> {
  const choices = ['fs', 'ps', 'ns', 'us'];
  return yargs.option('time-unit', {
    ...text,
    group: OUTPUT,
    choices,
    describe: 'The unit of printed times (default ns)',
  });
}

export function withReportOptions<T>(yargs: Argv<T>): Argv<T> {
  return withFormat(yargs, ['text', 'json', 'csv']).option('html', {
    ...text,
    group: OUTPUT,
    describe: 'Also write the report as one page that works offline',
  });
}

export function withCheckOptions<T>(yargs: Argv<T>): Argv<T> {
  return yargs
    .option('junit', { ...text, group: OUTPUT, describe: 'Also write the properties as JUnit XML' })
    .option('baseline', {
      ...text,
      group: OUTPUT,
      describe: 'The JSON of an earlier check: fail only on what got worse',
    });
}

export function withWatch<T>(
  yargs: Argv<T>,
  describe = 'A net, pin or glob (repeatable); default: outputs and the pins of flip-flops',
): Argv<T> {
  return yargs.option('watch', { ...text, group: ANALYSIS, describe });
}

/** How long the work may take, who does it, and where its results go. */
export function withWorkOptions<T>(yargs: Argv<T>): Argv<T> {
  const own = yargs
    .option('budget', {
      ...text,
      group: ANALYSIS,
      describe: 'Seconds after which to report what is known (default 10)',
    })
    .option('jobs', {
      ...text,
      group: ANALYSIS,
      describe: 'Worker threads (default auto: one for each core, where that pays)',
    })
    .option('shard', { ...text, group: ANALYSIS, describe: 'I/N: do share I of N, for `merge` to join' });
  return withTimeUnit(withReportOptions(own)).option('witness', {
    ...text,
    group: OUTPUT,
    describe: 'A folder for the runs behind the figures: JSON, VCD and test bench',
  });
}

export function withAnalysisOptions<T>(yargs: Argv<T>): Argv<T> {
  const own = withDesignOptions(yargs)
    .option('engine', {
      ...text,
      group: ANALYSIS,
      choices: ['auto', 'exact', 'staged'],
      describe: 'Which engines to use (default auto: all)',
    })
    .option('stage-size', { ...text, group: ANALYSIS, describe: 'The most gates in a stage' })
    .option('abstraction', { ...ABSTRACTION_OPTION, group: ANALYSIS })
    .option('seed', { ...text, group: ANALYSIS, describe: 'The seed of every random choice (default 1)' });
  return withWorkOptions(own).option('max-witnesses', {
    ...text,
    group: OUTPUT,
    describe: 'The most runs to write there, the most important first (default 2000)',
  });
}

function numberOf(argv: Arguments, name: string): number | undefined {
  const value = one(argv, name);
  if (value !== undefined && (value.trim() === '' || Number.isNaN(Number(value))))
    throw new InputError(`--${name} ${value} is not a number`);
  return value === undefined ? undefined : Number(value);
}

export function toAnalyzeOptions(argv: Arguments): AnalyzeOptions {
  one(argv, 'format');
  return {
    ...toDesignOptions(argv),
    watch: many(argv, 'watch'),
    abstraction: many(argv, 'abstraction'),
    engine: one(argv, 'engine') as AnalyzeOptions['engine'],
    stageSize: numberOf(argv, 'stage-size'),
    budget: numberOf(argv, 'budget'),
    seed: numberOf(argv, 'seed'),
    timeUnit: one(argv, 'time-unit') as TimeUnit | undefined,
    witness: one(argv, 'witness'),
    maxWitnesses: numberOf(argv, 'max-witnesses'),
    jobs: (one(argv, 'jobs') ?? 'auto') === 'auto' ? 'auto' : numberOf(argv, 'jobs'),
    shard: one(argv, 'shard'),
    pictures: one(argv, 'html') !== undefined,
  };
}
