/** A binary heap that hands out the item with the smallest key first. */
export class Heap<T> {
  private readonly keys: number[] = [];
  private readonly items: T[] = [];

  /** The smallest key; Infinity when empty. */
  get least(): number {
    return this.keys.length > 0 ? this.keys[0] : Infinity;
  }

  push(key: number, item: T): void {
    const { keys, items } = this;
    let at = keys.length;
    while (at > 0 && keys[(at - 1) >> 1] > key) {
      keys[at] = keys[(at - 1) >> 1];
      items[at] = items[(at - 1) >> 1];
      at = (at - 1) >> 1;
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): T | undefined {
    const { keys, items } = this;
    if (keys.length === 0) return undefined;
    const top = items[0];
    const key = keys.pop() as number;
    const item = items.pop() as T;
    if (keys.length === 0) return top;
    let at = 0;
    for (let child = 1; child < keys.length; child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[at] = keys[child];
      items[at] = items[child];
      at = child;
    }
    keys[at] = key;
    items[at] = item;
    return top;
  }
}
