// How fast the heaps of all the threads may grow. Only the program may set that: a library's caller has its own needs.
import { setFlagsFromString } from 'node:v8';

/** Node lets a heap grow to four times what is live. Past this many bytes that costs more than collecting does. */
const LARGE_MEMORY = 2 ** 30;
const LARGE_GROWTH_PERCENT = 60;
const POLL_MS = 100;

/** After Ctrl-C all that is left is to make the report, and then time matters more than memory. */
export function watchHeaps(cancelled: () => boolean): void {
  let percent = 0;
  setInterval(() => {
    const wanted = cancelled() ? 300 : process.memoryUsage.rss() < LARGE_MEMORY ? percent : LARGE_GROWTH_PERCENT;
    if (wanted !== percent) setFlagsFromString(`--heap-growing-percent=${wanted}`);
    if (cancelled()) setFlagsFromString('--semi-space-growth-factor=16');
    percent = wanted;
  }, POLL_MS).unref();
}
