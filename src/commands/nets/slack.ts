// The slack of the watched pins and ports: static for the whole design at once, and true for each launching edge.
import { someOf } from '../../base/errors.js';
import { checkpoint } from '../../base/interrupt.js';
import { remember } from '../../base/maps.js';
import type { CutCell, CutPin } from '../../circuit/circuit.js';
import { type ClockEdge, firstMaster } from '../../circuit/static/clock-edges.js';
import { type EndPoint, endPointsOf } from '../../circuit/static/end-points.js';
import { type OpenStaReading, openStaReading } from '../../circuit/static/opensta-reading.js';
import { type PulseCheck, pulseChecksOf } from '../../circuit/static/pulse-widths.js';
import { StaticTiming, type TimedPath, traceClocks } from '../../circuit/static/static-timing.js';
import { unsplit } from '../../circuit/transport/split.js';
import type { NetReport } from '../../results/nets.js';
import type { Entry } from '../../squeeze/ledger.js';
import type { AnalyzeOptions } from '../options.js';
import type { Problem, Watched } from '../problem.js';
import type { Describer } from './describe.js';
import { instantOf } from './slack-launch.js';
import { byLaunch, pathRow, pulseRow, type SlackRow, slackReportOf, withStatic } from './slack-rows.js';
import { LaunchSolver } from './slack-solve.js';
import { isShown, TrueSlack } from './slack-truth.js';

/** The notices on what the constraints leave open, whichever nets are watched. */
function tellGaps({ circuit, notices }: Problem, { traced, launches, arrivals }: StaticTiming): void {
  const tell = (code: string, names: Iterable<string>, say: (names: string) => string): void => {
    const all = [...new Set(names)];
    if (all.length > 0) notices.add(code, () => say(someOf(all)), all.length);
  };
  const untimed = launches.filter(
    ({ kind, point, from }) =>
      kind === 'untimed' &&
      from?.point === point &&
      arrivals.max.tags.start({ edge: null, kind, root: -1, latencyFs: 0 }, [from]),
  );
  tell(
    'no-input-delay',
    untimed.map(({ point }) => circuit.names[point]),
    (names) =>
      `The SDC gives no input delay to ${names}, so no flip-flop or latch is timed against them, and true slack takes them to be still.`,
  );
  const isUnclocked = (cell: CutCell): boolean => {
    const point = traced.graph.clockPointOf(cell);
    return point === null
      ? !traced.fallback()
      : traced.atCell(cell).length === 0 && traced.graph.valueAt(point) === null;
  };
  tell(
    'no-clock',
    circuit.cutCells.filter(isUnclocked).map(({ instance }) => instance),
    (names) =>
      `No clock with a period reaches ${names}, so no path to or from there is timed against a clock. --period gives one to all cells.`,
  );
  tell(
    'undeclared-clock',
    traced.implied ? [] : [...traced.divided.keys()].map(({ instance }) => instance),
    (names) =>
      `No declared clock reaches ${names} but through a flip-flop or latch, so any edge that clocks that one is taken to clock them. create_generated_clock gives the real edges.`,
  );
  tell(
    'detached-clock',
    traced.detached,
    (names) =>
      `No path from its master makes every edge of the clock ${names}, so those are taken to come with no delay.`,
  );
}

/** Whether there is anything to time against. */
export function hasClocks({ stimulus }: Problem, periodFs: number | undefined): boolean {
  const { clocks, exceptions, doubts } = stimulus.constraints.timing;
  return periodFs !== undefined || clocks.length + exceptions.length + doubts.length > 0;
}

/**
 * The enables of the gates on the SDC's clocks, which are end points too. All jobs and shards must agree on them,
 * whether or not they had the time for static timing.
 */
export function clockGatesOf(
  { circuit, stimulus: { constraints } }: Problem,
  periodFs: number | undefined,
  watched: readonly Watched[],
  timing?: StaticTiming,
): Watched[] {
  if (constraints.timing.clocks.length === 0) return [];
  const traced = timing?.traced ?? traceClocks(unsplit(circuit), constraints, { periodFs });
  const names = new Set(watched.map(({ name }) => name));
  return (timing ? [...timing.ends.values()].flat() : endPointsOf(traced)).flatMap(
    ({ name, kind, point, checks }): Watched[] => {
      const isFirst = !names.has(name);
      names.add(name);
      return kind === 'gate' && isFirst && checks.some(({ capture }) => capture?.edge?.clock !== traced.implied)
        ? [{ name, net: traced.graph.netOf(point), role: 'net' }]
        : [];
    },
  );
}

export class Slacks {
  readonly timing: StaticTiming;
  /** It gives the static slack against an SDC's clocks, and nothing that is proven. */
  private readonly familiar: OpenStaReading | null;
  private readonly solver: LaunchSolver;
  private readonly clockPins = new Map<string, { cell: CutCell; pin: CutPin }>();
  private readonly paths = new Map<EndPoint, readonly TimedPath[]>();

  /** @param periodFs The period that the user gave, which overrides the SDC's. */
  constructor(
    private readonly problem: Problem,
    periodFs: number | undefined,
  ) {
    const circuit = unsplit(problem.circuit);
    const { constraints } = problem.stimulus;
    const hasSdc = constraints.timing.clocks.length > 0;
    this.timing = new StaticTiming(circuit, constraints, { periodFs });
    this.familiar = hasSdc ? openStaReading(this.timing.traced, constraints, periodFs) : null;
    this.solver = new LaunchSolver(problem, this.timing);
    for (const cell of circuit.cutCells)
      for (const pin of cell.pins) if (pin.role === 'clock') this.clockPins.set(pin.name, { cell, pin });
    tellGaps(problem, this.timing);
  }

