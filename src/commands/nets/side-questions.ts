// Questions that serve the user's, such as whether a clock is clean. They share its budget.
import type { Circuit } from '../../circuit/circuit.js';
import type { Figure } from '../../circuit/figures.js';
import type { Stimulus } from '../../circuit/stimulus.js';
import type { Entry } from '../../squeeze/ledger.js';
import type { AnalyzeOptions } from '../options.js';
import type { Problem } from '../problem.js';
import { solve } from './solve.js';
import type { Timetable } from './timetable.js';

/** Each may take this share of what is left of the budget. */
const SHARE = 1 / 3;

export class SideQuestions {
  /** The nets that still had work to do when their share ended. */
  open = 0;

  constructor(
    private readonly problem: Problem,
    private readonly options: Omit<AnalyzeOptions, 'netlists'>,
    readonly timetable: Timetable,
  ) {}

  async ask(
    circuit: Circuit,
    stimulus: Stimulus,
    nets: readonly number[],
    figure: Figure,
  ): Promise<ReadonlyMap<number, Entry>> {
    if (nets.length === 0) return new Map();
    const session = await solve(
      { ...this.problem, circuit, stimulus },
      { nets, figures: [figure], behaviours: false, reasons: false },
      { ...this.options, budget: this.timetable.left * SHARE, engine: 'auto', onProgress: undefined },
    );
    const { budget } = session.request;
    if (budget.ended)
      this.open += session.entries.filter((entry) => session.openFigures(entry, [figure]).length > 0).length;
    return session.ledger.entries;
  }
}
