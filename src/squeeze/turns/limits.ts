// The tuned constants of each engine's turn. Work is in the units of `Effort`. They decide how soon the two sides of a
// figure meet, and never whether a bound is true.
import type { Figure } from '../../circuit/figures.js';
import type { Precision } from '../../engines/compose/staged.js';
import type { Joining } from '../../engines/joint/orders.js';
import type { Lookback } from '../../engines/smt/last-edges.js';

// Stages.

/** The stage size where the user gives none: about the most gates whose zone graph stays small. */
export const STAGE_SIZE = 12;
/** A pass of the staged engine, from this level on. `--stage-size` takes the place of any size but 1. */
export interface Pass extends Precision {
  readonly level: number;
}
/** Stages of one gate come first: they cost least and guide the search. */
export const PASSES: readonly Pass[] = [
  { level: 0, stageSize: 1, maxEdges: 4, rows: 4, horizon: 4, stageWork: 4e5 },
  { level: 2, stageSize: 1, maxEdges: 8, rows: 8, horizon: 8, stageWork: 6e6 },
  { level: 3, stageSize: STAGE_SIZE, maxEdges: 8, rows: 12, horizon: 8, stageWork: 2e7 },
  { level: 5, stageSize: 1, maxEdges: 12, rows: 24, horizon: 12, stageWork: 1e8 },
  { level: 7, stageSize: STAGE_SIZE, maxEdges: 16, rows: 64, horizon: 16, stageWork: 1e9 },
];
/**
 * Beside the SAT engine. Rows multiply with every free input, so the first pass has windows alone, and a pass after the
 * first `SURE_FREE_PASSES` is made only if the one before it lowered a bound.
 */
export const FREE_PASSES: readonly Pass[] = [
  { level: 0, stageSize: 1, maxEdges: 0, rows: 4, horizon: 4, stageWork: 5e4 },
  { level: 2, stageSize: STAGE_SIZE, maxEdges: 8, rows: 8, horizon: 8, stageWork: 6e6 },
  { level: 3, stageSize: STAGE_SIZE, maxEdges: 8, rows: 24, horizon: 8, stageWork: 4e7 },
  { level: 5, stageSize: STAGE_SIZE, maxEdges: 12, rows: 64, horizon: 12, stageWork: 3e8 },
];
export const SURE_FREE_PASSES = 2;
/** Their share of an engine's work. Stages gain most on pulse widths, and seldom on an edge's time. */
export const FREE_SHARES = { widths: 1, others: 1 / 8 };

// Joint behaviours.

/** The exact search gets this share of the work, and then these passes take equal shares of the rest until one ends. */
export const EXACT_JOINT_SHARE = 0.4;
export const JOINT_PASSES: readonly (Omit<Precision, 'stageSize'> & { readonly joining: Joining })[] = [
  { joining: 'zones', maxEdges: 8, rows: 12, horizon: 8, stageWork: 2e7 },
  { joining: 'locations', maxEdges: 8, rows: 1, horizon: 8, stageWork: 6e6 },
];

// The first beam.

/** It cannot be resumed, so it gets this much work for each second of the budget, up to a width that is enough. */
export const BEAM_WORK_PER_SECOND = 3e8;
export const WIDEST_FIRST_BEAM = 200;
/** On shorter cones the ordinary turns of the search are long enough for a beam. */
export const LEAST_BEAM_GATES = 200;

// Sampling.

/** With one vector there is little to draw: only the delays differ. */
export const FIXED_VECTOR_RUNS = 24;
/** Sampling for glitches goes on, up to this many times its work, while each stretch of so many runs finds one. */
export const SAMPLING_OVERTIME = 20;
export const SAMPLING_STRETCH = 40;
/** Later levels find nothing that the aimed searches would not. */
export const SAMPLING_LEVELS = { glitches: 4, times: 1 };

// Verdicts by SAT.

/** What a net gets at the first level, for each gate of its cone, and at least: enough to encode it and ask once. */
export const VERDICT_WORK_PER_GATE = 4e4;
export const LEAST_VERDICT_WORK = 1e7;
/** A net is given up after this many levels, so that a run with no budget ends. */
export const VERDICT_LEVELS = 10;
/** A suspect vector is simulated this often on all the open cones, with other delays each time. */
export const WIDE_RUNS = 3;
/** The work of exploring a loop with every delay left open. Past it the net is called safe by timing only. */
export const UNTIMED_WORK = 1e8;
/** Suspects are many, so the staged engine looks at each coarsely. */
export const SUSPECT_PRECISION: Precision = { stageSize: 1, maxEdges: 6, rows: 6, horizon: 8, stageWork: 1e6 };

