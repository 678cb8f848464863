// --accelerate on the paper's two examples, as their large constant grows.
import { brick, polling } from '../models/accelerate.mjs';
import { verified } from '../models/measure.mjs';
import { table } from '../support.mjs';

const storedBy = (model, ...args) => {
  const { verdict, stored } = verified(model, '--engine', 'zones', '--budget', '5', ...args);
  return (verdict === 'unknown' ? 'over ' : '') + stored.toLocaleString('en-US');
};

export function run() {
  const cases = [
    ['The loop', polling, 3, '432 and 21'],
    ['The loop', polling, 4, '4,290 and 21'],
    ['The loop', polling, 9, ''],
    ['Two loops', (large) => polling(large, 2), 3, ''],
    ['Two loops', (large) => polling(large, 2), 9, ''],
    ['The brick', brick, 4, ''],
    ['The brick', brick, 5, '2 times as fast'],
    ['The brick', brick, 9, ''],
  ];
  const rows = cases.map(([name, modelOf, power, paper]) => {
    const model = modelOf(10 ** power);
    const fast = ['auto', 'bfs', 'dfs'].map((order) => storedBy(model, '--accelerate', '--search', order));
    return [name, `10^${power}`, storedBy(model), ...fast, paper];
  });
  return table(['Model', 'Constant', 'Stored', 'With --accelerate', 'And bfs', 'And dfs', 'In the paper'], rows);
}
