// `--baseline`: which properties are worse than in an earlier report?
import { InputError } from '../../base/errors.js';
import { Notices } from '../../base/notices.js';
import { FS_PER_UNIT, type TimeUnit } from '../../base/time.js';
import { parseReport } from '../../formats/stored/report.js';
import { readSource } from '../../load/files.js';
import type { DesignOptions } from '../../load/options.js';
import type { CheckReport, PropertyReport, Report } from '../../results/nets.js';

/** The one suspect of a property whose causes there was no time to list. No baseline excuses it. */
export const ANY_CAUSE = 'any cause';

const RANKS = { holds: 0, unknown: 1, fails: 2 };
const LOWER_LIMITS = ['holds-until', 'min-pulse', 'min-high', 'min-low'];

const inFs = (time: unknown, unit: TimeUnit): number =>
  typeof time === 'number' ? Math.round(time * FS_PER_UNIT[unit]) : Number.NaN;

const keyOf = ({ property, target, limit }: PropertyReport, unit: TimeUnit): string =>
  JSON.stringify([property, target, inFs(limit, unit)]);

/** Reads the file at once, so that a bad one is found before the budget is spent. */
export function baselineOf(
  file: string,
  options: Pick<DesignOptions, 'silence' | 'fatal'> = {},
): (report: Report | CheckReport) => CheckReport {
  const old: Report | CheckReport = parseReport(readSource(file));
  const hint = 'A baseline is the whole output of check --format json, on the same design.';
  if (!('properties' in old) || (old.shard?.count ?? 1) > 1)
    throw new InputError(`${file}: this is not a baseline: it is ${old.shard ? 'one shard' : 'no check'}`, { hint });
  const earlier = new Map(old.properties.map((one) => [keyOf(one, old.timeUnit), one]));
  return (report) => {
    if (!('properties' in report)) throw new InputError('--baseline applies only to the reports of check');
    if (Boolean(old.running) !== Boolean(report.running))
      throw new InputError(`${file}: this baseline was made ${old.running ? 'with' : 'without'} --running`, { hint });
    if (old.design !== report.design)
      throw new InputError(`${file}: this is a baseline of ${old.design}, not of ${report.design}`, { hint });
    let untold = 0;
    const hasOldCauses = (now: PropertyReport, before: PropertyReport): boolean => {
      if (now.suspects?.includes(ANY_CAUSE)) return false;
      if (before.suspects && now.suspects) {
        const known = new Set(before.suspects);
        return (
          (now.digest !== undefined && now.digest === before.digest) || now.suspects.every((one) => known.has(one))
        );
      }
      // An early report names no cause. All that can be asked is that the design looks as it did.
      untold++;
      const isContradicted = now.assumes.some(({ contradicted }) => contradicted);
      return old.stats.gates === report.stats.gates && !isContradicted;
    };
    const changeOf = (now: PropertyReport): Pick<PropertyReport, 'change' | 'newCause'> => {
      const before = earlier.get(keyOf(now, report.timeUnit));
      if (!before) return { change: 'new' };
      if (RANKS[now.verdict] > RANKS[before.verdict]) return { change: 'worse' };
      if (now.verdict !== 'holds' && !hasOldCauses(now, before)) return { change: 'worse', newCause: true };
      if (now.verdict !== before.verdict) return { change: 'better' };
      // A witness may move with the budget. One beyond the old proof shows that the design itself got worse.
      const growth = inFs(now.figure?.witnessed, report.timeUnit) - inFs(before.figure?.proven, old.timeUnit);
      const isWorse = now.verdict !== 'holds' && (LOWER_LIMITS.includes(now.property) ? -growth : growth) > 0;
      return { change: isWorse ? 'worse' : 'same' };
    };
    // A report that `merge` joins may have been compared with another baseline already.
    const properties = report.properties.map(({ newCause: _, ...one }) => ({ ...one, ...changeOf(one) }));
    const message = `${file} names no causes, so it excuses a failure only while the design has ${old.stats.gates} gates, and cannot tell a new cause from an old one. Write it again with check --format json.`;
    const notices = new Notices(options);
    if (untold > 0) notices.add('old-baseline', message, untold);
    return { ...report, properties, notices: [...report.notices, ...notices.list()] };
  };
}
