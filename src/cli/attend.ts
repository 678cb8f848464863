// Long work, with progress on a terminal. Ctrl-C asks it to stop, and a second one ends the program.

const CLEAR_LINE = '\r\x1b[K';
const INTERRUPTED = 130;
/** Milliseconds that Ctrl-C waits for the files to be read. A small design is read by then, and gets its report. */
const READING_GRACE = 700;
/** A wrapper such as `npx` or `timeout` passes on a signal that came here too, within so many milliseconds. */
const ECHO = 200;
/** Milliseconds between two lines of progress. */
const STRIDE = 100;

function show(line: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line);
}

export const clearProgress = (): void => show('');

/**
 * @param work Is given a way to ask whether it should stop, one to say how far it is, as in `12 states`, and one to say
 * that it has read its files.
 * @param isReading Whether it starts by reading files, which it cannot stop, with nothing to report until then.
 */
export async function attended<T>(
  work: (
    cancelled: () => boolean,
    progress: (done: string, seconds: number) => void,
    onBegun: () => void,
  ) => Promise<T>,
  { isReading } = { isReading: false },
): Promise<T> {
  let [interrupted, interruptedAt, shownAt] = [false, 0, -Infinity];
  let grace: NodeJS.Timeout | undefined;
  const abandonReading = (): void => {
    if (!isReading) return;
    clearProgress();
    process.stderr.write('Interrupted before the design had been read, so there is no report.\n');
    // `process.exit` would wait for a worker that is blocked on a pipe.
    process.off('SIGINT', interrupt).kill(process.pid, 'SIGINT');
  };
  const interrupt = (): void => {
    if (interrupted && performance.now() > interruptedAt + ECHO) process.exit(INTERRUPTED);
    if (interrupted) return;
    [interrupted, interruptedAt] = [true, performance.now()];
    grace = setTimeout(abandonReading, READING_GRACE);
    show('Stopping with what is known so far. Press Ctrl-C again to quit.');
  };
  const progress = (done: string, seconds: number): void => {
    if (interrupted || performance.now() < shownAt + STRIDE) return;
    shownAt = performance.now();
    show(`${done} after ${seconds.toFixed(1)} s; Ctrl-C reports what is known`);
  };
  process.on('SIGINT', interrupt);
  try {
    return await work(
      () => interrupted,
      progress,
      () => {
        isReading = false;
      },
    );
  } finally {
    clearTimeout(grace);
    clearProgress();
    process.off('SIGINT', interrupt);
  }
}
