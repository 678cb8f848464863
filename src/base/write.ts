// Writes files whole or not at all.
import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from './errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'a file stands where a folder is needed',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Lets `write` make a draft for each of some targets in one folder. Once all are there, each is moved into place. */
export function replace(targets: readonly string[], write: (draft: string, index: number) => void): void {
  const scratch = mkdtempSync(join(dirname(resolve(targets[0])), '.gatetime-'));
  try {
    for (const index of targets.keys()) write(join(scratch, `${index}`), index);
    for (const [index, target] of targets.entries()) renameSync(join(scratch, `${index}`), target);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Turns an error of the file system into one for the user, which opens with `failure`. */
export function writing(failure: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`${failure}: ${CAUSES[code] ?? message}`) : error;
  }
}
