import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of real designs and known answers beside the repository. Tests that need it skip without it. */
export const SHARED = fileURLToPath(new URL('../../../shared', import.meta.url));

export const hasShared = existsSync(join(SHARED, 'data'));

/** Whether a program of this name is on the PATH. */
export function hasProgram(name: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}
