// Builds the and-inverter graph of a coarse model. It shares equal nodes, and keeps every hazard of what it is given.
import { FALSE, type Logic, not, TRUE } from '../base/logic.js';
import { remember } from '../base/maps.js';
import type { OutputLogic } from './coarse-block.js';

export class AndGraph {
  readonly ands: [number, number][] = [];
  private readonly known = new Map<string, number>();

  constructor(private readonly inputs: number) {}

  input(index: number): number {
    return 2 * index + 2;
  }

  and(a: number, b: number): number {
    const [low, high] = a < b ? [a, b] : [b, a];
    if (low === 0) return 0;
    if (low === 1 || low === high) return high;
    return remember(this.known, `${low} ${high}`, () => 2 * (this.inputs + this.ands.push([low, high])));
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  /** One gate. It has no hazard inside, so a choice between two functions gets the term on which they agree. */
  gate(logic: Logic, pins: readonly number[]): number {
    const done = new Map<Logic, number>([
      [FALSE, 0],
      [TRUE, 1],
    ]);
    const visit = (part: Logic): number =>
      remember(done, part, () => {
        const complement = done.get(not(part));
        if (complement !== undefined) return complement ^ 1;
        const [pin, high, low] = [pins[part.pin], visit(part.high), visit(part.low)];
        if (high === 1) return this.or(pin, low);
        if (low === 1) return this.or(pin ^ 1, high);
        const either = this.or(this.and(pin, high), this.and(pin ^ 1, low));
        return part.high === not(part.low) ? either : this.or(either, this.and(high, low));
      });
    return visit(logic);
  }

  /** An output of another graph, with these literals on that one's inputs. */
  copy({ inputs, ands, root }: OutputLogic, pins: readonly number[]): number {
    const nodes = [0, ...inputs.map((input) => pins[input])];
    const own = (literal: number): number => nodes[literal >> 1] ^ (literal & 1);
    for (const [a, b] of ands) nodes.push(this.and(own(a), own(b)));
    return own(root);
  }
}
