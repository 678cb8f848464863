// Reads a stored abstraction. A missing transition would make a net seem safe, so more than the shape is checked.

import { z } from 'zod';
import { errorAt, type SourceText } from '../../base/errors.js';
import { parseJson } from '../json.js';
import {
  type AbstractState,
  type BlockAbstraction,
  readCondition,
  type StoredCondition,
  settlingOrder,
} from './abstraction.js';
import { COARSE, checkCoarse, type Fail, INDEX, type JsonPath, PAIRS } from './coarse-reader.js';

const NAMES = z.array(z.string().min(1));
const BITS = z.string().regex(/^[01]*$/, 'expected only 0 and 1');

const NEWEST = 2;

const ABSTRACTION = z.object({
  schema: z.literal([1, NEWEST]),
  kind: z.literal('abstraction'),
  design: z.string(),
  tickFs: z.int().min(1),
  inputs: NAMES,
  outputs: NAMES,
  ports: NAMES,
  separate: PAIRS,
  minimisation: z.enum(['rigid', 'bisimulation']),
  maxEvents: INDEX,
  filters: z.union([INDEX, z.literal('any')]).optional(),
  stats: z.object({ clocks: INDEX, states: INDEX, statesBeforeMinimising: INDEX }),
  notices: z.array(z.object({ code: z.string(), message: z.string(), count: INDEX })),
  assumes: z
    .array(z.object({ output: z.string(), code: z.enum(['hazard-free-cell', 'zero-arc']), names: NAMES }))
    .optional(),
  coarse: COARSE.optional(),
  states: z.array(z.object({ inputs: BITS, outputs: BITS, events: INDEX, invariant: z.string() })),
  transitions: z.array(
    z.object({
      from: INDEX,
      to: z.union([INDEX, z.literal('outrun')], 'expected the index of a state, or "outrun"'),
      edge: z.string().nullable(),
      guard: z.string(),
      clocks: z.array(INDEX.nullable()),
    }),
  ),
});

const AGAIN = 'Run abstract on the block again.';

