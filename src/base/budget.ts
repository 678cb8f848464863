/** Thrown through an engine when its allowance of work, or the user's time, has run out. */
export class Exhausted extends Error {}

/** Work between two looks at the clock. */
const STRIDE = 20_000;

/**
 * An allowance of work. A unit is meant to cost about as much as one entry of a zone operation, in every engine.
 * Engines decide by work alone, so that results repeat; the clock and Ctrl-C only end a run.
 */
export class Effort {
  spent = 0;
  private nextLook = STRIDE;

  constructor(
    readonly allowed: number,
    /** Whether the user's time has run out. */
    readonly isOver: () => boolean = () => false,
  ) {}

  /** Counts work, and says whether more may follow. */
  allows(work: number): boolean {
    this.spent += work;
    if (this.spent < this.nextLook) return this.spent <= this.allowed;
    if (this.isOver()) return false;
    this.nextLook = this.spent + STRIDE;
    return this.spent <= this.allowed;
  }

  /** A separate allowance for this share of what is left, which is counted as spent. */
  share(part: number): Effort {
    const allowed = (this.allowed - this.spent) * part;
    if (allowed < Infinity) this.spent += allowed;
    return this.alongside(allowed);
  }

  /** A separate allowance that the same clock ends. */
  alongside(allowed: number): Effort {
    return new Effort(allowed, this.isOver);
  }

  /** Takes back what a share did not use, or charges what it overdrew. */
  refund(share: Effort): void {
    if (share.allowed < Infinity) this.spent -= share.allowed - share.spent;
  }

  /** Counts work, and throws `Exhausted` if it was too much. */
  spend(work: number): void {
    if (!this.allows(work)) throw new Exhausted();
  }
}

/** The result of `work`, or `undefined` if it ran out of effort. */
export function unlessExhausted<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Exhausted) return undefined;
    throw error;
  }
}

/** The engines stop this far into the budget, to leave time for replaying what they have found. */
const WORKING_SHARE = 0.94;
const REPLAYING_SHARE = 0.97;

/** The user's time. */
export class Budget {
  private readonly started = performance.now();
  private wasOver = false;

  /** @param cancelled Called often while the engines work; true ends the budget. */
  constructor(
    readonly seconds: number,
    private readonly cancelled: () => boolean = () => false,
  ) {}

  get elapsed(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Whether some engine has been told to stop. */
  get ended(): boolean {
    return this.wasOver;
  }

  /** Whether the engines must stop. */
  readonly isOver = (): boolean => {
    this.wasOver ||= this.elapsed >= WORKING_SHARE * this.seconds || this.cancelled();
    return this.wasOver;
  };

  /** Whether there is no time even to replay. */
  isSpent(): boolean {
    return this.elapsed >= REPLAYING_SHARE * this.seconds;
  }

  effort(allowed: number): Effort {
    return new Effort(allowed, this.isOver);
  }
}
