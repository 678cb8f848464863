// The values of an option, as yargs has collected them.
import { InputError } from '../base/errors.js';

export type Arguments = Readonly<Record<string, unknown>>;

export const many = (argv: Arguments, name: string): string[] => [argv[name] ?? []].flat().map(String);

export function one(argv: Arguments, name: string): string | undefined {
  const values = many(argv, name);
  if (values.length > 1) throw new InputError(`--${name} was given ${values.length} times, and takes one value`);
  return values[0];
}

/** Whether a switch is on, from the command line or from a project file. */
export function flag(argv: Arguments, name: string): true | undefined {
  const value = many(argv, name).at(-1) ?? 'false';
  if (value !== 'true' && value !== 'false') throw new InputError(`--${name} is true or false, not ${value}`);
  return value === 'true' || undefined;
}

export const ABSTRACTION_OPTION = {
  type: 'string',
  requiresArg: true,
  describe: 'MODULE=FILE: use what `abstract` printed for that module (repeatable)',
} as const;
