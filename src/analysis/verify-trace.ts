// From a path that an engine found to a trace in the words of the model: scheduled, replayed, and named.
import { getHeapStatistics } from 'node:v8';
import type { State } from '../models/model.js';
import type { Network } from '../models/network.js';
import { transitionText } from '../verify/describe.js';
import type { Path, Question } from '../verify/engine.js';
import { type Point, replay } from '../verify/replay.js';
import { schedule } from '../verify/schedule.js';
import type { ModelState, TraceShape, TraceStep } from './verify-types.js';

/** What scheduling, replaying and printing take for each value of each step, with a share for the step itself. */
const BYTES_PER_VALUE = 100;
const VALUES_PER_STEP = 20;

export const fitsInHeap = ({ slots, clocks }: Network, { moves }: Path): boolean =>
  moves.length * (slots.length + clocks + VALUES_PER_STEP) * BYTES_PER_VALUE < getHeapStatistics().heap_size_limit / 3;

export function traceOf(
  network: Network,
  path: Path,
  question: Question | null,
): { trace: TraceStep[]; run: TraceShape; last: State } {
  const { model } = network;
  const timing = schedule(path);
  const steps = replay(network, path, timing, question);
  const locationSlots = new Set(model.processes.map(({ slot }) => slot));
  const named = ({ state, clocks }: Point): ModelState => ({
    locations: Object.fromEntries(
      model.processes.map(({ name, slot, locations }) => [name, locations[state[slot]].name]),
    ),
    variables: Object.fromEntries(
      model.slots.flatMap(({ name }, slot) => (locationSlots.has(slot) ? [] : [[name, state[slot]]])),
    ),
    clocks: Object.fromEntries(model.clocks.map((name, clock) => [name, clocks[clock] / timing.scale]).slice(1)),
  });
  const run: TraceShape = { start: named(steps[0]), ending: path.ending };
  const trace: TraceStep[] = [];
  let previous: Point = steps[0];
  for (const [index, step] of steps.entries()) {
    const isLastWait = index === steps.length - 1 && step.time > previous.time;
    if (step.edges.length > 0 || isLastWait) {
      const [delay, time] = [(step.time - previous.time) / timing.scale, step.time / timing.scale];
      const transition = step.edges.length > 0 ? transitionText(model, previous.state, step.edges) : null;
      trace.push({ delay, time, transition, ...named(step) });
      previous = step;
    }
    if (index === path.loop) run.loop = trace.length;
  }
  return { trace, run, last: previous.state };
}
