// Seeded random designs, and their translation to the product's circuit.

import { Budget } from '../../src/base/budget.js';
import { and, equals, FALSE, or, pinLogic, TRUE } from '../../src/base/logic.js';
import { Random } from '../../src/base/random.js';
import { FIGURES } from '../../src/circuit/figures.js';
import { NO_TIMING_CONSTRAINTS } from '../../src/circuit/static/timing-constraints.js';
import { stimulusOf } from '../../src/circuit/stimulus.js';
import { loadSolver } from '../../src/engines/sat/solver.js';
import { Session } from '../../src/squeeze/session.js';
import { squeeze } from '../../src/squeeze/squeeze.js';
import { answer, type Design, TooLarge, vectorsOf } from './oracle.js';

export const newSolver = await loadSolver();

/** `ENGINE_SEEDS=50` gives the tests that ask for it that many times as many designs. */
export const SEEDS = Number(process.env.ENGINE_SEEDS ?? 1);

export interface Shape {
  inputs: number;
  gates: number;
  /** The share of the inputs that are left open. */
  free?: number;
  /** Delays lie in [0, slowest]. */
  slowest?: number;
  domains?: 1 | 2;
  loops?: boolean;
  rules?: boolean;
  /** Mostly parities, each of nets just before it, so that pulse trains grow and race. */
  cascade?: boolean;
}

/** AND, NAND, OR, NOR, XOR, XNOR; a multiplexer, AND-OR, a majority, a parity. Any other function turns up too. */
const TABLES = [
  [],
  ['01', '10'],
  ['0001', '1110', '0111', '1000', '0110', '1001'],
  ['01010011', '00011111', '00010111', '01101001'],
];

function randomGate(random: Random, nets: number[], slowest: number) {
  const pins = Math.min(nets.length, random.pick([1, 2, 2, 2, 2, 3]));
  const pool = [...nets];
  // Recent nets are preferred, which makes deep circuits with reconvergent paths.
  const inputs = Array.from(
    { length: pins },
    () => pool.splice(pool.length - 1 - Math.floor(pool.length * random.next() ** 2), 1)[0],
  );
  const table = random.chance(0.15)
    ? Array.from({ length: 1 << pins }, () => random.below(2))
    : [...random.pick(TABLES[pins])].map(Number);
  const interval = () => {
    const min = random.chance(0.1) ? 0 : 1 + random.below(slowest);
    return { min, max: random.chance(0.3) ? min : min + random.below(slowest - min + 1) };
  };
  const arcs = inputs.flatMap((_, pin) =>
    [0, 1, 2, 3].flatMap((edges) => {
      const arc = { pin, pinTo: edges >> 1, outTo: edges & 1 };
      const other = (pin + 1) % pins;
      if (other === pin || random.chance(0.75)) return [{ ...arc, when: null, ...interval() }];
      return [
        { ...arc, when: [other, 1], ...interval() },
        { ...arc, when: random.chance(0.5) ? [other, 0] : null, ...interval() },
      ];
    }),
  );
  return { inputs, table, arcs };
}

function cascadeGate(random: Random, net: number, slowest: number) {
  const arcs = [...Array(8).keys()].map((k) => {
    const min = 1 + random.below(slowest);
    return { pin: k >> 2, pinTo: (k >> 1) & 1, outTo: k & 1, when: null, min, max: min + random.below(2) };
  });
  const table = [...random.pick(['0110', '0110', '1110'])].map(Number);
  return { inputs: [net - 1, Math.max(0, net - 2 - random.below(2))], table, arcs };
}

function randomPlans(random: Random, free: boolean) {
  const window = (from: number) => [from, from + random.pick([0, 0, 1, 2])];
  if (free) {
    const edge = random.chance(0.7) ? [0, 0] : window(random.below(3));
    return [0, 1].flatMap((initial) => [
      { initial, edges: [] },
      { initial, edges: [edge] },
    ]);
  }
  const first = window(random.below(3));
  return [
    {
      initial: random.below(2),
      edges: random.pick([[], [first], [first], [first], [first, window(first[1] + random.below(4))]]),
    },
  ];
}

