// The tuned constants of the running engine. A unit of work is about one entry of a zone operation.

/** The work between two pauses: well under a millisecond, so that the budget is kept. */
export const TURN_WORK = 200_000;
/** Questions about ports go first, for up to this much work. A thousand usual ones take less. */
export const PORT_WORK = 1e8;
/** The share of all work that goes to random runs. It halves after so many runs in a row that find nothing. */
export const RANDOM_SHARE = 0.2;
export const RANDOM_PATIENCE = 100;
/** The work that they may be ahead of that share, since a plain failure shows in the first few dozen runs. */
export const RANDOM_CREDIT = 2e7;
/** Their share while one of the last so many, within so much work, has found a failure. That much work also halves the plain share. */
export const LUCKY_SHARE = 0.7;
export const LUCKY_RUNS = 20;
export const LUCKY_WORK = 5e7;
/** A cone of up to this many nets is run in about a millisecond. */
export const SMALL_CONE = 600;
/** So many glitches of a net are tried on the nets behind it. Each gate on the way is open about half the time. */
export const SPREAD_ATTEMPTS = 24;
/** That is begun so often for one net, with this many shares: it is the likeliest of all to settle something. */
export const MOST_SPREADS = 3;
export const SPREAD_WEIGHT = 6;
/** The nets behind one root have this many shares in all, when each must be taken alone. */
export const HEIRS_WEIGHT = 2;
/** The share of all searches for the narrowest pulse together, against 1 for each method that works on a verdict. */
export const SEARCH_WEIGHT = 0.1;
/** A search that has its bound from hulls gets this much work, about a second, to find a pulse that narrow. */
export const SEARCH_WORK = 2e8;
/** The work of a simulated edge, of setting up a net for a run, and of working out a discrete step of a cluster. */
export const EDGE_WORK = 400;
export const NET_WORK = 400;
/** The work of holding a run against one obligation. */
export const JUDGE_WORK = 200;
export const MOVE_WORK = 3500;

/** A simulated run stops after so many edges, which also ends a loop that takes no time. */
export const SIMULATED_EDGES = 1_000_000;
/** The witnesses from one run have about this many edges in all, or else they are one. */
export const REPLAYED_EDGES = 200_000;
/** A start that is not stable after so many passes over the nets is given up. Only chains of sets and resets need more than two. */
export const SETTLING_PASSES = 40;
/** Most random runs last up to this many cycles of the slowest clock. */
export const RANDOM_CYCLES = 60;
/** Failures that so many random runs miss are too rare for more to find. */
export const RANDOM_RUNS = 3000;

/** Each run that failed in an earlier corner is tried up to so often, with so many shares for each that the others have. */
export const RECALL_ATTEMPTS = 2;
export const RECALL_WEIGHT = 8;

/** A cluster of more nets has too many states, unless hardly any of them move. */
export const LARGEST_CLUSTER = 160;
/** How many explorations may hold so many discrete steps at one time. The largest take some hundred megabytes each. */
export const BERTHS = [
  { moves: 4000, count: 64 },
  { moves: 80_000, count: 8 },
  { moves: 700_000, count: 2 },
] as const;
/** A zone takes about this share of a discrete step's memory. */
export const ZONE_SIZE = 0.5;
/** The share of a cluster while induction works on the same net of one clock: where that succeeds, it is far quicker. */
export const BESIDE_INDUCTION = 0.1;
/** Loops of idle cycles are looked for again after this many visits, and one more for each location. The work is for each step. */
export const LOOKS_AFTER = 50;
export const LOOP_WORK = 40;
/** Up to this many nets, exploring more data logic costs less than finding out whether it is needed. */
export const SMALL_CLUSTER = 40;
/** Data logic of up to this many nets costs less to explore than another round of refinement. */
export const CHEAP_REFINEMENT = 6;
/** A run of a cluster is tried on the design so often: first with the other ports still, then with them moving. */
export const TRACE_ATTEMPTS = 3;
/** An exploration that cannot be refined ends after so many runs that the design does not follow. */
export const FALSE_TRACES = 20;