/** Where the value at a path starts in valid JSON, or else the nearest value around it. */
function offsetOf(text: string, path: JsonPath): number {
  const here: PropertyKey[] = [];
  let best = { depth: -1, offset: 0 };
  for (const { 0: token, 1: key, index } of text.matchAll(
    /("[^"\\]*(?:\\.[^"\\]*)*")\s*:|"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]|[^\s[\]{},]+/g,
  )) {
    const last = here.length - 1;
    if (key !== undefined) here[last] = JSON.parse(key) as string;
    else if (token === ']' || token === '}') here.pop();
    else if (token === ',') here[last] = typeof here[last] === 'number' ? here[last] + 1 : '';
    else {
      if (here.length > best.depth && here.every((step, k) => step === path[k]))
        best = { depth: here.length, offset: index };
      if (token === '[' || token === '{') here.push(token === '[' ? 0 : '');
    }
  }
  return best.offset;
}

function checkCondition(text: StoredCondition, { events }: AbstractState, path: JsonPath, fail: Fail): void {
  const differences = readCondition(text) ?? fail(path, 'expected a condition such as c0>=4 && c0-c1<=2');
  if (differences.some(({ clock, minus }) => Math.max(clock, minus) >= events))
    fail(path, 'the condition names a clock that its state does not have');
}

function checkPorts({ inputs, outputs, ports, separate, assumes = [] }: BlockAbstraction, fail: Fail): void {
  const names = new Set([...inputs, ...outputs]);
  if (names.size < inputs.length + outputs.length) fail(['outputs'], 'two ports have one name');
  if (ports.length !== names.size || new Set(ports).size !== names.size || ports.some((port) => !names.has(port)))
    fail(['ports'], 'expected each input and output once');
  if (separate.flat().some((input) => input >= inputs.length)) fail(['separate'], 'there is no such input');
  const stray = assumes.findIndex(({ output }) => !outputs.includes(output));
  if (stray >= 0) fail(['assumes', stray, 'output'], 'there is no such output');
}

function checkStates({ inputs, outputs, states }: BlockAbstraction, fail: Fail): void {
  for (const [k, state] of states.entries()) {
    if (state.inputs.length !== inputs.length || state.outputs.length !== outputs.length)
      fail(['states', k], 'expected one value for each port');
    checkCondition(state.invariant, state, ['states', k, 'invariant'], fail);
  }
  const rests = states.filter(({ events }) => events === 0).map((state) => state.inputs);
  if (rests.length !== 2 ** inputs.length || new Set(rests).size !== rests.length)
    fail(['states'], 'expected one state at rest for each value of the inputs');
}

function checkTransitions({ inputs, outputs, states, transitions }: BlockAbstraction, fail: Fail): void {
  const ports = new Map([...inputs, ...outputs].map((name, port) => [name, port]));
  const valuesOf = (state: AbstractState): string => state.inputs + state.outputs;
  // For each state, the inputs that it accepts, and -1 if it has a step of its own.
  const moves = states.map(() => new Set<number>());
  for (const [k, { from, to, edge, guard, clocks }] of transitions.entries()) {
    const at = (field: string): JsonPath => ['transitions', k, field];
    const source = states.at(from) ?? fail(at('from'), `there is no state ${from}`);
    const port =
      edge === null ? -1 : (ports.get(edge.slice(0, -1)) ?? fail(at('edge'), `${edge} is no edge of a port`));
    const isInput = port >= 0 && port < inputs.length;
    const values = [...valuesOf(source)];
    if (port >= 0) values[port] = values[port] === '0' ? '1' : '0';
    if (edge !== null && edge.at(-1) !== (values[port] === '1' ? '+' : '-'))
      fail(at('edge'), `state ${from} cannot make the edge ${edge}`);
    checkCondition(guard, source, at('guard'), fail);
    moves[from].add(isInput ? port : -1);
    if (to === 'outrun') continue;
    const target = states.at(to) ?? fail(at('to'), `there is no state ${to}`);
    if (valuesOf(target) !== values.join(''))
      fail(at('to'), `state ${to} does not have the values that the edge leaves`);
    const isLive = (clock: number | null): boolean => (clock === null ? isInput : clock < source.events);
    if (clocks.length !== target.events || !clocks.every(isLive))
      fail(at('clocks'), `expected a clock of state ${from}, or null for a new event, for each event of state ${to}`);
  }
  for (const [k, { events }] of states.entries()) {
    const deaf = inputs.find((_, input) => !moves[k].has(input));
    if (deaf !== undefined) fail(['states', k], `the state has no transition for the input ${deaf}`);
    if (moves[k].has(-1) !== events > 0)
      fail(['states', k], 'a state must have a step of its own if it has live events, and only then');
  }
}

export function parseAbstraction(source: SourceText): BlockAbstraction {
  const json = parseJson(source, 'Use what abstract prints without --to.');
  const placeOf = (path: JsonPath) => ({ source, offset: offsetOf(source.text, path) });
  const fail: Fail = (path, message) => {
    throw errorAt(placeOf(path), `the abstraction is damaged: ${z.core.toDotPath(path)}: ${message}`, AGAIN);
  };
  const head = z.object({ kind: z.literal('abstraction'), schema: z.number() }).safeParse(json);
  if (!head.success) throw errorAt(placeOf([]), 'this is not a stored abstraction', 'Use what abstract prints.');
  if (head.data.schema > NEWEST) {
    const message = `the abstraction has schema ${head.data.schema}, and this release reads up to ${NEWEST}`;
    throw errorAt(placeOf(['schema']), message, `Use a later gatetime. Or: ${AGAIN}`);
  }
  const { data, error } = ABSTRACTION.safeParse(json);
  if (error) return fail(error.issues[0].path, error.issues[0].message.replace(/^Invalid input: /, ''));
  checkPorts(data, fail);
  if (data.coarse) checkCoarse(data.coarse, data, fail);
  if (data.schema === 2) {
    if (!data.coarse) fail(['coarse'], 'schema 2 needs a coarse model');
    if (data.states.length + data.transitions.length > 0) fail(['states'], 'schema 2 has no automaton');
    return data;
  }
  if (data.coarse?.stated.length) fail(['coarse', 'stated'], 'schema 1 holds under any input');
  checkStates(data, fail);
  checkTransitions(data, fail);
  if (settlingOrder(data).length < data.states.length)
    fail(['transitions'], 'there is a cycle with no edge of an input');
  return data;
}
