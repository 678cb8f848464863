// Runs a path with its delays on plain numbers, and checks that it is a run and shows what it is said to show. No
// zone is involved, so a mistake in zones, bounds or extrapolation cannot pass as a trace.
import { type Convex, evaluator } from '../models/evaluate.js';
import type { Condition, Edge, State } from '../models/model.js';
import type { Network } from '../models/network.js';
import type { Move } from '../models/system.js';
import type { Path, Question } from './engine.js';
import type { Schedule } from './schedule.js';

/** A state of the model. Its times are in the steps of the schedule. */
export interface Point {
  readonly time: number;
  readonly state: State;
  readonly clocks: readonly number[];
}

/** The point just after some edges were taken, or after a wait if there are none. */
export interface Step extends Point {
  readonly edges: readonly Edge[];
}

function insist(condition: boolean, what: string): asserts condition {
  if (!condition) throw new Error(`a trace does not replay: ${what}`);
}

class Machine {
  constructor(
    private readonly network: Network,
    private readonly scale: number,
  ) {}

  meets({ clocks }: Point, convex: Convex | null): boolean {
    return (convex ?? [{ x: 0, y: 0, bound: 0, strict: true }]).every(({ x, y, bound, strict }) =>
      strict ? clocks[x] - clocks[y] < bound * this.scale : clocks[x] - clocks[y] <= bound * this.scale,
    );
  }

  /** The point after a delay, if that is allowed. Invariants are convex, so the two ends decide. */
  wait(point: Point, delay: number): Point | null {
    const later = {
      ...point,
      time: point.time + delay,
      clocks: point.clocks.map((value, x) => (x > 0 ? value + delay : 0)),
    };
    const allowed = delay === 0 || (delay > 0 && this.network.canDelay(point.state));
    return allowed && this.meets(later, this.network.invariant(point.state)) ? later : null;
  }

  take(point: Point, move: Move): Point | null {
    if (!this.meets(point, move.guard)) return null;
    const [state, clocks] = [point.state.slice(), [...point.clocks]];
    for (const { clock, from, value } of this.network.apply(point.state, move, state)) {
      clocks[clock] = point.clocks[from] + value * this.scale;
    }
    return this.wait({ ...point, state, clocks }, 0);
  }

  /** A move that is ever possible is so at once, or at or just after the moment when a clock meets a lower bound. */
  isDeadlocked(point: Point): boolean {
    const { network, scale } = this;
    return !network.moves(point.state).some((move) => {
      const opening = (convex: Convex, { clocks }: Point): number[] =>
        convex.flatMap(({ x, y, bound }) => [
          bound * scale - clocks[x] + clocks[y],
          clocks[x] - clocks[y] - bound * scale,
        ]);
      const around = (delays: number[]): Point[] =>
        delays.flatMap((delay) => [delay, delay + 0.5]).flatMap((delay) => this.wait(point, delay) ?? []);
      const enabled = around([0, ...opening(move.guard, point)]).filter((later) => this.meets(later, move.guard));
      if (enabled.length === 0) return false;
      const [state, clocks] = [point.state.slice(), [...point.clocks]];
      for (const reset of network.apply(point.state, move, state))
        clocks[reset.clock] = point.clocks[reset.from] + reset.value * scale;
      const entered = around(opening(network.invariant(state) ?? [], { ...point, clocks }));
      return [...enabled, ...entered].some((later) => this.take(later, move) !== null);
    });
  }

  holds(point: Point, condition: Condition): boolean {
    switch (condition.kind) {
      case 'test':
        return evaluator(condition.term)(point.state) !== 0;
      case 'clock': {
        const [x, y, bound] = [condition.x, condition.y, condition.bound].map((term) => evaluator(term)(point.state));
        return this.meets(point, [{ x, y, bound, strict: condition.strict }]);
      }
      case 'deadlock':
        return this.isDeadlocked(point) === condition.holds;
      case 'and':
        return condition.parts.every((part) => this.holds(point, part));
      case 'or':
        return condition.parts.some((part) => this.holds(point, part));
    }
  }
}

const sameItems = <T>(a: ArrayLike<T>, b: ArrayLike<T>): boolean =>
  a.length === b.length && Array.from(a).every((item, k) => item === b[k]);

/** The starting point, then one step for each move and one for the last delay. Throws if anything is amiss. */
export function replay(network: Network, path: Path, { scale, delays }: Schedule, question: Question | null): Step[] {
  const machine = new Machine(network, scale);
  const state = path.initial.slice(0, network.slots.length);
  let isInitial = false;
  for (const initial of network.initial()) {
    isInitial = sameItems(initial, state);
    if (isInitial) break;
  }
  const steps: Step[] = [{ time: 0, state, clocks: Array(network.clocks).fill(0), edges: [] }];
  insist(isInitial && machine.wait(steps[0], 0) !== null, 'it does not start in an initial state');
  const waited = delays.map((delay, index) => {
    const point = machine.wait(steps[index], delay);
    insist(point !== null && Number.isSafeInteger(point.time), `delay ${index} is not allowed`);
    const edges = path.moves.at(index)?.edges ?? [];
    const candidates =
      edges.length > 0 ? network.moves(point.state).filter((move) => sameItems(move.edges, edges)) : [];
    const next = edges.length > 0 ? candidates.map((move) => machine.take(point, move)).find(Boolean) : point;
    insist(!!next, `move ${index} is not allowed`);
    steps.push({ ...next, edges });
    return point;
  });

  const last = steps[steps.length - 1];
  if (question?.kind === 'reach') insist(machine.holds(last, question.goal), 'it misses its goal');
  if (question?.kind !== 'run') return steps;
  const { moment = 0, loop = 0, ending } = path;
  insist(question.from ? machine.holds(waited[moment], question.from) : waited[moment].time === 0, 'it starts amiss');

  const watched = [...waited.slice(moment, -1), ...steps.slice(moment + 1, -1)];
  insist(
    watched.every((point) => machine.holds(point, question.keep)),
    'it does not keep its condition',
  );
  if (ending === 'stuck') insist(machine.isDeadlocked(last), 'it is not stuck');
  const isUnhurried = network.canDelay(last.state) && (network.invariant(last.state) ?? []).every(({ y }) => y !== 0);
  if (ending === 'waits') insist(isUnhurried, 'it cannot wait for ever');
  if (ending === 'loops' || ending === 'diverges')
    insist(sameItems(steps[loop].state, last.state), 'its loop is not closed');
  if (ending === 'diverges') insist(last.time - steps[loop].time >= scale, 'its loop takes no time');
  const recurring = ending === 'waits' || ending === 'stuck' ? [last] : steps.slice(loop);
  insist(
    recurring.some((point) => evaluator(question.accept)(point.state) !== 0),
    'it is not accepted',
  );
  return steps;
}
