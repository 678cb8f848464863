import type { CommandModule } from 'yargs';
import { OUTPUT, text, toAnalyzeOptions, withWorkOptions } from './analysis-options.js';
import { many, one } from './arguments.js';
import { withDesignOptions } from './design-options.js';
import { toRunningOptions, withLifeOptions } from './running-options.js';

export const signoffCommand: CommandModule = {
  command: 'signoff <netlists..>',
  describe: 'Can any clock, reset or crossing glitch? Exits with 1 if one can, 3 if one is undecided',
  builder: (yargs) =>
    withWorkOptions(withLifeOptions(withDesignOptions(yargs)))
      .positional('netlists', {
        type: 'string',
        describe: 'Netlists, or a run of LibreLane or OpenLane, or its final folder',
      })
      .option('corner', {
        ...text,
        group: 'Delays:',
        describe: 'NAME=SDF: a corner, which is analysed apart (repeatable)',
      })
      .option('waivers', { ...text, group: 'Analysis:', describe: 'A CSV file: finding,reason' })
      .option('junit', { ...text, group: OUTPUT, describe: 'Also write the findings as JUnit XML' })
      .example('$0 signoff runs/latest --margin 10% --html signoff.html', 'Every corner of a LibreLane run')
      .example('$0 signoff top.v --liberty cells.lib --liberty-delays --clock clk=10', 'A netlist fresh from Yosys'),
  handler: async (argv) => {
    const options = {
      ...toAnalyzeOptions(argv),
      ...toRunningOptions(argv),
      corner: many(argv, 'corner'),
      waivers: one(argv, 'waivers'),
    };
    const [{ runSignoff }, { deliverer }, { attended }] = await Promise.all([
      import('../commands/signoff/run.js'),
      import('./deliver.js'),
      import('./attend.js'),
    ]);
    const deliver = deliverer(argv);
    const report = await attended(
      (cancelled, progress, onBegun) =>
        runSignoff(
          {
            ...options,
            cancelled,
            onProgress: ({ finished, nets, seconds }) => progress(`${finished} of ${nets} corners finished`, seconds),
          },
          undefined,
          onBegun,
        ),
      { isReading: true },
    );
    await deliver(report);
  },
};
