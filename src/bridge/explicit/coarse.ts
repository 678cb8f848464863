// An output of a coarse model as explicit automata: a timer for its arcs to each value, one for each deadline, and one
// automaton that makes the edges while those allow it. They have more behaviours than the model. A timer knows only
// the hull of the windows that are pending, and the logic masks an arc only by inputs that are constant.
import { BITS, type Bit, opposite } from '../../base/expression.js';
import { hullOf } from '../../base/spans.js';
import type { Span } from '../../base/time.js';
import { logicAt, type PortArc, TRUTHS } from '../../circuit/coarse-block.js';
import type { CoarseDriver } from '../../circuit/coarse-driver.js';
import type { Node } from '../../cones/cone.js';
import type { Automaton } from '../../formats/automata/network.js';
import { atLeast, atMost, type Steps, type Successor, unfold } from './builder.js';
import { afterOpening, type Opening } from './opening.js';

/** A timer has a location for each pair of bounds, so it keeps only this many lower and upper ones, rounding outward. */
const [MAX_LOWER_BOUNDS, MAX_UPPER_BOUNDS] = [4, 12];

interface WindowTimer {
  readonly name: string;
  /** The output's edge that needs it. */
  readonly to: Bit;
  /** By the event of an input's edge. */
  readonly windows: ReadonlyMap<string, Span>;
  /** Whether it opens later than the edge that starts it. */
  readonly waits: boolean;
}

/** At most `most` of the times, in rising order, with the least and the greatest among them. */
function levelsOf(times: readonly number[], most: number): number[] {
  const all = [...new Set(times)].sort((a, b) => a - b);
  if (all.length <= most) return all;
  return Array.from({ length: most }, (_, k) => all[Math.round((k * (all.length - 1)) / (most - 1))]);
}

/** For each of its two clocks, the level of the time that is left; -1 once that is over. */
interface TimerState {
  readonly opens: number;
  readonly closes: number;
}

/**
 * An edge that receives has no guard, so it cannot compare two times. Instead the time that is left steps down from
 * level to level, and the location tells which of two is the longer.
 */
function timerAutomaton({ name, windows, waits }: WindowTimer, comment: string): Automaton {
  const spans = [...windows.values()];
  const lower = levelsOf(
    spans.map(({ min }) => min),
    MAX_LOWER_BOUNDS,
  );
  const upper = levelsOf(
    spans.map(({ max }) => max),
    MAX_UPPER_BOUNDS,
  );
  const [x, y] = [`x_${name}`, `y_${name}`];
  const stepOf = (levels: readonly number[], level: number): number => levels[level] - (levels[level - 1] ?? 0);
  const heard = (state: TimerState, event: string, { min, max }: Span): Successor<TimerState> => {
    const opens = waits ? lower.findLastIndex((level) => level <= min) : -1;
    const closes = upper.findIndex((level) => level >= max);
    const [isSooner, isLater] = [waits && (state.closes < 0 || opens < state.opens), closes >= state.closes];
    return {
      event,
      resets: [...(isSooner ? [x] : []), ...(isLater ? [y] : [])],
      to: { opens: isSooner ? opens : state.opens, closes: isLater ? closes : state.closes },
    };
  };
  return unfold<TimerState>({
    name,
    comment,
    clocks: waits ? [x, y] : [y],
    initial: { opens: -1, closes: -1 },
    nameOf: ({ opens, closes }) =>
      closes < 0 ? 'closed' : `${opens < 0 ? 'open' : `opens${lower[opens]}`}_closes${upper[closes]}`,
    invariantOf: ({ opens, closes }) => [
      ...(opens < 0 ? [] : atMost(x, stepOf(lower, opens))),
      ...(closes < 0 ? [] : atMost(y, stepOf(upper, closes))),
    ],
    stepsOf(state) {
      const { opens, closes } = state;
      const steps = [...windows].map(([event, window]) => heard(state, event, window));
      const down = (event: string, clock: string, time: number, to: TimerState): void =>
        void steps.push({ event: `${event}_${name}`, sends: true, guard: atLeast(clock, time), resets: [clock], to });
      if (opens >= 0) down(opens > 0 ? 'step' : 'open', x, stepOf(lower, opens), { opens: opens - 1, closes });
      if (closes > 0 || (closes === 0 && opens < 0))
        down(closes > 0 ? 'step' : 'close', y, stepOf(upper, closes), { opens, closes: closes - 1 });
      return steps;
    },
  });
}

interface OutputState {
  readonly value: Bit;
  /** The value of its function. */
  readonly wanted: Bit;
  /** A letter for each timer: `c` for closed, `w` for waiting, `o` for open. */
  readonly timers: string;
  readonly hasMoved: boolean;
  /** A timer has closed on an edge that the function asks for, so that comes at once. */
  readonly isDue: boolean;
}

