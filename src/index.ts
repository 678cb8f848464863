// The public interface. Whatever is exported here keeps working in every later release.

export { formatError, InputError } from './base/errors.js';
export type { Notice } from './base/notices.js';
export type { TimeUnit } from './base/time.js';
export {
  type AbstractionFormat,
  type AbstractOptions,
  abstract,
  type BlockAbstraction,
  formatAbstraction,
} from './commands/blocks/abstract.js';
export { type Exported, type ExportOptions, exportNetwork, exportNetwork as export } from './commands/blocks/export.js';
export type { RefinesOptions, VerifyOptions } from './commands/models/options.js';
export { refines } from './commands/models/refines.js';
export { verify } from './commands/models/verify.js';
export type { TimingOptions } from './commands/nets/analyze.js';
export type { CheckOptions } from './commands/nets/check.js';
export { inspect } from './commands/nets/inspect.js';
export type { JointOptions } from './commands/nets/joint.js';
export { type MergeOptions, merge } from './commands/nets/merge.js';
export { type ReplayOptions, replay } from './commands/nets/replay.js';
export { analyze, check, hazards, timing } from './commands/nets/run.js';
export type { AnalyzeOptions, Progress } from './commands/options.js';
export type { RunningOptions } from './commands/running/options.js';
export { mergeSignoff } from './commands/signoff/merge.js';
export type { SignoffOptions } from './commands/signoff/options.js';
export { signoff } from './commands/signoff/signoff.js';
export type { DesignOptions } from './load/options.js';
export { formatCsv } from './report/csv.js';
export { formatHtml } from './report/html/page.js';
export { formatJoint, type JointFormat } from './report/joint.js';
export { formatJunit } from './report/junit.js';
export type { Inspection } from './results/inspection.js';
export type * from './results/joint.js';
export type * from './results/nets.js';
export type * from './results/provenance.js';
export type * from './results/refines.js';
export type { Replay, Waveform } from './results/replay.js';
export type * from './results/running.js';
export type * from './results/signoff.js';
export type * from './results/slack.js';
export type * from './results/verify.js';
