// How a job comes by its design: the first reads the files, and the others take it from shared memory.
import { type DesignSupplier, withSupplier } from '../../load/assemble/design.js';
import { type PackedDesign, packDesign, unpackDesign } from '../../load/assemble/packed-design.js';
import { filesRead, noteRead } from '../../load/read-log.js';
import type { Message, SharedReading, WorkOrder } from '../jobs/pool.js';
import type { Relay } from '../jobs/serve.js';
import { type CommandOptions, DEFAULT_BUDGET } from '../options.js';

/** A further job needs about this long before it can work on a design, beyond a second that any run may take. */
const STARTING_SECONDS_PER_NET = 2e-5;

export class DesignRelay implements Relay {
  readonly options: CommandOptions;
  /** Only one, if the budget would be over before a second had started. */
  jobs: number;
  private unshared: (() => SharedReading) | null = null;

  constructor(
    private readonly order: WorkOrder,
    private readonly post: (message: Message<never>) => void,
  ) {
    this.jobs = order.count;
    this.options = withSupplier(order.options, this.supplier);
  }

  private readonly supplier: DesignSupplier = async (read) => {
    const { reading, options, decides } = this.order;
    if (reading) {
      reading.files.forEach(noteRead);
      return unpackDesign(reading.design as PackedDesign, options);
    }
    const design = await read();
    const [notices, files] = [design.notices.list(), filesRead()];
    this.post({ read: true });
    if (STARTING_SECONDS_PER_NET * design.circuit.names.length > 1 + (options.budget ?? DEFAULT_BUDGET)) this.jobs = 1;
    this.unshared = () => ({ design: packDesign(design, notices), files });
    if (!decides) this.shareAmong(this.jobs);
    return design;
  };

  shareAmong(jobs: number): void {
    if (jobs > 1 && this.unshared) this.post({ reading: this.unshared() });
    this.unshared = null;
  }
}
