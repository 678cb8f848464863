// One job's share of a sign-off. Corners lie end to end, and each shard and job takes one stretch of them.
import { Budget } from '../../base/budget.js';
import { sharingFiles } from '../../load/assemble/shared-reading.js';
import { digestOf } from '../jobs/digest.js';
import { roomForJobs } from '../jobs/machine.js';
import type { Job } from '../jobs/share.js';
import { WitnessFolder } from '../nets/witness-folder.js';
import { DEFAULT_BUDGET, isCancelled, shardOf } from '../options.js';
import { type SurveyedCorner, surveyCorner } from './corner.js';
import type { SignoffPart } from './join.js';
import type { KnownRuns } from './judge.js';
import { cornersOf, type SignoffOptions } from './options.js';
import { signOffCorner, witnessName } from './outcomes.js';

/** A stretch of the corners, in `per`ths of one. */
interface CornerShare {
  readonly from: number;
  readonly until: number;
  readonly per: number;
}

/** Share `index` of `count`, from 0. */
function shareIn({ from, until, per }: CornerShare, index: number, count: number): CornerShare {
  const start = from * count + (until - from) * index;
  return { from: start, until: start + until - from, per: per * count };
}

function cornersIn({ from, until, per }: CornerShare): number[] {
  const first = Math.floor(from / per);
  return Array.from({ length: Math.ceil(until / per) - first }, (_, k) => first + k);
}

export async function signoffPart(options: SignoffOptions, job?: Job): Promise<SignoffPart> {
  const corners = cornersOf(options);
  const { index, count } = shardOf(options);
  const shard = shareIn({ from: 0, until: corners.length, per: 1 }, index - 1, count);
  let stretch = shareIn(shard, job?.index ?? 0, job?.count ?? 1);
  const sharing = sharingFiles(options);
  const read = (place: number, earlier?: SurveyedCorner): Promise<SurveyedCorner> =>
    surveyCorner(corners[place], sharing, earlier);
  const first = await read(cornersIn(stretch)[0]);
  if (job?.decides) {
    // Within one corner the engine shares its work among the pins, so a further job pays only for a further corner.
    const room = roomForJobs(job.usage, first.problem.design.circuit.names.length);
    job = { ...job, count: Math.min(job.count, room, cornersIn(shard).length) };
    stretch = shareIn(shard, 0, job.count);
  }
  const total = job ? job.begin(job.count) : (options.budget ?? DEFAULT_BUDGET);
  const places = cornersIn(stretch);
  const part: SignoffPart = {
    design: first.problem.design.circuit.name,
    gates: first.problem.gates,
    seconds: 0,
    results: [],
  };
  const known: KnownRuns = places.length > 1 ? { crossings: [], others: [] } : {};
  for (const [done, place] of places.entries()) {
    const corner = done === 0 ? first : await read(place, first);
    const { problem, survey, name } = corner;
    const all = [...survey.races.values()];
    const races = all.filter((_, k) => {
      const at = (place * all.length + k) * stretch.per;
      return at >= stretch.from * all.length && at < stretch.until * all.length;
    });
    const budget: Budget = new Budget((total - part.seconds) / (places.length - done), () => {
      options.onProgress?.({ seconds: part.seconds + budget.elapsed, nets: places.length, finished: done });
      return isCancelled(options);
    });
    const names = corners.flatMap((one) => all.map(({ id }) => witnessName(id, one.name)));
    const folder = options.witness === undefined ? null : new WitnessFolder(options.witness, names);
    const result = await signOffCorner(corner, { races, budget, folder, known }, options);
    const question = [
      problem.design.ports,
      problem.design.bases,
      problem.design.trustTiming,
      options.minWidth,
      options.assume,
      options.resetTime,
    ];
    const digest =
      options.shard === undefined ? '' : digestOf({ ...problem, circuit: problem.design.circuit }, options, question);
    part.results.push({ ...result, corner: name, digest, notices: problem.notices.list() });
    part.seconds += budget.elapsed;
  }
  return part;
}
