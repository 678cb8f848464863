// Runs an analysis with progress on a terminal. Ctrl-C ends its budget, and a second one ends the program.
import { run } from '../analysis/jobs.js';
import type { CommandOptions, Progress } from '../analysis/options.js';
import type { CheckReport, Report, Shard } from '../analysis/report.js';
import type { Arguments } from './arguments.js';
import { deliverer } from './deliver.js';

const CLEAR_LINE = '\r\x1b[K';
const INTERRUPTED = 130;

function show(line: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line);
}

async function attended(command: Shard['command'], options: CommandOptions): Promise<Report | CheckReport> {
  let interrupted = false;
  const interrupt = (): void => {
    if (interrupted) process.exit(INTERRUPTED);
    interrupted = true;
    show('Stopping with what is known so far. Press Ctrl-C again to quit.');
  };
  const onProgress = ({ finished, nets, seconds }: Progress): void => {
    if (!interrupted)
      show(`${finished} of ${nets} nets finished after ${seconds.toFixed(1)} s; Ctrl-C reports what is known`);
  };
  process.on('SIGINT', interrupt);
  try {
    // The engines never yield, so even one job is a worker: this thread stays free for the signal.
    return await run(command, { ...options, cancelled: () => interrupted, onProgress });
  } finally {
    show('');
    process.off('SIGINT', interrupt);
  }
}

export async function analyse(command: Shard['command'], options: CommandOptions, argv: Arguments): Promise<void> {
  const deliver = deliverer(argv);
  await deliver(await attended(command, options));
}
