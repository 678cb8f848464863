// The tuned constants of the coarse model. Work is in the units of `Effort`; none of these can make a model unsound.

/** A net is asked about at no more ages than this. Others are rounded up, which can hide a false path. */
export const MAX_AGES = 64;
/** The ages of all the nets of one cone together, so that a deep cone has fewer each. */
export const MAX_CONE_AGES = 20_000;
/** The work of one clause about an age. */
export const AGE_WORK = 300;

/** The work that the deadlines of a whole block may take, which is some ten seconds. */
export const DEADLINE_WORK = 1e10;
/** Shortening one arc can keep another from being shortened, so an edge may have this many deadlines for late inputs. */
export const MAX_DEADLINES = 2;
/** The work that false paths through several blocks may take where those are used, which is a second or two. */
export const SETTLING_WORK = 2e9;
