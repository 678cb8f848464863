// A stored automaton as an explicit one. Alone it sends the inputs' edges too, so that it stands
// for the block under any input. Not every tool can assign one clock to another, so where that keeps the automaton
// small, clocks do not shift when an event dies and a location also says which clock each event has.

import { headingOf, type LegendPort, portLine } from '../../formats/automata/legend.js';
import type { ClockBound, TimedNetwork } from '../../formats/automata/network.js';
import { Identifiers, slugOf } from '../../formats/automata/text.js';
import {
  type AbstractState,
  type BlockAbstraction,
  canOutrun,
  readCondition,
  type StoredCondition,
} from '../../formats/stored/abstraction.js';
import { MAX_LOCATIONS, type Steps, type Successor, unfold } from './builder.js';

/** A state, with the clock that each of its events has. */
export type BlockPoint = 'outrun' | { readonly state: number; readonly held: readonly number[] };

/** How the automaton appears in its network. */
interface Appearance {
  clockName(clock: number): string;
  eventOf(edge: string | null): { event: string; sends: boolean };
  /** Whether to keep the bounds between two clocks. Without them there are more behaviours. */
  readonly diagonals: boolean;
  /** Whether clocks are assigned to clocks when an event dies. */
  readonly shifts: boolean;
}

export const startEvent = ({ inputs }: AbstractState): string => `start_${inputs}`;

export function portsOf({ inputs, outputs, states }: BlockAbstraction): LegendPort[] {
  const [slugs, rests] = [new Identifiers(), states.filter(({ events }) => events === 0)];
  return [...inputs, ...outputs].map((name, port) => {
    const slug = slugs.fresh(name);
    const start = rests.filter((rest) => (rest.inputs + rest.outputs)[port] === '1').map(startEvent);
    return { slug, input: port < inputs.length, net: slug, start };
  });
}

/** The event of each edge of a port, such as `rise_x` for `x+`. */
export function eventsOf(abstraction: BlockAbstraction): Map<string | null, string> {
  const names = [...abstraction.inputs, ...abstraction.outputs];
  const events = new Map<string | null, string>();
  for (const [port, { slug }] of portsOf(abstraction).entries())
    events.set(`${names[port]}+`, `rise_${slug}`).set(`${names[port]}-`, `fall_${slug}`);
  return events;
}

/** Whether a location for each order of the clocks would be too many. */
export function needsShifts({ states, stats }: BlockAbstraction): boolean {
  let locations = states.length + 2;
  for (let clock = 1; clock <= stats.clocks; clock++) locations *= clock;
  return locations > MAX_LOCATIONS;
}

export function blockSteps(
  abstraction: BlockAbstraction,
  { clockName, eventOf, diagonals, shifts }: Appearance,
): Steps<BlockPoint> & { clocks: string[] } {
  const { states, stats } = abstraction;
  const leaving = states.map((): BlockAbstraction['transitions'][number][] => []);
  for (const transition of abstraction.transitions) leaving[transition.from].push(transition);
  const pool = Array.from({ length: stats.clocks }, (_, clock) => clock);
  const boundsOf = (condition: StoredCondition, held: readonly number[]): ClockBound[] =>
    (readCondition(condition) ?? []).map(({ clock, minus, bound }): ClockBound => {
      if (clock < 0) return { clock: clockName(held[minus]), relation: '>=', bound: 0 - bound };
      const less = minus < 0 ? {} : { minus: clockName(held[minus]) };
      return { clock: clockName(held[clock]), ...less, relation: '<=', bound };
    });
  const stepsOf = (point: BlockPoint): Successor<BlockPoint>[] => {
    if (point === 'outrun') return [...eventsOf(abstraction).keys()].map((edge) => ({ ...eventOf(edge), to: point }));
    return leaving[point.state].map(({ to, edge, guard, clocks }) => {
      const before = clocks.flatMap((was) => (was === null ? [] : point.held[was]));
      const living = shifts ? pool.slice(0, before.length) : before;
      const free = pool.find((clock) => !living.includes(clock)) ?? 0;
      return {
        ...eventOf(edge),
        guard: boundsOf(guard, point.held).filter(({ minus }) => diagonals || !minus),
        resets: clocks.includes(null) ? [clockName(free)] : [],
        copies: living.flatMap((clock, k) =>
          clock === before[k] ? [] : [[clockName(clock), clockName(before[k])] as const],
        ),
        // Events keep their order, and a new one is the last.
        to: to === 'outrun' ? to : { state: to, held: clocks.map((_, k) => living[k] ?? free) },
      };
    });
  };
  return {
    clocks: pool.map(clockName),
    nameOf: (point) => (point === 'outrun' ? point : [`s${point.state}`, ...point.held].join('_c')),
    invariantOf(point) {
      const bounds = point === 'outrun' ? [] : boundsOf(states[point.state].invariant, point.held);
      return bounds.filter(({ minus, relation }) => !minus && relation === '<=');
    },
    labelsOf: (point) => (point === 'outrun' ? [point] : []),
    stepsOf,
  };
}

/** @param diagonals Whether to keep the bounds between two clocks. */
export function explicitAbstraction(abstraction: BlockAbstraction, diagonals: boolean): TimedNetwork {
  const { design, tickFs, inputs, states, maxEvents } = abstraction;
  const events = eventsOf(abstraction);
  const running = blockSteps(abstraction, {
    clockName: (clock) => `c${clock}`,
    eventOf: (edge) => ({ event: events.get(edge) ?? 'hidden', sends: true }),
    diagonals,
    shifts: needsShifts(abstraction),
  });
  const starts = states.flatMap((rest, state) =>
    rest.events > 0 ? [] : { event: startEvent(rest), sends: true, to: { state, held: [] } },
  );
  const automaton = unfold<BlockPoint | 'opening'>({
    name: `block_${slugOf(design)}`,
    comment: 'The location s7_c1_c0 is state 7, with its oldest event on clock c1 and the next on c0.',
    clocks: running.clocks,
    initial: 'opening',
    nameOf: (point) => (point === 'opening' ? point : running.nameOf(point)),
    invariantOf: (point) => (point !== 'opening' && running.invariantOf?.(point)) || [],
    labelsOf: (point) => (point === 'outrun' ? [point] : []),
    stepsOf: (point) => (point === 'opening' ? starts : running.stepsOf(point)),
  });
  const comments = [
    headingOf('abstraction', design, tickFs),
    `A run begins with start_ and the values of ${inputs.join(', ')}.`,
    ...(diagonals ? [] : ['Bounds between two clocks are left out, which only adds behaviours.']),
    ...portsOf(abstraction).map(portLine),
  ];
  const meaning = `the inputs can keep more than ${maxEvents} events alive, and then anything may happen`;
  const queries = canOutrun(abstraction) ? [{ label: 'outrun', meaning }] : [];
  return { name: `abstraction_${slugOf(design)}`, comments, automata: [automaton], queries };
}
