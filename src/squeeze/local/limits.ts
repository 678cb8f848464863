// The tuned constants of the turns that work on a large design group by group. Work is in the units of `Effort`.

/** Sampling a group ends once this many runs in a row have served no net, and after so many in all. */
export const IDLE_RUNS = 3;
export const MOST_RUNS = 64;
/** The races that are built for a net before the solver is asked. */
export const RACES = 6;
/** What the solver may take to move a net that no run has moved. Loading its clauses alone takes a tenth of this. */
export const MOVING_WORK_PER_GATE = 3e5;

/** The vectors that a net's glitch is sought with at the first level, and the runs from each. */
export const SUSPECTS = 3;
export const SUSPECT_RUNS = 3;
/** The moves without gain after which a climb ends, at the first level. */
export const CLIMBING_PATIENCE = 4;
/** What one net may take at the first level, for each gate of its group. */
export const WORK_PER_GROUP_GATE = 3e4;
/** Later levels leave the nets that are still open to the turns that take them one by one. */
export const LOCAL_LEVELS = { glitches: 2, times: 4 };
/** Each net that its work was too little for halves the next one's. Below this share the group waits for the next level. */
export const LEAST_SHARE = 1 / 16;
