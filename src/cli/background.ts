// Runs an analysis with progress on a terminal. Ctrl-C ends its budget, and a second one ends the program.
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { TimingOptions } from '../analysis/analyze.js';
import type { CheckOptions } from '../analysis/check.js';
import type { Progress } from '../analysis/options.js';
import type { CheckReport, Report } from '../analysis/report.js';
import { InputError } from '../base/errors.js';

export interface Job {
  readonly command: 'analyze' | 'timing' | 'hazards' | 'check';
  readonly options: TimingOptions & Partial<CheckOptions>;
  /** One shared word, set to 1 to stop the engines. */
  readonly stop: Int32Array;
}

export type Message = { progress: Progress } | { result: Report | CheckReport } | { refusal: string };

const CLEAR_LINE = '\r\x1b[K';
const INTERRUPTED = 130;

export async function inBackground<T extends Report | CheckReport>(
  command: Job['command'],
  options: Job['options'],
): Promise<T> {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const show = (line: string): void => {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line);
  };
  const interrupt = (): void => {
    if (Atomics.exchange(stop, 0, 1) === 1) process.exit(INTERRUPTED);
    show('Stopping with what is known so far. Press Ctrl-C again to quit.');
  };
  process.on('SIGINT', interrupt);
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { command, options, stop } satisfies Job,
    // The searches make many short-lived waveforms, which a larger nursery lets die young.
    resourceLimits: {
      maxYoungGenerationSizeMb: 128,
      maxOldGenerationSizeMb: getHeapStatistics().heap_size_limit / 2 ** 20,
    },
  });
  try {
    return await new Promise<T>((resolve, reject) => {
      worker.on('error', reject);
      worker.on('message', (message: Message) => {
        if ('result' in message) resolve(message.result as T);
        else if ('refusal' in message) reject(new InputError(message.refusal));
        else if (stop[0] === 0) {
          const { finished, nets, seconds } = message.progress;
          show(`${finished} of ${nets} nets finished after ${seconds.toFixed(1)} s; Ctrl-C reports what is known`);
        }
      });
    });
  } finally {
    show('');
    process.off('SIGINT', interrupt);
  }
}
