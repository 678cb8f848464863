// Circuits beyond the oracle: no random run of an independent simulator may pass a proven bound.
import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { FIGURES, NONE } from '../../src/circuit/figures.js';
import { randomDesign, solved } from './designs.js';
import { figuresOf, sample } from './oracle.js';

it.each([
  ['given', 0],
  ['free', 1],
])('random runs stay within the bounds on every net, with %s inputs', (_, free) => {
  const random = new Random(11);
  let [figures, met] = [0, 0];
  for (let count = 0; count < 8; count++) {
    const design = randomDesign(random, { inputs: 10, gates: 70, free, slowest: 40 });
    const nets = design.gates.map((_gate, k) => design.inputs.length + k);
    const { entries, stats } = solved(design, { nets, behaviours: false, reasons: true, scale: 0.05 }, 2);
    const runs = Array.from({ length: 300 }, () => sample(design, () => random.next()));
    expect(stats.rejected).toBe(0);
    for (const { net, proven } of entries) {
      const shown = figuresOf(runs.map((waves) => waves[net]));
      expect(
        FIGURES.filter((figure) => shown[figure] > proven[figure]),
        `design ${count}, net ${net}`,
      ).toEqual([]);
      figures += Number(shown.last > NONE);
      met += Number(shown.last > NONE && shown.last === proven.last);
    }
  }
  expect(met / figures).toBeGreaterThan(0.3);
});

it('takes a chain of 30,000 gates without overflowing the stack', () => {
  const arcs = [0, 1].map((to) => ({ pin: 0, pinTo: to, outTo: 1 - to, when: null, min: 2, max: 3 }));
  const gates = Array.from({ length: 30_000 }, (_, net) => ({ inputs: [net], table: [1, 0], arcs }));
  const plans = [0, 1].map((initial) => ({ initial, edges: [[0, 0]] as [number, number][] }));
  const { entry } = solved(
    { inputs: [{ plans, domain: 0 }], gates },
    { behaviours: false, reasons: true, scale: 1 },
    1,
  );
  expect(entry.proven).toEqual({ first: -60_000, last: 90_000, glitch: NONE, narrowest: NONE, widest: NONE });
  expect(entry.witnessed.last).toBe(90_000);
});
