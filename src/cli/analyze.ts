// `analyze`, `timing` and `hazards`, which differ in what they ask and share one kind of report.
import type { CommandModule } from 'yargs';
import { OUTPUT, text, toAnalyzeOptions, withAnalysisOptions, withWatch } from './analysis-options.js';
import { type Arguments, flag, one } from './arguments.js';
import { toRunningOptions, withRunningOptions } from './running-options.js';

const run =
  (command: 'analyze' | 'timing' | 'hazards') =>
  async (argv: Arguments): Promise<void> => {
    const joint = flag(argv, 'joint') ?? (one(argv, 'to') === undefined ? undefined : true);
    const options = { ...toAnalyzeOptions(argv), ...toRunningOptions(argv), period: one(argv, 'period'), joint };
    const { analyse } = await import('./run.js');
    await analyse(command, options, argv);
  };

export const analyzeCommand: CommandModule = {
  command: 'analyze <netlists..>',
  describe: 'What can each net do, when does it settle, and can it glitch?',
  builder: (yargs) =>
    withWatch(withAnalysisOptions(yargs))
      .option('joint', {
        type: 'boolean',
        group: 'Analysis:',
        describe: 'Also give the orders in which the watched nets can move',
      })
      .option('to', {
        ...text,
        group: OUTPUT,
        choices: ['aut', 'dot', 'svg'],
        conflicts: 'format',
        describe: 'Print the graph of those orders in place of the report',
      })
      .example('$0 analyze top.v --liberty cells.lib --sdf top.sdf --margin 10%', 'Every output and flip-flop pin')
      .example('$0 analyze --project top.json --html top.html', 'The same from a project file, as a page')
      .example('$0 analyze --project top.json --watch req,ack --to svg', 'The orders in which two nets can move'),
  handler: run('analyze'),
};

export const timingCommand: CommandModule = {
  command: 'timing <netlists..>',
  describe: 'When does the design really settle, beside static timing?',
  builder: (yargs) =>
    withWatch(withAnalysisOptions(yargs))
      .option('period', {
        type: 'string',
        requiresArg: true,
        group: 'Analysis:',
        describe: "The clock period, for slack (default: the SDC's)",
      })
      .example('$0 timing top.v --liberty cells.lib --sdf top.sdf --period 10', 'True and static slack'),
  handler: run('timing'),
};

export const hazardsCommand: CommandModule = {
  command: 'hazards <netlists..>',
  describe: 'Which nets can glitch, how wide, and why are the others safe?',
  builder: (yargs) =>
    withWatch(withRunningOptions(withAnalysisOptions(yargs)))
      .example(
        '$0 hazards top.v --liberty cells.lib --sdf top.sdf --watch rst_n --witness runs',
        'One reset, with runs to replay',
      )
      .example('$0 hazards --running --sdc top.sdc --reset rst_n=0 --watch core_clk', 'One clock, from power-on'),
  handler: run('hazards'),
};
