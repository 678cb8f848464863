// The worker threads of a command. The first reads the design and hands it to the others in shared memory, and each
// takes its share of the work. This thread loads no engine and no design, so it can hear Ctrl-C and outlive a worker that dies.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { InputError, type Position } from '../../base/errors.js';
import type { Notices } from '../../base/notices.js';
import { filesNamedBy } from '../../formats/file-options.js';
import { noteRead, type ReadFile } from '../../load/read-log.js';
import { type CommandOptions, DEFAULT_BUDGET, isCancelled, type Progress } from '../options.js';
import { usageNow } from './machine.js';
import type { Job } from './share.js';
import type { PendingWitnesses } from './witnesses.js';

/** A design, and the files that it was read from. */
export interface SharedReading {
  /** In shared memory. This thread only passes it on. */
  readonly design: unknown;
  readonly files: readonly ReadFile[];
}

export interface PoolOptions {
  /** Gets what ends each worker that stays to write witnesses. The caller must call them. */
  readonly releases?: (() => void)[];
  /** Whether the workers have a `Relay`, so that the others wait for the first to read the design. */
  readonly sharesDesign?: boolean;
  /** Called once every job has its design and its share, from when on Ctrl-C soon gives a report. */
  readonly onBegun?: () => void;
}

export interface WorkOrder extends Omit<Job, 'begin'> {
  readonly command: string;
  readonly options: CommandOptions;
  /** What another job has read. */
  readonly reading?: SharedReading;
  /** One shared word, set to 1 to stop the engines. */
  readonly stop: Int32Array;
}

export type Message<P> =
  | { read: true }
  | { reading: SharedReading }
  | { begun: number }
  | { progress: Progress }
  | { part: P; files: ReadFile[]; witnesses?: readonly string[] }
  | { written: number }
  | { refusal: { message: string; at?: Position; hint?: string } };

class Death extends Error {}

const POLL_MS = 50;
/** The searches make many short-lived waveforms, which a larger nursery lets die young. */
const NURSERY_MB = 128;
/** The heap, a typed array, or the solver's WebAssembly. Any other error is a bug, and ends the run. */
const OUT_OF_MEMORY = /out of memory|allocation failed|OOM|bad_alloc|Cannot enlarge memory|could not allocate/i;

/** A pipe can be read only once, and each job reads some files itself. A missing file is left for the reader to report. */
function canBeReadAgain(options: CommandOptions): boolean {
  const files = Object.entries(options).flatMap(([option, value]) =>
    filesNamedBy(option, [value ?? []].flat().map(String)),
  );
  return files.every((file) => {
    try {
      return statSync(file).isFile();
    } catch {
      return true;
    }
  });
}

/** The witnesses of a worker that has done its part, and waits to be told which to write. */
function pendingIn(worker: Worker, files: readonly string[]): PendingWitnesses {
  const write = async (place: number): Promise<void> => {
    worker.postMessage(place);
    const [reply]: Message<unknown>[] = await once(worker, 'message');
    if ('refusal' in reply) throw new InputError(reply.refusal.message, reply.refusal);
  };
  return { files, write };
}

class WorkerPool<P> {
  readonly stop = new Int32Array(new SharedArrayBuffer(4));
  readonly workers = new Set<Worker>();
  readonly files: ReadFile[] = [];
  private readonly reached: Float64Array;
  private readonly progress: Progress[] = [];
  private readonly begun = new Set<number>();
  private readonly usage = usageNow();
  private readonly rereads: boolean;
  private count: number;
  private deadline = Infinity;
  private isOver = false;
  private reading: SharedReading | undefined;
  private startOthers = (): void => undefined;

  constructor(
    private readonly entry: URL,
    private readonly command: string,
    private readonly options: CommandOptions,
    private readonly notices: Notices,
    private readonly how: PoolOptions,
  ) {
    const { jobs = 1 } = options;
    this.rereads = canBeReadAgain(options);
    this.count = !this.rereads ? 1 : jobs === 'auto' ? availableParallelism() : jobs;
    this.reached = new Float64Array(new SharedArrayBuffer(8 * this.count)).fill(-Infinity);
  }

  /** With `auto` the first job says how many pay, so a small design never starts a second. */
  async run(): Promise<P[]> {
    const decides = this.options.jobs === 'auto';
    let first: Promise<P> | undefined;
    if (decides || (this.how.sharesDesign && this.count > 1)) {
      await new Promise<void>((resolve, reject) => {
        this.startOthers = resolve;
        first = this.persist(0, decides);
        first.catch(reject);
      });
    }
    return Promise.all(Array.from({ length: this.count }, (_, k) => (k === 0 && first) || this.persist(k, false)));
  }

