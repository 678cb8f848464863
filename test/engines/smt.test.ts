// The SMT engine and the beam against brute force.
import { describe, expect, it } from 'vitest';
import { Effort, unlessExhausted } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { FIGURES, NONE } from '../../src/circuit/figures.js';
import { liveCone } from '../../src/cones/cone.js';
import { proofOf } from '../../src/engines/abstract/stage/rows.js';
import { StagedProof } from '../../src/engines/compose/staged.js';
import { beam } from '../../src/engines/search/beam.js';
import { lastEdgesOf } from '../../src/engines/smt/last-edges.js';
import { lateOutlines, wholeOutlines } from '../../src/engines/smt/outlines.js';
import { RunSolver } from '../../src/engines/smt/runs.js';
import { newSearch, submit } from '../../src/squeeze/turns/searching.js';
import { knownDesigns, randomDesign, SEEDS, sessionOf } from './designs.js';

const DESIGNS = [
  ...knownDesigns(11, 250 * SEEDS, { inputs: 3, gates: 7 }, 3000),
  ...knownDesigns(12, 250 * SEEDS, { inputs: 3, gates: 8, slowest: 2 }, 3000),
  ...knownDesigns(14, 150 * SEEDS, { inputs: 2, gates: 7, cascade: true }, 3000),
].filter(({ truth }) => truth.figures.last > NONE);

describe('the SMT engine', () => {
  it.each([
    ['windows', { stageSize: 1, maxEdges: 0, rows: 1, horizon: 0, stageWork: 0 }],
    ['rows', { stageSize: 1, maxEdges: 4, rows: 2, horizon: 0, stageWork: 1e6 }],
  ])('reaches every true figure and refutes one tick more, starting from %s', (_, precision) => {
    let refuted = 0;
    for (const { design, truth, label } of DESIGNS) {
      const session = sessionOf(design);
      const [entry] = session.entries;
      const [target, effort] = [session.nodeOf(entry), new Effort(Infinity)];
      const proof = new StagedProof([target], { precision, skewed: false }, effort);
      const nodes = wholeOutlines(target, (node) => proof.of(node));
      if (!nodes) continue;
      const solver = new RunSolver(nodes);
      for (const figure of FIGURES) {
        const score = truth.figures[figure];
        if (figure !== 'glitch' || score === NONE) {
          expect(solver.reach(figure, score + 1, effort), `${figure} ${label}`).toBe('none');
          refuted++;
        }
        if (score === NONE) continue;
        const script = solver.reach(figure, score, effort);
        if (typeof script !== 'string') session.ledger.offer(session.cone, [entry.net], script);
      }
      expect([entry.witnessed, session.ledger.stats.rejected], label).toEqual([truth.figures, 0]);
    }
    expect(refuted).toBeGreaterThan(4 * DESIGNS.length);
  });
});

describe('a formula of the last edges alone', () => {
  const WINDOWS = { stageSize: 1, maxEdges: 0, rows: 1, horizon: 0, stageWork: 0 };
  const random = new Random(13);
  const guideOf = (design) => {
    const session = sessionOf(design);
    const targets = session.entries.map((entry) => session.nodeOf(entry));
    const precision = { ...WINDOWS, maxEdges: random.pick([0, 0, 2]), stageWork: 1e6 };
    const proof = new StagedProof(targets, { precision, skewed: false }, new Effort(Infinity));
    return { targets, guide: (node) => proof.of(node) };
  };

  it('never refutes the true last edge, wherever its horizons fall', () => {
    let asked = 0;
    for (const { design, truth, label } of DESIGNS) {
      const { targets, guide } = guideOf(design);
      const { last } = truth.figures;
      for (const edges of [1, 2, 3]) {
        const cone = liveCone(targets).slice(-2 - random.below(8));
        const outlines = lateOutlines(cone, guide, last - random.below(3), edges);
        if (outlines.get(targets[0]).horizon > last) continue;
        expect(new RunSolver(outlines).reach('last', last, new Effort(Infinity)), label).not.toBe('none');
        asked++;
      }
    }
    expect(asked).toBeGreaterThan(2 * DESIGNS.length);
  });

  it('lowers bounds, and never below the truth', () => {
    let lowered = 0;
    for (const { design, truth, label } of DESIGNS) {
      const { targets, guide } = guideOf(design);
      const lookback = { edges: 1 + random.below(3), nets: 3 + random.below(8), work: 1e8 };
      const [bound] = lastEdgesOf(targets, guide, lookback, new Effort(Infinity));
      expect(bound, label).toBeGreaterThanOrEqual(truth.figures.last);
      lowered += Number(bound < proofOf(guide(targets[0])).bounds.last);
    }
    expect(lowered).toBeGreaterThan(DESIGNS.length / 50);
  });

  it('leaves room for the latest run that the whole formula finds, in designs beyond the oracle', () => {
    for (let count = 0; count < 25 * SEEDS; count++) {
      const design = randomDesign(random, { inputs: 3, gates: 18, slowest: 12, cascade: count % 3 === 0 });
      const { targets, guide } = guideOf(design);
      const lookback = { edges: 1 + random.below(3), nets: 12, work: 1e8 };
      const [bound] = lastEdgesOf(targets, guide, lookback, new Effort(Infinity));
      const whole = wholeOutlines(targets[0], guide);
      const later = whole && unlessExhausted(() => new RunSolver(whole).reach('last', bound + 1, new Effort(3e7)));
      expect(later ?? 'unknown', JSON.stringify(design)).toBeTypeOf('string');
    }
  });
});

describe('the beam', () => {
  it('finds only legal runs, and mostly the latest although it takes tied edges in one order', () => {
    let reached = 0;
    for (const { design, truth, label } of DESIGNS) {
      const session = sessionOf(design, { random: new Random(3) });
      const [entry] = session.entries;
      const search = newSearch(session, session.cone, [entry], ['last']);
      beam(search, 30, new Effort(Infinity));
      submit(session, search);
      expect(session.ledger.stats.rejected, label).toBe(0);
      expect(entry.witnessed.last, label).toBeLessThanOrEqual(truth.figures.last);
      if (entry.witnessed.last === truth.figures.last) reached++;
    }
    expect(reached / DESIGNS.length).toBeGreaterThan(0.65);
  });
});
