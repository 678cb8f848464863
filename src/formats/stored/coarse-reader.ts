// The shape of a stored coarse model, and the checks of what it refers to.
import { z } from 'zod';
import type { StoredCoarse } from './coarse.js';

export type JsonPath = readonly PropertyKey[];
export type Fail = (path: JsonPath, message: string) => never;

export const INDEX = z.int().min(0);
export const PAIRS = z.array(z.tuple([INDEX, INDEX]));

const RULES = z.object({
  gap: INDEX,
  arcs: z.record(z.string(), z.tuple([INDEX, INDEX])),
  deadlines: z.array(z.record(z.string(), INDEX)),
});

export const COARSE = z.object({
  stated: z.array(z.object({ input: z.string(), from0: INDEX.nullable(), from1: INDEX.nullable() })),
  separate: PAIRS,
  memory: z.array(INDEX),
  ands: PAIRS,
  outputs: z.array(z.object({ literal: INDEX, fall: RULES, rise: RULES })),
});

export function checkCoarse(
  { stated, separate, memory, ands, outputs }: StoredCoarse,
  ports: { readonly inputs: readonly string[]; readonly outputs: readonly string[] },
  fail: Fail,
): void {
  const { inputs } = ports;
  const inputOf = new Map(inputs.flatMap((name, input) => ['+', '-'].map((sign) => [name + sign, input] as const)));
  if (memory.length !== inputs.length) fail(['coarse', 'memory'], 'expected one time for each input');
  if (outputs.length !== ports.outputs.length) fail(['coarse', 'outputs'], 'expected one entry for each output');
  if (separate.flat().some((input) => input >= inputs.length)) fail(['coarse', 'separate'], 'there is no such input');
  for (const [k, { input, from0, from1 }] of stated.entries()) {
    if (!inputs.includes(input) || stated.findIndex((other) => other.input === input) < k)
      fail(['coarse', 'stated', k], 'expected an input that no other entry names');
    if (from0 === null && from1 === null) fail(['coarse', 'stated', k], 'the input has no initial value');
  }
  for (const [k, pair] of ands.entries()) {
    if (Math.max(...pair) >= 2 * (1 + inputs.length + k))
      fail(['coarse', 'ands', k], 'expected the literals of earlier nodes');
  }
  for (const [k, output] of outputs.entries()) {
    if (output.literal >= 2 * (1 + inputs.length + ands.length))
      fail(['coarse', 'outputs', k, 'literal'], 'there is no such node');
    for (const way of ['fall', 'rise'] as const) {
      const { arcs, deadlines } = output[way];
      const at = (...rest: PropertyKey[]): JsonPath => ['coarse', 'outputs', k, way, ...rest];
      for (const [edge, [min, max]] of Object.entries(arcs)) {
        const input = inputOf.get(edge) ?? fail(at('arcs', edge), `${edge} is no edge of an input`);
        if (min > max) fail(at('arcs', edge), 'the least age is above the greatest');
        if (max > memory[input]) fail(at('arcs', edge), `the arc is longer than the memory of ${inputs[input]}`);
      }
      for (const [place, deadline] of deadlines.entries()) {
        const stray = Object.keys(deadline).find((edge) => !inputOf.has(edge));
        if (stray !== undefined) fail(at('deadlines', place, stray), `${stray} is no edge of an input`);
      }
    }
  }
}
