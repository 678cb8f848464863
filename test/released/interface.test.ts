// Whatever a release offered by name is still there.
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import yargs, { type Argv } from 'yargs';
import { z } from 'zod';
import { Notices } from '../../src/base/notices.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { parseProject } from '../../src/formats/project.js';
import { REPORT } from '../../src/formats/stored/report.js';
import { SIGNOFF } from '../../src/formats/stored/signoff.js';
import * as library from '../../src/index.js';
import { fixture, stored } from './support.js';

const RELEASES = [
  ['0.1.0', ''],
  ['0.2.0', '0.2.0/'],
].map(([version, folder]) => ({ version, folder, released: stored(`${folder}interface.json`) }));

/** The paths of all the fields that a JSON Schema describes. */
function fieldsOf(given, path = '', named = given.$defs): string[] {
  const schema = given.$ref ? named[given.$ref.split('/').at(-1)] : given;
  const own = Object.entries(schema.properties ?? {}).flatMap(([key, value]) => [
    path + key,
    ...fieldsOf(value, `${path}${key}.`, named),
  ]);
  const within = [schema.anyOf, schema.oneOf, schema.allOf, schema.prefixItems, schema.items].flat().filter(Boolean);
  return [...own, ...within.flatMap((part) => fieldsOf(part, path, named))];
}

describe.each(RELEASES)('the library of $version', ({ folder, released }) => {
  it('exports its functions', () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(released.functions));
  });

  it('compiles a program that was written against it', () => {
    const program = ts.createProgram([fixture(`${folder}program.ts`)], {
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.NodeNext,
      types: [],
      strict: true,
      skipLibCheck: true,
    });
    const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(fixture(`${folder}program.ts`)));
    expect(ts.formatDiagnostics(faults, ts.createCompilerHost({}))).toBe('');
  });

  it('describes each field of its reports', () => {
    const missing = (schema, before: string[] = []): string[] => {
      const fields = fieldsOf(z.toJSONSchema(schema, { io: 'input' }));
      return before.filter((field) => !fields.includes(field));
    };
    expect([...missing(REPORT, released.reportFields), ...missing(SIGNOFF, released.signoffFields)]).toEqual([]);
  });
});

describe.each(RELEASES)('the command line of $version', ({ released }) => {
  it.each<[string, string[]]>(Object.entries(released.commands))('has each flag and choice of %s', (name, flags) => {
    const parser = yargs([]);
    const declare = COMMANDS.find(({ command }) => String(command).split(' ')[0] === name)?.builder;
    (declare as (parser: Argv) => Argv)(parser);
    const { key, boolean, choices, demandedOptions } = parser.getOptions();
    for (const flag of flags) {
      const [, option, takesValue, listed] = /^--([\w-]+)(=?)([^!]*)/.exec(flag) ?? [];
      expect(key, flag).toHaveProperty([option]);
      expect(boolean.includes(option), flag).toBe(!takesValue);
      if (listed && choices[option]) expect(choices[option], flag).toEqual(expect.arrayContaining(listed.split('|')));
    }
    const required = Object.keys(demandedOptions);
    expect(required.filter((option) => !flags.some((flag) => new RegExp(`^--${option}=.*!$`).test(flag)))).toEqual([]);
  });

  it('reads each key of a project file', () => {
    const text = JSON.stringify(Object.fromEntries(released.projectKeys.map((key: string) => [key, '1'])));
    expect([...parseProject({ file: 'gatetime.json', text }).keys()]).toEqual(released.projectKeys);
  });

  it('knows each notice code', () => {
    expect(() => new Notices({ silence: released.noticeCodes, fatal: released.noticeCodes })).not.toThrow();
  });
});

describe('the released engines', () => {
  it.each(['auto', 'zones', 'merge', 'events', 'darts', 'bdd', 'backward', 'regions', 'bitstate'])(
    'verify with --engine %s',
    async (engine) => {
      const { queries } = await library.verify({
        models: [fixture('inputs/lamp.xta')],
        query: ['E<> Lamp.on'],
        engine,
      });
      expect(queries[0].verdict).toBe('holds');
    },
  );
});
