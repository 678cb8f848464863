// Writes results to files, whole or not at all.
import {
  accessSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';

interface File {
  readonly name: string;
  readonly text: string;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'a file stands where a folder is needed',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Lets `write` make a draft beside the target, and moves it into place in one step. */
function replace(target: string, write: (draft: string) => void): void {
  const scratch = mkdtempSync(join(dirname(resolve(target)), '.gatetime-'));
  try {
    write(join(scratch, 'draft'));
    renameSync(join(scratch, 'draft'), target);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function writeFolder(folder: string, files: readonly File[]): void {
  // The files are composed as a set, so one left over from another export would change the network.
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new InputError(`${folder}: cannot write there: the folder is not empty`, {
      hint: 'Name a new or empty folder, so that no other file is taken for a part of this network.',
    });
  }
  replace(resolve(folder), (draft) => {
    mkdirSync(draft);
    for (const { name, text } of files) writeFileSync(join(draft, name), text);
  });
}

function writeFile(output: string, { name, text }: File): void {
  const found = statSync(output, { throwIfNoEntry: false });
  // A pipe or a device is written to, not replaced.
  if (found && !found.isFile() && !found.isDirectory()) writeFileSync(output, text);
  else
    replace(found?.isDirectory() ? join(output, name) : found ? realpathSync(output) : output, (draft) =>
      writeFileSync(draft, text),
    );
}

function writing(output: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`${output}: cannot write there: ${CAUSES[code] ?? message}`) : error;
  }
}

/** Finds a path that cannot be written before the work is done, and not after. */
export function checkOutput(output: string | undefined): void {
  if (output === undefined || output === '-' || existsSync(output)) return;
  writing(output, () => accessSync(`${dirname(resolve(output))}/`, constants.W_OK));
}

/** One file goes to `output`, or into it if that is a folder. Several make the folder `output`. */
export function writeOutput(output: string | undefined, files: readonly File[]): void {
  if (output !== undefined && output !== '-') {
    writing(output, () => (files.length > 1 ? writeFolder(output, files) : writeFile(output, files[0])));
    return;
  }
  const all = files.map(({ text }) => text).join('\n');
  // When the disk fills, the stream writes what fits and says nothing.
  if (fstatSync(1).isFile()) writing('standard output', () => writeFileSync(1, all));
  else process.stdout.write(all);
}
