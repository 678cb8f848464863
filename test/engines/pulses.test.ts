// The pulse widths that windows carry once rows have given out.
import { expect, it } from 'vitest';
import { Effort } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { compileCone } from '../../src/cones/cone.js';
import { proofOf } from '../../src/engines/abstract/stage/rows.js';
import { StagedProof } from '../../src/engines/compose/staged.js';
import { throughNode, type Windows } from '../../src/engines/windows/windows.js';
import { problemOf, randomDesign, SEEDS } from './designs.js';
import { allHistories, type Design, figuresOf, sample } from './oracle.js';

const PRECISION = { stageSize: 1, maxEdges: 8, rows: 8, horizon: 4, stageWork: 1e6 };

/** The windows of every net, where only those below `exploredBelow` get rows. */
function windowsOf(design: Design, exploredBelow: number, change = (windows: Windows) => windows) {
  const { circuit, stimulus, net } = problemOf(design);
  const { nodes } = compileCone(circuit, stimulus, Array(net + 1).keys());
  const explored = nodes.filter((node) => node.net < exploredBelow);
  const proof = new StagedProof(explored, { precision: PRECISION, skewed: false }, new Effort(Infinity));
  const windows: Windows[] = [];
  for (const node of nodes) {
    const isCoarse = node.gate && node.net >= exploredBelow;
    windows[node.net] = isCoarse ? throughNode(node, (input) => windows[input.net]) : change(proof.of(node).windows);
  }
  return windows;
}

function fits({ edge, gap, maxEdges, stretches }: Windows, [initial, ...times]: number[]): boolean {
  const ends = [-Infinity, ...times, Infinity];
  return (
    times.length <= maxEdges &&
    ends.slice(1).every((to, k) => {
      const [value, from] = [initial ^ (k & 1), ends[k]];
      const isInWindow =
        k === 0 || edge[value].some((start, at) => at % 2 === 0 && start <= from && from <= edge[value][at + 1]);
      const isHeld =
        stretches?.[value].some((one) => one.from <= from && to <= one.to && to - from <= one.most) ?? true;
      return isInWindow && isHeld && (k < 2 || from - ends[k - 1] >= gap[value]);
    })
  );
}

function check(windows: Windows, waves: number[][], label: () => string): void {
  const { widest, narrowest } = proofOf({ windows, rows: null } as never).bounds;
  const shown = figuresOf(waves);
  const stray = waves.find((wave) => !fits(windows, wave));
  if (stray || !(widest >= shown.widest && narrowest >= shown.narrowest)) expect.fail(`${stray} of ${label()}`);
}

it('holds every waveform of small designs', () => {
  const random = new Random(31);
  let carried = 0;
  for (let count = 0; count < 3000 * SEEDS; count++) {
    const design = randomDesign(random, { inputs: 2, gates: 6, free: 0.1, slowest: random.pick([3, 7]) });
    const net = design.inputs.length + design.gates.length - 1;
    const windows = windowsOf(design, net - random.below(3))[net];
    const histories = windows.stretches && allHistories(design, [net], 2000);
    if (!histories) continue;
    const waves = histories.map((history) => history.filter((_, k) => k % 2 === 0));
    check(windows, waves, () => JSON.stringify(design));
    carried++;
  }
  expect(carried).toBeGreaterThan(150);
});

it('holds random runs of larger ones, and narrows some of their windows', () => {
  const random = new Random(32);
  let narrowed = 0;
  for (let count = 0; count < 80 * SEEDS; count++) {
    const design = randomDesign(random, { inputs: 4, gates: 30, free: 0.2, slowest: 20, cascade: count % 2 === 0 });
    const exploredBelow = 6 + random.below(10);
    // A width says most where it is small beside its window, and a slower gate comes after it.
    for (const { edges } of design.inputs.flatMap(({ plans }) => plans)) if (edges.length === 1) edges[0] = [0, 200];
    for (const arc of design.gates.slice(exploredBelow - design.inputs.length).flatMap(({ arcs }) => arcs))
      Object.assign(arc, { min: arc.min + 15, max: arc.max + 15 });
    const without = windowsOf(design, exploredBelow, (windows) => ({ ...windows, stretches: null }));
    const runs = Array.from({ length: 60 }, () => sample(design, () => random.next()));
    for (const [net, windows] of windowsOf(design, exploredBelow).entries()) {
      check(
        windows,
        runs.map((waves) => waves[net]),
        () => `net ${net} of ${JSON.stringify(design)}`,
      );
      narrowed += Number(`${windows.edge}` !== `${without[net].edge}`);
    }
  }
  expect(narrowed).toBeGreaterThan(5);
});

it('filters a narrow pulse in a wide window, two gates after the last rows', () => {
  const arcs = (pins: number, inverts: number, delay: number) =>
    [...Array(2 * pins).keys()].map((k) => ({
      pin: k >> 1,
      pinTo: k & 1,
      outTo: (k & 1) ^ inverts,
      when: null,
      min: delay,
      max: delay,
    }));
  const design: Design = {
    inputs: [{ plans: [{ initial: 0, edges: [[0, 100]] }], domain: 0 }],
    gates: [
      { inputs: [0], table: [1, 0], arcs: arcs(1, 1, 5) },
      { inputs: [0, 1], table: [0, 0, 0, 1], arcs: arcs(2, 0, 2) },
      { inputs: [2], table: [0, 1], arcs: arcs(1, 0, 3) },
      { inputs: [3], table: [0, 1], arcs: arcs(1, 0, 6) },
    ],
  };
  expect(windowsOf(design, 3).map(({ maxEdges }) => maxEdges)).toEqual([1, 1, 2, 2, 0]);
  expect(windowsOf(design, 3, (windows) => ({ ...windows, stretches: null }))[4].maxEdges).toBe(2);
});
