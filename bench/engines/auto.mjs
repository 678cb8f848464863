// What `--engine auto` costs beside zones, and beside the engine that the shape of each model suggests.
import { readFileSync } from 'node:fs';
import { queue, timers } from '../models/auto.mjs';
import { closedFischer, twoState } from '../models/bdd.mjs';
import { lcm } from '../models/darts.mjs';
import { diamond, philosophers } from '../models/events.mjs';
import { verified } from '../models/measure.mjs';
import { NO_SHARED, SHARED, table } from '../support.mjs';

const BUDGET = 20;

const made = (name) => readFileSync(`${SHARED}/benchmarks/made/${name}.tck`, 'utf8').split('\n');

export function run() {
  const cases = [
    ['lcm of 1 to 6', lcm(6), 'darts'],
    ['Closed Fischer 9', closedFischer(9), 'bdd'],
    ['Two states 5', twoState(5), 'bdd'],
    ['A queue of 8 jobs', queue(8), 'bdd'],
    ['Diamond 7', diamond(7), 'events'],
    ['Philosophers 7', philosophers(7), 'events'],
    ['14 timers that start together', timers(14), 'events'],
    ...(NO_SHARED ? [] : ['cascade36', 'ripple16'].map((name) => [`${name}.tck`, made(name), 'events'])),
  ];
  const rows = cases.map(([name, model, suggested]) => {
    const [auto, zones, other] = ['auto', 'zones', suggested].map((engine) =>
      verified(model, '--engine', engine, '--budget', String(BUDGET)),
    );
    const ratio = ({ verdict, seconds }) =>
      `${verdict === 'unknown' ? 'over ' : ''}${Number((seconds / auto.seconds).toPrecision(2))}`;
    return [name, `\`${auto.engine}\``, auto.seconds.toFixed(2), ratio(zones), `\`${suggested}\``, ratio(other)];
  });
  return table(['Model', 'It picks', 'Seconds', 'Zones take', 'The other engine', 'That takes'], rows);
}
