// The commands, and the overview of them that `gatetime --help` prints.
import type { CommandModule } from 'yargs';
import { abstractCommand } from './abstract.js';
import { analyzeCommand, hazardsCommand, timingCommand } from './analyze.js';
import { checkCommand } from './check.js';
import { exportCommand } from './export.js';
import { inspectCommand } from './inspect.js';
import { mergeCommand } from './merge.js';
import { withProject } from './project.js';
import { refinesCommand } from './refines.js';
import { replayCommand } from './replay.js';
import { signoffCommand } from './signoff.js';
import { verifyCommand } from './verify.js';

export const USAGE =
  'gatetime <command> [options]\n\nTiming and glitches of gate-level circuits, for every delay in the intervals.';

/** These check their destinations in `deliverer`, which knows what a report is called inside a folder. */
const WITH_REPORT = [signoffCommand, analyzeCommand, timingCommand, hazardsCommand, checkCommand, mergeCommand];

function guarded(command: CommandModule): CommandModule {
  if (WITH_REPORT.includes(command)) return command;
  return {
    ...command,
    handler: async (argv) => {
      (await import('./destinations.js')).checkDestinations(argv);
      await command.handler(argv);
    },
  };
}

export const COMMANDS: CommandModule[] = [
  ...[
    signoffCommand,
    inspectCommand,
    analyzeCommand,
    timingCommand,
    hazardsCommand,
    checkCommand,
    replayCommand,
    abstractCommand,
    exportCommand,
  ]
    .map(guarded)
    .map(withProject),
  ...[verifyCommand, refinesCommand, mergeCommand].map(guarded),
];

export const COMPLETION = {
  command: 'completion',
  describe: 'Print a script that completes commands and options in bash or zsh',
};

export const EXAMPLES: [line: string, meaning: string][] = [
  [
    'gatetime signoff top.v --liberty cells.lib --sdf top.sdf --sdc top.sdc',
    'Can any clock, reset or crossing glitch?',
  ],
  ['gatetime hazards top.v --liberty cells.lib --sdf top.sdf', 'Which outputs, clocks and resets can glitch?'],
  ['gatetime check --project top.json --junit check.xml', 'Check properties in CI'],
  ['gatetime analyze --help', 'The options of one command'],
];

/** Written here because loading the parser and its layout code takes longer than starting Node. */
export function overview(): string {
  const commands = [...COMMANDS, COMPLETION].map(
    ({ command, describe }) => `  gatetime ${String(command).split(' ')[0].padEnd(12)}${describe}\n`,
  );
  const examples = EXAMPLES.map(([line, meaning]) => `  ${line}\n      ${meaning}\n`);
  const options = '  --help     Show help\n  --version  Show version number\n';
  return `${USAGE}\n\nCommands:\n${commands.join('')}\nOptions:\n${options}\nExamples:\n${examples.join('')}`;
}
