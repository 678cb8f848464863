// `timing` over all input vectors.
import { argumentsOf, gapOf, gatetime, ISCAS, NO_SHARED, percent, SHARED, table } from './support.mjs';

const FALSE_PATH_CIRCUITS = ['c1908', 'c2670', 'c3540', 'c5315', 'c7552'];

function rowOf(name, budget, args) {
  const { settle, megabytes } = gatetime('timing', ...args, '--budget', String(budget));
  return [name, budget, settle.topological, settle.proven, settle.witnessed, percent(gapOf(settle)), megabytes];
}

export async function run() {
  if (NO_SHARED) return NO_SHARED;
  const rows = [
    ...[...ISCAS, 'skip64'].map((name) => rowOf(name, name === 'c6288' ? 60 : 10, argumentsOf(name))),
    ...FALSE_PATH_CIRCUITS.map((name) =>
      rowOf(`${name}.v, unit delay`, 10, [`${SHARED}/data/iscas85/${name}.v`, '--default-delay', '1:1']),
    ),
  ];
  return table(['Circuit', 'Budget (s)', 'Static', 'Proven', 'Witnessed', 'Gap', 'Peak MB'], rows);
}
