// From the ledger's ticks and scores to the user's terms.
import { someOf } from '../../base/errors.js';
import { FS_PER_UNIT, type TimeUnit } from '../../base/time.js';
import type { Circuit } from '../../circuit/circuit.js';
import { type Behaviour, type Figure, NONE } from '../../circuit/figures.js';
import { orderOf } from '../../circuit/graph.js';
import type { SignalEdge } from '../../circuit/run.js';
import type {
  BehaviourReport,
  Bound,
  FigureReport,
  GlitchCause,
  GlitchReport,
  PathStep,
  ProofMethod,
  Report,
  Shard,
} from '../../results/nets.js';
import { type Entry, type Evidence, isStatic } from '../../squeeze/ledger.js';
import type { Session } from '../../squeeze/session.js';
import { UNEXAMINED } from '../../squeeze/traits.js';
import { budgetMessage } from '../jobs/join.js';
import type { PendingWitnesses } from '../jobs/witnesses.js';
import { type AnalyzeOptions, DEFAULT_BUDGET, isCancelled, timeUnitOf } from '../options.js';
import type { Problem } from '../problem.js';
import { INTERRUPTED_PATH_STEPS, PATH_STEPS, PATH_STEPS_PER_SECOND } from './limits.js';
import { SharedWitnesses } from './shared-witnesses.js';
import type { SideQuestions } from './side-questions.js';
import { WitnessFolder } from './witness-folder.js';

/** The places in a run of an edge's causes, from a source's edge to the edge itself. */
export function chainTo({ causes }: Evidence, edge: number): number[] {
  const chain: number[] = [];
  for (let link = edge; link >= 0; link = causes[link]) chain.push(link);
  return chain.reverse();
}

/** The steps of a path. Of one with more than `room`, the first and the last ones. */
export function abridged(path: readonly number[], room: number, stepOf: (edge: number) => PathStep): PathStep[] {
  if (path.length <= room) return path.map(stepOf);
  const [next, ...rest] = path.slice(1 - room).map(stepOf);
  return [stepOf(path[0]), { ...next, skipped: path.length - room }, ...rest];
}

/** A bound that no engine has lowered is that of any net: a pulse is no narrower than 0. */
function methodOf({ net, proven, grounds }: Entry, figure: Figure): ProofMethod {
  const { method = 'static', stages } = grounds[figure] ?? {};
  const stageSize = stages?.largestBehind(net);
  return proven[figure] === Infinity ? {} : { method, ...(stageSize ? { stageSize } : {}) };
}

export class Describer {
  readonly unit: TimeUnit;
  private readonly circuit: Circuit;
  private readonly witnesses: SharedWitnesses | null;
  /** By net: the net whose delay this one is a part of, or itself. */
  private readonly wholes: Int32Array;

  /** Makes the witness folder at once, so that a bad one is found before the budget is spent. */
  constructor(
    private readonly problem: Problem,
    private readonly options: AnalyzeOptions,
    private readonly names: readonly string[] = [],
  ) {
    this.unit = timeUnitOf(options);
    this.circuit = problem.circuit;
    this.wholes = new Int32Array(this.circuit.drivers.length);
    this.circuit.drivers.forEach((driver, net) => {
      this.wholes[net] = (driver.kind === 'gate' ? driver.partOf : undefined) ?? net;
    });
    this.witnesses =
      options.witness === undefined
        ? null
        : new SharedWitnesses(problem, new WitnessFolder(options.witness, names), this.unit);
  }

  /** The most steps in a path. */
  get pathRoom(): number {
    const { all, least } = isCancelled(this.options) ? INTERRUPTED_PATH_STEPS : PATH_STEPS;
    const inTime = PATH_STEPS_PER_SECOND * Math.max(1, this.options.budget ?? DEFAULT_BUDGET);
    return Math.max(least, Math.floor(Math.min(all, inTime) / this.names.length));
  }

  /** Whether Ctrl-C has left no time to give even the shortest path of each net. */
  get dropsPaths(): boolean {
    const { all, least } = INTERRUPTED_PATH_STEPS;
    return least * this.names.length > all && isCancelled(this.options);
  }

