// Refuses, before any work is done, a result that could not be written or that would replace an input or another result.
import { existsSync, fstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { probe, writing } from '../base/write.js';
import { filesNamedBy } from '../formats/file-options.js';
import { identityOf, wasRead } from '../load/read-log.js';
import { type Arguments, many, one } from './arguments.js';

const OUTPUTS = ['output', 'html', 'junit', 'svg'];
/** `NET.LABEL.END`, where the label is a figure, a property or a check, which may have a number. */
const WITNESS_NAME =
  /^[\w-]+\.(first|last|glitch|narrowest|widest|replay|never|assume|(clock|reset|crossing)(-\d+)?|(no|min|max|one|settles|holds)-[\w-]+)(\.new)*\.(json|vcd|v)$/i;

/** With every link resolved, as far as the path exists. */
function realPath(path: string): string {
  const whole = resolve(path);
  return existsSync(whole) ? realpathSync(whole) : join(realPath(dirname(whole)), basename(whole));
}

function standardOutput(): string | undefined {
  const found = fstatSync(1, { bigint: true });
  return found.isFile() ? `${found.dev}:${found.ino}` : undefined;
}

/** @param names For each option that may name a folder, the name that its result takes inside one. */
export function checkDestinations(argv: Arguments, names: Readonly<Record<string, string>> = {}): void {
  const inputs = new Set(Object.keys(argv).flatMap((key) => filesNamedBy(key, many(argv, key)).map(identityOf)));
  const witness = one(argv, 'witness');
  const taken = new Map<string | undefined, string>();
  if ((one(argv, 'output') ?? '-') === '-') taken.set(standardOutput(), 'standard output');
  for (const option of OUTPUTS) {
    const given = one(argv, option);
    if (given === undefined || given === '-') continue;
    if (given === '') throw new InputError(`--${option} needs the name of a file`);
    writing(`${given}: cannot write there`, () => {
      const found = statSync(given, { throwIfNoEntry: false });
      // A pipe or a device is written to, not replaced.
      if (found && !found.isFile() && !found.isDirectory()) return;
      const target = realPath(found?.isDirectory() ? join(given, names[option] ?? `.${option}`) : given);
      const identity = identityOf(target);
      const refuse = (why: string): never => {
        throw new InputError(`--${option} ${given} would replace ${why}`, { hint: 'Name another file.' });
      };
      if (identity && (inputs.has(identity) || wasRead(target))) refuse('an input');
      const rival = taken.get(identity ?? target);
      if (rival) refuse(`what goes to ${rival}`);
      taken.set(identity ?? target, `--${option}`);
      if (witness !== undefined && dirname(target) === realPath(witness) && WITNESS_NAME.test(basename(target)))
        refuse('a witness');
      probe(target);
    });
  }
}
