// Time-darts beside zones: on the paper's opening example, and on Fischer's protocol as its constant grows.
import { lcm } from '../models/darts.mjs';
import { verified } from '../models/measure.mjs';
import { fischer } from '../models/protocols.mjs';
import { table } from '../support.mjs';

const closedFischer = (count, delay) =>
  fischer(count).map((line) => line.replaceAll('<=10', `<=${delay - 1}`).replace('>10', `>=${delay}`));

export function run() {
  const cases = [
    ...[5, 6, 7, 8, 9].map((count) => [`lcm of 1 to ${count}`, lcm(count)]),
    ...[3, 18, 66].map((delay) => [`Fischer 4, constant ${delay}`, closedFischer(4, delay)]),
  ];
  const rows = cases.map(([name, model]) => {
    const [darts, zones] = ['darts', 'zones'].map((engine) => verified(model, '--engine', engine, '--budget', '10'));
    const over = zones.verdict === 'unknown' ? 'over ' : '';
    return [
      name,
      darts.stored.toLocaleString('en-US'),
      darts.seconds.toFixed(2),
      over + zones.stored.toLocaleString('en-US'),
      over + zones.seconds.toFixed(2),
      over + (zones.seconds / darts.seconds).toPrecision(2),
    ];
  });
  return table(['Model', 'Darts', 'Seconds', 'Zones', 'Their seconds', 'Speed-up'], rows);
}
