// `--project`: a file gives the options that the command line leaves out.
import { existsSync } from 'node:fs';
import type { Argv, CommandModule } from 'yargs';
import { InputError, positionOf } from '../base/errors.js';
import type { ProjectOption } from '../formats/project.js';
import { text } from './analysis-options.js';
import { many, one } from './arguments.js';
import { LIFE_OPTIONS } from './running-options.js';

const USUAL = 'gatetime.json';
/** These mean something else to `replay` and `abstract` than to the analyses that a project describes. */
const NOT_FOR: Readonly<Record<string, readonly string[]>> = {
  replay: ['watch', 'witness'],
  abstract: ['budget', 'stimulus', 'abstraction'],
};

interface DeclaredOptions {
  getOptions(): { key: Record<string, boolean>; hiddenOptions: string[] };
}

/** The options that the project file gave to this run. */
const filledIn = new Map<string, ProjectOption>();

/** An error that is about an option or a value from the project file, placed in that file. Any other stays as it is. */
export function blameProject(error: InputError): InputError {
  const { message, at, hint } = error;
  if (at) return error;
  const padded = ` ${message.replace(/[:,;"]?(\s|$)|"/g, ' ')} `;
  const namesOption = (option: string): boolean =>
    padded.includes(` --${option} `) || padded.includes(` Argument ${option} `);
  const namesValue = (value: string): boolean =>
    message.startsWith(`${value}: `)
      ? message.includes(': cannot ')
      : value !== 'true' && padded.includes(` ${value} `);
  const options = [...filledIn];
  const [, given] =
    options.find(([option]) => namesOption(option)) ??
    options.find(([, { values }]) => values.some((value) => [value, ...value.split(/[,=]/)].some(namesValue))) ??
    [];
  return given ? new InputError(message, { at: positionOf(given.place), hint }) : error;
}

async function fillIn(argv: Record<string, unknown>, takes: (option: string) => boolean): Promise<void> {
  const hasNetlists = (): boolean => many(argv, 'netlists').length > 0;
  const file = one(argv, 'project') ?? (!hasNetlists() && existsSync(USUAL) ? USUAL : undefined);
  if (file !== undefined) {
    const [{ parseProject }, { readSource }] = await Promise.all([
      import('../formats/project.js'),
      import('../load/files.js'),
    ]);
    const project = parseProject(readSource(file));
    const running = many(argv, 'running').at(-1) ?? project.get('running')?.values[0];
    // One file serves `signoff` and the commands of one step, which would refuse what it says of a running design.
    for (const option of takes('running') && running !== 'true' ? LIFE_OPTIONS : []) project.delete(option);
    for (const [option, given] of project) {
      const { values } = given;
      if (values.length === 0 || !takes(option) || many(argv, option).length > 0) continue;
      argv[option] = values.length > 1 ? values : values[0];
      filledIn.set(option, given);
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
      const { key, hiddenOptions } = (yargs as unknown as DeclaredOptions).getOptions();
      const takes = (option: string): boolean =>
        option in key && !hiddenOptions.includes(option) && !NOT_FOR[name]?.includes(option);
      const describe = `A JSON file of options (default ${USUAL}, if no netlist is named)`;
      return yargs
        .option('project', { ...text, group: 'Design:', describe })
        .middleware((argv) => (argv.help || 'get-yargs-completions' in argv ? undefined : fillIn(argv, takes)), true);
    },
  };
}
