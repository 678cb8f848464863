// --accelerate on the paper's two examples, as their large constant grows.
import { brick, polling } from '../models/accelerate.mjs';
import { verified } from '../models/measure.mjs';
import { table } from '../support.mjs';

/** The zone engine stores few states of the loop, as each round covers the one before; but it visits them all. */
const visitedBy = (model, ...args) => {
  const { verdict, visited } = verified(model, '--engine', 'zones', '--budget', '5', ...args);
  return (verdict === 'unknown' ? 'over ' : '') + visited.toLocaleString('en-US');
};

export function run() {
  const cases = [
    ['The loop', polling, 3, '432 and 21'],
    ['The loop', polling, 4, '4,290 and 21'],
    ['The loop', polling, 5, ''],
    ['Two loops', (large) => polling(large, 2), 3, ''],
    ['Two loops', (large) => polling(large, 2), 9, ''],
    ['The brick', brick, 4, ''],
    ['The brick', brick, 9, ''],
  ];
  const rows = cases.map(([name, modelOf, power, paper]) => {
    const model = modelOf(10 ** power);
    const fast = ['auto', 'bfs', 'dfs'].map((order) => visitedBy(model, '--accelerate', '--search', order));
    return [name, `10^${power}`, visitedBy(model), ...fast, paper];
  });
  return table(['Model', 'Constant', 'Visited', 'With --accelerate', 'And bfs', 'And dfs', 'In the paper'], rows);
}
