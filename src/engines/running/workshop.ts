// What all the methods share while they work on one batch of questions.
import type { RunningDesign } from '../../circuit/running.js';
import type { SolverMaker } from '../sat/solver.js';
import type { Berths } from './cluster/berths.js';
import type { KnownValues } from './design/constants.js';
import type { FactFinder } from './facts.js';
import type { Witnesses } from './runs/witnesses.js';
import type { Turns } from './turns.js';

export interface Workshop {
  /** The design that proofs are about. It has every run of the real one. */
  readonly reduced: RunningDesign;
  readonly atPowerOn: KnownValues;
  readonly witnesses: Witnesses;
  readonly findFacts: FactFinder;
  readonly turns: Turns;
  readonly berths: Berths;
  readonly makeSolver: SolverMaker;
  readonly isOver: () => boolean;
}
