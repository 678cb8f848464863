// Puts each launching edge to the engines, within a share of the budget.
import { TIME_FIGURES } from '../../circuit/figures.js';
import type { StaticTiming } from '../../circuit/static/static-timing.js';
import type { Entry } from '../../squeeze/ledger.js';
import { MAX_PATH_TICKS } from '../../squeeze/limits.js';
import { type AnalyzeOptions, isCancelled } from '../options.js';
import type { Problem } from '../problem.js';
import { LaunchProblems } from './slack-launch.js';
import type { LaunchFindings } from './slack-truth.js';
import { solve } from './solve.js';

/** The share of the budget that the launching edges may take between them. What they leave goes to the other figures. */
const LAUNCH_SHARE = 0.5;

interface SolvedLaunch extends Pick<LaunchFindings, 'tickFs' | 'startFs'> {
  /** `null` where those of the user's own problem serve. */
  readonly entries: ReadonlyMap<number, Entry> | null;
}

export class LaunchSolver {
  private readonly problems: LaunchProblems;
  private readonly solved = new Map<string, SolvedLaunch>();

  constructor(
    private readonly problem: Problem,
    timing: StaticTiming,
  ) {
    this.problems = new LaunchProblems(problem, timing);
  }

  /**
   * The small launches go first, and leave the time that they do not need to the large ones.
   * @param asked The nets of each instant.
   */
  async solve(
    asked: ReadonlyMap<string, ReadonlySet<number>>,
    options: AnalyzeOptions,
    seconds: number,
  ): Promise<void> {
    const started = performance.now();
    const spent = (): number => (performance.now() - started) / 1000;
    const left = (): number => (isCancelled(options) ? 0 : Math.max(0, LAUNCH_SHARE * seconds - spent()));
    const queue = [...asked].sort(([, a], [, b]) => a.size - b.size);
    let isCut = false;
    for (const [at, [instant, set]] of queue.entries()) {
      const nets = [...set];
      const launch = this.problems.of(instant, nets, left() > 0);
      isCut ||= !launch && left() === 0;
      const isTooLong = (net: number): boolean => {
        const latest = launch?.problem?.stimulus.arrivals.of(net)?.max ?? 0;
        return latest > MAX_PATH_TICKS && latest < Infinity;
      };
      if (!launch || nets.some(isTooLong)) continue;
      const { problem, startFs } = launch;
      const question = { nets, figures: TIME_FIGURES, behaviours: false, reasons: false };
      const session =
        problem &&
        (await solve(problem, question, { ...options, budget: left() / (queue.length - at), onProgress: undefined }));
      isCut ||= Boolean(session?.request.budget.ended && session.open(TIME_FIGURES).length > 0);
      this.solved.set(instant, {
        entries: session?.ledger.entries ?? null,
        tickFs: (problem ?? this.problem).circuit.tickFs,
        startFs,
      });
    }
    const message =
      'The budget ended before every true slack was exact. What is proven holds; a larger --budget may give more back.';
    if (isCut) this.problem.notices.add('slack-budget', message);
  }

  /** @param own What the user's own problem has found of the net. */
  findingsOf(instant: string, own: Entry): LaunchFindings | undefined {
    const solved = this.solved.get(instant);
    const entry = solved && (solved.entries ? solved.entries.get(own.net) : own);
    return solved && entry && { ...solved, entry, launches: this.problems.launches.get(instant) ?? new Map() };
  }
}
