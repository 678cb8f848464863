/** A `Map` holds at most 2^24 entries, which is fewer than a design may have names. */
const SHARD_SIZE = 2 ** 23;

export class NameIndex<T> {
  private readonly shards = [new Map<string, T>()];

  get(name: string): T | undefined {
    for (const shard of this.shards) {
      const value = shard.get(name);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Keeps the first value of a name, and says whether this one is it. */
  add(name: string, value: T): boolean {
    if (this.get(name) !== undefined) return false;
    if (this.shards[0].size === SHARD_SIZE) this.shards.unshift(new Map());
    this.shards[0].set(name, value);
    return true;
  }

  *names(): Iterable<string> {
    for (const shard of this.shards) yield* shard.keys();
  }
}
