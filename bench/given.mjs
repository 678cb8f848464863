// `analyze` under given vector pairs, at the default budget.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import {
  argumentsOf,
  gapOf,
  gatetime,
  ISCAS,
  isDecided,
  isExact,
  NO_SHARED,
  percent,
  shareOf,
  table,
} from './support.mjs';

const PAIRS = [1, 2, 3, 4, 5];
const HARD = ['c1355', 'c6288'];
const PROOF = fileURLToPath(new URL('./proof.mjs', import.meta.url));

const proofSeconds = (name, pair) =>
  Number(execFileSync(process.execPath, [PROOF, name, String(pair)], { encoding: 'utf8' }));

function measure(name, pairs) {
  return pairs.map((pair) => ({ ...gatetime('analyze', ...argumentsOf(name, pair)), proof: proofSeconds(name, pair) }));
}

function rowOf(name, reports) {
  const nets = reports.flatMap((report) => report.nets);
  const most = (read) => Math.max(...reports.map(read));
  return [
    name,
    nets.length,
    percent(shareOf(nets, isDecided)),
    percent(shareOf(nets, ({ lastEdge }) => isExact(lastEdge))),
    percent(most(({ settle }) => gapOf(settle))),
    percent(
      most(({ settle }) => settle.topological / settle.witnessed - 1),
      0,
    ),
    most(({ proof }) => proof).toFixed(2),
    most(({ megabytes }) => megabytes),
  ];
}

export async function run() {
  if (NO_SHARED) return NO_SHARED;
  const reports = new Map([
    ...ISCAS.map((name) => [name, measure(name, PAIRS)]),
    ...[16, 92, 400, 10000].map((size) => [`cascade${size}`, measure(`cascade${size}`, [1])]),
  ]);
  const easier = ISCAS.filter((name) => !HARD.includes(name)).flatMap((name) => reports.get(name));
  const rows = [...reports]
    .map(([name, own]) => rowOf(name, own))
    .toSpliced(ISCAS.length, 0, rowOf(`ISCAS-85 without ${HARD.join(', ')}`, easier));
  return table(
    [
      'Circuit',
      'Outputs',
      'Glitch decided',
      'Last edge exact',
      'Worst gap',
      'Static timing is over by',
      'First proof (s)',
      'Peak MB',
    ],
    rows,
  );
}
