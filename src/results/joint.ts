// The orders in which the watched nets can move, as a graph. Times are in the report's unit, with every domain at 0.
import type { Bit } from '../base/expression.js';

export interface JointState {
  /** One for each of the nets. */
  values: Bit[];
  /** Whether a run can begin here, and whether one can end here. */
  starts: boolean;
  rests: boolean;
}

export interface JointTransition {
  /** Places among the states. `from` is the smaller. */
  from: number;
  to: number;
  /** The place of the net that moves. */
  net: number;
  earliest: number;
  latest: number | 'unbounded';
}

/** Every run is a path from a state that starts to one that rests, with each edge in its window. */
export interface JointGraph {
  nets: string[];
  /** With `exact`, runs show every such path and reach both ends of every window. `stages` may add some of each. */
  method: 'exact' | 'stages';
  states: JointState[];
  transitions: JointTransition[];
}

export type JointBehaviours = JointGraph | { nets: string[]; unknown: string };
