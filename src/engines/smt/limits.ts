// The tuned constants of the SMT engine. Work is in the units of `Effort`; none of these can make a bound unsound.

/** The work of looking at one clause or one bound, and of writing one literal of the formula. */
export const VISIT_WORK = 10;
export const LITERAL_WORK = 120;
/** The solver starts again after this many conflicts, times the next term of Luby's sequence. */
export const RESTART_CONFLICTS = 64;
/** What is left of a variable's activity after a conflict that it has no part in. */
export const ACTIVITY_DECAY = 0.93;
/** Half of the learnt clauses are dropped after this many conflicts, except those on at most `GLUE` levels. */
export const FORGET_CONFLICTS = 2000;
export const GLUE = 3;
/** A gate's clauses grow with the cube of its edges, so a cone with a net that may make more is not encoded. */
export const MAX_ENCODED_EDGES = 28;
/** A last edge is lowered in steps of this part of its gate's delay. A small step is the easiest to refute. */
export const STEPS_PER_DELAY = 8;
/** No cone is encoded whose formula would pass this many literals, which bounds the memory. */
export const MAX_LITERALS = 6e6;
