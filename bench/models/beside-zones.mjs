// Races an engine against zones over the whole state space, on a model or on some circuits.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { filesOf, NO_SHARED, SHARED, table } from '../support.mjs';
import { verified } from './measure.mjs';
import { inverterChains } from './merge.mjs';
import { upTo } from './protocols.mjs';

export const figure = (count) => count?.toLocaleString('en-US') ?? '–';

/** Calls `use` with the paths of some files, which are given as their lines. */
export async function withFiles(files, use) {
  const folder = mkdtempSync(join(tmpdir(), 'gatetime-bench-'));
  try {
    for (const [name, lines] of Object.entries(files)) writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    return await use(Object.keys(files).map((name) => join(folder, name)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const BESIDE_ZONES = ['Stored', 'Seconds', 'Zones store', 'Their seconds', 'Speed-up'];

/** The cells under `BESIDE_ZONES`. Zones get 5 seconds, and a ratio that says nothing is left out. */
export function besideZones(engine, model, ...args) {
  const ours = verified(model, ...args, '--engine', engine);
  const zones = verified(model, ...args, '--engine', 'zones', '--budget', '5');
  const over = zones.verdict === 'unknown' ? 'over ' : '';
  const ratio = Number((zones.seconds / ours.seconds).toPrecision(2));
  const theirs = [over + figure(zones.stored), over + zones.seconds.toFixed(2), over && ratio < 2 ? '–' : over + ratio];
  return [figure(ours.stored), ours.seconds.toFixed(2), ...theirs];
}

/** An environment that does nothing. */
const IDLE = ['process Idle() { state idle; init idle; }', 'system Idle;'];
const example = (name) => fileURLToPath(new URL(`../../netlists/${name}`, import.meta.url));

export async function circuitTable(engine) {
  const row = (name, ...args) => [name, ...besideZones(engine, IDLE, ...args, '--default-delay', '2:5')];
  const rows = [];
  for (const count of [4, 5, 6]) {
    const rises = ['net,from,to,earliest,latest', ...upTo(count).map((me) => `c${me}_0,0,1,0,0`)];
    await withFiles({ 'chains.bench': inverterChains(count, 3), 'rises.csv': rises }, ([netlist, stimulus]) =>
      rows.push(row(`${count} chains of 3 inverters`, netlist, '--stimulus', stimulus)),
    );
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
