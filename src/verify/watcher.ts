// A model with a watcher beside it. The watcher wakes at some moment, and from then on allows only the runs that keep
// a condition true. So a question about endless runs becomes one about cycles with an accepting move.
//
// With clocks in it, the condition is a union of convex pieces. The watcher knows which piece the run is in, holds
// the run there by an invariant, and has silent moves for the instants at which time carries it into another.
//
// For time to diverge, a move is accepting only if it is a tick: one more clock has reached 1, and is reset
// (Tripakis, Yovine and Bouajjani's strongly non-Zeno automaton).
import type { ClockBounds } from '../models/clock-bounds.js';
import { TRUE } from '../models/conditions.js';
import { alternativesOf, type Constraint, type Convex, evaluator, type Reset } from '../models/evaluate.js';
import { clockTestsOf, type State } from '../models/model.js';
import type { Network } from '../models/network.js';
import type { Range } from '../models/scope.js';
import type { Move, System } from '../models/system.js';
import { NO_BOUND } from '../zones/extrapolate.js';
import type { RunQuestion } from './engine.js';

/** The watcher's slot: asleep; just after a move, with the piece still to be chosen; or in piece k, from `PLACED`. */
const [ASLEEP, UNPLACED, PLACED] = [0, 1, 2];
const MAX_PHASE = 2 ** 30;

export interface WatchedMove extends Move {
  readonly phase: number;
  readonly accepting: boolean;
}

export const whileAsleep = ({ edges, guard }: Move): WatchedMove => ({ edges, guard, phase: ASLEEP, accepting: false });
const silent = (guard: Convex, phase: number, accepting = false): WatchedMove => ({
  edges: [],
  guard,
  phase,
  accepting,
});

/** A piece with its edges in time, so that a run can get from it into one that it touches. */
const closure = (piece: Convex): Convex =>
  piece.map((constraint) => (constraint.x && constraint.y ? constraint : { ...constraint, strict: false }));

/** For asking whether a clock can grow without bound. */
export interface Unbroken {
  /** The watcher allows no move that sets this clock. */
  readonly clock: number;
  /** Once all clocks are past these bounds, waiting counts as ticking. */
  readonly bounds: ClockBounds;
}

export class Watcher implements System<WatchedMove> {
  readonly slots: readonly Range[];
  readonly clocks: number;
  private readonly slot: number;
  private readonly tick: Constraint;
  private readonly timed: boolean;
  private readonly wakes;
  private readonly pieces;
  private readonly accepts;

  constructor(
    private readonly network: Network,
    private readonly question: RunQuestion,
    private readonly unbroken?: Unbroken,
  ) {
    this.slot = network.slots.length;
    this.slots = [...network.slots, { min: 0, max: MAX_PHASE }];
    this.clocks = network.clocks + (question.divergent ? 1 : 0);
    this.tick = { x: 0, y: network.clocks, strict: false, bound: -1 };
    this.timed = clockTestsOf(question.keep).length > 0;
    this.wakes = alternativesOf(question.from ?? TRUE);
    this.pieces = alternativesOf(question.keep);
    this.accepts = evaluator(question.accept);
  }

  /** A state of the model, with the watcher asleep. */
  static asleep(state: State): State {
    const longer = new Int32Array(state.length + 1);
    longer.set(state);
    return longer;
  }

  *initial(): Iterable<State> {
    for (const state of this.network.initial()) yield Watcher.asleep(state);
  }

  /** While the watcher sleeps, a plain search covers the model's moves; only those that wake it are listed here. */
  moves(state: State): WatchedMove[] {
    const phase = state[this.slot];
    const landing = this.timed ? UNPLACED : PLACED;
    if (phase === ASLEEP) return this.wakes(state).map((guard) => silent(guard, landing));
    const pieces = this.pieces(state);
    if (phase === UNPLACED) return pieces.map((piece, k) => silent(piece, PLACED + k));
    const own = pieces[phase - PLACED];
    const [accepts, { divergent }] = [this.accepts(state) !== 0, this.question];
    const moves: WatchedMove[] = [];
    for (const { edges, guard: bare } of this.network.moves(state)) {
      const guard = own.length > 0 ? [...bare, ...own] : bare;
      if (accepts && divergent) moves.push({ edges, guard: [...guard, this.tick], phase: landing, accepting: true });
      moves.push({ edges, guard, phase: landing, accepting: accepts && !divergent });
    }
    // The instant of crossing belongs to one piece or the other.
    pieces.forEach((piece, k) => {
      if (PLACED + k !== phase) moves.push(silent(own, PLACED + k), silent(piece, PLACED + k));
    });
    if (this.unbroken && this.canWaitForEver(state))
      moves.push(silent(this.pastAll(state, this.unbroken), phase, true));
    return moves;
  }

  private pastAll(state: State, { bounds }: Unbroken): Convex {
    const limits = new Float64Array(2 * this.clocks);
    bounds.at(state, limits);
    const guard = [this.tick];
    for (let y = 1; y < this.network.clocks; y++) {
      if (limits[2 * y] !== NO_BOUND) guard.push({ x: 0, y, strict: true, bound: 0 - limits[2 * y] });
    }
    return guard;
  }

  apply(state: State, move: WatchedMove, next: State): readonly Reset[] {
    const resets = this.network.apply(state, move, next);
    // A phase with no piece has no invariant that can hold, so it ends the run.
    next[this.slot] =
      resets.some(({ clock }) => clock === this.unbroken?.clock) && move.phase !== ASLEEP ? MAX_PHASE : move.phase;
    const ticks = this.question.divergent && (move.accepting || state[this.slot] === ASLEEP);
    return ticks ? [...resets, { clock: this.tick.y, from: 0, value: 0 }] : resets;
  }

  invariant(state: State): Convex | null {
    const invariant = this.network.invariant(state);
    if (!invariant || state[this.slot] < PLACED) return invariant;
    const piece = this.pieces(state).at(state[this.slot] - PLACED);
    return piece ? [...invariant, ...closure(piece)] : null;
  }

  canDelay(state: State): boolean {
    const phase = state[this.slot];
    return phase !== UNPLACED && (phase !== ASLEEP || this.question.from !== null) && this.network.canDelay(state);
  }

  isPlaced(state: State): boolean {
    return state[this.slot] >= PLACED;
  }

  /** Whether doing nothing from now on is a run that the watcher accepts. */
  canWaitForEver(state: State): boolean {
    if (!this.isPlaced(state) || !this.canDelay(state) || this.accepts(state) === 0) return false;
    return this.invariant(state)?.every(({ y }) => y !== 0) ?? false;
  }
}
