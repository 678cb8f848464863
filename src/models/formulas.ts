// The formulas of the two timed logics, compiled.
import type { Condition } from './model.js';

/** The times, from now, at which something is asked for. `max` may be `Infinity`. */
export interface Within {
  readonly min: number;
  readonly minStrict: boolean;
  readonly max: number;
  readonly maxStrict: boolean;
}

/** Timed computation tree logic. Only the runs in which time diverges count. */
export type Tctl = Readonly<
  | { op: 'atom'; condition: Condition }
  | { op: 'not'; of: Tctl }
  | { op: 'and' | 'or'; left: Tctl; right: Tctl }
  | { op: 'until'; runs: 'some' | 'all'; left: Tctl; right: Tctl; within: Within }
>;

/** Linear temporal logic. Its atoms may compare clocks. */
export type Ltl = Readonly<
  | { op: 'atom'; condition: Condition }
  | { op: 'not'; of: Ltl }
  | { op: 'and' | 'or' | 'until' | 'release'; left: Ltl; right: Ltl }
>;
