// A state machine as an and-inverter graph. Equal nodes are one, and constants are folded as it is built.
import type { Bit } from '../../../base/expression.js';
import { remember } from '../../../base/maps.js';

/** Twice a node's number, plus one for its complement. */
export type AigLiteral = number;

export const LOW: AigLiteral = 0;
export const HIGH: AigLiteral = 1;
export const complement = (a: AigLiteral): AigLiteral => a ^ 1;

export interface AigRegister {
  readonly literal: AigLiteral;
  /** `null`: either value. */
  readonly initial: Bit | null;
  /** Its value after the step. It is only worked out for the registers that a proof comes to need. */
  readonly next: () => AigLiteral;
  /** Whether it is so cheap and so often needed that no proof should do without it. */
  readonly isBasic: boolean;
}

export class Aig {
  /** The two operands of each node; -1 for the constant, inputs and registers. */
  readonly left: AigLiteral[] = [-1];
  readonly right: AigLiteral[] = [-1];
  /** By node. */
  readonly registers = new Map<number, AigRegister>();
  /** Clauses over registers that hold in every reachable state, as earlier proofs found them. */
  readonly lemmas: (readonly AigLiteral[])[] = [];
  private readonly delayed = new Map<AigLiteral, AigLiteral>();
  private readonly known = new Map<number, AigLiteral>();

  /** A value that is chosen anew in each step. */
  input(): AigLiteral {
    this.right.push(-1);
    return 2 * (this.left.push(-1) - 1);
  }

  register(initial: Bit | null, next: (own: AigLiteral) => AigLiteral, isBasic = false): AigLiteral {
    const literal = this.input();
    let made: AigLiteral | undefined;
    const once = (): AigLiteral => {
      made ??= next(literal);
      return made;
    };
    this.registers.set(literal >> 1, { literal, initial, next: once, isBasic });
    return literal;
  }

  /** The value that a literal had so many steps ago; false before the start. */
  earlier(literal: AigLiteral, steps: number): AigLiteral {
    if (steps === 0 || literal === LOW) return literal;
    return this.earlier(
      remember(this.delayed, literal, () => this.register(0, () => literal)),
      steps - 1,
    );
  }

  and(...operands: AigLiteral[]): AigLiteral {
    return operands.reduce((a, b) => this.both(a, b), HIGH);
  }

  or(...operands: AigLiteral[]): AigLiteral {
    return complement(this.and(...operands.map(complement)));
  }

  choose(test: AigLiteral, yes: AigLiteral, no: AigLiteral): AigLiteral {
    return yes === no ? yes : this.or(this.and(test, yes), this.and(complement(test), no));
  }

  /** True if two or more of the operands are. */
  twoOf(operands: readonly AigLiteral[]): AigLiteral {
    let [one, two] = [LOW, LOW];
    for (const operand of operands) [one, two] = [this.or(one, operand), this.or(two, this.and(one, operand))];
    return two;
  }

  /** The nodes that the literals depend on within one step and that are not `seen` yet, each after its operands. */
  coneOf(literals: readonly AigLiteral[], seen = new Set<number>()): number[] {
    const found: number[] = [];
    for (const todo = [...literals]; todo.length > 0; ) {
      const node = (todo.pop() as AigLiteral) >> 1;
      if (node === 0 || seen.has(node)) continue;
      seen.add(node);
      found.push(node);
      if (this.left[node] >= 0) todo.push(this.left[node], this.right[node]);
    }
    return found.sort((a, b) => a - b);
  }

  both(a: AigLiteral, b: AigLiteral): AigLiteral {
    if (a > b) return this.both(b, a);
    if (a === LOW || a === complement(b)) return LOW;
    if (a === HIGH || a === b) return b;
    const key = a * 2 ** 26 + b;
    let literal = this.known.get(key);
    if (literal === undefined) {
      this.right.push(b);
      literal = 2 * (this.left.push(a) - 1);
      this.known.set(key, literal);
    }
    return literal;
  }
}
