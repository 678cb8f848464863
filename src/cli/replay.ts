import type { CommandModule } from 'yargs';
import { one, print, toAnalyzeOptions, withOutputOptions, withWatch } from './analysis-options.js';
import { withDesignOptions } from './design-options.js';

export const replayCommand: CommandModule = {
  command: 'replay <netlists..>',
  describe: 'Is this witness a legal run? Exits with 1 if not',
  builder: (yargs) =>
    withOutputOptions(withWatch(withDesignOptions(yargs), 'A further net whose cone the run must cover (repeatable)'))
      .option('run', {
        type: 'string',
        requiresArg: true,
        demandOption: true,
        group: 'Analysis:',
        describe: 'The witness file',
      })
      .example('$0 replay top.v --liberty cells.lib --sdf top.sdf --run runs/rst_n.glitch.json', ''),
  handler: async (argv) => {
    const options = { ...toAnalyzeOptions(argv), run: one(argv, 'run') ?? '' };
    const [{ replay }, { formatReplay }] = await Promise.all([
      import('../analysis/replay.js'),
      import('../report/text.js'),
    ]);
    const result = await replay(options);
    process.exitCode = result.legal ? 0 : 1;
    print(argv, result, () => formatReplay(result, options.run));
  },
};
