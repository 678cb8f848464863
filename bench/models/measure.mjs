// Runs `verify` on a model that a benchmark has written.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/**
 * The result of the first query, from a process of its own, with its `stats` spread into it.
 * @param model The lines of a `.tck` or an `.xta` file.
 */
export function verified(model, ...args) {
  const folder = mkdtempSync(join(tmpdir(), 'gatetime-bench-'));
  try {
    const file = join(folder, 'model');
    writeFileSync(file, `${model.join('\n')}\n`);
    const command = [CLI, 'verify', file, ...args, '--format', 'json'];
    const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 1 << 30 });
    if (stdout === '') throw new Error(`gatetime verify ${args.join(' ')}\n${stderr}`);
    const [result] = JSON.parse(stdout).queries;
    return { ...result, ...result.stats };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