// The exact engine.

/** What a cone gets at the first level, which is enough for a few gates. */
export const LEAST_EXACT_WORK = 1e6;
/** A search that needs more than this runs out of memory first. */
export const MOST_EXACT_WORK = 1e11;
/** Cones come smallest first, so unless it insists, a round ends after this many in a row were too large. */
export const EXACT_FAILURES = 4;
/** Behaviours matter less than figures, so alone they keep the engine going only up to this level. */
export const BEHAVIOUR_LEVELS = 2;

// One vector by SMT.

/** It waits for the second staged pass, whose bounds on edges keep its formula small, and ends so that any run does. */
export const SMT_LEVELS = { first: 2, last: 9 };
/** The figures in the order of their worth. */
export const SMT_FIGURES: readonly Figure[] = ['glitch', 'last', 'first', 'widest', 'narrowest'];
/** One figure may take this share of an engine's work. The turn goes on until it has failed this much more often than not. */
export const SMT_SHARE = 1;
export const SMT_FAILURES = 3;
/** Formulas are kept for the next turn, with what they have learnt, until they hold this many literals. */
export const KEPT_LITERALS = 1.5e6;

/** Where a whole cone is too large, only its last edges are encoded. Each of these follows one that lowered a bound. */
export const LOOKBACKS: readonly (Lookback & { readonly level: number })[] = [
  { level: 2, edges: 2, nets: 18, work: 3e7 },
  { level: 3, edges: 3, nets: 28, work: 1e8 },
  { level: 5, edges: 5, nets: 48, work: 5e8 },
];

// First and last edges by SAT.

/** The settle time is the design's headline, and gets this many times an engine's usual work. */
export const SETTLE_WEIGHT = 6;
/** In a large design it gets that for each so many nodes, to keep up with the work on the other nets. */
export const SETTLE_NODES = 8000;
/** Proving and searching take turns at least this often, so that the budget never ends with one of them far behind. */
export const LONGEST_TURN = 1.7e9;
/**
 * How a turn is shared where no vector survives for a long time. Once the proof itself meets vectors that come close,
 * its further steps cost the most and gain the least, so the runs get the larger part.
 */
export const STALLED_SHARES = {
  stuck: { proving: 0.7, seeking: 0.4, simulating: 0.1 },
  close: { proving: 0.2, seeking: 0.6, simulating: 0.4 },
};
/** The proof's share of any other turn. The runs get what it leaves. */
export const PROVING_SHARE = 0.8;
/** The work of setting up a solver, for each gate of its cone. A net waits until it has saved up twice that. */
export const SOLVER_SETUP_WORK = 4e4;
/** Once a bound can come no lower, its seeds may still give better runs, and get this many more turns. */
export const SEEDING_TURNS = 4;

// The search for runs.

/** How the work is shared: verdicts matter most. A last edge that may be the settle time gets half of it besides. */
export const FIGURE_WEIGHTS: Record<Figure, number> = { glitch: 6, last: 4, first: 1, narrowest: 1, widest: 1 };
/** The bound may be out of reach, so a figure is given up after this much vain work, times its cone's size squared. */
export const SEARCH_PATIENCE = 3e5;
/** A search is worth setting up only with this much work for each gate, which simulates the cone some tens of times. */
export const LEAST_SEARCH_WORK_PER_GATE = 50_000;
/** The share of a figure's work that goes to runs built backwards from the abstraction. */
export const BACKWARD_SHARE = 0.3;
/** A beam takes this share of a last edge's work. With less for each gate it is too narrow, and a wider one gains little. */
export const BEAM_SHARE = 0.8;
export const LEAST_BEAM_WORK_PER_GATE = 50_000;
export const WIDEST_BEAM = 500;

// Margins, in whole percents.

/** Margins are looked for up to here, where every least delay is zero. */
export const MOST_MARGIN = 100;
/** The one that is tried first: most margins are small. */
export const FIRST_MARGIN = 16;
/** Bisections in one round, so that the other engines keep their turns. */
export const MARGIN_STEPS = 3;

// Decision diagrams.

/** Each gate adds a clock and a location to every diagram, so larger cones are not tried. */
export const MAX_DIAGRAM_GATES = 60;
/** The work of one step of the diagrams, and the steps that compiling a gate is worth. */
export const DIAGRAM_STEP_WORK = 20;
export const DIAGRAM_GATE_STEPS = 5000;
/** As much memory as the exact engine may take. */
export const MAX_DIAGRAM_BYTES = 400e6;
