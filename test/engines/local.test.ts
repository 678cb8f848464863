// The turns that take a large design group by group, against brute force on small ones in which every gate is watched.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { FIGURES, NONE } from '../../src/circuit/figures.js';
import { coneOf } from '../../src/circuit/graph.js';
import { neighbourhoodsOf } from '../../src/cones/neighbourhoods.js';
import { LocalExtremesTurn } from '../../src/squeeze/local/extremes.js';
import { LocalSamplingTurn } from '../../src/squeeze/local/sampling.js';
import { LocalVerdictTurn } from '../../src/squeeze/local/verdicts.js';
import { VerdictTurn } from '../../src/squeeze/turns/verdicts.js';
import { problemOf, randomDesign, type Shape, sessionOf, solved } from './designs.js';
import { answer, TooLarge, vectorsOf } from './oracle.js';

/** Designs with the true figures of each gate. */
function known(seed: number, count: number, shape: Shape) {
  const random = new Random(seed);
  const designs = [];
  while (designs.length < count) {
    const design = randomDesign(random, shape);
    try {
      if (vectorsOf(design).length === 0) continue;
      const truths = design.gates.map(
        (_, k) => answer({ ...design, gates: design.gates.slice(0, k + 1) }, 6000).figures,
      );
      const nets = truths.map((_, k) => design.inputs.length + k);
      designs.push({ design, nets, truths, label: JSON.stringify(design) });
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
    }
  }
  return designs;
}

describe.each([
  ['free inputs', known(1, 250, { inputs: 3, gates: 5, free: 0.9, slowest: 6 })],
  ['assumptions and limited changes', known(2, 100, { inputs: 3, gates: 5, free: 0.9, rules: true })],
  ['two domains', known(3, 80, { inputs: 3, gates: 4, free: 0.7, slowest: 3, domains: 2 })],
])('%s', (_, designs) => {
  it('nets that share a solver get true verdicts, for the reason that each gets alone', () => {
    const counts = { all: 0, decided: 0, timing: 0 };
    for (const { design, nets, truths, label } of designs) {
      const session = sessionOf(design, { nets, reasons: true });
      new LocalVerdictTurn(session, new VerdictTurn(session, true)).round(0, ['glitch']);
      for (const [k, { proven, witnessed, safeByLogic, net }] of session.entries.entries()) {
        expect(witnessed.glitch <= truths[k].glitch && truths[k].glitch <= proven.glitch, label).toBe(true);
        counts.all++;
        counts.decided += Number(witnessed.glitch === proven.glitch);
        if (!safeByLogic) continue;
        const alone = sessionOf(design, { nets: [net], reasons: true });
        new VerdictTurn(alone, true).round(0, ['glitch']);
        expect(alone.entries[0].safeByLogic, label).toBe(true);
      }
      counts.timing += session.entries.filter((one) => one.proven.glitch === NONE && !one.safeByLogic).length;
      expect(session.ledger.stats.rejected, label).toBe(0);
    }
    expect(counts.decided / counts.all).toBeGreaterThan(0.8);
    expect(counts.timing).toBeGreaterThan(3);
  });

  it('nets that share a solver get true bounds on their first and last edges', () => {
    const counts = { all: 0, exact: 0 };
    for (const { design, nets, truths, label } of designs) {
      const session = sessionOf(design, { nets });
      for (const figure of ['first', 'last'] as const) {
        new LocalExtremesTurn(session).round(0, [figure]);
        for (const [k, { proven, witnessed, traits }] of session.entries.entries()) {
          expect(witnessed[figure] <= truths[k][figure] && truths[k][figure] <= proven[figure], label).toBe(true);
          counts.all += Number(traits.free);
          counts.exact += Number(traits.free && witnessed[figure] === proven[figure]);
        }
      }
      expect(session.ledger.stats.rejected, label).toBe(0);
    }
    expect(counts.exact / counts.all).toBeGreaterThan(0.8);
  });

  it('sampling and built races show most glitches, with legal runs only', () => {
    const counts = { all: 0, shown: 0 };
    for (const { design, nets, truths, label } of designs) {
      const session = sessionOf(design, { nets });
      new LocalSamplingTurn(session).round(0, ['glitch']);
      counts.all += truths.filter(({ glitch }) => glitch > NONE).length;
      counts.shown += session.entries.filter(({ witnessed }) => witnessed.glitch > NONE).length;
      expect(session.ledger.stats.rejected, label).toBe(0);
    }
    expect(counts.shown / counts.all).toBeGreaterThan(0.5);
  });

  it('the whole schedule of a large design brackets every figure, and closes nearly all', () => {
    const counts = { all: 0, exact: 0 };
    for (const { design, nets, truths, label } of designs.slice(0, 60)) {
      for (const [k, { proven, witnessed }] of solved(design, { nets, largeFrom: 0 }, 3).entries.entries()) {
        const truth = truths[k];
        const wrong = FIGURES.filter((figure) => witnessed[figure] > truth[figure] || truth[figure] > proven[figure]);
        expect(wrong, label).toEqual([]);
        counts.all++;
        counts.exact += Number(FIGURES.every((figure) => proven[figure] === truth[figure]));
      }
    }
    expect(counts.exact / counts.all).toBeGreaterThan(0.95);
  });
});

describe('behind a decoder of 24 bits, which no random vector opens', () => {
  const free = [0, 1].flatMap((initial) => [
    { initial, edges: [] },
    { initial, edges: [[0, 0]] },
  ]);
  const gate = (inputs: number[], table: number[], delay = 2) => ({
    inputs,
    table,
    arcs: [0, 1].flatMap((pin) =>
      [0, 1, 2, 3].map((edges) => ({ pin, pinTo: edges >> 1, outTo: edges & 1, when: null, min: delay, max: delay })),
    ),
  });
  const [AND, OR, AND_NOT] = [
    [0, 0, 0, 1],
    [0, 1, 1, 1],
    [0, 1, 0, 0],
  ];
  const decoder = Array.from({ length: 23 }, (_, k) => gate([k === 0 ? 0 : 23 + k, k + 1], k % 2 ? AND_NOT : AND));
  const inputs = Array.from({ length: 24 }, () => ({ plans: free, domain: 0 }));

  it('a glitch is built', () => {
    const session = sessionOf({ inputs, gates: decoder } as never);
    new LocalSamplingTurn(session).round(0, ['glitch']);
    expect(session.entries[0].witnessed.glitch).toBe(1);
  });

  it('a net whose longest path is false gets a run at once', () => {
    const [decoded, slow, either] = [46, 47, 48];
    const gates = [...decoder, gate([0, 1], OR, 500), gate([slow, decoded], OR), gate([either, decoded], AND)];
    const session = sessionOf({ inputs, gates } as never);
    new LocalSamplingTurn(session).round(0, ['last']);
    expect(session.entries[0].witnessed.last).toBeGreaterThan(0);
  });
});

it('each net is in one group, which holds just the cones of its nets', () => {
  const { circuit, net } = problemOf(randomDesign(new Random(4), { inputs: 40, gates: 3000 }));
  const nets = Array.from({ length: 300 }, (_, k) => net - 5 * k);
  const groups = neighbourhoodsOf(circuit, nets, 12);
  const sorted = (all: Iterable<number>): number[] => [...all].sort((a, b) => a - b);
  expect(sorted(groups.flatMap((group) => group.nets))).toEqual(sorted(nets));
  for (const group of groups) expect(sorted(group.held)).toEqual(sorted(coneOf(circuit, group.nets)));
  expect(groups.length).toBeLessThan(nets.length / 4);
});
