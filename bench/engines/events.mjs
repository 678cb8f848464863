// Event zones beside the paper's table, and beside zones.
import { BESIDE_ZONES, besideZones, circuitTable } from '../models/beside-zones.mjs';
import { diamond, philosophers } from '../models/events.mjs';
import { csmacd, fischer } from '../models/protocols.mjs';
import { grouped, table } from '../support.mjs';

/** A family and a size, with the paper's counts of event zones and of clock zones. */
const CASES = [
  ['Diamond', diamond, 4, 41, 711],
  ['Diamond', diamond, 6, 71, 9607],
  ['Diamond', diamond, 10, 155],
  ['Diamond', diamond, 50],
  ['Diamond', diamond, 100, 3571],
  ['Philosophers', philosophers, 6, 1507, 23103],
  ['Philosophers', philosophers, 7, 4791, 223052],
  ['Philosophers', philosophers, 10, 161393],
  ['Fischer', fischer, 5, 21077, 26961],
  ['Fischer', fischer, 7, 2480277, 4081295],
  ['CSMA/CD', csmacd, 8],
];

export function run() {
  const rows = CASES.map(([name, build, size, events, clocks]) => [
    `${name} ${size}`,
    ...[events, clocks].map(grouped),
    ...besideZones('events', build(size)),
  ]);
  const header = ['Model', "The paper's event zones", 'Its clock zones', ...BESIDE_ZONES];
  return `${table(header, rows)}\n\n${circuitTable('events')}`;
}