  fromFs(fs: number): number {
    return fs / FS_PER_UNIT[this.unit] + 0;
  }

  time(ticks: number): number {
    return this.fromFs(ticks * this.circuit.tickFs);
  }

  /** A score as a time: it has no sign, whichever way its figure counts. */
  bound(score: number): Bound {
    return score === NONE ? null : score === Infinity ? 'unbounded' : this.time(Math.abs(score));
  }

  /** Asks for a file of the run on the cone of `nets`, if there is a folder. `chooseWitnesses` later puts its name here. */
  witness(name: string, label: string, nets: readonly number[], evidence: Evidence | undefined): string | null {
    return (evidence && this.witnesses?.add(name, label, nets, evidence.run)) ?? null;
  }

  sides(entry: Entry, figure: Figure): Omit<FigureReport, 'witness'> {
    const { proven, witnessed } = entry;
    return {
      proven: this.bound(proven[figure]),
      witnessed: witnessed[figure] === NONE ? null : this.time(Math.abs(witnessed[figure])),
      ...methodOf(entry, figure),
    };
  }

  figure(name: string, entry: Entry, figure: Figure): FigureReport {
    return { ...this.sides(entry, figure), witness: this.witness(name, figure, [entry.net], entry.evidence[figure]) };
  }

  step({ net, to, time }: SignalEdge): PathStep {
    const driver = this.circuit.drivers[net];
    const block = driver.kind === 'block' ? this.circuit.blocks[driver.block] : null;
    const cell = driver.kind === 'cut' ? this.circuit.cutCells[driver.cell] : driver.kind === 'gate' ? driver : block;
    const step: PathStep = {
      net: this.circuit.names[net],
      to,
      time: this.time(time),
      instance: cell?.instance ?? null,
    };
    if (driver.kind === 'gate' && driver.role === 'wire') step.wire = true;
    return step;
  }

  private steps({ run: { edges } }: Evidence, chain: readonly number[], room = this.pathRoom): PathStep[] {
    const { wholes } = this;
    const shown = chain.filter((edge, k) => wholes[edges[edge].net] === edges[edge].net || k === chain.length - 1);
    return abridged(shown, room, (edge) => this.step({ ...edges[edge], net: wholes[edges[edge].net] }));
  }

  /** The chain of edges that leads to one of the net's edges: by default, the last. */
  path(evidence: Evidence | undefined, edge = -1, room = this.pathRoom): PathStep[] {
    return evidence ? this.steps(evidence, chainTo(evidence, evidence.edges.at(edge) as number), room) : [];
  }

  /** What makes one of the net's pulses: by default, the first. */
  cause(evidence: Evidence, pulse = 0): GlitchCause {
    const { edges } = evidence.run;
    const [opening, closing] = [chainTo(evidence, evidence.edges[pulse]), chainTo(evidence, evidence.edges[pulse + 1])];
    const changes = [...new Set([opening[0], closing[0]])].map((edge) => edges[edge]);
    const netAt = (chain: readonly number[], back: number): number | undefined =>
      edges[chain[chain.length - back]]?.net;
    // The pulse is made at the last gate that both chains enter by different pins, and only passed on after it.
    let back = 1;
    while (netAt(opening, back + 1) !== undefined && netAt(opening, back + 1) === netAt(closing, back + 1)) back++;
    let shared = 0;
    while (opening[shared + 1] === closing[shared + 1] && shared + back < Math.min(opening.length, closing.length))
      shared++;
    const pathOf = (chain: readonly number[]): PathStep[] =>
      this.steps(evidence, chain.slice(shared, chain.length - back + 1));
    const [first, second] = [edges[evidence.edges[pulse]], edges[evidence.edges[pulse + 1]]];
    return {
      polarity: first.to ? 'high' : 'low',
      from: this.time(first.time),
      until: this.time(second.time),
      changes: changes.map(({ net, to, time }) => ({ net: this.circuit.names[net], to, time: this.time(time) })),
      at: this.circuit.names[this.wholes[netAt(opening, back) as number]],
      paths: [pathOf(opening), pathOf(closing)],
      offsets: evidence.run.offsets.size > 0,
    };
  }

