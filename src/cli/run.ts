// Runs one of the commands that analyse a circuit, and delivers its report.
import { setFlagsFromString } from 'node:v8';
import { run } from '../commands/jobs/jobs.js';
import type { CommandOptions, Progress } from '../commands/options.js';
import type { Shard } from '../results/nets.js';
import type { Arguments } from './arguments.js';
import { attended, clearProgress } from './attend.js';
import { deliverer } from './deliver.js';

/** Node lets a heap grow to four times what is live. Past this many bytes that costs more than collecting does. */
const LARGE_MEMORY = 2 ** 30;
const HEAP_GROWTH = '--heap-growing-percent=60';

export async function analyse(command: Shard['command'], options: CommandOptions, argv: Arguments): Promise<void> {
  const deliver = deliverer(argv);
  const watch = setInterval(() => {
    if (process.memoryUsage.rss() < LARGE_MEMORY) return;
    setFlagsFromString(HEAP_GROWTH);
    clearInterval(watch);
  }, 250).unref();
  // The engines never yield, so even one job is a worker: this thread stays free for the signal.
  await attended(
    (cancelled, progress, onBegun) => {
      const onProgress = ({ finished, nets, seconds }: Progress): void =>
        progress(`${finished} of ${nets} nets finished`, seconds);
      return run(command, { ...options, cancelled, onProgress }, undefined, {
        onBegun,
        deliver: (report) => {
          clearProgress();
          return deliver(report);
        },
      });
    },
    { isReading: true },
  );
}
