// The commands that report on nets: `analyze`, and its two halves `timing` and `hazards`.
import { InputError } from '../../base/errors.js';
import { parseTime } from '../../base/time.js';
import { FIGURES, type Figure, NONE, PULSE_FIGURES, TIME_FIGURES } from '../../circuit/figures.js';
import type { NetReport } from '../../results/nets.js';
import type { Entry } from '../../squeeze/ledger.js';
import { UNEXAMINED } from '../../squeeze/traits.js';
import type { PartialReport } from '../jobs/join.js';
import { type Job, shareOf } from '../jobs/share.js';
import type { AnalyzeOptions } from '../options.js';
import { loadProblem, type Problem, type Watched, watchedNets } from '../problem.js';
import { answer } from './answer.js';
import { Describer } from './describe.js';
import { type JointOptions, jointOf } from './joint.js';
import { Pictures } from './pictures.js';
import { clockGatesOf, hasClocks, Slacks } from './slack.js';
import { TimedPaths } from './timed-paths.js';
import { Timetable } from './timetable.js';

export interface TimingOptions extends AnalyzeOptions {
  /** The clock period, for set-up and hold slack. By default it comes from the SDC. */
  period?: string;
}

interface Analysis {
  readonly problem: Problem;
  readonly describer: Describer;
  readonly slacks: Slacks | null;
  readonly entries: readonly Entry[];
}

function timesOf({ problem, describer }: Analysis, { name, net }: Watched, entry: Entry): Partial<NetReport> {
  const arrival = problem.stimulus.arrivals.of(net);
  return {
    topological: { earliest: arrival && describer.time(arrival.min), latest: describer.bound(arrival?.max ?? NONE) },
    firstEdge: describer.figure(name, entry, 'first'),
    lastEdge: describer.figure(name, entry, 'last'),
  };
}

function pulsesOf({ describer }: Analysis, { name }: Watched, entry: Entry): Partial<NetReport> {
  return {
    glitch: describer.glitch(name, entry),
    narrowestPulse: describer.figure(name, entry, 'narrowest'),
    widestPulse: describer.figure(name, entry, 'widest'),
  };
}

type Fields = (watched: Watched, entry: Entry) => Partial<NetReport>;

function timingFields(analysis: Analysis): Fields {
  const { problem, describer, slacks, entries } = analysis;
  const paths = new TimedPaths(describer, problem.stimulus.arrivals, entries);
  return (watched, entry) => ({
    ...timesOf(analysis, watched, entry),
    ...(entry.traits === UNEXAMINED ? {} : { ...paths.of(entry), ...slacks?.of(watched, entry, describer) }),
  });
}

type Command = 'analyze' | 'timing' | 'hazards';

const COMMANDS: Record<Command, { figures: readonly Figure[]; fieldsFor: (analysis: Analysis) => Fields }> = {
  analyze: {
    figures: FIGURES,
    fieldsFor: (analysis) => (watched, entry) => ({
      ...timesOf(analysis, watched, entry),
      ...pulsesOf(analysis, watched, entry),
      behaviours: analysis.describer.behaviours(entry),
    }),
  },
  timing: { figures: TIME_FIGURES, fieldsFor: timingFields },
  hazards: { figures: PULSE_FIGURES, fieldsFor: (analysis) => (watched, entry) => pulsesOf(analysis, watched, entry) },
};

/** The report on one job's share of the watched nets. */
export async function netsPart(
  command: Command,
  options: TimingOptions & JointOptions,
  job?: Job,
): Promise<PartialReport> {
  const periodFs = options.period === undefined ? undefined : parseTime(options.period);
  if (periodFs !== undefined && periodFs <= 0) throw new InputError(`--period ${options.period} must be more than 0`);
  const { figures, fieldsFor } = COMMANDS[command];
  const problem = await loadProblem(options);
  const rank = ({ role }: Watched): number => (command === 'hazards' && (role === 'clock' || role === 'async') ? 0 : 1);
  const all = watchedNets(problem.circuit, options.watch).sort((a, b) => rank(a) - rank(b));
  const timetable = new Timetable(problem, options, job);
  const hasSlack = command === 'timing' && hasClocks(problem, periodFs);
  const slacks = hasSlack ? await timetable.attempt(() => new Slacks(problem, periodFs)) : null;
  if (hasSlack && !options.watch?.length) all.push(...clockGatesOf(problem, periodFs, all, slacks?.timing));
  const describer = new Describer(
    problem,
    options,
    all.map(({ name }) => name),
  );
  const whole = { command, nets: all.map(({ net }) => net), question: [all, periodFs] };
  const { shard } = shareOf(problem, whole, options, job);
  const watched = shard.places.map((place) => all[place]);
  const question = {
    nets: watched.map(({ net }) => net),
    figures,
    behaviours: figures === FIGURES,
    reasons: true,
    margins: figures.includes('glitch'),
  };
  timetable.reserveReport(shard, { paths: command === 'timing', slack: slacks !== null });
  // The orders are those of all the watched nets, so the first job of the first shard finds them.
  const isFirst = command === 'analyze' && shard.index === 1 && (job?.index ?? 0) === 0;
  const joint = isFirst ? await jointOf(problem, all, options, describer) : undefined;
  const before = (): Promise<void> | undefined => slacks?.solve(watched, options, timetable.left);
  const { session, assumptions, side } = await answer(problem, question, options, { timetable, job, before });
  const fieldsOf = fieldsFor({ problem, describer, slacks, entries: session.entries });

  const pictures = options.pictures ? new Pictures(problem.circuit, describer, all.length) : null;
  const drawn = (['glitch', 'last'] as const).filter((figure) => figures.includes(figure));
  const nets = watched.map((one): NetReport => {
    const entry = session.ledger.entries.get(one.net) as Entry;
    return {
      name: one.name,
      role: one.role,
      ...fieldsOf(one, entry),
      assumes: assumptions?.of(entry) ?? [],
      ...describer.unknown(one.name, entry, entry.isOpen(drawn[0])),
      ...(entry.endless ? { neverSettles: true } : {}),
      ...(pictures ? { picture: pictures.of(entry, drawn, [one.net]) } : {}),
    };
  });
  return { nets, ...(joint && { joint }), ...describer.heading(session, shard, side) };
}
