import type { CommandModule } from 'yargs';
import type { ExportOptions } from '../commands/blocks/export.js';
import { ABSTRACTION_OPTION, many, one } from './arguments.js';
import { printNotices, toDesignOptions, withDesignOptions } from './design-options.js';
import { writeOutput } from './output.js';
import { toRunningOptions, withRunningOptions } from './running-options.js';

export const exportCommand: CommandModule = {
  command: 'export <netlists..>',
  describe: 'Write the circuit as a network of timed automata, for another tool',
  builder: (yargs) =>
    withRunningOptions(withDesignOptions(yargs))
      .option('to', { choices: ['tchecker', 'uppaal', 'if', 'kronos'], demandOption: true, describe: 'The language' })
      .option('watch', {
        type: 'string',
        requiresArg: true,
        describe: 'A net, pin or glob whose cone is exported (repeatable); by default outputs and flip-flop inputs',
      })
      .option('abstraction', ABSTRACTION_OPTION)
      .option('aligned', { type: 'boolean', describe: 'Start every domain at time 0, not at any offset' })
      .option('any-input', { type: 'boolean', describe: 'Let the inputs make any edges at any times, as for refines' })
      .option('output', {
        type: 'string',
        requiresArg: true,
        describe: 'The file to write, or for KRONOS a new folder; by default standard output',
      })
      .example(
        '$0 export netlists/paper.bench --delays netlists/paper.delays.csv --to tchecker',
        'A model for tck-reach',
      ),
  handler: async (argv) => {
    const options = {
      ...toDesignOptions(argv),
      ...toRunningOptions(argv),
      to: one(argv, 'to') as ExportOptions['to'],
      watch: many(argv, 'watch'),
      abstraction: many(argv, 'abstraction'),
      aligned: Boolean(argv.aligned),
      anyInput: Boolean(argv['any-input']),
    };
    const output = one(argv, 'output');
    const { exportNetwork } = await import('../commands/blocks/export.js');
    const { files, notices } = await exportNetwork(options);
    printNotices(notices);
    writeOutput(output, files);
  },
};
