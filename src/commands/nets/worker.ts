// The worker thread of one job on nets or properties.
import type { Shard } from '../../results/nets.js';
import { serve } from '../jobs/serve.js';
import { toTransfer } from '../jobs/transfer.js';
import { DesignRelay } from './relay.js';
import { partOf } from './run.js';

await serve(
  async (command, options, job) => toTransfer(await partOf(command as Shard['command'], options, job)),
  (order, post) => new DesignRelay(order, post),
);
