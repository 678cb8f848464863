// The result of `analyze`, `timing`, `hazards` and `check`, which is also their JSON. Times are in `timeUnit`.
import type { Bit } from '../base/expression.js';
import type { Notice } from '../base/notices.js';
import type { TimeUnit } from '../base/time.js';
import type { Method } from '../circuit/figures.js';
import type { JointBehaviours } from './joint.js';
import type { Picture } from './pictures.js';
import type { Provenance } from './provenance.js';
import type { RunningFinding, RunningSetting } from './running.js';
import type { SlackReport } from './slack.js';

/** A time; `null` where no run has such an edge or pulse; `'unbounded'` where no finite bound is proven. */
export type Bound = number | null | 'unbounded';

/** What proved a bound, or that a net cannot glitch. */
export interface ProofMethod {
  /** The first method to prove it. Absent where nothing is proven. */
  method?: Method;
  /** Where that rests on stages: the gates of the largest. */
  stageSize?: number;
}

/** One figure from both sides. It is exact where they are equal. */
export interface FigureReport extends ProofMethod {
  /** No run passes this. */
  proven: Bound;
  /** A replayed run reaches this; `null` where none was found. */
  witnessed: number | null;
  /** That run's file in the witness folder, if one was asked for. */
  witness: string | null;
}

export interface EdgeReport {
  net: string;
  to: Bit;
  time: number;
}

/** An edge of a path, with the instance that makes it (`null` for an input). */
export interface PathStep extends EdgeReport {
  instance: string | null;
  /** Present on a wire delay. */
  wire?: true;
  /** In a report of many nets: how many steps before this one are left out. */
  skipped?: number;
}

/** What makes the first pulse of a glitch's witness. */
export interface GlitchCause {
  /** The pulse. */
  polarity: 'high' | 'low';
  from: number;
  until: number;
  /** The edges of inputs and cut outputs that start the two paths. */
  changes: EdgeReport[];
  /** The net on whose gate the paths meet. */
  at: string;
  /** The paths to the pulse's first and second edge there, from where they part. */
  paths: [PathStep[], PathStep[]];
  /** Whether the witness starts some domains later than others. */
  offsets: boolean;
}

export interface GlitchReport extends ProofMethod {
  verdict: 'yes' | 'no' | 'unknown';
  /** With `yes`: `static` if a run ends where it began. */
  kind?: 'static' | 'dynamic';
  /** With `no`: whether the net is safe under any delays, or under these. */
  reason?: 'logic' | 'timing';
  /** With `timing`: a share by which every interval can widen with the proof intact. */
  margin?: number;
  witness: string | null;
  cause?: GlitchCause;
}

export interface Assumption {
  code:
    | 'simultaneous-inputs'
    | 'cut-cell'
    | 'hazard-free-cell'
    | 'zero-arc'
    | 'abstraction'
    | 'one-edge'
    | 'trust-timing'
    | 'storage-arc'
    | 'assume'
    | 'hold'
    | 'stated-output'
    | 'related'
    | 'max-changes'
    | 'min-hold';
  /** The cells, ports or clocks concerned. For what the user asserted, the user's own words. */
  names: string[];
  /** In a report of many large cones: there are more than these, which are the nearest. */
  more?: true;
  /** How the inputs or the netlist contradict it. */
  contradicted?: string[];
}

export interface BehaviourReport {
  initial: Bit;
  edges: { earliest: number; latest: number | 'unbounded' }[];
  /** Whether runs reach each of these bounds. */
  exact: boolean;
}

export interface NetReport {
  name: string;
  /** An output port, a pin of a flip-flop or latch, or any other net. */
  role: 'output' | 'clock' | 'async' | 'data' | 'net';
  /** `null` where no path arrives. */
  topological?: { earliest: number | null; latest: Bound };
  firstEdge?: FigureReport;
  lastEdge?: FigureReport;
  glitch?: GlitchReport;
  narrowestPulse?: FigureReport;
  widestPulse?: FigureReport;
  assumes: Assumption[];
  /** `null` where no engine has a list to give. */
  behaviours?: BehaviourReport[] | null;
  /** Why little or nothing could be proven. */
  unknown?: string;
  /** Present where a loop has been shown to keep the net switching. */
  neverSettles?: true;
  /** From `timing`: the chain of edges that sets the witnessed last edge. */
  path?: PathStep[];
  /** From `timing`: static timing's longest path, and whether no run is proven to take that long. */
  staticPath?: { steps: PathStep[]; provenFalse: boolean };
  /** From `timing`, with a clock period. */
  slack?: SlackReport;
  /** With `--running`. */
  running?: RunningFinding;
  /** With the option `pictures`. */
  picture?: Picture;
}

export interface Stats {
  gates: number;
  /** The stages that the reported bounds rest on, and the zones in those and in the exact engine's proofs. */
  stages: number;
  states: number;
  /** Runs that an engine offered and the replay checker refused. They count for nothing. */
  rejected: number;
  seconds: number;
  /** The jobs that shared the work. */
  jobs?: number;
}

/** What `merge` needs to know of a report that was made with `--shard`. */
export interface Shard {
  /** From 1. */
  index: number;
  count: number;
  command: 'analyze' | 'timing' | 'hazards' | 'check';
  /** The same in all the shards of one question on one design. */
  digest: string;
  /** The number of entries of the whole report, and the place there of each of this one's. */
  total: number;
  places: number[];
  /** How often reading the files gave each notice. */
  common: Record<string, number>;
  /** The nets that still had work to do when the budget ended. */
  open: number;
}

interface Heading {
  schema: 1;
  timeUnit: TimeUnit;
  design: string;
  /** Which version made the report, from which files and options. */
  provenance?: Provenance;
  notices: Notice[];
  stats: Stats;
  shard?: Shard;
  /** With `--running`. */
  running?: RunningSetting;
}

export interface Report extends Heading {
  /** The latest last edge of all the watched nets. `hazards` has none. */
  settle?: FigureReport & { topological: Bound; net: string | null };
  nets: NetReport[];
  /** From `analyze`, with the option `joint`. */
  joint?: JointBehaviours;
}

export interface PropertyReport {
  property: string;
  /** The net, or the expression of a `never`. */
  target: string;
  limit: number | null;
  verdict: 'holds' | 'fails' | 'unknown';
  /** The figure that was held against the limit, where the property has one. */
  figure?: Omit<FigureReport, 'witness'>;
  /** Present where a pulse property holds only because there is no pulse. */
  vacuous?: true;
  /** What a pass rests on, or would rest on if nothing were contradicted. */
  assumes: Assumption[];
  /** Where it fails by a pulse: what makes that pulse in the witness. */
  cause?: GlitchCause;
  /** Where it fails by an edge: the chain that leads to that edge in the witness. */
  path?: PathStep[];
  /** Where a `never` fails: the values that make it true in the witness. */
  values?: { net: string; value: Bit }[];
  /** Where it does not hold: a key for each thing that may be behind that. A baseline must have them all to excuse it. */
  suspects?: string[];
  /** Of the logic, delays and sources behind it. While that stays the same, so do its causes. */
  digest?: string;
  unknown?: string;
  witness: string | null;
  /** With a baseline: how it compares with the same property, target and limit there. */
  change?: 'new' | 'worse' | 'same' | 'better';
  /** With `worse`: present where that is because of its suspects. */
  newCause?: true;
  /** With `--running`. */
  running?: RunningFinding;
  /** With the option `pictures`. */
  picture?: Picture;
}

export interface CheckReport extends Heading {
  properties: PropertyReport[];
}
