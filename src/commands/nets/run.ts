// The commands that report on nets or properties, and the work of one job of each.
import { InputError } from '../../base/errors.js';
import type { CheckReport, Report, Shard } from '../../results/nets.js';
import { run } from '../jobs/jobs.js';
import type { PartialReport } from '../jobs/join.js';
import type { Job } from '../jobs/share.js';
import type { AnalyzeOptions, CommandOptions } from '../options.js';
import { type RunningOptions, refuseRunningOptions } from '../running/options.js';
import { netsPart, type TimingOptions } from './analyze.js';
import { type CheckOptions, checkPart } from './check.js';
import type { JointOptions } from './joint.js';

export async function partOf(
  command: Shard['command'],
  options: CommandOptions & RunningOptions,
  job?: Job,
): Promise<PartialReport> {
  if (!options.running) {
    refuseRunningOptions(options);
    return command === 'check' ? checkPart(options, job) : netsPart(command, options, job);
  }
  if (command !== 'check' && command !== 'hazards')
    throw new InputError(`${command} is about one step, and takes no --running`, { hint: 'Use hazards or check.' });
  if (command === 'check') return (await import('./running-check.js')).runningCheckPart(options, job);
  return (await import('./running-hazards.js')).runningHazardsPart(options, job);
}

/** Everything about each watched net: its behaviours, its first and last edge, and its glitches. */
export function analyze(options: JointOptions): Promise<Report> {
  return run('analyze', options, () => partOf('analyze', options));
}

/** When each watched net really settles, beside static timing, with the path behind each and the slack. */
export function timing(options: TimingOptions): Promise<Report> {
  return run('timing', options, () => partOf('timing', options));
}

/** Which watched nets can glitch, how wide and why, and what keeps the others safe. Clocks and resets come first. */
export function hazards(options: AnalyzeOptions & RunningOptions): Promise<Report> {
  return run('hazards', options, () => partOf('hazards', options));
}

/** Whether each property holds for every delay and every allowed input. A failure is a result, not an error. */
export function check(options: CheckOptions & RunningOptions): Promise<CheckReport> {
  return run('check', options, () => partOf('check', options));
}
