// What a worker thread does: one job, as the pool has ordered it.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../base/errors.js';
import { filesRead, loggingReads } from '../../load/read-log.js';
import { type CommandOptions, DEFAULT_BUDGET } from '../options.js';
import type { Message, WorkOrder } from './pool.js';
import type { Job } from './share.js';
import type { PendingWitnesses } from './witnesses.js';

/** What passes the design from the first job to the others, where all work on the same one. */
export interface Relay {
  /** The order's, with which the design comes through this. */
  readonly options: CommandOptions;
  /** The most jobs, which reading may lower. */
  readonly jobs: number;
  shareAmong(jobs: number): void;
}

export async function serve<P>(
  partOf: (command: string, options: CommandOptions, job: Job) => Promise<P>,
  relayOf?: (order: WorkOrder, post: (message: Message<never>) => void) => Relay,
): Promise<void> {
  const order = workerData as WorkOrder;
  const { command, options: given, stop, reading, ...place } = order;
  const post = (message: Message<P>): void => parentPort?.postMessage(message);

  const relay = relayOf?.(order, post);
  const options: CommandOptions = {
    ...(relay?.options ?? given),
    cancelled: () => Atomics.load(stop, 0) === 1,
    onProgress: (progress) => post({ progress }),
  };
  const job: Job = {
    ...place,
    get count() {
      return relay?.jobs ?? place.count;
    },
    begin: (count) => {
      relay?.shareAmong(count);
      post({ begun: count });
      return Math.max(0, Math.min(options.budget ?? DEFAULT_BUDGET, (place.deadline - Date.now()) / 1000));
    },
  };

  const orRefuse = async (work: () => Promise<Message<P>>): Promise<void> => {
    try {
      post(await work());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      post({ refusal: { message: error.message, at: error.at, hint: error.hint } });
    }
  };
  await orRefuse(() =>
    loggingReads(async () => {
      const part = (await partOf(command, options, job)) as P & { pending?: PendingWitnesses };
      const { pending } = part;
      if (!pending) return { part, files: filesRead() };
      // The runs stay here, and this thread writes those that it is asked for.
      parentPort?.on('message', (place: number) =>
        orRefuse(async () => {
          await pending.write(place);
          return { written: place };
        }),
      );
      return { part: { ...part, pending: undefined }, files: filesRead(), witnesses: pending.files };
    }),
  );
}
