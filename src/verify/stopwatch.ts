// What the two engines for TCTL share: the clock that measures the bounds of a formula, and the words of an answer.
import { knownTruth, mentionsDeadlock, negation, TRUE } from '../models/conditions.js';
import type { Convex, Reset } from '../models/evaluate.js';
import { not, subformulas, type Tctl, type Within } from '../models/formulas.js';
import type { State } from '../models/model.js';
import type { Network } from '../models/network.js';
import type { Range } from '../models/scope.js';
import type { Move, System } from '../models/system.js';
import { ONE } from '../models/terms.js';
import type { Question, RunQuestion } from './engine.js';

export interface TimedMove extends Move {
  readonly restarts?: boolean;
}

/** A moment at which the clocks meet `guard`, and the stopwatch starts again from 0. */
export const restart = (guard: Convex): TimedMove => ({ edges: [], guard, restarts: true });

/** A model with one more clock, which comes last. Paths through it can say how long they take. */
export class Stopwatch implements System<TimedMove> {
  readonly slots: readonly Range[];
  readonly clocks: number;

  constructor(private readonly network: Network) {
    this.slots = network.slots;
    this.clocks = network.clocks + 1;
  }

  initial = (): Iterable<State> => this.network.initial();
  moves = (state: State): Move[] => this.network.moves(state);
  invariant = (state: State): Convex | null => this.network.invariant(state);
  canDelay = (state: State): boolean => this.network.canDelay(state);

  apply(state: State, move: TimedMove, next: State): readonly Reset[] {
    const resets = this.network.apply(state, move, next);
    return move.restarts ? [{ clock: this.network.clocks, from: 0, value: 0 }] : resets;
  }
}

export const startsNow = ({ min, minStrict }: Within): boolean => min === 0 && !minStrict;

/** The largest time that a formula names. */
export const largestBound = (formula: Tctl): number =>
  subformulas(formula).reduce((most, part) => {
    const { min = 0, max = Infinity } = part.op === 'until' ? part.within : {};
    return Math.max(most, max === Infinity ? min : max);
  }, 0);

const isTrue = (formula: Tctl): boolean => formula.op === 'atom' && !!knownTruth(formula.condition);

/** `E[] p`, or `p and E[] q`, as a question about a run. The `E[]` may have a bound. */
function keeping(formula: Tctl, from: RunQuestion['from']): (RunQuestion & { endless: boolean }) | undefined {
  if (formula.op === 'and' && from === TRUE) {
    const [atom, rest] = formula.left.op === 'atom' ? [formula.left, formula.right] : [formula.right, formula.left];
    return atom.op === 'atom' && !mentionsDeadlock(atom.condition) ? keeping(rest, atom.condition) : undefined;
  }
  if (formula.op !== 'not' || formula.of.op !== 'until') return undefined;
  const { runs, left, right, within } = formula.of;
  if (runs !== 'all' || !isTrue(left) || !startsNow(within)) return undefined;
  if (right.op !== 'atom' || mentionsDeadlock(right.condition)) return undefined;
  const endless = within.max === Infinity;
  return { kind: 'run', from, keep: negation(right.condition), accept: ONE, divergent: true, moving: false, endless };
}

/**
 * What the replay can check of a run that shows a formula: that it reaches a condition, or keeps one from some
 * moment on. A request with no response in time is of the second kind.
 */
export function shownBy(formula: Tctl): (Question & { endless?: boolean }) | undefined {
  if (formula.op !== 'until') return keeping(formula, null);
  if (formula.runs !== 'some') return undefined;
  const { left, right, within } = formula;
  if (right.op === 'atom') return { kind: 'reach', goal: right.condition };
  return isTrue(left) && startsNow(within) && within.max === Infinity ? keeping(right, TRUE) : undefined;
}

/** Whether a formula asks something of all runs, and so is the easier to meet the fewer of them count. */
function isUniversal(formula: Tctl): boolean {
  if (formula.op === 'atom') return false;
  if (formula.op === 'not') return formula.of.op !== 'until' || formula.of.runs === 'some' || parts(formula.of, not);
  return (formula.op === 'until' && formula.runs === 'all') || parts(formula, (part) => part);
}

const parts = ({ left, right }: { left: Tctl; right: Tctl }, sign: (part: Tctl) => Tctl): boolean =>
  isUniversal(sign(left)) || isUniversal(sign(right));

/** @param locked Whether time cannot diverge from an initial state, or from a later one. */
export function caveatOn(formula: Tctl, locked: 'initial' | 'later' | null): string | undefined {
  if (!locked || !isUniversal(formula)) return undefined;
  return locked === 'initial'
    ? 'no run from an initial state lets time diverge, so all that is said of every run holds; check A[] not timelock'
    : 'some runs end in a time-lock, and they do not count; check A[] not timelock';
}
