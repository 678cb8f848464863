// Time-darts beside zones: on the paper's opening example, and on Fischer's protocol as its constant grows.
import { closedFischer } from '../models/bdd.mjs';
import { BESIDE_ZONES, besideZones } from '../models/beside-zones.mjs';
import { lcm } from '../models/darts.mjs';
import { grouped, table } from '../support.mjs';

/** The largest constant, and the darts that the paper stores for its own model of the protocol. */
const FISCHER = [
  [3, 6238],
  [18, 78823],
  [66, 795808],
];

export function run() {
  const rows = [
    ...[5, 6, 7, 9].map((count) => [`lcm of 1 to ${count}`, lcm(count)]),
    ...FISCHER.map(([wait, paper]) => [`Fischer 3, wait ${wait}`, closedFischer(3, wait - 1, wait), paper]),
  ].map(([name, model, paper]) => [name, grouped(paper), ...besideZones('darts', model)]);
  return table(['Model', 'In the paper', ...BESIDE_ZONES], rows);
}
