// Joint behaviours against brute force.
import { expect, it } from 'vitest';
import { Effort, unlessExhausted } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { compileCone } from '../../src/cones/cone.js';
import { StagedProof } from '../../src/engines/compose/staged.js';
import { exactOrders, stagedOrders } from '../../src/engines/joint/joint.js';
import type { OrderState } from '../../src/engines/joint/orders.js';
import { problemOf, randomDesign, SEEDS } from './designs.js';
import { allHistories } from './oracle.js';

function* cases(seed: number, count: number, loops: boolean) {
  const random = new Random(seed);
  for (let made = 0; made < count; ) {
    const design = randomDesign(random, {
      inputs: 3,
      gates: 5,
      free: 0.3,
      slowest: 4,
      rules: random.chance(0.3),
      loops,
    });
    const total = design.inputs.length + design.gates.length;
    const nets = [...new Set([total - 1, random.below(total), random.below(total)])];
    const { circuit, stimulus } = problemOf(design);
    const cone = compileCone(circuit, stimulus, nets);
    // A loop outside the cone would decide what a run is.
    const histories = loops && cone.nodes.length < total ? null : allHistories(design, nets, 1500);
    if (!histories?.length) continue;
    made++;
    yield {
      cone,
      watched: nets.map((net) => cone.nodeOf(net)),
      histories,
      label: `${nets} of ${JSON.stringify(design)}`,
    };
  }
}

/** Follows each history through the graph. Returns the orders, and the times that each step has been taken at. */
function follow(states: readonly OrderState[], histories: number[][], label: string) {
  const [orders, times] = [new Set<string>(), new Map<{ min: number; max: number }, number[]>()];
  for (const history of histories) {
    const { length } = states[0].values;
    let state = states.find(({ starts, values }) => starts && values.every((value, k) => value === history[k]));
    let order = history.slice(0, length).join('');
    for (let k = length; state && k < history.length; k += 2) {
      const step = state.steps.get(history[k]);
      const fits = step && step.window.min <= history[k + 1] && history[k + 1] <= step.window.max;
      if (step)
        times
          .set(step.window, times.get(step.window) ?? [])
          .get(step.window)
          ?.push(history[k + 1]);
      state = fits ? step.to : undefined;
      order += history[k];
    }
    if (!state?.rests) expect.fail(`${history} is missing: ${label}`);
    orders.add(order);
  }
  return { orders, times };
}

const futureOf = ({ rests, steps }: OrderState): string[] => [
  ...(rests ? [''] : []),
  ...[...steps].flatMap(([net, { to }]) => futureOf(to).map((rest) => `${net}${rest}`)),
];
const ordersIn = (states: readonly OrderState[]): string[] =>
  states.flatMap((state) => (state.starts ? futureOf(state).map((rest) => state.values.join('') + rest) : [])).sort();

it.each([
  ['without loops', false, 250],
  ['with loops', true, 60],
])('the exact graph has just the orders and times of the runs, and is minimal, %s', (_, loops, count) => {
  let branching = 0;
  for (const { cone, watched, histories, label } of cases(21, count * SEEDS, loops)) {
    // A cycle that takes no time ends the oracle's search, but has endless orders.
    const states = unlessExhausted(() => exactOrders(cone, watched, new Effort(loops ? 2e7 : Infinity)));
    if (!states) continue;
    const { orders, times } = follow(states, histories, label);
    expect(ordersIn(states), label).toEqual([...orders].sort());
    const futures = states.map((state) => `${state.values} ${futureOf(state).sort()}`);
    if (!loops) expect(new Set(futures).size, label).toBe(states.length);
    for (const [window, seen] of loops ? [] : times)
      expect(window, label).toEqual({ min: Math.min(...seen), max: Math.max(...seen) });
    branching += Number(orders.size > 2);
  }
  expect(branching).toBeGreaterThan(count / 5);
});

it.each([
  ['zones', { stageSize: 3, maxEdges: 8, rows: 8, horizon: 8, stageWork: 1e7 }, 0.6],
  ['locations', { stageSize: 1, maxEdges: 1, rows: 1, horizon: 1, stageWork: 1e5 }, 0.2],
] as const)('the graph from stages holds every run, joined by %s', (joining, precision, leastTight) => {
  let tight = 0;
  for (const { watched, histories, label } of cases(22, 200 * SEEDS, false)) {
    const proof = new StagedProof(watched, { precision, skewed: false }, new Effort(Infinity));
    const states = unlessExhausted(() => stagedOrders(proof, watched, joining, new Effort(2e7)));
    if (!states) continue;
    const { orders } = follow(states, histories, label);
    tight += Number(states.length < 40 && ordersIn(states).length === orders.size);
  }
  expect(tight / 200 / SEEDS).toBeGreaterThan(leastTight);
});
