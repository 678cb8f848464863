// Decision diagrams beside zones and beside the papers: on their three families, and on circuits with free inputs.
import { closedFischer, exclusion, oneState, rippleAdder, twoState, xorChain } from '../models/bdd.mjs';
import { IDLE } from '../models/beside-zones.mjs';
import { verified } from '../models/measure.mjs';
import { saved, table } from '../support.mjs';

const BUDGETS = { bdd: '30', zones: '4' };

const fischer = (count, paper = '') => [`Fischer ${count}`, paper, closedFischer(count), '--query', exclusion(count)];
/** With 9 and 12, a tick would be 3. These give each clock the 12 values that Beyer's count of states implies. */
const family = (name, modelOf, count, paper) => [`${name} ${count}`, paper, modelOf(count, 9, 11)];

const circuit = (name, netlist, delay) => [
  `${name}, delays ${delay}`,
  '',
  IDLE,
  saved(`${name}.bench`, netlist),
  '--default-delay',
  delay,
];

/** The papers' times are those of an UltraSPARC 1. */
const cases = () => [
  fischer(8),
  fischer(14, '13.6 s (Beyer)'),
  fischer(32, '208 s (Beyer)'),
  fischer(64),
  ['Fischer 4, write 20, wait 21', '', closedFischer(4, 20, 21)],
  family('One state', oneState, 5, '2.7 s, 1,647 nodes (Asarin)'),
  family('One state', oneState, 18, '12 h, 299,762 nodes (Asarin)'),
  family('Two states', twoState, 4, '9.9 s, 3,226 nodes (Asarin)'),
  family('Two states', twoState, 9, '5.4 h, 539,092 nodes (Asarin)'),
  family('Two states', twoState, 64, '94 s (Beyer)'),
  circuit('Chain of 2 XORs', xorChain(2), '83:121'),
  circuit('Chain of 12 XORs', xorChain(12), '9:13'),
  circuit('Adder of 2 bits', rippleAdder(2), '2:3'),
  circuit('Adder of 8 bits', rippleAdder(8), '2:3'),
];

function rowOf([name, paper, model, ...args]) {
  const [ours, zones] = Object.entries(BUDGETS).map(([engine, budget]) => {
    const { verdict, stored, seconds } = verified(model, ...args, '--engine', engine, '--budget', budget);
    if (verdict === 'fails') throw new Error(`${name} fails with the ${engine} engine`);
    const over = verdict === 'unknown' ? 'over ' : '';
    return { over, seconds, cells: [over + stored.toLocaleString('en-US'), over + seconds.toFixed(2)] };
  });
  const ratio = Number((zones.seconds / ours.seconds).toPrecision(2));
  // If the zones ran out of time sooner than we finished, nothing is known.
  return [name, ...ours.cells, paper, ...zones.cells, ours.over || (zones.over && ratio < 1) ? '' : zones.over + ratio];
}

export function run() {
  const header = ['Model', 'Nodes', 'Seconds', 'In the paper', 'Zones', 'Their seconds', 'Speed-up'];
  return table(header, cases().map(rowOf));
}
