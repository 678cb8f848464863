#!/usr/bin/env node
// The command line. Each command loads its engines only when it runs, so that --help is quick.
import { readFileSync } from 'node:fs';
import { formatError, InputError } from '../base/errors.js';
import { COMMANDS, COMPLETION, EXAMPLES, overview, USAGE } from './commands.js';

const BAD_INPUT = 2;

function explain(error: unknown): string {
  if (error instanceof InputError) return formatError(error);
  const { message } = error as Error;
  return `gatetime stopped on an internal error: ${message}\nThis is a bug in gatetime, and no result of this run should be trusted.`;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no fault.
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`cannot write the result: ${error.message}\n`);
  process.exit(BAD_INPUT);
});

process.stderr.on('error', () => {
  // With nowhere to say so, the notices are lost and the result still counts.
});

async function parse(args: readonly string[]): Promise<void> {
  const { default: yargs } = await import('yargs');
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  await yargs(args)
    .scriptName('gatetime')
    .usage(USAGE)
    .parserConfiguration({ 'dot-notation': false, 'boolean-negation': false })
    .command(COMMANDS)
    .completion(COMPLETION.command, COMPLETION.describe)
    .example(EXAMPLES)
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .strict()
    .version(version)
    .detectLocale(false)
    .wrap(Math.min(120, process.stdout.columns ?? 120))
    .exitProcess(false)
    .fail((message, error) => {
      throw !error || error.name === 'YError'
        ? new InputError(message ?? error.message, { hint: 'See gatetime --help, or --help after a command.' })
        : error;
    })
    .parseAsync();
}

try {
  const args = process.argv.slice(2);
  if (args.length === 1 && args[0] === '--help') process.stdout.write(overview());
  else await parse(args);
} catch (error) {
  process.stderr.write(`${explain(error)}\n`);
  process.exitCode = BAD_INPUT;
}
