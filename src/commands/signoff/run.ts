// Runs `signoff` in jobs. This thread reads no design, so it can hear Ctrl-C.
import { createHash } from 'node:crypto';
import { Notices } from '../../base/notices.js';
import { parseWaivers } from '../../formats/constraints/waivers.js';
import { readSource } from '../../load/files.js';
import type { SignoffReport } from '../../results/signoff.js';
import { inWorkers, type PoolOptions } from '../jobs/pool.js';
import { checkOptions, shardOf, timeUnitOf } from '../options.js';
import { withProvenance } from '../provenance.js';
import { parseRunningOptions } from '../running/options.js';
import { joinSignoff, type SignoffPart } from './join.js';
import { cornersOf, type SignoffOptions } from './options.js';

/** @param here Does the work in the calling thread, if only one job is asked for. Without it even one is a worker. */
export function runSignoff(
  options: SignoffOptions,
  here?: () => Promise<SignoffPart>,
  onBegun?: PoolOptions['onBegun'],
): Promise<SignoffReport> {
  return withProvenance('signoff', options, async () => {
    checkOptions(options);
    parseRunningOptions(options);
    const notices = new Notices(options);
    const waivers = options.waivers === undefined ? [] : parseWaivers(readSource(options.waivers));
    const corners = cornersOf(options).map(({ name }) => name);
    const parts =
      here && (options.jobs ?? 1) === 1
        ? [await here()]
        : await inWorkers<SignoffPart>(new URL('./worker.js', import.meta.url), 'signoff', options, notices, {
            onBegun,
          });
    const results = parts.flatMap((part) => part.results);
    const [{ design, gates }] = parts;
    const seconds = Number(Math.max(...parts.map((part) => part.seconds)).toFixed(3));
    const heading = { timeUnit: timeUnitOf(options), design, corners, stats: { gates, seconds, jobs: parts.length } };
    if (options.shard === undefined) return joinSignoff(heading, results, waivers, notices);
    const designs = Object.fromEntries(results.map(({ corner, digest }) => [corner, digest]));
    const outcomes = results.flatMap((result) => result.outcomes);
    const digest = JSON.stringify([
      design,
      corners,
      heading.timeUnit,
      options.margin,
      options.clock,
      options.reset,
      options.warmReset,
      options.minHold,
      options.jitter,
      options.resetTime,
      options.minWidth,
      options.trustTiming,
      options.assume,
      options.related,
      waivers.map(({ finding, reason }) => [finding, reason]),
    ]);
    return {
      ...joinSignoff(heading, results, waivers),
      shard: {
        ...shardOf(options),
        digest: createHash('sha256').update(digest).digest('hex').slice(0, 32),
        designs,
        outcomes,
        waivers,
      },
    };
  });
}
