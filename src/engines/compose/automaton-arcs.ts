// The coarse model that an automaton implies, for a file that has no other.
//
// Each clock is the age of an input's edge. So the bounds that a guard puts on any one clock are an arc that holds for
// that step, and the clock is picked that adds the least to the arcs so far.
import { BITS, type Bit } from '../../base/expression.js';
import { choose, FALSE, type Logic, pinLogic, TRUE } from '../../base/logic.js';
import { hullOf } from '../../base/spans.js';
import type { Span } from '../../base/time.js';
import { AndGraph } from '../../circuit/and-graph.js';
import { ANY_EDGES, type CoarseBlock, type CoarseOutput, type EdgeRules } from '../../circuit/coarse-block.js';
import { type BlockAbstraction, canOutrun, readCondition } from '../../formats/stored/abstraction.js';

/** For each state and clock, the input edges that it may be the age of, each as `2 * input + value`. */
function eventsOf({ inputs, states, transitions }: BlockAbstraction): Set<number>[][] {
  const events = states.map((state) => Array.from({ length: state.events }, () => new Set<number>()));
  for (let grows = true; grows; ) {
    grows = false;
    for (const { from, to, edge, clocks } of transitions) {
      for (const [clock, was] of clocks.entries()) {
        const own = events[to as number][clock];
        const { size } = own;
        if (was === null) own.add(2 * inputs.indexOf(edge?.slice(0, -1) ?? '') + Number(edge?.endsWith('+')));
        else for (const event of events[from][was]) own.add(event);
        grows ||= own.size > size;
      }
    }
  }
  return events;
}

function agesIn(guard: string, clock: number): Span {
  const differences = readCondition(guard) ?? [];
  const lower = differences.filter((one) => one.clock < 0 && one.minus === clock).map(({ bound }) => 0 - bound);
  const upper = differences.filter((one) => one.clock === clock && one.minus < 0).map(({ bound }) => bound);
  return { min: Math.max(0, ...lower), max: Math.min(...upper) };
}

function rulesFor({ states, transitions }: BlockAbstraction, events: Set<number>[][], edge: string): EdgeRules {
  const windows = new Map<number, Span>();
  const growthBy = (event: number, ages: Span): number => {
    const { min, max } = windows.get(event) ?? { min: ages.min, max: 0 };
    return Math.max(0, min - ages.min) + Math.max(0, ages.max - max);
  };
  const steps = transitions.filter((step) => step.edge === edge);
  for (const { from, guard } of steps.sort((a, b) => states[a.from].events - states[b.from].events)) {
    const choices = events[from].map((own, clock) => {
      const ages = agesIn(guard, clock);
      return { own, ages, growth: [...own].reduce((sum, event) => sum + growthBy(event, ages), 0) };
    });
    const { own, ages } = choices.reduce((best, choice) => (choice.growth < best.growth ? choice : best));
    for (const event of own) windows.set(event, hullOf(windows.get(event), ages));
  }
  const arcs = [...windows].map(([event, ages]) => ({ input: event >> 1, inputTo: (event & 1) as Bit, ...ages }));
  return { gap: 0, arcs, deadlines: [] };
}

/** `undefined` if the automaton does not hold under every input, or leaves an edge with no bound. */
export function coarseOfAutomaton(abstraction: BlockAbstraction): CoarseBlock | undefined {
  const { inputs, states, tickFs, separate, filters } = abstraction;
  if (filters !== undefined || canOutrun(abstraction)) return undefined;
  const events = eventsOf(abstraction);
  const rests = new Map(states.flatMap((state) => (state.events > 0 ? [] : [[state.inputs, state.outputs] as const])));
  const graph = new AndGraph(inputs.length);
  const pins = inputs.map((_, input) => graph.input(input));
  const memory = inputs.map(() => 0);
  const outputs = abstraction.outputs.map((name, output): CoarseOutput => {
    const [fall, rise] = BITS.map((to) => rulesFor(abstraction, events, name + '-+'[to]));
    const logicFrom = (values: string): Logic => {
      if (values.length === inputs.length) return rests.get(values)?.[output] === '1' ? TRUE : FALSE;
      return choose(pinLogic(values.length), logicFrom(`${values}1`), logicFrom(`${values}0`));
    };
    // The function does not tell the hazards, so there is one for every input that has an arc.
    let hazard = 0;
    const arcs = [...fall.arcs, ...rise.arcs];
    for (const input of new Set(arcs.map((arc) => arc.input)))
      hazard = graph.or(hazard, graph.and(pins[input], pins[input] ^ 1));
    for (const { input, max } of arcs) memory[input] = Math.max(memory[input], max);
    return { literal: graph.and(graph.or(graph.gate(logicFrom(''), pins), hazard), hazard ^ 1), edges: [fall, rise] };
  });
  if (memory.includes(Infinity)) return undefined;
  return { tickFs, memory, stated: inputs.map(() => ANY_EDGES), separate, isImplied: true, ands: graph.ands, outputs };
}
