// Runs one of the commands that analyse a circuit, and delivers its report.
import { run } from '../commands/jobs/jobs.js';
import type { CommandOptions, Progress } from '../commands/options.js';
import type { Shard } from '../results/nets.js';
import type { Arguments } from './arguments.js';
import { attended, clearProgress } from './attend.js';
import { deliverer } from './deliver.js';
import { watchHeaps } from './heaps.js';

export async function analyse(command: Shard['command'], options: CommandOptions, argv: Arguments): Promise<void> {
  const deliver = deliverer(argv);
  // The engines never yield, so even one job is a worker: this thread stays free for the signal.
  await attended(
    (cancelled, progress, onBegun) => {
      watchHeaps(cancelled);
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
