// The tuned constants of the window analysis. They bound the work for one gate; past them it is coarser, and sound.

/** A set of more intervals than this loses its narrowest holes. */
export const MAX_SPANS = 48;
/** The pulses of one value are told apart up to this many. A gate tries each with each of its other pins'. */
export const MAX_STRETCHES = 8;
/** Edges are counted one by one up to here, since their number can double at every gate. */
export const COUNTED_EDGES = 200;
