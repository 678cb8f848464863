// The thread in which an analysis runs. The engines never yield, so this leaves the main thread free for Ctrl-C.
import { parentPort, workerData } from 'node:worker_threads';
import { analyze, hazards, timing } from '../analysis/analyze.js';
import { check } from '../analysis/check.js';
import { formatError, InputError } from '../base/errors.js';
import type { Job, Message } from './background.js';

const { command, options, stop } = workerData as Job;
const post = (message: Message): void => parentPort?.postMessage(message);

try {
  const result = await { analyze, timing, hazards, check }[command]({
    properties: '',
    ...options,
    cancelled: () => Atomics.load(stop, 0) === 1,
    onProgress: (progress) => post({ progress }),
  });
  post({ result });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ refusal: formatError(error) });
}
