// The tuned constants of joint behaviours. Work is in the units of `Effort`.

/** The work of one step in a zone graph, beyond its matrices. */
export const STEP_WORK = 1500;
/** The search gives up at this many states before minimising, which bounds its memory. */
export const MAX_STATES = 50_000;
/** Behind stages, a location keeps this many zones apart. More are joined, which only adds orders. */
export const ZONES_APART = 6;
