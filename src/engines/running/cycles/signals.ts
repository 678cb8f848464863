// Three-valued signals in an and-inverter graph.
import { BITS, type Expression, substitute, variablesOf } from '../../../base/expression.js';
import { type Logic, logicOf, MAX_PINS } from '../../../base/logic.js';
import { remember } from '../../../base/maps.js';
import { type Aig, type AigLiteral, complement, HIGH, LOW } from '../induction/aig.js';

/** A literal for 0 and one for 1: whether a net may have that value, or whether it may go to it. */
export type Rails = readonly [AigLiteral, AigLiteral];

export const BOTH: Rails = [HIGH, HIGH];
export const NEITHER: Rails = [LOW, LOW];

export const definite = (value: AigLiteral): Rails => [complement(value), value];
export const rails = (of: (value: 0 | 1) => AigLiteral): Rails => [of(0), of(1)];
export const isBoth = (aig: Aig, [zero, one]: Rails): AigLiteral => aig.and(zero, one);
export const isEither = (aig: Aig, [zero, one]: Rails): AigLiteral => aig.or(zero, one);

/** Both, if `when`. */
export const blurred = (aig: Aig, signal: Rails, when: AigLiteral): Rails =>
  rails((value) => aig.or(signal[value], when));

/** The values that a function may have, given those that its pins may. It asks only for the pins that it needs. */
export function valuesFor(aig: Aig, logic: Logic, pinOf: (pin: number) => Rails): Rails {
  const done = new Map<Logic, Rails>();
  const visit = (part: Logic): Rails => {
    if (part.support === 0) return definite(part.id);
    return remember(done, part, () => {
      const [zero, one] = pinOf(part.pin);
      const [low, high] = [zero === LOW ? NEITHER : visit(part.low), one === LOW ? NEITHER : visit(part.high)];
      const may = (value: 0 | 1): AigLiteral => aig.or(aig.and(zero, low[value]), aig.and(one, high[value]));
      // Where nothing is unknown, one rail is the complement of the other, and the graph should show that.
      const isDefinite = [[zero, one], low, high].every((pair) => pair === NEITHER || pair[0] === complement(pair[1]));
      if (!isDefinite) return rails(may);
      return definite(high[1] === HIGH ? aig.or(one, low[1]) : low[1] === HIGH ? aig.or(zero, high[1]) : may(1));
    });
  };
  return visit(logic);
}

/** The same for a condition on any number of nets. */
export function valuesOfCondition(aig: Aig, condition: Expression<number>, read: (net: number) => Rails): Rails {
  const nets = variablesOf(condition);
  if (nets.length <= MAX_PINS) {
    const logic = logicOf(substitute(condition, (net) => ({ op: 'variable', variable: nets.indexOf(net) })));
    return valuesFor(aig, logic, (pin) => read(nets[pin]));
  }
  if (condition.op === 'constant' || condition.op === 'variable') return BOTH;
  if (condition.op === 'not') {
    const [zero, one] = valuesOfCondition(aig, condition.operand, read);
    return [one, zero];
  }
  const pair = logicOf({ op: condition.op, operands: BITS.map((variable) => ({ op: 'variable', variable })) });
  return condition.operands
    .map((operand) => valuesOfCondition(aig, operand, read))
    .reduce((a, b) => valuesFor(aig, pair, (pin) => (pin ? b : a)));
}

/** Remembers results by step and key. What depends on itself, or on too long a chain, gets the answer that allows everything. */
export class StepMemory {
  private depth = 0;

  constructor(private readonly deepest: number) {}

  memo<T>(anything: T, make: (step: number, key: number) => T): (step: number, key: number) => T {
    const known: Map<number, T>[] = [];
    return (step, key) => {
      known[step] ??= new Map();
      let result = known[step].get(key);
      if (result !== undefined) return result;
      if (this.depth >= this.deepest) return anything;
      known[step].set(key, anything);
      this.depth++;
      result = make(step, key);
      this.depth--;
      known[step].set(key, result);
      return result;
    };
  }
}
