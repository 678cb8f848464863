// What an engine is asked and what it answers. Queries are reduced to these few questions.
import type { Convex, Fault } from '../models/evaluate.js';
import type { Condition, State } from '../models/model.js';
import type { Network } from '../models/network.js';
import type { Move, System } from '../models/system.js';
import type { Term } from '../models/terms.js';
import type { Limits } from './limits.js';

/** Is there a run that, from some moment on, always meets `keep` and meets `accept` again and again? */
export interface RunQuestion {
  readonly kind: 'run';
  /** What holds at that moment; `null` if the moment is the very start. */
  readonly from: Condition | null;
  readonly keep: Condition;
  readonly accept: Term;
  /** Whether time must grow without bound. If not, a run may also end stuck, or make endless moves in bounded time. */
  readonly divergent: boolean;
  /** Whether it must make moves for ever. If not, it may also stop and let time pass. */
  readonly moving: boolean;
}

/** The bound on a clock or an integer, over the reachable states that meet `where`. */
export interface ExtremeQuestion {
  readonly kind: 'sup' | 'inf';
  readonly where: Condition;
  readonly measure: { readonly clock: number } | { readonly term: Term };
}

export type Question =
  | { readonly kind: 'reach'; readonly goal: Condition }
  | RunQuestion
  /** Can a state be reached from which no run lets time grow without bound? */
  | { readonly kind: 'timelock' }
  | ExtremeQuestion;

/** What a run does after its last step. Only in a loop that `diverges` is time known to grow without bound. */
export type Ending = 'reached' | 'diverges' | 'loops' | 'waits' | 'stuck';

/** A run without its delays. A move with no edges only marks a moment. */
export interface Path {
  /** The model's network, or one that watches it with more slots and clocks. */
  readonly system: System;
  readonly initial: State;
  readonly moves: readonly Move[];
  /** What the clocks must meet after a last delay. */
  readonly end: Convex;
  readonly ending: Ending;
  /** For a `RunQuestion`, the indices of the move that marks its moment and of the first move of its loop. */
  readonly moment?: number;
  readonly loop?: number;
}

export interface Extreme {
  readonly value: number;
  readonly attained: boolean;
}

/** Neither part is there when nothing was found, which is then proven. An engine that cannot tell throws `Exhausted`. */
export interface Answer {
  readonly path?: Path;
  readonly extreme?: Extreme;
}

export type Order = 'auto' | 'bfs' | 'dfs';

export interface Task {
  readonly network: Network;
  readonly order: Order;
  readonly limits: Limits;
}

export interface Engine {
  readonly answers: readonly Question['kind'][];
  answer(question: Question, task: Task): Promise<Answer>;
}

/** A fault of the model, with the run that leads to it and the move, if any, that commits it. */
export class FaultyRun extends Error {
  constructor(
    readonly fault: Fault,
    readonly path: Path,
    readonly move: Move | null,
  ) {
    super(fault.message);
  }
}
