// Seeded blocks, composed and abstracted again, against the brute-force oracle on the flat design.
// `BLOCK_SEEDS=1-3000` runs more seeds.
import { expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { abstract, analyze, exportNetwork, formatAbstraction, verify } from '../../../src/index.js';
import type { NetReport } from '../../../src/results/nets.js';
import { fileOf } from '../../support/files.js';
import { answer, TooLarge } from '../oracle.js';
import { delaysOf, randomStimulus } from './blocks.js';
import { flatDesign, type Level, plansIn, randomLevels, verilogOf } from './hierarchy.js';

const [FIRST, LAST] = (process.env.BLOCK_SEEDS ?? '1-60').split('-').map(Number);

const filesOf = (level: Level) => ({
  netlists: [fileOf(`${level.name}.v`, verilogOf(level))],
  ...(level.gates.length > 0 ? { delays: fileOf('delays.csv', delaysOf(level)) } : {}),
});

/** The top of a seeded design, with the model of its middle level, which was made from the model of its leaf. */
async function seeded(seed: number) {
  const random = new Random(seed);
  const [leaf, middle, top] = randomLevels(random);
  let model = await abstract({ ...filesOf(leaf), form: leaf.gates.length > 2 || seed % 2 ? 'coarse' : undefined });
  // As an earlier release wrote it. That has nothing for one net on two ports which must be separate.
  if (seed % 4 === 0 && model.schema === 1 && model.separate.length === 0) model = { ...model, coarse: undefined };
  const inner = [`leaf=${fileOf('leaf.json', await formatAbstraction(model))}`];
  const outer = await abstract({ ...filesOf(middle), abstraction: inner });
  const named = top.inputs.filter(() => seed % 3 > 0 && random.chance(0.8));
  const stimulus = randomStimulus(random, named, 3);
  const given = named.length > 0 ? { stimulus: fileOf('in.csv', stimulus) } : {};
  const options = {
    ...filesOf(top),
    ...given,
    abstraction: [`middle=${fileOf('m.json', await formatAbstraction(outer))}`],
  };
  const truths = top.outputs.map((output) => {
    try {
      return answer(flatDesign(top, output, plansIn(stimulus, top.inputs)), 4000);
    } catch (error) {
      if (error instanceof TooLarge) return undefined;
      throw error;
    }
  });
  return { top, options, truths };
}

function expectContains(net: NetReport, { figures, behaviours }: ReturnType<typeof answer>, where: string): void {
  const score = (bound: unknown, sign: number): number =>
    bound === null ? -Infinity : bound === 'unbounded' ? Infinity : sign * (bound as number) + 0;
  expect(score(net.firstEdge?.proven, -1), where).toBeGreaterThanOrEqual(figures.first);
  expect(score(net.lastEdge?.proven, 1), where).toBeGreaterThanOrEqual(figures.last);
  expect(score(net.narrowestPulse?.proven, -1), where).toBeGreaterThanOrEqual(figures.narrowest);
  expect(score(net.widestPulse?.proven, 1), where).toBeGreaterThanOrEqual(figures.widest);
  if (figures.glitch > 0) expect(net.glitch?.verdict, where).not.toBe('no');
  for (const { initial, edges } of net.behaviours ? behaviours : []) {
    const allowed = net.behaviours?.find((one) => one.initial === initial && one.edges.length === edges.length);
    const fits = allowed?.edges.every(
      ({ earliest, latest }, k) => earliest <= edges[k].min && (latest === 'unbounded' || latest >= edges[k].max),
    );
    expect(fits, `${where}: from ${initial} with ${edges.length} edges`).toBe(true);
  }
}

it('has every behaviour of the flat design, and most often its last edge', { timeout: 3_600_000 }, async () => {
  const counts = { nets: 0, exact: 0, glitching: 0, safe: 0 };
  for (let seed = FIRST; seed <= LAST; seed++) {
    const { options, truths } = await seeded(seed);
    const { nets } = await analyze({ ...options, budget: 100 });
    for (const [k, net] of nets.entries()) {
      const truth = truths[k];
      expect(net.unknown, `seed ${seed}`).toBeUndefined();
      if (!truth) continue;
      expectContains(net, truth, `seed ${seed}, ${net.name}`);
      counts.nets++;
      counts.exact += Number((net.lastEdge?.proven ?? -Infinity) === truth.figures.last);
      counts.glitching += Number(truth.figures.glitch > 0);
      counts.safe += Number(net.glitch?.verdict === 'no');
    }
  }
  expect(counts.nets).toBeGreaterThan(LAST - FIRST);
  for (const count of [counts.exact, counts.glitching, counts.safe]) expect(count).toBeGreaterThan(counts.nets / 8);
});

/** It notes the time of one edge of the net, if it likes. */
const observerOf = (net: string): string => `
  clock t;
  process Observer() {
    state idle, seen; urgent seen; init idle;
    trans ${['rise', 'fall'].flatMap((edge) => ['idle', 'seen'].map((to) => `idle -> ${to} { sync ${edge}_${net}?; }`))};
  }
  system Observer;`;

it('has the extreme edges and the glitches of the flat design as automata too', { timeout: 3_600_000 }, async () => {
  const verdicts: (string | undefined)[] = [];
  for (let seed = FIRST; seed <= FIRST + (LAST - FIRST) / 6; seed++) {
    const { top, options, truths } = await seeded(seed);
    const [output, truth] = [top.outputs[0], truths[0]?.figures];
    if (!truth || truth.last < 0) continue;
    const search = { engine: 'zones', search: 'dfs', budget: 20 } as const;
    const { netlists, ...design } = options;
    const { queries } = await verify({
      ...{ ...design, ...search, models: [...netlists, fileOf('observer.xta', observerOf(output))] },
      query: [0 - truth.first, truth.last].map((time) => `E<> Observer.seen && t == ${time}`),
    });
    // The run is one of the abstraction, so it proves nothing of the design.
    for (const { verdict, reason } of queries)
      expect([verdict, reason], `seed ${seed}`).toEqual(['unknown', 'abstraction']);
    if (truth.glitch < 0) continue;
    const { files } = await exportNetwork({ ...options, to: 'tchecker', watch: [output] });
    const glitch = await verify({ ...search, models: [fileOf('m.tck', files[0].text)], labels: ['glitch'] });
    verdicts.push(glitch.queries[0].verdict);
  }
  expect(new Set(verdicts)).toEqual(new Set(['holds']));
});
