// The tuned constants of the staged engine's composition. Work is in the units of `Effort`.

/** The work of one gate's windows. */
export const WINDOW_WORK = 3000;
/** A stored abstraction stands for many gates, so it gets this many times the work of a stage. */
export const STORED_WORK = 20;
/** Once the zones take this many bytes, the remaining stages keep only their windows, so that any design fits. */
export const MAX_BYTES = 250e6;

/** A state of a stored abstraction keeps this many zones apart. More are joined, which only adds behaviours. */
export const MAX_ZONES = 6;
/** The work of trying one of its steps and of taking one, beyond the matrices. */
export const TRY_WORK = 15;
export const STEP_WORK = 300;

/** The work of one bound in a run that is built backwards. */
export const BOUND_WORK = 25;
/** Such a run is only a guess, so its correlations may take no more than this. */
export const CORRELATION_WORK = 3e6;

/** The work of one node of a coarse model's logic, for one choice of its inputs' behaviours. */
export const AND_WORK = 400;
/** Those choices are taken one by one for up to this much work, which is enough for five or six free inputs. */
export const MAX_CASE_WORK = 2e7;
/** An output of a coarse model that may make more edges than this has no behaviours listed. */
export const COUNTED_BLOCK_EDGES = 32;
