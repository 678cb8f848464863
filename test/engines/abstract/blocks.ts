// Seeded small blocks, as data and as files, with a simulator that shares no code with the product.
import { join } from 'node:path';
import type { Random } from '../../../src/base/random.js';
import { writeFiles } from '../../support/files.js';

export const FUNCTIONS = {
  AND: (pins: number[]) => pins.every(Boolean),
  NAND: (pins: number[]) => !pins.every(Boolean),
  OR: (pins: number[]) => pins.some(Boolean),
  NOR: (pins: number[]) => !pins.some(Boolean),
  XOR: (pins: number[]) => pins.filter(Boolean).length % 2 === 1,
  XNOR: (pins: number[]) => pins.filter(Boolean).length % 2 === 0,
  NOT: (pins: number[]) => !pins[0],
  BUFF: (pins: number[]) => Boolean(pins[0]),
};
type Kind = keyof typeof FUNCTIONS;
type Range = [min: number, max: number];

export interface TestGate {
  name: string;
  kind: Kind;
  pins: string[];
  /** For each pin, the delays of the output's fall and rise. */
  delays: [Range, Range][];
}

export interface TestBlock {
  inputs: string[];
  outputs: string[];
  gates: TestGate[];
}

/** Delays are small and often equal or zero, so that ties are common. */
export function randomBlock(random: Random, inputCount: number, gateCount: number, loops = false): TestBlock {
  const inputs = Array.from({ length: inputCount }, (_, k) => `i${k}`);
  const names = Array.from({ length: gateCount }, (_, k) => `g${k}`);
  const range = (): Range => {
    const min = random.below(4);
    return [min, min + random.below(3)];
  };
  const gates = names.map((name, at): TestGate => {
    const sources = [...inputs, ...names.slice(0, loops && random.chance(0.4) ? gateCount : at)];
    const pins = [...new Set(Array.from({ length: 2 + random.below(2) }, () => random.pick(sources)))];
    const kinds = Object.keys(FUNCTIONS) as Kind[];
    const kind = random.pick(pins.length > 1 ? kinds.slice(0, 6) : kinds.slice(6));
    const shared: [Range, Range] | null = random.chance(0.6) ? [range(), range()] : null;
    return { name, kind, pins, delays: pins.map(() => shared ?? [range(), range()]) };
  });
  const outputs = names.filter((_, at) => at === gateCount - 1 || random.chance(0.3));
  return { inputs, outputs, gates };
}

export function benchOf({ inputs, outputs, gates }: TestBlock): string {
  return [
    ...inputs.map((name) => `INPUT(${name})`),
    ...outputs.map((name) => `OUTPUT(${name})`),
    ...gates.map(({ name, kind, pins }) => `${name} = ${kind}(${pins.join(', ')})`),
    '',
  ].join('\n');
}

export function delaysOf({ gates }: TestBlock): string {
  const rows = gates.flatMap(({ name, pins, delays }) =>
    pins.map((pin, at) => [name, pin, ...delays[at][1], ...delays[at][0]].join()),
  );
  return ['target,pin,rise_min,rise_max,fall_min,fall_max', ...rows, ''].join('\n');
}

/** Each input holds a value or makes up to `most` edges, in windows that may overlap. */
export function randomStimulus(random: Random, inputs: readonly string[], most: number): string {
  const rows = inputs.flatMap((name) => {
    let [value, time] = [random.below(2), 0];
    const edges = Array.from({ length: random.below(most + 1) }, () => {
      time += random.below(5);
      value ^= 1;
      return `${name},${value ^ 1},${value},${time},${time + random.below(3)}`;
    });
    return edges.length > 0 ? edges : [`${name},${value},${value},,`];
  });
  return ['net,from,to,earliest,latest', ...rows, ''].join('\n');
}

export function filesOf(block: TestBlock): { netlists: string[]; delays: string } {
  const folder = writeFiles({ 'block.bench': benchOf(block), 'delays.csv': delaysOf(block) });
  return { netlists: [join(folder, 'block.bench')], delays: join(folder, 'delays.csv') };
}

export interface Trace {
  initial: string;
  /** The ports' edges, such as `i0+`, in order, with their times in `1 / steps` ns. */
  edges: { edge: string; time: number }[];
  end: number;
}

/** A run of a block without loops under a burst of input edges, on a grid finer than the delays. */
export function randomTrace({ inputs, outputs, gates }: TestBlock, random: Random, steps: number): Trace {
  const values = new Map(inputs.map((name) => [name, random.below(2)]));
  const target = ({ kind, pins }: TestGate): number => Number(FUNCTIONS[kind](pins.map((pin) => values.get(pin) ?? 0)));
  for (const gate of gates) values.set(gate.name, target(gate));
  const trace: Trace = { initial: inputs.map((name) => values.get(name)).join(''), edges: [], end: 0 };
  const due = new Map([[random.pick(inputs), 0]]);
  for (let left = 1 + random.below(10); due.size > 0; ) {
    const time = Math.min(...due.values());
    const net = random.pick([...due.keys()].filter((name) => due.get(name) === time));
    due.delete(net);
    values.set(net, 1 - (values.get(net) ?? 0));
    trace.end = time;
    if (inputs.includes(net) || outputs.includes(net))
      trace.edges.push({ edge: net + '-+'[values.get(net) ?? 0], time });
    if (inputs.includes(net) && --left > 0)
      due.set(random.pick(inputs), time + random.below(random.pick([2, 3 * steps, 8 * steps])));
    for (const gate of gates.filter(({ pins }) => pins.includes(net))) {
      const [min, max] = gate.delays[gate.pins.indexOf(net)][target(gate)].map((delay) => delay * steps);
      if (target(gate) === values.get(gate.name)) due.delete(gate.name);
      else if (!due.has(gate.name))
        due.set(gate.name, time + random.pick([min, max, min + random.below(max - min + 1)]));
    }
  }
  return trace;
}
