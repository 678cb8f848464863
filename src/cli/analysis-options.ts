// The options that the analysing commands share, and their output.
import type { Argv } from 'yargs';
import type { AnalyzeOptions } from '../analysis/options.js';
import { InputError } from '../base/errors.js';
import type { Notice } from '../base/notices.js';
import type { TimeUnit } from '../base/time.js';
import { printNotices, toDesignOptions, withDesignOptions } from './design-options.js';

export type Arguments = Readonly<Record<string, unknown>>;

const ANALYSIS = 'Analysis:';
const OUTPUT = 'Output:';
const text = { type: 'string', requiresArg: true } as const;

export function withOutputOptions<T>(yargs: Argv<T>): Argv<T> {
  return yargs
    .option('format', {
      ...text,
      group: OUTPUT,
      choices: ['text', 'json'],
      describe: 'How to print the result (default text)',
    })
    .option('time-unit', {
      ...text,
      group: OUTPUT,
      choices: ['fs', 'ps', 'ns', 'us'],
      describe: 'The unit of printed times (default ns)',
    });
}

export function withWatch<T>(
  yargs: Argv<T>,
  describe = 'A net, pin or glob (repeatable); default: outputs and the pins of flip-flops',
): Argv<T> {
  return yargs.option('watch', { ...text, group: ANALYSIS, describe });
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
    .option('abstraction', {
      ...text,
      group: ANALYSIS,
      describe: 'MODULE=FILE: use what `abstract` printed for that module (repeatable)',
    })
    .option('budget', {
      ...text,
      group: ANALYSIS,
      describe: 'Seconds after which to report what is known (default 10)',
    })
    .option('seed', { ...text, group: ANALYSIS, describe: 'The seed of every random choice (default 1)' });
  return withOutputOptions(own).option('witness', {
    ...text,
    group: OUTPUT,
    describe: 'A folder for the runs behind the figures',
  });
}

export const many = (argv: Arguments, name: string): string[] => [argv[name] ?? []].flat().map(String);

export function one(argv: Arguments, name: string): string | undefined {
  const values = many(argv, name);
  if (values.length > 1) throw new InputError(`--${name} was given ${values.length} times, and takes one value`);
  return values[0];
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
  };
}

export function print<T extends { notices: readonly Notice[] }>(
  argv: Arguments,
  result: T,
  asText: (result: T) => string,
): void {
  printNotices(result.notices);
  process.stdout.write(one(argv, 'format') === 'json' ? `${JSON.stringify(result, null, 2)}\n` : asText(result));
}
