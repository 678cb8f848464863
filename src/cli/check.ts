import type { CommandModule } from 'yargs';
import type { CheckReport } from '../analysis/report.js';
import { one, print, toAnalyzeOptions, withAnalysisOptions } from './analysis-options.js';

export const checkCommand: CommandModule = {
  command: 'check <netlists..>',
  describe: 'Do these properties hold? Exits with 1 if one fails, 3 if one is undecided',
  builder: (yargs) =>
    withAnalysisOptions(yargs)
      .option('properties', {
        type: 'string',
        requiresArg: true,
        demandOption: true,
        group: 'Analysis:',
        describe: 'A CSV file: property,target,limit',
      })
      .example('$0 check top.v --liberty cells.lib --sdf top.sdf --properties top.csv', ''),
  handler: async (argv) => {
    const options = { ...toAnalyzeOptions(argv), properties: one(argv, 'properties') };
    const [{ inBackground }, { formatCheck }] = await Promise.all([
      import('./background.js'),
      import('../report/text.js'),
    ]);
    const report = await inBackground<CheckReport>('check', options);
    const some = (wanted: string): boolean => report.properties.some(({ verdict }) => verdict === wanted);
    process.exitCode = some('fails') ? 1 : some('unknown') ? 3 : 0;
    print(argv, report, formatCheck);
  },
};
