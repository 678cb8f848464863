import type { CommandModule } from 'yargs';
import { InputError } from '../base/errors.js';
import type { AbstractionFormat, AbstractOptions } from '../commands/blocks/abstract.js';
import { slugOf } from '../formats/automata/text.js';
import { ABSTRACTION_OPTION, many, one } from './arguments.js';
import { printNotices, toDesignOptions, withDesignOptions } from './design-options.js';
import { writeOutput } from './output.js';

const EXTENSIONS: Record<AbstractionFormat, string> = {
  json: 'json',
  aut: 'aut',
  dot: 'dot',
  svg: 'svg',
  tchecker: 'tck',
  uppaal: 'xml',
};

/** They are parsed only to be refused with a reason. */
const ON_INPUTS = ['sdc', 'assume', 'max-changes', 'async', 'related'];

const text = { type: 'string', requiresArg: true } as const;

export const abstractCommand: CommandModule = {
  command: 'abstract <netlists..>',
  describe: 'Make a model that stands for a block under any input',
  builder: (yargs) => {
    withDesignOptions(yargs);
    for (const name of ON_INPUTS) yargs.hide(name);
    return yargs
      .option('to', {
        ...text,
        choices: Object.keys(EXTENSIONS),
        describe: 'The format (default json, which --abstraction reads)',
      })
      .option('format', { ...text, choices: ['json'], hidden: true })
      .option('form', {
        ...text,
        choices: ['automaton', 'coarse'],
        describe: 'Every order of edges, or logic and windows (default: the automaton if it is small)',
      })
      .option('abstraction', ABSTRACTION_OPTION)
      .option('stimulus', {
        ...text,
        describe: 'A CSV file that holds inputs or limits their edges; the rest do anything',
      })
      .option('max-events', {
        ...text,
        describe: 'The most input edges alive at once (default: as many as keep it small)',
      })
      .option('minimise', {
        ...text,
        choices: ['rigid', 'bisimulation'],
        describe: 'Which states to merge (default rigid)',
      })
      .option('budget', { ...text, describe: 'Seconds after which to give up (default 60)' })
      .option('output', { ...text, describe: 'The file to write; by default standard output' })
      .example('$0 abstract netlists/full-adder.v --output adder.json', 'For --abstraction full_adder=adder.json')
      .example('$0 abstract netlists/ripple4.v --abstraction full_adder=adder.json', 'One level up');
  },
  handler: async (argv) => {
    const [maxEvents, budget] = ['max-events', 'budget'].map((name) => {
      const value = one(argv, name);
      return value === undefined ? undefined : Number(value.trim() || Number.NaN);
    });
    const to = (one(argv, 'to') ?? 'json') as AbstractionFormat;
    if (one(argv, 'format') && to !== 'json') throw new InputError(`--format json and --to ${to} ask for two forms`);
    const minimise = one(argv, 'minimise') as AbstractOptions['minimise'];
    const output = one(argv, 'output');
    const { abstract, formatAbstraction } = await import('../commands/blocks/abstract.js');
    const options = { ...toDesignOptions(argv), abstraction: many(argv, 'abstraction'), maxEvents, minimise, budget };
    // The other formats are those of automata.
    const showsAutomaton = to !== 'json' && options.stimulus === undefined && options.abstraction.length === 0;
    const form = (one(argv, 'form') ?? (showsAutomaton ? 'automaton' : undefined)) as AbstractOptions['form'];
    const abstraction = await abstract({ ...options, form });
    const name = `${slugOf(abstraction.design)}.${EXTENSIONS[to]}`;
    printNotices(abstraction.notices);
    writeOutput(output, [{ name, text: await formatAbstraction(abstraction, to) }]);
  },
};
