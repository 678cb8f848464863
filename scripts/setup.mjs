// Installs the dependencies if they are missing or out of date, and builds if the source is newer than the build.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Their output goes to standard error, which leaves standard output to the job itself.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (changed('node_modules/.package-lock.json') < changed('package-lock.json'))
  run('npm ci --include=dev --no-audit --no-fund');
const built = changed('dist/cli/main.js');
if (readdirSync('src', { recursive: true }).some((file) => changed(join('src', file)) > built)) run('npm run build');
