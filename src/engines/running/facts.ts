// Facts about the states that a design can reach. Induction proves them, and clusters leave out the runs that go against them.
import type { Bit } from '../../base/expression.js';
import type { Labour } from './turns.js';

/** A flip-flop's output has this value at an edge of its clock's port and, with `moves`, leaves it before the next such edge. */
export interface FactTerm {
  readonly net: number;
  readonly before: Bit;
  readonly moves: boolean;
}

/** No cycle that begins with an edge of this port to this value has all of these terms. */
export interface StateFact {
  readonly clock: number;
  readonly to: Bit;
  readonly terms: readonly FactTerm[];
  /** The outputs of the cells whose timing its proof takes on trust. */
  readonly trusted: readonly number[];
}

/** Proves what it can about these outputs of flip-flops. */
export type FactFinder = (nets: readonly number[]) => Labour<StateFact[]>;
