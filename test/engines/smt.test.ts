// The SMT engine and the beam against brute force.
import { describe, expect, it } from 'vitest';
import { Effort } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { FIGURES, NONE } from '../../src/circuit/figures.js';
import { StagedProof } from '../../src/engines/compose/staged.js';
import { beam } from '../../src/engines/search/beam.js';
import { movingCone, RunSolver } from '../../src/engines/smt/runs.js';
import { newSearch, submit } from '../../src/squeeze/turns/searching.js';
import { knownDesigns, SEEDS, sessionOf } from './designs.js';

const DESIGNS = [
  ...knownDesigns(11, 250 * SEEDS, { inputs: 3, gates: 7 }, 3000),
  ...knownDesigns(12, 250 * SEEDS, { inputs: 3, gates: 8, slowest: 2 }, 3000),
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
      const nodes = movingCone(target, (node) => proof.of(node));
      if (!nodes) continue;
      const solver = new RunSolver(nodes, (node) => proof.of(node));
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
