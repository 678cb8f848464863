#!/usr/bin/env node
// The command line. Each command loads its engines only when it runs, so that --help is quick.
import { readFileSync } from 'node:fs';
import yargs from 'yargs';
import { formatError, InputError } from '../base/errors.js';
import { abstractCommand } from './abstract.js';
import { analyzeCommand, hazardsCommand, timingCommand } from './analyze.js';
import { checkCommand } from './check.js';
import { exportCommand } from './export.js';
import { inspectCommand } from './inspect.js';
import { mergeCommand } from './merge.js';
import { withProject } from './project.js';
import { replayCommand } from './replay.js';
import { verifyCommand } from './verify.js';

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

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

try {
  await yargs(process.argv.slice(2))
    .scriptName('gatetime')
    .usage('$0 <command> [options]\n\nTiming and glitches of gate-level circuits, for every delay in the intervals.')
    .parserConfiguration({ 'dot-notation': false, 'boolean-negation': false })
    .command(
      [
        inspectCommand,
        analyzeCommand,
        timingCommand,
        hazardsCommand,
        checkCommand,
        replayCommand,
        abstractCommand,
        exportCommand,
      ].map(withProject),
    )
    .command([verifyCommand, mergeCommand])
    .completion('completion', 'Print a script that completes commands and options in bash or zsh')
    .example('$0 hazards top.v --liberty cells.lib --sdf top.sdf', 'Which outputs, clocks and resets can glitch?')
    .example('$0 check --project top.json --junit check.xml', 'Check properties in CI')
    .example('$0 analyze --help', 'The options of one command')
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
} catch (error) {
  process.stderr.write(`${explain(error)}\n`);
  process.exitCode = BAD_INPUT;
}
