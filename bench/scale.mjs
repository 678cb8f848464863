// A chip of 100,000 routed cells, and a chain of 3,000 gates with every net an output. All the parts together take
// about twelve minutes, and `npm run bench -- scale:jobs` runs one.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, gapOf, gatetime, isDecided, isExact, percent, SHARED, saved, shareOf, table } from './support.mjs';

const MAKER = `${SHARED}/benchmarks/make-chip.mjs`;
const BUDGET = 60;
const CHAIN = 3000;

const start = (...args) => spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' });

async function secondsOf(...children) {
  const started = performance.now();
  await Promise.all(children.map((child) => once(child, 'exit')));
  return (performance.now() - started) / 1000;
}

const designOf = async (name, args) => ({ name, args, reading: await secondsOf(start('inspect', ...args)) });

/** A table with a row for each run, which is a command, a budget and a number of jobs. */
function figuresOf({ name, args, reading }, runs) {
  const rows = runs.map(([command, budget, jobs]) => {
    const report = gatetime(command, ...args, '--budget', String(budget), '--jobs', String(jobs));
    const { nets, settle, stats, seconds, megabytes } = report;
    const data = nets.filter(({ role }) => role === 'data' || role === 'output');
    const figures = settle
      ? [
          '-',
          nets.filter(({ lastEdge }) => lastEdge.proven !== null && lastEdge.witnessed === null).length,
          percent(shareOf(nets, ({ lastEdge }) => isExact(lastEdge))),
          settle.witnessed === null ? '-' : percent(gapOf(settle)),
        ]
      : [percent(shareOf(data, isDecided)), '-', '-', '-'];
    const times = [reading, seconds, reading + 1.1 * budget + 1].map((time) => time.toFixed(1));
    return [name, `\`${command}\``, budget, stats.jobs, ...times, ...figures, megabytes];
  });
  const head = ['Design', 'Command', 'Budget (s)', 'Jobs', 'Reading (s)', 'In all (s)', 'Allowed (s)'];
  const figures = ['Data pins and outputs decided', 'Pins that may move and have no run', 'Last edge exact'];
  return table([...head, ...figures, 'Settle gap', 'Peak MB'], rows);
}

async function chain() {
  const gates = Array.from({ length: CHAIN }, (_, k) => `OUTPUT(n${k + 1})\nn${k + 1} = NOT(n${k})`);
  const args = [saved('chain.bench', ['INPUT(n0)', ...gates]), '--default-delay', '1:2'];
  return figuresOf(await designOf('chain', args), [['timing', 1, 1]]);
}

/** What a second core is worth on this machine, at best. */
async function countingGain() {
  const count = () => spawn(process.execPath, ['-e', 'let x = 0; for (let k = 0; k < 4e9; k++) x ^= k;']);
  return (2 * (await secondsOf(count()))) / (await secondsOf(count(), count()));
}

/** `check` ends when it has every verdict, so its time shows the gain. That of reading is left out. */
async function jobs({ args }) {
  const properties = saved('pins.csv', ['property,target,limit', 'no-glitch,*/D,']);
  const [one, two] = ['1', '2'].map((count) =>
    gatetime('check', ...args, '--properties', properties, '--budget', '300', '--jobs', count),
  );
  const [first, second] = [one, two].map((report) => report.properties.map(({ verdict }) => verdict).join());
  const [gain, counting] = [one.stats.seconds / two.stats.seconds, await countingGain()];
  const both = (textOf) => `${textOf(one)} / ${textOf(two)}`;
  const head = ["`no-glitch` on the chip's", 'Seconds after reading, 1 / 2 jobs', 'Gain', 'Gain of two counting loops'];
  return table(
    [...head, 'Share of that', 'Seconds in all', 'Peak MB', 'Same verdicts'],
    [
      [
        `${one.properties.length} D pins`,
        both(({ stats }) => stats.seconds.toFixed(1)),
        gain.toFixed(2),
        counting.toFixed(2),
        percent(gain / counting, 0),
        both(({ seconds }) => seconds.toFixed(1)),
        both(({ megabytes }) => megabytes),
        first === second ? 'yes' : 'NO',
      ],
    ],
  );
}

/** `timing` as JSON has the largest report. The moments are while it reads, while it prepares and while it works. */
async function interrupt({ args, reading }) {
  const moments = [reading / 2, reading + 0.5, reading + 1.5, reading + 3, reading + 25];
  const rows = [];
  for (const count of ['1', '2']) {
    const row = [count];
    for (const moment of moments) {
      const child = start('timing', ...args, '--budget', '300', '--jobs', count, '--format', 'json');
      await sleep(1000 * moment);
      child.kill('SIGINT');
      row.push((await secondsOf(child)).toFixed(1));
    }
    rows.push(row);
  }
  return table(['Jobs', ...moments.map((moment) => `Seconds after Ctrl-C at ${moment.toFixed(1)} s`)], rows);
}

const withEachJobs = (command, budget) => [1, 2].map((count) => [command, budget, count]);

const ON_CHIP = {
  hazards: (chip) => figuresOf(chip, withEachJobs('hazards', BUDGET)),
  timing: (chip) => figuresOf(chip, withEachJobs('timing', BUDGET)),
  deadline: (chip) =>
    figuresOf(
      chip,
      [0, 1, 3, 6, 10].flatMap((budget) => [
        ['hazards', budget, 1],
        ['timing', budget, 2],
      ]),
    ),
  interrupt,
  jobs,
};

export const PARTS = ['chain', ...Object.keys(ON_CHIP)];

export async function run(parts = PARTS) {
  const tables = parts.includes('chain') ? [await chain()] : [];
  const onChip = parts.filter((part) => part in ON_CHIP);
  if (onChip.length === 0) return tables.join('\n\n');
  if (!existsSync(MAKER)) return [...tables, 'Skipped: the chip is made from ../shared, which is absent.'].join('\n\n');
  const folder = mkdtempSync(join(tmpdir(), 'gatetime-chip-'));
  try {
    spawnSync(process.execPath, [MAKER, folder]);
    const chip = await designOf('chip', ['--project', join(folder, 'gatetime.json')]);
    for (const part of onChip) tables.push(await ON_CHIP[part](chip));
    return tables.join('\n\n');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