/** The work of a net's timing in one cycle, and of a node of a state machine. */
export const ARRIVAL_WORK = 3000;
export const NODE_WORK = 300;
/** A net whose windows have grown this often lies on a loop, round which they would grow for ever. */
export const MOST_WIDENINGS = 12;
/** The machine is built by recursion, so what lies further back than this within one cycle is taken as unknown. */
export const DEEPEST_LOGIC = 300;
/** So many nets are looked at to show that one edge follows another. Paths that are close are short. */
export const ORDER_VISITS = 500;
/** Each cycle that a pulse must last takes a register, so a limit of more steps than this is not tried. */
export const LONGEST_PULSE = 128;
/** Related clocks with more steps in their common cycle make too large a machine. */
export const MOST_STEPS = 24;
/** No more cycles of the reset time are counted. Fewer are sound, and this many flush any usual synchroniser. */
export const RESET_CYCLES = 16;
/** A call of the SAT solver that is charged less was over within its first conflicts. */
export const QUICK_QUERY = 1e6;
/** Proofs on one machine start one after the other, so that each has the lemmas of those before. The next waits for this much work. */
export const HEAD_START = 3e7;
/** A call of the SAT solver that takes more work, some seconds, ends its proof. */
export const HARDEST_QUERY = 4e8;
/** The phases of a clock that the design makes are measured up to this many of the longest periods. Logic needs no more. */
export const LONGEST_PHASE = 4;
/** At most this many nets are tried as the clock of a proof, after the ports. */
export const MOST_ROOTS = 4;
/** Facts are sought about the pairs of so many flip-flops of a clock, each for this much work. */
export const MOST_FACT_NETS = 5;
export const FACT_WORK = 2e7;
/** The exact engine is asked about cones of up to so many nets, with this much work, for up to so many races of each. */
export const LARGEST_STEP_CONE = 400;
export const ONE_STEP_WORK = 4e6;
export const MOST_RACES = 40;
/** A trace of the machine is run so often with random delays, for the race at its end to go wrong. */
export const RACE_ATTEMPTS = 60;

/** Steering begins after this much work, in which the other methods settle most small designs. */
export const STEERING_WAIT = 1e8;
/** Its share of all work, unless one of the last so many sorties has found a failure. It falls while none does. */
export const STEERING_SHARE = 0.4;
export const LUCKY_SORTIES = 30;
/** An obligation is given up after so many sorties that did not break it. */
export const STEERING_PATIENCE = 24;
/** A net that has failed one question is mended anyway, so a further failure there is worth only this much of a first. */
export const FAILED_NET_WORTH = 0.02;
/** A plan lasts up to so many cycles of the slowest clock, enough for a few bytes on a serial bus, and up to so many beats. */
export const STEERED_CYCLES = 48;
export const MOST_BEATS = 2000;
/** Most hazards that the machine allows need an order of edges that the real delays do not, so such a goal is worth less. */
export const HAZARD_WORTH = 0.3;
/** A sortie has up to so many goals, and those after the first add up to about so many nodes. */
export const MOST_GOALS = 200;
export const LARGEST_SLICE = 15_000;
/** It has so many rounds, which cost about as much as running its best plan with real delays. This share goes to the SAT solver. */
export const SCOUTING_ROUNDS = 12;
export const LEAP_CHANCE = 0.4;
/** Of the other rounds, this share runs one group of ports at random for as long as a plan can be. */
export const SCRAMBLE_CHANCE = 0.35;
/** Setting a run up and replaying it costs about as much as so many beats of it. */
export const RUN_OVERHEAD = 200;
/** The way back from a goal is measured through so many registers. */
export const TRAIL_PASSES = 3;
/** The most nodes that the SAT solver is given, of which each leap picks one, and the most work for one call. */
export const LEAP_NODES = [8000, 16_000, 16_000, 48_000];
export const LEAP_WORK = 2e7;
/** A plan is run with real delays at least so often, while the most that it could still break is worth a net. */
export const PLAN_ATTEMPTS = 4;
/** The work of a number in a slice's code when it is run, of a node when that is compiled, and of a node that is unrolled. */
export const LANE_WORK = 0.25;
export const COMPILE_WORK = 20;
export const UNROLL_WORK = 100;
/** A steered run goes on after its script for so many halves of the shortest phase: a period, for the last beat to take effect. */
export const LAST_BEAT = 6;
/** A race of up to so many ports and cells is told by all their values, and a larger one by the edges alone. */
export const WHOLE_RACE = 12;
/** After so many races of a goal have been tried in vain, all are allowed again. */
export const TRIED_RACES = 8;
/** The machine may grow by so many nodes as races are taken out of its goals. */
export const SPARE_NODES = 200_000;
