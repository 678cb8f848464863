// Seeded designs of three levels, as files and as one flat design for the brute-force oracle.
import type { Random } from '../../../src/base/random.js';
import type { Design } from '../oracle.js';
import { FUNCTIONS, randomBlock, type TestBlock, type TestGate } from './blocks.js';

export interface Level extends TestBlock {
  name: string;
  /** The nets on the inputs of each instance of the level below, and then those on its outputs. */
  instances: string[][];
  below?: Level;
}

/** Two instances of the level below with a gate between them and one after. A net may be on several ports. */
function levelAbove(random: Random, name: string, below: Level, count: number): Level {
  const inputs = ['i0', 'i1', 'i2'].slice(0, 2 + random.below(2));
  const nets = [...inputs];
  const [instances, gates]: [string[][], TestGate[]] = [[], []];
  for (let k = 0; k < count; k++) {
    const spare = [...nets];
    const pick = (): string =>
      spare.length > 0 && random.chance(0.85) ? spare.splice(random.below(spare.length), 1)[0] : random.pick(nets);
    const outputs = below.outputs.map((_, output) => `n${k}_${output}`);
    instances.push([...below.inputs.map(pick), ...outputs]);
    nets.push(...outputs);
    if (random.chance(0.5)) continue;
    const [gate] = randomBlock(random, 2, 1).gates;
    const pins = [outputs[0], random.pick(nets.slice(0, -outputs.length))].slice(0, gate.pins.length);
    gates.push({ ...gate, name: `g${k}`, pins });
    nets.push(`g${k}`);
  }
  return { name, inputs, outputs: nets.slice(inputs.length).slice(-2), gates, instances, below };
}

export function randomLevels(random: Random): [leaf: Level, middle: Level, top: Level] {
  const leaf = { ...randomBlock(random, 2 + random.below(2), 1 + random.below(4)), name: 'leaf', instances: [] };
  const middle = levelAbove(random, 'middle', leaf, 2);
  return [leaf, middle, levelAbove(random, 'top', middle, 1)];
}

export function verilogOf({ name, inputs, outputs, gates, instances, below }: Level): string {
  return [
    `module ${name} (input ${inputs}, output ${outputs});`,
    ...instances.map((nets, k) => `${below?.name} u${k} (${nets});`),
    ...gates.map((gate) => `${gate.kind.toLowerCase().replace('buff', 'buf')} (${gate.name}, ${gate.pins});`),
    'endmodule\n',
  ].join('\n');
}

/** The gates of a level and of all below it, in the order in which they are read. */
function flatGates(level: Level, prefix: string, ports: readonly string[]): TestGate[] {
  const own = [...level.inputs, ...level.outputs];
  const netOf = (name: string): string => ports[own.indexOf(name)] ?? prefix + name;
  const renamed = level.gates.map((gate) => ({ ...gate, name: netOf(gate.name), pins: gate.pins.map(netOf) }));
  const inner = level.instances.flatMap((nets, k) =>
    flatGates(level.below as Level, `${prefix}${k}/`, nets.map(netOf)),
  );
  return [...inner, ...renamed];
}

/** The cone of an output, which is its last gate. Pins on one net are one pin with the arcs of them all. */
export function flatDesign(top: Level, output: string, inputs: Design['inputs']): Design {
  const byName = new Map(flatGates(top, '', []).map((gate) => [gate.name, gate]));
  const [names, gates]: [string[], Design['gates']] = [[...top.inputs], []];
  const visit = (name: string): number => {
    const gate = byName.get(name);
    if (!gate || names.includes(name)) return names.indexOf(name);
    const pins = gate.pins.map(visit);
    const nets = [...new Set(pins)];
    const table = Array.from({ length: 2 ** nets.length }, (_, values) =>
      Number(FUNCTIONS[gate.kind](pins.map((net) => (values >> nets.indexOf(net)) & 1))),
    );
    const arcs = pins.flatMap((net, pin) =>
      [0, 1, 2, 3].map((way) => {
        const [min, max] = gate.delays[pin][way & 1];
        return { pin: nets.indexOf(net), pinTo: way >> 1, outTo: way & 1, when: null, min, max };
      }),
    );
    gates.push({ inputs: nets, table, arcs });
    return names.push(name) - 1;
  };
  visit(output);
  return { inputs, gates };
}

/** The plans of a stimulus that `randomStimulus` wrote. An input that it leaves out is free. */
export function plansIn(stimulus: string, inputs: readonly string[]): Design['inputs'] {
  const rows = stimulus.split('\n').map((line) => line.split(','));
  return inputs.map((name) => {
    const own = rows.filter(([net]) => net === name).map((row) => row.slice(1).map(Number));
    const edges = own.filter(([from, to]) => from !== to).map(([, , min, max]): [number, number] => [min, max]);
    // An edge must come in time for those after it.
    for (let k = edges.length - 2; k >= 0; k--) edges[k][1] = Math.min(edges[k][1], edges[k + 1][1]);
    const free = [0, 1].flatMap((initial) =>
      [[], [[0, 0] as [number, number]]].map((own) => ({ initial, edges: own })),
    );
    return { plans: own.length > 0 ? [{ initial: own[0][0], edges }] : free, domain: 0 };
  });
}
