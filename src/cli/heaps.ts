// How fast the heaps of all the threads may grow. Only the program may set that: a library's caller has its own needs.
import { setFlagsFromString } from 'node:v8';

/** Node lets a heap grow to four times what is live. Past this many bytes that costs more than collecting does. */
const LARGE_MEMORY = 2 ** 30;
const LARGE_FLAG = '--heap-growing-percent=60';
/** After Ctrl-C all that is left is to make the report, and then time matters more than memory. */
const INTERRUPTED_FLAGS = ['--heap-growing-percent=300', '--semi-space-growth-factor=16'];
const POLL_MS = 100;

export function watchHeaps(cancelled: () => boolean): void {
  let isLarge = false;
  const watch = setInterval(() => {
    if (cancelled()) {
      for (const flag of INTERRUPTED_FLAGS) setFlagsFromString(flag);
      clearInterval(watch);
    } else if (!isLarge && process.memoryUsage.rss() >= LARGE_MEMORY) {
      setFlagsFromString(LARGE_FLAG);
      isLarge = true;
    }
  }, POLL_MS).unref();
}
