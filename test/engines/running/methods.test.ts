// The methods against each other: what one proves, no other may refute. GATETIME_SEEDS=FIRST:COUNT runs other seeds.
import { describe, expect, it } from 'vitest';
import { RUNNING_METHODS } from '../../../src/engines/running/decide.js';
import { decided } from './breadboard.js';
import { randomDesign } from './random-designs.js';

const [FIRST, COUNT] = (process.env.GATETIME_SEEDS ?? '1:16').split(':').map(Number);

describe('the methods of the running engine', () => {
  it('never contradict each other, and each decides its part', { timeout: 3e6 }, () => {
    const clashes: string[] = [];
    const tally = RUNNING_METHODS.map(() => ({ holds: 0, fails: 0, unknown: 0 }));
    for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
      const { design, questions } = randomDesign(seed);
      const answers = RUNNING_METHODS.map((method) => {
        try {
          return decided(design, questions, { methods: [method], work: method.endsWith('runs') ? 5e6 : 4e7 });
        } catch (cause) {
          throw new Error(`seed ${seed}, ${method}`, { cause });
        }
      });
      for (const [k, question] of questions.entries()) {
        const verdicts = answers.map((list) => list[k].verdict);
        for (const [method, verdict] of verdicts.entries()) tally[method][verdict]++;
        if (verdicts.includes('holds') && verdicts.includes('fails'))
          clashes.push(`${seed}: ${JSON.stringify(question)}: ${verdicts}`);
      }
    }
    if (process.env.GATETIME_SEEDS) console.log(tally);
    expect(clashes).toEqual([]);
    const [clusters, cycles, random, steered] = tally;
    expect(clusters.unknown).toBeLessThan(0.2 * (clusters.holds + clusters.fails));
    expect(cycles.holds).toBeGreaterThan(0.4 * clusters.holds);
    // Steering aims at races within one beat, and many of these failures are pulses that last several.
    expect(steered.fails).toBeGreaterThan(0.3 * clusters.fails);
    expect(random.fails).toBeGreaterThan(0.5 * clusters.fails);
  });
});
