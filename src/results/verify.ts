// The result of `verify`, which is also its JSON.
import type { Notice } from '../base/notices.js';
import type { Provenance } from './provenance.js';

export interface VerifyStats {
  /** Symbolic states kept at the end, and those that were expanded. */
  stored: number;
  visited: number;
  seconds: number;
}

export interface ModelState {
  /** The location of each process. */
  locations: Record<string, string>;
  variables: Record<string, number>;
  clocks: Record<string, number>;
}

export interface SourceLine {
  file: string;
  line: number;
}

/** A statement of a Promela model, as it reads once its macros are expanded. */
export interface ExecutedStatement extends SourceLine {
  process: string;
  text: string;
}

export interface TracedMessage {
  /** With a circuit, the model can `drive` an input, and the circuit makes an `edge`. */
  kind: 'send' | 'receive' | 'rendezvous' | 'drive' | 'edge';
  channel: string;
  /** Numbers, names of an `mtype`, or names of channels. */
  fields: string[];
  /** For a `receive`, the index of the step that sent the message. */
  sent?: number;
}

/** What goes wrong at the end of a run of a Promela model. */
export interface RunFailure extends SourceLine {
  message: string;
}

/** A delay, then a transition, and the state after both. Times are exact decimals. */
export interface TraceStep extends ModelState {
  delay: number;
  /** Since the start of the run. */
  time: number;
  /** `null` for a last delay that no transition follows. */
  transition: string | null;
  /** For Promela: one statement, or a sender's and a receiver's, or a `run` and the start of its process. */
  statements?: ExecutedStatement[];
  message?: TracedMessage;
}

export interface TraceShape {
  start: ModelState;
  /**
   * What follows the last step. `reached`: the state that was asked for is there. `waits`: time passes for ever.
   * `stuck`: nothing can happen. `diverges`: the transitions from step `loop` on repeat while time grows without
   * bound. `loops`: they repeat, but perhaps only within a bounded time.
   */
  ending: 'reached' | 'waits' | 'stuck' | 'diverges' | 'loops';
  loop?: number;
  /** For Promela: whether the model has clocks. */
  timed?: boolean;
  /** The trace is so large that each step but the last has only the locations and variables that it changes. */
  sparse?: true;
}

export interface ExtremeValue {
  expression: string;
  /** `null` if no reachable state meets the condition. */
  value: number | 'unbounded' | null;
  /** False if runs only come arbitrarily close. */
  attained: boolean;
}

export interface QueryResult {
  /** `null` where there was no query, and the whole state space was explored. */
  query: string | null;
  /** A `sup` or an `inf` holds once it is worked out. */
  verdict: 'holds' | 'fails' | 'unknown';
  /** Why it is unknown: `time`, `memory`, `interrupted`, `bitstate`, `unsupported`, `narrow-pulse`, `abstraction`, or `range` for a `sup` or `inf` above 2^42. */
  reason?: string;
  /** What is not supported. */
  cause?: string;
  /** Why the verdict may mean less than it seems. It gives the notice `vacuous` too. */
  caveat?: string;
  /** The run that decides the query, if one does. It has been replayed. */
  trace: TraceStep[] | null;
  run?: TraceShape;
  /** For Promela: the assertion that fails, another fault, or each process that is blocked. */
  failures?: RunFailure[];
  values?: ExtremeValue[];
  /** The engine that worked on the query, and why `auto` picked it. */
  engine?: string;
  because?: string;
  /** What `slice` and `accelerate` did. */
  reductions?: string[];
  stats: VerifyStats;
}

export interface VerifyReport {
  schema: 1;
  queries: QueryResult[];
  notices: Notice[];
  provenance?: Provenance;
  /** The SVG that `draw` asked for. */
  drawing?: string;
}
