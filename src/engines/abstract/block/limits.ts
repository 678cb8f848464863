// The tuned constants of a block's abstraction. Work is in the units of `Effort`.

/** There is a state at rest for each value of the inputs, so each input doubles the automaton. */
export const MAX_INPUTS = 14;
/** The work of one exploration where the user sets no bound. It keeps the file to a few megabytes. */
export const USUAL_WORK = 2e8;
/** A block whose graph took less than this share of that work may well need no bound at all. */
export const EASY_SHARE = 0.1;
/** An exploration stops at either of these. Its file would be too large to be of use. */
export const MAX_BYTES = 300e6;
export const MAX_LINKS = 400_000;

/** The work of making a link between two locations, and of taking a zone along one, beyond its matrices. */
export const LINK_WORK = 2000;
export const ZONE_WORK = 200;
/** The work of handling one step while minimising. */
export const STEP_WORK = 400;