  async dismiss(): Promise<void> {
    this.isOver = true;
    // Asked to stop and not terminated, so that none is cut off in the middle of a file.
    Atomics.store(this.stop, 0, 1);
    await Promise.all([...this.workers].map((worker) => new Promise((resolve) => worker.once('exit', resolve))));
  }

  /** A job that dies is run again for a third of the time that it lived, and then for none. */
  private async persist(index: number, decides: boolean): Promise<P> {
    let budget = this.options.budget ?? DEFAULT_BUDGET;
    for (let deaths = 0; ; deaths++) {
      let begun = Infinity;
      try {
        return await this.attempt(index, budget, decides, (count) => {
          begun = Date.now();
          [this.count, decides] = [count, false];
          this.startOthers();
          if (this.begun.add(index).size === count) this.how.onBegun?.();
        });
      } catch (error) {
        if (!(error instanceof Death) || this.isOver) throw error;
        if (budget === 0 || !this.rereads) {
          const hint = 'Watch fewer nets, or give Node more with NODE_OPTIONS=--max-old-space-size=MB.';
          throw new InputError(`a job ${error.message}, and could not be run again with less work`, { hint });
        }
        budget = deaths === 0 ? Math.max(0, Date.now() - begun) / 3000 : 0;
        this.reached[index] = -Infinity;
        this.notices.add('lost-job', `A job ${error.message} and was run again with less work. Its bounds hold.`);
      }
    }
  }

  private startClock(): void {
    this.deadline = Math.min(this.deadline, Date.now() + 1000 * (this.options.budget ?? DEFAULT_BUDGET));
  }

  private attempt(index: number, budget: number, decides: boolean, onBegin: (count: number) => void): Promise<P> {
    const { command, count, deadline, stop, reached, usage, reading } = this;
    const { cancelled, signal, onProgress, ...plain } = this.options;
    const order: WorkOrder = {
      command,
      options: { ...plain, budget },
      index,
      count,
      decides,
      deadline,
      stop,
      reached,
      usage,
      reading,
    };
    const worker = new Worker(this.entry, {
      workerData: order,
      // The caller's other flags, such as --input-type, may not suit a file.
      execArgv: process.execArgv.filter((flag) => /^--cpu-prof(-dir=.*|-interval=.*)?$/.test(flag)),
      resourceLimits: {
        maxYoungGenerationSizeMb: NURSERY_MB,
        maxOldGenerationSizeMb: getHeapStatistics().heap_size_limit / 2 ** 20,
      },
    });
    this.workers.add(worker);
    return new Promise<P>((resolve, reject) => {
      worker.on('error', (error) => reject(OUT_OF_MEMORY.test(error.message) ? new Death('ran out of memory') : error));
      worker.on('exit', () => {
        this.workers.delete(worker);
        reject(new Death('died'));
      });
      worker.on('message', (message: Message<P>) => {
        if ('part' in message) {
          for (const file of message.files) this.files.push(file);
          // The report does not wait while the worker frees its memory.
          this.workers.delete(worker);
          if (!message.witnesses) resolve(message.part);
          else if (this.isOver) void worker.terminate();
          else {
            this.how.releases?.push(() => void worker.terminate());
            resolve({ ...message.part, pending: pendingIn(worker, message.witnesses) });
          }
        } else if ('refusal' in message) reject(new InputError(message.refusal.message, message.refusal));
        else if ('read' in message) this.startClock();
        else if ('reading' in message) {
          this.reading = message.reading;
          if (!decides) this.startOthers();
        } else if ('begun' in message) {
          this.startClock();
          onBegin(message.begun);
        } else if ('progress' in message) {
          this.progress[index] = message.progress;
          onProgress?.(
            this.progress.reduce((a, b) => ({
              seconds: Math.max(a.seconds, b.seconds),
              nets: a.nets + b.nets,
              finished: a.finished + b.finished,
            })),
          );
        }
      });
    });
  }
}

/** @param entry The module of a worker, which calls `serve`. */
export async function inWorkers<P>(
  entry: URL,
  command: string,
  options: CommandOptions,
  notices: Notices,
  how: PoolOptions = {},
): Promise<P[]> {
  const pool = new WorkerPool<P>(entry, command, options, notices, how);
  const poll = (): void => {
    if (isCancelled(options)) Atomics.store(pool.stop, 0, 1);
  };
  poll();
  const timer = setInterval(poll, POLL_MS);
  try {
    const parts = await pool.run();
    pool.files.forEach(noteRead);
    return parts;
  } finally {
    clearInterval(timer);
    await pool.dismiss();
  }
}