function outputSteps(
  timers: readonly WindowTimer[],
  gaps: readonly number[],
  edgeEvent: (net: 'output' | 'function', to: Bit) => string,
  [x, y]: readonly string[],
): Steps<OutputState> {
  const inputEvents = [...new Set(timers.flatMap(({ windows }) => [...windows.keys()]))];
  const changed = (state: OutputState, change: (letter: string, timer: WindowTimer) => string): OutputState => ({
    ...state,
    timers: timers.map((timer, k) => change(state.timers[k], timer)).join(''),
  });
  const told = (state: OutputState, timer: WindowTimer, k: number): Successor<OutputState>[] => {
    const as = (letter: string): OutputState => changed(state, (old, other) => (other === timer ? letter : old));
    if (state.timers[k] !== 'o') return state.timers[k] === 'w' ? [{ event: `open_${timer.name}`, to: as('o') }] : [];
    const isDue = state.isDue || (state.wanted === timer.to && state.value !== timer.to);
    return [{ event: `close_${timer.name}`, resets: [y], to: { ...as('c'), isDue } }];
  };
  return {
    nameOf: ({ value, wanted, timers: letters, hasMoved, isDue }) =>
      `${isDue ? 'due' : hasMoved ? 'moved' : 'still'}_${value}${wanted}_${letters}`,
    invariantOf: ({ isDue }) => (isDue ? atMost(y, 0) : []),
    stepsOf(state) {
      const { value, wanted, hasMoved, isDue } = state;
      const lettersOf = (to: Bit): string[] => timers.flatMap((timer, k) => (timer.to === to ? state.timers[k] : []));
      const steps = inputEvents.map((event): Successor<OutputState> => {
        const start = (old: string, { windows, waits }: WindowTimer): string =>
          old === 'c' && windows.has(event) ? (waits ? 'w' : 'o') : old;
        return { event, to: changed(state, start) };
      });
      steps.push(...timers.flatMap((timer, k) => told(state, timer, k)));
      const other = opposite(wanted);
      steps.push({ event: edgeEvent('function', other), to: { ...state, wanted: other, isDue: false } });
      const to = opposite(value);
      // An edge away from the function must be undone in time.
      const isAllowed = lettersOf(to).every((letter) => letter === 'o') && !lettersOf(wanted).includes('c');
      if (!isDue && !isAllowed) return steps;
      const guard = hasMoved && !isDue ? atLeast(x, gaps[to]) : [];
      const after = { ...state, value: to, hasMoved: true, isDue: false };
      return [...steps, { event: edgeEvent('output', to), sends: true, guard, resets: [x], to: after }];
    },
  };
}

/** @param node Its last input is its function. */
export function coarseAutomata(driver: CoarseDriver, node: Node, opening: Opening, name: string): Automaton[] {
  const { block, output, scale } = driver;
  const { inputs } = node;
  const { edges } = block.outputs[output];
  const [slug, value] = [opening.slug(node), inputs[inputs.length - 1]];
  const { passing } = logicAt(block, output).under(TRUTHS, (input, bit) => inputs[input].constant !== 1 - bit);
  const timerOf = (kind: string, to: Bit, arcs: readonly PortArc[]): WindowTimer => {
    const windows = new Map<string, Span>();
    for (const { input, inputTo, min, max } of arcs) {
      const event = opening.edgeEvent(inputs[input], inputTo);
      windows.set(event, hullOf(windows.get(event), { min: min * scale, max: max * scale }));
    }
    const waits = [...windows.values()].some(({ min }) => min > 0);
    return { name: `${kind}_${to ? 'up' : 'down'}_${slug}`, to, windows, waits };
  };
  const timers = BITS.flatMap((to) => [
    timerOf('arcs', to, edges[to].arcs.filter(passing(to))),
    ...edges[to].deadlines.map((deadline, k) => timerOf(`deadline${k}`, to, deadline)),
  ]);
  const clocks = [`x_${slug}`, `y_${slug}`];
  const gaps = edges.map(({ gap }) => gap * scale);
  const running = outputSteps(
    timers,
    gaps,
    (net, to) => opening.edgeEvent(net === 'output' ? node : value, to),
    clocks,
  );
  const own = unfold({
    name: `output_${slug}`,
    comment: `Moves ${name} while its timers are open, and leaves it at its function when they close.`,
    clocks,
    ...afterOpening<OutputState>(opening, [value], [node], running, {
      announced: ([bit]) => bit,
      start: ([bit]) => ({ value: bit, wanted: bit, timers: 'c'.repeat(timers.length), hasMoved: false, isDue: false }),
    }),
  });
  const started = timers.filter(({ windows }) => windows.size > 0);
  return [
    ...started.map((timer) => timerAutomaton(timer, `Says when ${name} may ${timer.to ? 'rise' : 'fall'}.`)),
    own,
  ];
}
