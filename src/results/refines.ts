// The result of `refines`, which is also its JSON.
import type { Notice } from '../base/notices.js';
import type { Provenance } from './provenance.js';
import type { TraceShape, TraceStep, VerifyStats } from './verify.js';

export interface ComparedEvents {
  visible: string[];
  hidden: { impl: string[]; spec: string[] };
  /** Channels with no partner in their model, which could happen whenever an edge offered them. */
  open: { impl: string[]; spec: string[] };
  /** The ports whose values at the start were compared. */
  ports: string[];
  /** Where it holds: visible events that no run of `impl` has. There may be more. */
  unused?: string[];
}

/** What `spec` cannot do at the end of the trace. */
export interface Mismatch {
  message: string;
  /** The event of the last step; `null` if it is the last delay that `spec` cannot match. */
  event: string | null;
  /** Then, the time that `spec` can reach or approach with no event, unless it is `branching`. */
  deadline?: number;
  /** Whether `spec` has this run too, and fails only because it must make a choice before it knows the run. */
  branching: boolean;
  /** The locations of `spec` in each of the first few states that it may be in. */
  locations: Record<string, string>[];
}

export interface RefinesReport {
  schema: 1;
  impl: string[];
  spec: string[];
  verdict: 'holds' | 'fails' | 'unknown';
  /** Why it is unknown, or fails with no trace: `time`, `memory`, `interrupted`, `narrow-pulse` or `abstraction`. */
  reason?: string;
  /** A run of `impl`, which has been replayed. Its times are in the unit of `impl`. */
  trace: TraceStep[] | null;
  run?: TraceShape;
  mismatch?: Mismatch;
  events: ComparedEvents;
  /** One unit of each model, such as `10 ps`; `null` if neither says. */
  units: { impl: string; spec: string } | null;
  notices: Notice[];
  stats: VerifyStats;
  provenance?: Provenance;
}
