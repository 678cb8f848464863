// Two jobs against one, on work that ends before its budget: a run that fills its budget takes as long either way.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const SHARED = fileURLToPath(new URL('../../shared', import.meta.url));
/** Makes the command print what all its threads used. */
const METER = `data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;

const iscas = (name) => [
  join(SHARED, `data/iscas85/${name}.bench`),
  ...['--delays', join(SHARED, `benchmarks/iscas85/${name}.delays.csv`)],
];

/** Two copies of a circuit that share no net, as the blocks of a chip might. */
function twice(name, folder) {
  const [netlist, , delays] = iscas(name);
  const [gates, [header, ...rows]] = [netlist, delays].map((file) => readFileSync(file, 'utf8').trim().split('\n'));
  const doubled = (lines, names) =>
    ['a_', 'b_'].flatMap((prefix) => lines.map((line) => line.replace(names, `${prefix}$&`)));
  writeFileSync(join(folder, 'twice.bench'), doubled(gates, /\b\w+\b(?!\()/g).join('\n'));
  writeFileSync(join(folder, 'twice.csv'), [header, ...doubled(rows, /(?<=^|^\w+,)\w+/g)].join('\n'));
  return [join(folder, 'twice.bench'), '--delays', join(folder, 'twice.csv')];
}

function measure(args, jobs) {
  const started = performance.now();
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', METER, CLI, ...args, '--jobs', String(jobs), '--budget', '120', '--format', 'json'],
    { encoding: 'utf8', maxBuffer: 2 ** 30 },
  );
  const seconds = (performance.now() - started) / 1000;
  if (!stdout) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trimEnd().split('\n').at(-1));
  const { properties, nets, notices } = JSON.parse(stdout);
  return {
    seconds,
    cpu: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: Math.round(maxRSS / 1024),
    verdicts: (properties ?? nets.map(({ glitch }) => glitch)).map(({ verdict }) => verdict).join(),
    ended: !notices.some(({ code }) => code === 'budget'),
  };
}

export async function run() {
  if (!existsSync(join(SHARED, 'benchmarks'))) return 'Skipped: the ISCAS-85 circuits are not beside the checkout.\n';
  const folder = mkdtempSync(join(tmpdir(), 'gatetime-jobs-'));
  try {
    const properties = join(folder, 'properties.csv');
    writeFileSync(properties, 'property,target,limit\nno-glitch,*,\n');
    const everyNet = ['--properties', properties, '--max-changes', '1'];
    const loads = [
      ['c7552', ['check', ...iscas('c7552'), ...everyNet]],
      ['c7552 twice, side by side', ['check', ...twice('c7552', folder), ...everyNet]],
    ];
    const rows = loads.map(([title, args]) => {
      const [one, two] = [measure(args, 1), measure(args, 2)];
      const both = (textOf) => `${textOf(one)} / ${textOf(two)}`;
      return [
        title,
        both(({ seconds, ended }) => `${seconds.toFixed(1)}${ended ? '' : ' (budget)'}`),
        (one.seconds / two.seconds).toFixed(2),
        `${one.cpu.toFixed(1)} / ${(two.cpu / 2).toFixed(1)}`,
        both(({ megabytes }) => megabytes),
        one.verdicts === two.verdicts ? 'yes' : 'NO',
      ];
    });
    const head = [
      '`no-glitch,*` with `--max-changes 1`',
      'Seconds, 1 / 2 jobs',
      'Speed-up',
      'CPU seconds per job',
      'Peak MB',
      'Same verdicts',
    ];
    return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) process.stdout.write(await run());
