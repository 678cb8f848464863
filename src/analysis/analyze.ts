// The commands that report on nets: `analyze`, and its two halves `timing` and `hazards`.
import { InputError } from '../base/errors.js';
import { parseTime } from '../base/time.js';
import { FIGURES, type Figure, NONE, PULSE_FIGURES, TIME_FIGURES } from '../circuit/figures.js';
import { Assumptions } from './assumptions.js';
import { Describer } from './describe.js';
import type { Entry } from './ledger.js';
import { type AnalyzeOptions, checkOptions } from './options.js';
import { loadProblem, type Problem, type Watched, watchedNets } from './problem.js';
import type { NetReport, Report } from './report.js';
import type { Session } from './session.js';
import { Slacks } from './slack.js';
import { solve } from './solve.js';

export interface TimingOptions extends AnalyzeOptions {
  /** The clock period, for set-up and hold slack. By default it comes from the SDC. */
  period?: string;
}

interface Analysis {
  readonly problem: Problem;
  readonly session: Session;
  readonly describer: Describer;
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

/** The latest of each side, with the net whose run is the latest. */
function settleOf(
  { problem, session, describer }: Analysis,
  watched: readonly Watched[],
  nets: readonly NetReport[],
): Report['settle'] {
  const entries = watched.map(({ net }) => session.ledger.entries.get(net) as Entry);
  const latest = (scoreOf: (entry: Entry) => number): number =>
    entries.reduce((most, entry) => Math.max(most, scoreOf(entry)), NONE);
  const [proven, witnessed] = [latest((entry) => entry.proven.last), latest((entry) => entry.witnessed.last)];
  const at = entries.findIndex((entry) =>
    witnessed > NONE ? entry.witnessed.last === witnessed : proven > NONE && entry.proven.last === proven,
  );
  return {
    topological: describer.bound(latest(({ net }) => problem.stimulus.arrivals.of(net)?.max ?? NONE)),
    proven: describer.bound(proven),
    witnessed: witnessed > NONE ? describer.time(witnessed) : null,
    net: nets[at]?.name ?? null,
    witness: nets[at]?.lastEdge?.witness ?? null,
  };
}

async function report(
  options: AnalyzeOptions,
  figures: readonly Figure[],
  fieldsFor: (analysis: Analysis) => (watched: Watched, entry: Entry) => Partial<NetReport>,
): Promise<Report> {
  checkOptions(options);
  const problem = await loadProblem(options);
  const watched = watchedNets(problem.circuit, options.watch);
  const describer = new Describer(problem, options);
  const question = {
    nets: watched.map(({ net }) => net),
    figures,
    behaviours: figures === FIGURES,
    reasons: true,
    margins: figures.includes('glitch'),
  };
  const session = await solve(problem, question, options);
  const analysis = { problem, session, describer };
  const fieldsOf = fieldsFor(analysis);
  const assumptions = new Assumptions(session);
  const nets = watched.map((one): NetReport => {
    const entry = session.ledger.entries.get(one.net) as Entry;
    return {
      name: one.name,
      role: one.role,
      ...fieldsOf(one, entry),
      assumes: assumptions.of(entry),
      ...describer.unknown(one.name, entry, entry.isOpen(figures.includes('glitch') ? 'glitch' : 'last')),
      ...(entry.endless ? { neverSettles: true } : {}),
    };
  });
  const settle = figures.includes('last') ? { settle: settleOf(analysis, watched, nets) } : {};
  return {
    schema: 1,
    timeUnit: describer.unit,
    design: problem.circuit.name,
    ...settle,
    nets,
    ...describer.heading(session),
  };
}

/** Everything about each watched net: its behaviours, its first and last edge, and its glitches. */
export function analyze(options: AnalyzeOptions): Promise<Report> {
  return report(options, FIGURES, (analysis) => (watched, entry) => ({
    ...timesOf(analysis, watched, entry),
    ...pulsesOf(analysis, watched, entry),
    behaviours: analysis.describer.behaviours(entry),
  }));
}

/** When each watched net really settles, beside static timing, with the path behind each and the slack. */
export async function timing(options: TimingOptions): Promise<Report> {
  const periodFs = options.period === undefined ? undefined : parseTime(options.period);
  if (periodFs !== undefined && periodFs <= 0) throw new InputError(`--period ${options.period} must be more than 0`);
  return report(options, TIME_FIGURES, (analysis) => {
    const { problem, session, describer } = analysis;
    const { arrivals } = problem.stimulus;
    const slacks = new Slacks(problem, session, describer, periodFs);
    return (watched, entry) => ({
      ...timesOf(analysis, watched, entry),
      path: describer.path(entry.evidence.last),
      staticPath: {
        steps: arrivals.longestPath(entry.net).map((edge) => describer.step(edge)),
        provenFalse:
          entry.proven.last < (arrivals.of(entry.net)?.max ?? NONE) && Number.isFinite(arrivals.of(entry.net)?.max),
      },
      ...slacks.of(watched, entry),
    });
  });
}

/** Which watched nets can glitch, how wide and why, and what keeps the others safe. Clocks and resets come first. */
export async function hazards(options: AnalyzeOptions): Promise<Report> {
  const result = await report(
    options,
    PULSE_FIGURES,
    (analysis) => (watched, entry) => pulsesOf(analysis, watched, entry),
  );
  const rank = ({ role }: NetReport): number => (role === 'clock' || role === 'async' ? 0 : 1);
  return { ...result, nets: result.nets.toSorted((a, b) => rank(a) - rank(b)) };
}
