import { InputError } from '../base/errors.js';
import { FS_PER_UNIT, type TimeUnit } from '../base/time.js';
import type { DesignOptions } from '../load/options.js';

export interface Progress {
  seconds: number;
  /** The watched nets, and those of them that need no more work. */
  nets: number;
  finished: number;
}

/** The options of `analyze`, `timing`, `hazards` and `check`. */
export interface AnalyzeOptions extends DesignOptions {
  /** Nets, pins or globs; commas separate several. By default: the outputs, and the pins of flip-flops and latches. */
  watch?: string[];
  /** Default `auto`, which uses every engine. */
  engine?: 'auto' | 'exact' | 'staged';
  /** The most gates in a stage. */
  stageSize?: number;
  /** `MODULE=FILE`: each instance of the module is replaced by the abstraction that `abstract` wrote to the file. */
  abstraction?: string[];
  /** Seconds, counted once the files are read. Default 10. */
  budget?: number;
  /** The seed of every random choice. Default 1. */
  seed?: number;
  /** Default `ns`. */
  timeUnit?: TimeUnit;
  /** The folder into which witnesses are written. */
  witness?: string;
  /** Asked often while the engines work. Once it is true, the analysis reports what it knows. */
  cancelled?: () => boolean;
  /** Called a few times a second. */
  onProgress?: (progress: Progress) => void;
}

export function timeUnitOf({ timeUnit = 'ns' }: { timeUnit?: TimeUnit }): TimeUnit {
  if (!Object.hasOwn(FS_PER_UNIT, timeUnit)) throw new InputError(`--time-unit ${timeUnit} is not fs, ps, ns or us`);
  return timeUnit;
}

export function checkOptions(options: AnalyzeOptions): void {
  const { engine = 'auto', stageSize = 1, budget = 1, seed = 1 } = options;
  timeUnitOf(options);
  if (!['auto', 'exact', 'staged'].includes(engine))
    throw new InputError(`--engine ${engine} is not auto, exact or staged`);
  if (!Number.isInteger(stageSize) || stageSize < 1)
    throw new InputError('--stage-size must be a whole number, 1 or more');
  if (!(budget >= 0)) throw new InputError('--budget must be a number of seconds, 0 or more');
  if (!Number.isInteger(seed)) throw new InputError('--seed must be a whole number');
}
