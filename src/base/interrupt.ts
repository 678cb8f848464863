// Cuts short work that has no partial result, such as a pass over every net. Such passes lie deep in code that knows
// nothing of budgets, so the test is not handed down to them: it holds for all that `unlessInterrupted` calls.
import { AsyncLocalStorage } from 'node:async_hooks';

class Interrupted extends Error {}

/** Steps between two tests. */
const STRIDE = 4096;

const tests = new AsyncLocalStorage<() => boolean>();
let untested = 0;

/** Counts steps of about one net each. Call it only where all that is kept for later use is whole. */
export function checkpoint(steps = 1): void {
  untested += steps;
  if (untested < STRIDE) return;
  untested = 0;
  if (tests.getStore()?.()) throw new Interrupted();
}

/** The result of `work`, or `null` if `mustStop` was true before it began or at a checkpoint. */
export async function unlessInterrupted<T>(mustStop: () => boolean, work: () => T | Promise<T>): Promise<T | null> {
  try {
    return mustStop() ? null : await tests.run(mustStop, work);
  } catch (error) {
    if (error instanceof Interrupted) return null;
    throw error;
  }
}
