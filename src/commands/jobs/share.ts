// Which of a run's nets are this shard's, and which of those this job's.

import type { Shard } from '../../results/nets.js';
import { type AnalyzeOptions, shardOf } from '../options.js';
import { digestOf, type ReadDesign } from './digest.js';
import { roomForJobs, type Usage } from './machine.js';
import { Splitter } from './split.js';

/** What a worker knows of its place among the others. */
export interface Job {
  /** From 0. */
  readonly index: number;
  readonly count: number;
  /** Whether `count` is only the most, and this job, the first, is to say how many pay. */
  readonly decides: boolean;
  /** That of the machine when the run began. */
  readonly usage: Usage;
  /** The latest last edge that each job has witnessed, in shared memory. */
  readonly reached: Float64Array;
  /** For a job that starts late: when, by `Date.now()`, the budget of the others ends. */
  readonly deadline: number;
  /** Told the number of jobs once the files are read. Returns the seconds that this job may work. */
  begin(count: number): number;
}

/**
 * @param nets The net of each entry of the whole report.
 * @param question Whatever beside the design must be the same in all shards.
 */
export function shareOf(
  problem: ReadDesign,
  { command, nets, question }: { command: Shard['command']; nets: readonly number[]; question: unknown },
  options: AnalyzeOptions,
  job: Job | undefined,
): { shard: Omit<Shard, 'open'>; budget: number | undefined } {
  const { index, count } = shardOf(options);
  let places = nets.map((_, place) => place);
  const splitter = (): Splitter =>
    new Splitter(
      problem.circuit,
      places.map((place) => nets[place]),
    );
  const keep = (by: Splitter, share: number, shares: number): void => {
    const { shareOf } = by.into(shares);
    places = places.filter((place) => shareOf.get(nets[place]) === share);
  };
  if (count > 1) keep(splitter(), index - 1, count);
  let jobs = job?.count ?? 1;
  if (job && jobs > 1) {
    const own = splitter();
    if (job.decides) jobs = own.worthwhile(Math.min(jobs, roomForJobs(job.usage, problem.circuit.names.length)));
    if (jobs > 1) keep(own, job.index, jobs);
  }
  // The joined report takes the first job's.
  const digest =
    options.shard === undefined || (job?.index ?? 0) > 0 ? '' : digestOf(problem, options, [command, question]);
  const common = Object.fromEntries(problem.notices.list().map((notice) => [notice.code, notice.count]));
  return {
    shard: { index, count, command, digest, total: nets.length, places, common },
    budget: job ? job.begin(jobs) : options.budget,
  };
}