export function randomDesign(
  random: Random,
  { inputs, gates, free = 0, slowest = 5, domains = 1, loops, rules, cascade }: Shape,
): Design {
  const count = domains === 2 ? Math.max(2, 1 + random.below(inputs)) : 1 + random.below(inputs);
  const design = {
    inputs: Array.from({ length: count }, (_, k) => ({
      plans: randomPlans(random, random.chance(free)),
      domain: k % domains,
    })),
    gates: [],
  } as Design;
  const size = Math.ceil(gates / 2) + random.below(Math.floor(gates / 2) + 1);
  for (let k = 0; k < size; k++) {
    const nets = Array.from({ length: count + k }, (_, net) => net);
    if (loops && random.chance(0.5)) nets.push(count + k + random.below(size - k));
    const gate =
      cascade && nets.length > 1 ? cascadeGate(random, count + k, slowest) : randomGate(random, nets, slowest);
    design.gates.push(gate as Design['gates'][0]);
  }
  if (rules && random.chance(0.5)) design.maxChanges = 1 + random.below(2);
  if (rules && count > 1 && random.chance(0.6)) design.exclusive = [0, count - 1];
  return design;
}

/** The product's view of a design. Its last net is the one that the oracle answers for. */
export function problemOf(design: Design) {
  const minterm = (vector: number, pins: number) =>
    Array.from({ length: pins }, (_, pin) => equals(pinLogic(pin), ((vector >> pin) & 1) as 0 | 1)).reduce(and, TRUE);
  const drivers = [
    ...design.inputs.map(() => ({ kind: 'input' })),
    ...design.gates.map(({ inputs, table, arcs }, k) => ({
      kind: 'gate',
      role: 'cell',
      instance: `g${k}`,
      type: 'random',
      inputs,
      logic: table.reduce((logic, value, vector) => (value ? or(logic, minterm(vector, inputs.length)) : logic), FALSE),
      arcs: arcs.map((arc) => ({
        ...arc,
        when: arc.when ? equals(pinLogic(arc.when[0]), arc.when[1] as 0 | 1) : TRUE,
      })),
    })),
  ];
  const circuit = {
    name: 'random',
    tickFs: 1e6,
    names: drivers.map((_, net) => `n${net}`),
    drivers,
    inputs: [],
    outputs: [],
    cutCells: [],
    blocks: [],
  } as never;
  const second = design.inputs.flatMap(({ domain }, net) => (domain === 1 ? [net] : []));
  const operands = design.exclusive?.map((variable) => ({ op: 'variable', variable }));
  const constraints = {
    plans: new Map(
      design.inputs.map(({ plans }, net) => [
        net,
        plans.map(({ initial, edges }) => ({ initial, edges: edges.map(([min, max]) => ({ min, max })) })),
      ]),
    ),
    windowed: new Set(),
    initial: new Map(),
    assumptions: operands ? [{ text: 'exclusive', condition: { op: 'not', operand: { op: 'and', operands } } }] : [],
    maxChanges: design.maxChanges ?? Infinity,
    async: second,
    related: second.length > 1 ? [second] : [],
    clocks: [],
    stated: new Set(),
    timing: NO_TIMING_CONSTRAINTS,
  } as never;
  return { circuit, stimulus: stimulusOf(circuit, constraints), net: drivers.length - 1 };
}

export function sessionOf(design: Design, request = {}) {
  const { circuit, stimulus, net } = problemOf(design);
  const defaults = {
    nets: [net],
    figures: FIGURES,
    behaviours: true,
    reasons: false,
    engine: 'auto',
    scale: 0.002,
  } as const;
  return new Session(
    { circuit, stimulus, budget: new Budget(Infinity), random: new Random(1), ...defaults, ...request },
    newSolver,
  );
}

/** Runs the engines as the commands do, with no clock. */
export function solved(design: Design, request = {}, levels = Infinity) {
  const session = squeeze(sessionOf(design, request), levels);
  return { entry: session.entries[0], entries: session.entries, stats: session.ledger.stats };
}

/** The design without the gates that its last one does not depend on: a loop among them would decide what a run is. */
function coneOf(design: Design): Design {
  const { length } = design.inputs;
  const cone = new Set([length + design.gates.length - 1]);
  for (const net of cone) for (const input of design.gates[net - length]?.inputs ?? []) cone.add(input);
  const kept = [...cone].filter((net) => net >= length).sort((a, b) => a - b);
  const renumber = (net: number) => (net < length ? net : length + kept.indexOf(net));
  return {
    ...design,
    gates: kept.map((net) => ({
      ...design.gates[net - length],
      inputs: design.gates[net - length].inputs.map(renumber),
    })),
  };
}

/** Designs that are small enough for the oracle, each with its true answer. */
export function* knownDesigns(seed: number, count: number, shape: Shape, states?: number) {
  const random = new Random(seed);
  for (let made = 0; made < count; ) {
    const design = coneOf(randomDesign(random, shape));
    try {
      if (vectorsOf(design).length === 0) continue;
      const truth = answer(design, states);
      yield { design, truth, label: `seed ${seed}, design ${made++}: ${JSON.stringify(design)}` };
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
    }
  }
}
