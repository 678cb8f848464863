// One report from the reports of all the shards of a sign-off.
import { InputError } from '../../base/errors.js';
import { Notices } from '../../base/notices.js';
import { parseSignoff } from '../../formats/stored/signoff.js';
import { readSource } from '../../load/files.js';
import type { SignoffReport, SignoffShard } from '../../results/signoff.js';
import { checkShards } from '../jobs/shard-set.js';
import { joinProvenance } from '../provenance.js';
import { joinSignoff } from './join.js';

/** It parses nothing: no other report has this key, and inside a name the quotes would be escaped. */
export const isSignoffReport = (file: string): boolean => /[{,]\s*"findings"\s*:/.test(readSource(file).text);

function readPart(file: string): SignoffReport & { shard: SignoffShard } {
  const report: SignoffReport | undefined = parseSignoff(readSource(file));
  if (!report?.shard)
    throw new InputError(`${file}: this is not a shard of signoff`, {
      hint: 'Make each with --shard I/N --format json.',
    });
  return { ...report, shard: report.shard };
}

/** Joins the shards of one `signoff`, under their waivers. A missing, repeated or foreign shard is an `InputError`. */
export async function mergeSignoff({ reports }: { reports: string[] }): Promise<SignoffReport> {
  if (!reports?.length) throw new InputError('merge needs the report of each shard');
  const parts = reports.map(readPart);
  checkShards(parts, reports);
  const designs = new Map<string, string>();
  for (const [k, { shard, provenance }] of parts.entries()) {
    // Shards of different corners read different delays, but all else must be the same files.
    const shared = provenance?.files.filter(({ path }) =>
      parts.every((part) => part.provenance?.files.some((file) => file.path === path)),
    );
    for (const [what, digest] of [
      ...Object.entries(shard.designs).map(([corner, own]) => [`the corner ${corner}`, own]),
      ...(shared ?? []).map(({ path, sha256 }) => [path, sha256]),
    ]) {
      if ((designs.get(what) ?? digest) !== digest)
        throw new InputError(`${reports[k]}: this shard is of another run: ${what} differs`);
      designs.set(what, digest);
    }
  }
  parts.sort((a, b) => a.shard.index - b.shard.index);
  const [first] = parts;
  const stats = {
    gates: first.stats.gates,
    seconds: Math.max(...parts.map((part) => part.stats.seconds)),
    jobs: parts.reduce((sum, part) => sum + part.stats.jobs, 0),
  };
  const results = parts.map((part) => ({ ...part, outcomes: part.shard.outcomes }));
  const { silence, fatal } = first.provenance?.options ?? {};
  const report = joinSignoff({ ...first, stats }, results, first.shard.waivers, new Notices({ silence, fatal }));
  const provenance = joinProvenance(parts.map((part) => part.provenance));
  return provenance ? { ...report, provenance } : report;
}
