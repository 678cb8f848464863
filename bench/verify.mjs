// `verify` beside TChecker's `tck-reach -a covreach`, as whole processes, on three protocols of the literature.
// Without `tck-reach` on the PATH it prints our figures alone.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { csmacd, fddi, fischer } from './models/protocols.mjs';
import { saved, table } from './support.mjs';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
/** Makes a Node process end by telling its peak memory in kB. */
const PROBE = 'data:text/javascript,process.on("exit",()=>console.error("PEAK",process.resourceUsage().maxRSS))';

/** Each with the order that suits TChecker. We use our default order, except where it is named in the table. */
const CASES = [
  ['Fischer 9', fischer(9), 'bfs', 'auto'],
  ['Fischer 10', fischer(10), 'bfs', 'auto'],
  ['CSMA/CD 10', csmacd(10), 'bfs', 'auto'],
  ['FDDI 20, depth first', fddi(20), 'dfs', 'dfs'],
  ['FDDI 20, our default order', fddi(20), 'dfs', 'auto'],
];

/** `null` if there is no such program. A run that is short is repeated, and the best time counts. */
function measure(program, args, storedIn, peakIn) {
  let best = null;
  for (let runs = 0; runs < 3 && (best?.seconds ?? 0) < 4; runs++) {
    const started = performance.now();
    const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', timeout: 600_000 });
    const seconds = (performance.now() - started) / 1000;
    if (error?.code === 'ENOENT') return null;
    if (error || status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
    const [stored, peak] = [storedIn, peakIn].map((pattern) => Number(pattern.exec(stdout + stderr)?.[1]));
    if (!best || seconds < best.seconds) best = { seconds, stored, megabytes: peak / 1024 };
  }
  return best;
}

const node = (...args) => measure(process.execPath, ['--import', PROBE, ...args], /"stored": (\d+)/, /PEAK (\d+)/);

export async function run() {
  const bare = node('--eval', '').megabytes;
  const rows = CASES.map(([name, lines, theirOrder, ourOrder]) => {
    const file = saved('model.tck', lines);
    const ours = node(MAIN, 'verify', file, '--engine', 'zones', '--search', ourOrder, '--format', 'json');
    const theirs = measure(
      'tck-reach',
      ['-a', 'covreach', '-s', theirOrder, file],
      /STORED_STATES (\d+)/,
      /MAX_RSS (\d+)/,
    );
    const cells = ({ stored, seconds, megabytes }, less) => [
      stored.toLocaleString('en-US'),
      seconds.toFixed(2),
      (megabytes - less).toFixed(0),
    ];
    return [
      name,
      ...cells(ours, bare),
      ...(theirs ? [...cells(theirs, 0), (theirs.seconds / ours.seconds).toFixed(1)] : []),
    ];
  });
  const heads = [
    'Model',
    'Stored',
    'Seconds',
    'MB above Node',
    'TChecker stores',
    'Its seconds',
    'Its MB',
    'Speed-up',
  ].slice(0, rows[0].length);
  return table(heads, rows);
}
