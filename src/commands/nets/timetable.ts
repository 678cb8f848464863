// One job's budget, which runs from the end of reading to the end of the report.
import { unlessInterrupted } from '../../base/interrupt.js';
import type { Shard } from '../../results/nets.js';
import type { Job } from '../jobs/share.js';
import { type AnalyzeOptions, DEFAULT_BUDGET, isCancelled } from '../options.js';
import type { Problem } from '../problem.js';
import { GRACE_SECONDS, INTERRUPTIBLE_NETS, OVERTIME, SECONDS_PER_NET } from './limits.js';

/** Every time here is in seconds since the design was read. */
export class Timetable {
  /** When the budget ends, and how much later the report may. */
  private readonly end: number;
  private readonly overtime: number;
  private reserved = 0;

  constructor(
    private readonly problem: Pick<Problem, 'circuit' | 'readAt'>,
    private readonly options: Pick<AnalyzeOptions, 'budget' | 'pictures' | 'signal' | 'cancelled'>,
    job?: Job,
  ) {
    const budget = options.budget ?? DEFAULT_BUDGET;
    this.end = Math.min(budget, this.elapsed + ((job?.deadline ?? Infinity) - Date.now()) / 1000);
    this.overtime = OVERTIME * budget;
  }

  get elapsed(): number {
    return (performance.now() - this.problem.readAt) / 1000;
  }

  /** When the engines must have stopped. */
  private get closing(): number {
    return this.end - Math.max(0, this.reserved - this.overtime);
  }

  /** What the engines may still take. */
  get left(): number {
    return Math.max(0, this.closing - this.elapsed);
  }

  /** Sets time aside for work that comes after the engines'. A negative one gives it back. */
  reserve(seconds: number): void {
    this.reserved += seconds;
  }

  /**
   * Sets the report's time aside. One thread prints the entries of all the jobs.
   * @param extras What an entry holds beyond the plain fields.
   */
  reserveReport(
    { total, count }: Pick<Shard, 'total' | 'count'>,
    extras: { paths?: boolean; slack?: boolean } = {},
  ): void {
    const { plain, paths, slack, picture } = SECONDS_PER_NET;
    const each =
      plain + (extras.paths ? paths : 0) + (extras.slack ? slack : 0) + (this.options.pictures ? picture : 0);
    this.reserve((each * total) / count);
  }

  /** Does work that has no partial result. `null` if the design is large, and the time or Ctrl-C cuts it short. */
  attempt<T>(work: () => T | Promise<T>): Promise<T | null> {
    const isLarge = this.problem.circuit.drivers.length >= INTERRUPTIBLE_NETS;
    const isLate = (): boolean => this.elapsed > this.closing + GRACE_SECONDS || isCancelled(this.options);
    return unlessInterrupted(() => isLarge && isLate(), work);
  }
}