  /** Bounds the edges of each launch at these nets. */
  solve(watched: readonly Watched[], options: AnalyzeOptions, seconds: number): Promise<void> {
    const { timing } = this;
    const asked = new Map<string, Set<number>>();
    for (const { name, net } of watched) {
      checkpoint();
      const paths = endsOf(timing, name).flatMap((end) => (timing.whyWithheld(end) ? [] : this.pathsTo(end)));
      for (const { tag } of paths.map(({ bundle }) => bundle))
        if (isShown(timing, tag)) remember(asked, instantOf(tag.edge), () => new Set()).add(net);
    }
    return this.solver.solve(asked, options, seconds);
  }

  /** @param entry What the user's own problem has found of the net. */
  of({ name, role }: Watched, entry: Entry, describer: Describer): Pick<NetReport, 'slack'> {
    const { notices } = this.problem;
    const { timing } = this;
    const [ends, pulses] = [endsOf(timing, name), this.pulsesOf(timing, name)];
    const withhold = (reason: string): void =>
      notices.add('slack-withheld', `${name} has no slack, because ${reason}.`);
    const reason = [...ends, ...pulses.map(({ first }) => first)].map((end) => timing.whyWithheld(end)).find(Boolean);
    if (reason) withhold(reason);
    if (reason || ends.length + pulses.length === 0) return {};

    const rows = this.asFamiliar(name, [
      ...ends.flatMap((end) => this.rowsAt(end, entry)),
      ...pulses.map((pulse) => pulseRow(name, pulse)),
    ]);
    const periods = ends.flatMap(({ checks }) => checks.flatMap(({ capture }) => capture?.edge?.clock.periodFs ?? []));
    if (rows.length === 0 && (periods.length === 0 || (role !== 'data' && role !== 'output'))) return {};
    if (ends.some(({ lacksSetup }) => lacksSetup))
      notices.add('no-check', `${name} has no set-up time in the SDF, so its slack counts none.`);
    if (!timing.traced.implied && rows.some(({ rule }) => rule === 'no-output-delay'))
      notices.add(
        'no-output-delay',
        `${name} has no output delay, so it only has to settle by the next rise of the clock that launches it.`,
      );
    const endless = new Set(rows.flatMap(({ check, proven }) => (proven === -Infinity ? check : [])));
    if (endless.size > 0) withhold('it is not proven to settle: a loop or a stored abstraction lies on its paths');
    const crosses = ends.some((end) => this.crosses(end, entry));
    return {
      slack: slackReportOf(
        rows.filter(({ check }) => !endless.has(check)),
        periods.length > 0 ? Math.min(...periods) : 0,
        crosses,
        describer,
      ),
    };
  }

  private pulsesOf({ traced }: StaticTiming, name: string): PulseCheck[] {
    const found = this.clockPins.get(name);
    return found ? pulseChecksOf(traced, found.cell, found.pin) : [];
  }

  private pathsTo(end: EndPoint): readonly TimedPath[] {
    return remember(this.paths, end, () => this.timing.pathsTo(end));
  }

  private rowsAt(end: EndPoint, own: Entry): SlackRow[] {
    const truth = new TrueSlack(this.timing, end, this.pathsTo(end), (instant) => this.solver.findingsOf(instant, own));
    return byLaunch(this.pathsTo(end)).map((paths) => {
      const proven = paths.reduce((least, path) => Math.min(least, truth.proven(path)), Infinity);
      return { ...pathRow(paths), proven, witnessed: truth.witnessed(paths) };
    });
  }

  private asFamiliar(name: string, rows: SlackRow[]): SlackRow[] {
    if (!this.familiar) return rows;
    const { timing: familiar, differences } = this.familiar;
    const paths = endsOf(familiar, name).flatMap((end) => byLaunch(familiar.pathsTo(end)).map(pathRow));
    const shown = withStatic(rows, [...paths, ...this.pulsesOf(familiar, name).map((pulse) => pulseRow(name, pulse))]);
    if (shown.some((row) => row.proven < row.static)) {
      const why = `As OpenSTA does, static slack ${differences.join(', and ')}. Proven slack leaves nothing out`;
      this.problem.notices.add('static-reading', `${name} has less proven slack than static slack. ${why}.`);
    }
    return shown;
  }

  /** Whether paths come from another source of clocks than the capturing one, timed or not. */
  private crosses({ point, checks }: EndPoint, entry: Entry): boolean {
    const { traced, arrivals } = this.timing;
    const firstOf = ({ clock }: ClockEdge): string => firstMaster(clock, traced.clocks).name;
    const captures = checks.flatMap(({ capture }) =>
      capture?.edge ? [{ edge: capture.edge, root: capture.way?.root }] : [],
    );
    if (captures.every(({ root, edge }) => root === undefined && edge.clock === traced.implied))
      return entry.traits.skewed;
    return (arrivals.max.ends.get(point) ?? []).some(({ tag: { edge, root } }) =>
      captures.some(
        (capture) =>
          !edge || firstOf(edge) !== firstOf(capture.edge) || (edge.clock === traced.implied && root !== capture.root),
      ),
    );
  }
}

const endsOf = ({ ends }: StaticTiming, name: string): EndPoint[] =>
  (ends.get(name) ?? []).filter(({ checks }) => checks.length > 0);
