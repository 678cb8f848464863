// LTL with more and more tests of a clock, beside the graphs of ultraregions in Table 1 of "On clock-aware LTL
// properties of timed automata". The paper gives the tests and no formulas, so ours are true ones that use the tests.
import { readFileSync } from 'node:fs';
import { recurrence, trainGate } from '../models/ltl.mjs';
import { verified } from '../models/measure.mjs';
import { grouped, table } from '../support.mjs';

const FISCHER = readFileSync(new URL('../../netlists/models/fischer.xta', import.meta.url), 'utf8');

const FAMILIES = [
  {
    name: 'Fischer',
    modelOf: (count) => [FISCHER.replace('N = 4', `N = ${count}`)],
    location: 'P(1).critical',
    conditions: ['P(1).writing', 'P(1).x <= 1', '!(P(1).x <= 2)', 'P(1).x <= 2 && !(P(1).x < 2)'],
    published: {
      4: [1792, 12159, 16688, 32124],
      5: [15142, 157623, 219435, 420875],
      6: [140716, 2174673, 3070446, 5817098],
    },
  },
  {
    name: 'Train gate',
    modelOf: trainGate,
    location: 'Train(0).near',
    conditions: ['Train(0).crossing', 'Train(0).x <= 10', '!(Train(0).x <= 5)', 'Train(0).x < 15'],
    published: {
      3: [610, 3689, 11286, 28066],
      4: [9977, 98366, 351388, 936973],
      5: [200776, 2479343, 9662204, 27159806],
    },
  },
];

export function run() {
  const rows = FAMILIES.flatMap(({ name, modelOf, location, conditions, published }) =>
    Object.entries(published).flatMap(([count, sizes]) => {
      const model = modelOf(count);
      const plain = verified(model, '--engine', 'zones');
      return sizes.map((size, tests) => {
        const formula = recurrence(location, conditions.slice(0, tests + 1));
        const { verdict, stored, seconds } = verified(model, '--ltl', formula, '--budget', '15');
        const ratios = [size / stored, stored / plain.stored].map((ratio) => ratio.toFixed(1));
        return [`${name} ${count}`, tests, verdict, grouped(stored), seconds.toFixed(2), grouped(size), ...ratios];
      });
    }),
  );
  const header = [
    'Model',
    'Tests',
    'Verdict',
    'Stored',
    'Seconds',
    'The paper stores',
    'Times ours',
    'Ours over reachability',
  ];
  return table(header, rows);
}
