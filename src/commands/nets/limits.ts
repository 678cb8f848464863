// How much a report says of each net, so that it grows with the design and not with its square, and how long it takes.

/** The steps that the paths of one kind may have between them, and the fewest that any path is cut to. */
export const PATH_STEPS = { all: 150_000, least: 10 };
/** A small budget allows only so many for each of its seconds, which take a fifth of a second to print. */
export const PATH_STEPS_PER_SECOND = 50_000;
/** The steps after Ctrl-C. Paths are most of a large report, which would take seconds to make and print. */
export const INTERRUPTED_PATH_STEPS = { all: 30_000, least: 2 };
/** So many of the latest nets keep their whole paths. */
export const WHOLE_PATHS = 10;
/** Once the watched cones hold more nets than this between them, a list of cells or ports is cut to so many names, and after Ctrl-C to fewer. */
export const LISTED_CONE_NETS = 4e6;
export const LISTED_NAMES = 8;
export const INTERRUPTED_NAMES = 1;
/**
 * About what it takes to describe and print one net: in any report, and more with its paths, its slack or its picture.
 * The engines stop early enough to leave that.
 */
export const SECONDS_PER_NET = { plain: 5e-5, paths: 4e-5, slack: 6e-5, picture: 2.4e-4 };
/** Likewise to find the suspects of `check`, for each net in the cones of its properties. */
export const SUSPECT_SECONDS_PER_NET = 1.5e-5;
/** The share of the budget by which a report may end after it. */
export const OVERTIME = 0.1;
/** A smaller design is made ready for the engines in a fraction of a second, so that is done whatever the budget. */
export const INTERRUPTIBLE_NETS = 20_000;
/** A larger one may take this long beyond the budget, since even a budget of 0 then gives the bounds of static timing. */
export const GRACE_SECONDS = 0.3;
