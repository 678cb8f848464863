// `--project`: a file gives the options that the command line leaves out.
import { existsSync } from 'node:fs';
import type { Argv, CommandModule } from 'yargs';
import { InputError } from '../base/errors.js';
import { text } from './analysis-options.js';
import { many, one } from './arguments.js';

const USUAL = 'gatetime.json';
/** These mean something else to `replay` and `abstract` than to the analyses that a project describes. */
const NOT_FOR: Readonly<Record<string, readonly string[]>> = { replay: ['watch', 'witness'], abstract: ['budget'] };

interface Declared {
  getOptions(): { key: Record<string, boolean>; hiddenOptions: string[] };
}

async function fillIn(argv: Record<string, unknown>, takes: (option: string) => boolean): Promise<void> {
  const hasNetlists = (): boolean => many(argv, 'netlists').length > 0;
  const file = one(argv, 'project') ?? (!hasNetlists() && existsSync(USUAL) ? USUAL : undefined);
  if (file !== undefined) {
    const [{ parseProject }, { readSource }] = await Promise.all([
      import('../formats/project.js'),
      import('../load/files.js'),
    ]);
    for (const [option, values] of parseProject(readSource(file))) {
      if (values.length > 0 && takes(option) && many(argv, option).length === 0)
        argv[option] = values.length > 1 ? values : values[0];
    }
  }
  if (!hasNetlists())
    throw new InputError('no netlist was given', {
      hint: `Name one, or list "netlists" in ${USUAL} or a --project file.`,
    });
}

/** The command, with its netlists optional. It takes from a project only the options that it has. */
export function withProject({ command, builder, ...rest }: CommandModule): CommandModule {
  const [name] = String(command).split(' ');
  return {
    ...rest,
    command: `${name} [netlists..]`,
    builder: (yargs) => {
      (builder as (yargs: Argv) => Argv)(yargs);
      const { key, hiddenOptions } = (yargs as unknown as Declared).getOptions();
      const takes = (option: string): boolean =>
        option in key && !hiddenOptions.includes(option) && !NOT_FOR[name]?.includes(option);
      const describe = `A JSON file of options (default ${USUAL}, if no netlist is named)`;
      return yargs
        .option('project', { ...text, group: 'Design:', describe })
        .middleware((argv) => (argv.help || 'get-yargs-completions' in argv ? undefined : fillIn(argv, takes)), true);
    },
  };
}