  glitch(name: string, entry: Entry): GlitchReport {
    const evidence = entry.evidence.glitch;
    if (evidence) {
      const witness = this.witness(name, 'glitch', [entry.net], evidence);
      return { verdict: 'yes', kind: isStatic(evidence) ? 'static' : 'dynamic', witness, cause: this.cause(evidence) };
    }
    if (entry.proven.glitch > NONE) return { verdict: 'unknown', witness: null };
    if (entry.safeByLogic) return { verdict: 'no', reason: 'logic', ...methodOf(entry, 'glitch'), witness: null };
    return {
      verdict: 'no',
      reason: 'timing',
      ...(entry.margin === null ? {} : { margin: entry.margin }),
      ...methodOf(entry, 'glitch'),
      witness: null,
    };
  }

  /** The behaviours, narrowed by whatever other engines have proven. */
  behaviours(entry: Entry): BehaviourReport[] | null {
    const { first, last, glitch } = entry.proven;
    const narrowed = ({ initial, edges }: Behaviour): Behaviour => ({
      initial,
      edges: edges.map(({ min, max }) => ({ min: Math.max(min, 0 - first), max: Math.min(max, last) })),
    });
    const possible = ({ edges }: Behaviour): boolean =>
      (edges.length < 2 || glitch > NONE) && edges.every(({ min, max }) => min <= max);
    return (
      entry.behaviours
        ?.list()
        .map(narrowed)
        .filter(possible)
        .map((behaviour) => ({
          initial: behaviour.initial,
          edges: behaviour.edges.map(({ min, max }) => ({
            earliest: this.time(min),
            latest: max === Infinity ? 'unbounded' : this.time(max),
          })),
          exact: entry.reaches(behaviour),
        })) ?? null
    );
  }

  /** Why the engines could say little of a net, if they had no turn or there is a reason beyond the budget, which gives a notice too. */
  unknown(name: string, entry: Entry, isOpen: boolean): { unknown?: string } {
    const { circuit, notices } = this.problem;
    if (entry.traits === UNEXAMINED) return { unknown: 'the work ended before its cone was looked at' };
    const { opaque, loop } = entry.traits;
    const driver = opaque === null ? null : circuit.drivers[opaque];
    const say = (code: string, unknown: string): { unknown: string } => {
      notices.add(code, `${name} is unknown: ${unknown}.`);
      return { unknown };
    };
    if (opaque !== null && driver?.kind === 'opaque')
      return say('unknown-net', `it depends on ${circuit.names[opaque]}, which is ${driver.reason}`);
    if (loop === null && entry.traits.abstracted && entry.proven.last === Infinity) {
      return say(
        'unknown-net',
        'the inputs of a stored abstraction outrun its bound on live events, share a net where they must not, or have too many waveforms',
      );
    }
    if (loop !== null && entry.traits.abstracted)
      return say('unknown-net', 'it depends on both a loop and a stored abstraction');
    if (loop === null || !isOpen) return {};
    const { loops, loopOf } = orderOf(circuit);
    const named = `the loop through ${someOf(loops[loopOf[loop]].map((net) => circuit.names[net]))}`;
    return entry.unstable
      ? say('no-stable-state', `no stable state of ${named} fits the stimulus`)
      : say('loop', `${named} was too large to explore`);
  }

  /** Call this last: it closes the list of notices. */
  heading(
    session: Session,
    shard: Omit<Shard, 'open'>,
    side: SideQuestions,
  ): Omit<Report, 'nets' | 'settle'> & { shard: Shard; pending?: PendingWitnesses } {
    const { notices, gates } = this.problem;
    const { budget, figures } = session.request;
    const isOpen = (entry: Entry): boolean => session.openFigures(entry, figures).length > 0;
    const open = (budget.ended ? session.entries.filter(isOpen).length : 0) + side.open;
    if (open > 0) notices.add('budget', budgetMessage(open));
    return {
      schema: 1,
      timeUnit: this.unit,
      design: this.circuit.name,
      notices: notices.list(),
      stats: {
        gates,
        ...session.ledger.stats,
        seconds: Math.round(side.timetable.elapsed * 1000) / 1000,
      },
      shard: { ...shard, open },
      pending: this.witnesses?.pending(),
    };
  }
}
