// What a coarse model claims, against the oracle's runs under bursts of edges. The gates have arbitrary functions,
// conditional arcs, zero delays and many ties. `BLOCK_SEEDS=1-3000` runs more seeds.
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { ANY_EDGES, type CoarseBlock, logicAt, type PortArc, TRUTHS } from '../../../src/circuit/coarse-block.js';
import { compileCone } from '../../../src/cones/cone.js';
import { coarseModelOf } from '../../../src/engines/abstract/coarse/pipeline.js';
import { countsOfPlans } from '../../../src/engines/compose/statements.js';
import { newSolver, problemOf, randomDesign } from '../designs.js';
import { type Design, sample } from '../oracle.js';

const [FIRST, LAST] = (process.env.BLOCK_SEEDS ?? '1-120').split('-').map(Number);

/** Its outputs are the last two gates. The plans of the `stated` inputs are kept to. */
function modelOf(design: Design, stated: readonly boolean[]): CoarseBlock {
  const { circuit, stimulus, net } = problemOf(design);
  const ports = (nets: number[]) => nets.map((one) => ({ name: `n${one}`, net: one }));
  const block = { ...(circuit as object), inputs: ports([...stated.keys()]), outputs: ports([net - 1, net]) } as never;
  const counts = stated.map((is, input) =>
    is ? countsOfPlans(stimulus.constraints.plans.get(input) ?? []) : ANY_EDGES,
  );
  return coarseModelOf(
    compileCone(block, stimulus, [...stated.keys(), net - 1, net]),
    counts,
    newSolver,
    new Budget(1e6),
  );
}

function burst(random: Random): Design['inputs'][0] {
  let time = 0;
  const edges = Array.from({ length: random.below(5) }, (): [number, number] => {
    time += random.below(random.pick([2, 6, 20]));
    return [time, time];
  });
  return { plans: [{ initial: random.below(2), edges }], domain: 0 };
}

/** The claims that a run breaks, and how many of its edges come just at a deadline that is shorter than their arc. */
function judge(model: CoarseBlock, output: number, waves: number[][]): { broken: string[]; close: number } {
  const edgesTo = ([initial, ...times]: number[], to: number): number[] =>
    times.filter((_, k) => (initial + k + 1) % 2 === to);
  const valueAfter = ([initial, ...times]: number[], now: number): number =>
    (initial + times.filter((time) => time <= now).length) % 2;
  const allowedAt = (now: number) =>
    logicAt(model, output).under(
      TRUTHS,
      (input, value) =>
        valueAfter(waves[input], now) === value ||
        waves[input].slice(1).some((time) => time <= now && now - time <= model.memory[input]),
    );
  const wave = waves[waves.length - 2 + output];
  const [broken, times] = [[] as string[], wave.slice(1)];
  let close = 0;
  for (const [k, now] of times.entries()) {
    const to = ((wave[0] + k + 1) % 2) as 0 | 1;
    const { arcs, deadlines, gap } = model.outputs[output].edges[to];
    const isOpen = ({ input, inputTo, min, max }: PortArc): boolean =>
      edgesTo(waves[input], inputTo).some((time) => min <= now - time && now - time <= max);
    if (!arcs.filter(isOpen).some(allowedAt(now).passing(to))) broken.push(`no arc at ${now}`);
    if (!deadlines.every((deadline) => deadline.some(isOpen))) broken.push(`a deadline at ${now}`);
    if (now - times[k - 1] < gap) broken.push(`the gap at ${now}`);
    close += Number(deadlines.some((deadline) => !deadline.some((arc) => isOpen({ ...arc, max: arc.max - 1 }))));
  }
  for (let now = -0.5; now < Math.max(0, ...waves.flat()) + 30; now += 3)
    if (!allowedAt(now).values[valueAfter(wave, now)]) broken.push(`the value at ${now}`);
  return { broken, close };
}

it('holds of every run, and its deadlines are met to the tick', { timeout: 3_600_000 }, () => {
  let close = 0;
  for (let seed = FIRST; seed <= LAST; seed++) {
    const random = new Random(seed);
    const design = randomDesign(random, { inputs: 4, gates: 10 });
    const stated = design.inputs.map(() => random.chance(0.2));
    const open = randomDesign(new Random(1), { inputs: 1, gates: 1, free: 1 }).inputs[0];
    const model = modelOf({ ...design, inputs: design.inputs.map((own, k) => (stated[k] ? own : open)) }, stated);
    for (let run = 0; run < 60; run++) {
      const inputs = design.inputs.map((own, k) => (stated[k] ? own : burst(random)));
      const waves = sample({ ...design, inputs }, () => random.next());
      for (const output of [0, 1]) {
        const verdict = judge(model, output, waves);
        if (verdict.broken.length > 0) expect(verdict.broken, `seed ${seed}: ${JSON.stringify(waves)}`).toEqual([]);
        close += verdict.close;
      }
    }
  }
  expect(close).toBeGreaterThan(LAST - FIRST);
});
