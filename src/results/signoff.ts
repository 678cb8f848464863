// The result of `signoff`, which is also its JSON. Times are in `timeUnit`.
import type { Notice } from '../base/notices.js';
import type { TimeUnit } from '../base/time.js';
import type { Assumption } from './nets.js';
import type { Picture } from './pictures.js';
import type { Provenance } from './provenance.js';
import type { RunningFault, RunningSetting, SuspectReport } from './running.js';

export type CheckKind = 'clock' | 'reset' | 'crossing';

/** A change after which a new analysis proved the finding's pins. */
export interface Mend {
  kind: 'hold' | 'min-hold' | 'delay' | 'cover' | 'register';
  text: string;
  /** Those in which it was proven. */
  corners: string[];
}

export interface FaultyPin {
  pin: string;
  /** The designer's name for its cell, where a tool has named the cell itself. */
  register?: string;
}

/** What one run shows, or why nothing could be shown. */
export interface FindingDetail {
  /** The corner of that run. */
  corner: string;
  /** What may not happen at the pins. */
  demand: 'no-glitch' | 'no-hazard' | 'no-edge' | 'one-change';
  /** For a crossing: the unrelated clock. */
  from?: string;
  fault?: RunningFault;
  /** The pin that the run shows to be at fault; for `one-change`, both. */
  at?: FaultyPin[];
  /** `least` is the width below which a pulse is a runt, and `needs` the pin's own `WIDTH` check. */
  pulse?: { pin: string; width: number; least: number | null; needs: number | null };
  unknown?: string;
  suspect?: SuspectReport;
  /** With the option `pictures`. */
  picture?: Picture;
}

/** One cause, with all the pins that it reaches. */
export interface Finding extends Partial<FindingDetail> {
  id: string;
  check: CheckKind;
  verdict: 'fails' | 'unknown' | 'waived';
  pins: string[];
  /** Those of `pins` that lie behind further gates or cells, and fail only because they are fed by the others. */
  inherited: string[];
  /** Those of `pins` for which no run was found. */
  undecided: string[];
  /** The registers and ports that can race. */
  racers: string[];
  corners: string[];
  witness: string | null;
  mends: Mend[];
  /** With `waived`: the reason given, and the verdict without it. */
  waiver?: { reason: string; verdict: 'fails' | 'unknown' };
}

/** Pins that are proven for these delays, and not for all. */
export interface TimingPass {
  id: string;
  pins: string[];
  /** A share by which every delay can widen further with the proof intact, in every corner. */
  margin: number;
  /** The corner with the least. */
  corner: string;
}

/** Clock or reset pins that only buffers and inverters part. */
export interface NetworkBranch {
  /** That of its finding, should it have one. */
  id: string;
  check: 'clock' | 'reset';
  /** The net that they hang from. */
  net: string;
  /** How many they are, and the first of them. */
  pins: number;
  pin: string;
  /** The ids of the branches that feed it, and the ports and registers that feed it directly. */
  branches: string[];
  sources: string[];
}

/** What was found in the design. */
export interface SignoffSetting extends RunningSetting {
  /** Whether the resets were found, and not given. */
  resetsFound: boolean;
  domains: { name: string; clocks: string[]; cells: number }[];
  crossings: { from: string; to: string; pins: number }[];
  network: NetworkBranch[];
}

/** What some pins with one id came to in one corner. Findings are made from these. */
export interface PinOutcome {
  id: string;
  check: CheckKind;
  corner: string;
  pins: string[];
  verdict: 'holds' | 'fails' | 'unknown';
  /** All the names of each register and port that can race. Pins that hold have none. */
  racers: string[][];
  /** The id of the pins upstream whose glitch these inherit, and whether they are proven to have no other fault. */
  under?: { id: string; alone: boolean };
  /** Present where they hold by timing alone. */
  margin?: number;
  detail?: FindingDetail;
  witness: string | null;
  mends: Omit<Mend, 'corners'>[];
}

export interface WaiverEntry {
  finding: string;
  reason: string;
  /** `file:line`. */
  at: string;
}

/** What `merge` needs of a report that was made with `--shard`. */
export interface SignoffShard {
  /** From 1. */
  index: number;
  count: number;
  /** The same in all the shards of one question. */
  digest: string;
  /** For each corner that it read, a fingerprint of the design. */
  designs: Record<string, string>;
  outcomes: PinOutcome[];
  waivers: WaiverEntry[];
}

export interface SignoffReport {
  schema: 1;
  timeUnit: TimeUnit;
  design: string;
  corners: string[];
  /** Each pin counts once, by its worst verdict in any corner. */
  pins: { proven: number; failed: number; unknown: number; waived: number };
  /** The worst come first. */
  findings: Finding[];
  /** The least margin comes first. */
  byTiming: TimingPass[];
  setting: SignoffSetting;
  /** What the proofs rest on. */
  assumes: Assumption[];
  notices: Notice[];
  stats: { gates: number; seconds: number; jobs: number };
  shard?: SignoffShard;
  provenance?: Provenance;
}
