// Runs a command on nets or properties in jobs, and joins their parts.
import { Notices } from '../../base/notices.js';
import type { CheckReport, Report, Shard } from '../../results/nets.js';
import { type CommandOptions, checkOptions } from '../options.js';
import { withProvenance } from '../provenance.js';
import { join, type PartialReport } from './join.js';
import { inWorkers, type PoolOptions } from './pool.js';
import { fromTransfer, type PartInTransfer } from './transfer.js';
import { chooseWitnesses } from './witnesses.js';

interface Attendant<T> extends Pick<PoolOptions, 'onBegun'> {
  /** Is given the report before its witnesses are written. */
  readonly deliver?: (report: T) => Promise<void>;
}

/** @param here Does the work in the calling thread, if only one job is asked for. Without it even one is a worker. */
export async function run<T extends Report | CheckReport>(
  command: Shard['command'],
  options: CommandOptions,
  here?: () => Promise<PartialReport>,
  { deliver, onBegun }: Attendant<T> = {},
): Promise<T> {
  checkOptions(options);
  const releases: (() => void)[] = [];
  let writeWitnesses = async (): Promise<void> => undefined;
  try {
    const whole = await withProvenance(command, options, async () => {
      const compare =
        options.baseline === undefined ? null : (await import('./baseline.js')).baselineOf(options.baseline, options);
      const notices = new Notices(options);
      const worker = new URL('../nets/worker.js', import.meta.url);
      const how = { releases, sharesDesign: true, onBegun };
      const parts =
        here && (options.jobs ?? 1) === 1
          ? [await here()]
          : (await inWorkers<PartInTransfer>(worker, command, options, notices, how)).map(fromTransfer);
      writeWitnesses = chooseWitnesses(parts, options, notices);
      const joined = join(parts, options.shard === undefined);
      const report = { ...joined, notices: [...joined.notices, ...notices.list()] };
      return (compare ? compare(report) : report) as T;
    });
    await Promise.resolve(deliver?.(whole)).finally(writeWitnesses);
    return whole;
  } finally {
    for (const release of releases) release();
  }
}
