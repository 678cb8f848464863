// The public interface. Whatever is exported here keeps working in every later release.

export {
  type AbstractionFormat,
  type AbstractOptions,
  abstract,
  type BlockAbstraction,
  formatAbstraction,
} from './analysis/abstract.js';
export { analyze, hazards, type TimingOptions, timing } from './analysis/analyze.js';
export { type CheckOptions, check } from './analysis/check.js';
export { type Exported, type ExportOptions, exportNetwork, exportNetwork as export } from './analysis/export.js';
export { type Inspection, inspect } from './analysis/inspect.js';
export { type MergeOptions, merge } from './analysis/merge.js';
export type { AnalyzeOptions, Progress } from './analysis/options.js';
export { refines } from './analysis/refines.js';
export type * from './analysis/refines-types.js';
export { type Replay, type ReplayOptions, replay, type Waveform } from './analysis/replay.js';
export type * from './analysis/report.js';
export { verify } from './analysis/verify.js';
export type * from './analysis/verify-types.js';
export { formatError, InputError } from './base/errors.js';
export type { Notice } from './base/notices.js';
export type { TimeUnit } from './base/time.js';
export type { DesignOptions } from './load/options.js';
export { formatCsv } from './report/csv.js';
export { formatHtml } from './report/html/page.js';
export { formatJunit } from './report/junit.js';
