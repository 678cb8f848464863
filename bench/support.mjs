// What the benchmarks share.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
export const SHARED = fileURLToPath(new URL('../../shared', import.meta.url));
export const NO_SHARED = existsSync(`${SHARED}/benchmarks`)
  ? null
  : 'Skipped: the circuits are in ../shared, which is absent.';

export const ISCAS = ['c432', 'c499', 'c880', 'c1355', 'c1908', 'c2670', 'c3540', 'c5315', 'c6288', 'c7552'];

/** The files of an ISCAS-85 circuit or a made one, and of one of its vector pairs. */
export function filesOf(name, pair) {
  const made = !ISCAS.includes(name);
  const stem = `${SHARED}/benchmarks/${made ? 'made' : 'iscas85'}/${name}`;
  const netlist = made ? `${stem}.bench` : `${SHARED}/data/iscas85/${name}.bench`;
  return {
    netlist,
    delays: `${stem}.delays.csv`,
    stimulus: pair === undefined ? undefined : `${stem}.pair${made ? '' : pair}.csv`,
  };
}

export function argumentsOf(name, pair) {
  const { netlist, delays, stimulus } = filesOf(name, pair);
  return [netlist, '--delays', delays, ...(stimulus ? ['--stimulus', stimulus] : [])];
}

/** Runs a command, by default on one job, in a process of its own. Returns its report, its whole time and its peak memory. */
export function gatetime(...args) {
  const hook = 'data:text/javascript,process.on("exit",()=>console.error("rss",process.resourceUsage().maxRSS))';
  const started = performance.now();
  const options = { encoding: 'utf8', maxBuffer: 1 << 30 };
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', hook, CLI, ...args, '--format', 'json', ...(args.includes('--jobs') ? [] : ['--jobs', '1'])],
    options,
  );
  const seconds = (performance.now() - started) / 1000;
  if (!stdout) throw new Error(`gatetime ${args.join(' ')}\n${stderr}`);
  const megabytes = Math.round(Number([...stderr.matchAll(/^rss (\d+)/gm)].at(-1)[1]) / 1024);
  return { ...JSON.parse(stdout), seconds, megabytes };
}

export const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;
export const gapOf = ({ proven, witnessed }) => (proven === witnessed ? 0 : proven / witnessed - 1);
export const isExact = ({ proven, witnessed }) => proven === witnessed;
export const shareOf = (items, test) => items.filter(test).length / items.length;
export const isDecided = ({ glitch }) => glitch.verdict !== 'unknown';

export function table(header, rows) {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export const grouped = (count) => count?.toLocaleString('en-US') ?? '–';

let scratch;

/** Writes some lines to a file that lasts as long as this process, and returns its path. */
export function saved(name, lines) {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'gatetime-bench-'));
    process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  writeFileSync(join(scratch, name), `${[lines].flat().join('\n')}\n`);
  return join(scratch, name);
}

/** What a command prints. Its status may be any but that of bad input. */
export function printed(...args) {
  const options = { encoding: 'utf8', maxBuffer: 1 << 30 };
  const { stdout, stderr, status } = spawnSync(process.execPath, [CLI, ...args], options);
  if (![0, 1, 3].includes(status)) throw new Error(`gatetime ${args.join(' ')}\n${stderr}`);
  return stdout;
}
