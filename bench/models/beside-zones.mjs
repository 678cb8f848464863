// Races an engine against zones over the whole state space, on a model or on some circuits.
import { fileURLToPath } from 'node:url';
import { filesOf, grouped, NO_SHARED, SHARED, saved, table } from '../support.mjs';
import { verified } from './measure.mjs';
import { inverterChains } from './merge.mjs';
import { upTo } from './protocols.mjs';

export const BESIDE_ZONES = ['Stored', 'Seconds', 'Zones store', 'Their seconds', 'Speed-up'];

/** The cells under `BESIDE_ZONES`. Zones get 5 seconds, and a ratio that says nothing is left out. */
export function besideZones(engine, model, ...args) {
  const ours = verified(model, ...args, '--engine', engine);
  const zones = verified(model, ...args, '--engine', 'zones', '--budget', '5');
  const over = zones.verdict === 'unknown' ? 'over ' : '';
  const ratio = Number((zones.seconds / ours.seconds).toPrecision(2));
  const theirs = [
    over + grouped(zones.stored),
    over + zones.seconds.toFixed(2),
    over && ratio < 2 ? '–' : over + ratio,
  ];
  return [grouped(ours.stored), ours.seconds.toFixed(2), ...theirs];
}

/** An environment that does nothing. */
export const IDLE = ['process Idle() { state idle; init idle; }', 'system Idle;'];
const example = (name) => fileURLToPath(new URL(`../../netlists/${name}`, import.meta.url));

export function circuitTable(engine) {
  const row = (name, ...args) => [name, ...besideZones(engine, IDLE, ...args, '--default-delay', '2:5')];
  const rows = [];
  for (const count of [5, 6]) {
    const rises = ['net,from,to,earliest,latest', ...upTo(count).map((me) => `c${me}_0,0,1,0,0`)];
    const netlist = saved('chains.bench', inverterChains(count, 3));
    rows.push(row(`${count} chains of 3 inverters`, netlist, '--stimulus', saved('rises.csv', rises)));
  }
  const adder = [example('ripple4.v'), example('full-adder.v'), '--top', 'ripple4'];
  rows.push(row('4-bit adder, one vector', ...adder, '--stimulus', example('ripple4.stimulus.csv')));
  if (!NO_SHARED) {
    const { netlist, stimulus } = filesOf('cascade16', 1);
    rows.push(row('c17, any inputs', `${SHARED}/data/iscas85/c17.bench`));
    rows.push(row('cascade16, one vector', netlist, '--stimulus', stimulus));
  }
  return table(['Circuit, with delays of 2 to 5', ...BESIDE_ZONES], rows);
}
