// The tuned constants of the search for runs. They decide how good a run is found, and never whether it is legal.

/** The work, in the units of `Effort`, of one of the steps that a simulation counts. */
export const STEP_WORK = 2.5;
/** The steps of computing a waveform, of each of its inputs' edges, and of setting up a track. */
export const WAVE_WORK = 60;
export const EDGE_WORK = 15;
export const TRACK_WORK = 1500;
/** A loop may switch for ever, so its run is cut off after this many edges for each node. */
export const EDGES_PER_NODE = 64;
/** How many gates back the distance to a wanted waveform looks. Its cost multiplies with each. */
export const DISTANCE_DEPTH = 7;

// The beam's were chosen by measuring on cascades. Halving or doubling one moves the result by less than 1%.

/** The work of scoring and keeping one candidate, beyond its zone. */
export const CHILD_WORK = 4000;
/** A candidate leaves this many edges open. More split it into ways that differ only in what no longer matters. */
export const OPEN_EDGES = 6;
/** The ways through one gate that are tried from each candidate. */
export const MAX_WAYS = 40;
/** The beam gives up on a net with more edges than this, since it recurses on each. */
export const MAX_TRAIN = 150;
/** The latest edges count, each this much less than the one after it. */
export const LATE_EDGES = 4;
export const DECAY = 0.4;
/** In gate delays: how far back an edge still counts, and is left open; the noise on a score; the cost of a shape's last rank. */
export const REACH = 2.5;
export const OPEN_REACH = 4;
export const NOISE = 0.3;
export const CROWDING = 30;
/** In gate delays: how far back the edges make a shape, and how finely their times do. */
export const SHAPE_REACH = 3;
export const SHAPE_GRAIN = 0.4;
/** A cone is long and narrow when few nets cross its widest cut, and it has this many gates for each. */
export const MAX_CUT = 16;
export const GATES_PER_CUT_NET = 6;

// Races that are built, and runs that are varied.

/** Every set of a gate's pins is tried only up to this many pins. */
export const MAX_TRIED_PINS = 8;
/** The changes of sources that may go into opening one path. A decoder needs about one for each of its bits. */
export const OPENING_STEPS = 120;
/** Paths that part and join can cancel, so this many of the best sources are tried for each side of a race. */
export const RACERS_TRIED = 4;
/** A run is varied until this many variations in a row have served no other net. */
export const IDLE_VARIATIONS = 3;
/** Only nets behind at most this many gates that hold the run back are varied for: a multiplexer's worth. */
export const QUIET_GATES = 2;
