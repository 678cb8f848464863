/** The value of a net. */
export type Bit = 0 | 1;

export const BITS: readonly Bit[] = [0, 1];

export function opposite(bit: Bit): Bit {
  return bit ? 0 : 1;
}

/** The value of a net that starts at `initial`, after this many edges. */
export function valueAfter(initial: Bit, edges: number): Bit {
  return ((initial ^ edges) & 1) as Bit;
}

/** A Boolean expression whose variables are names, pins or nets. */
export type Expression<V> =
  | { readonly op: 'constant'; readonly value: Bit }
  | { readonly op: 'variable'; readonly variable: V }
  | { readonly op: 'not'; readonly operand: Expression<V> }
  | { readonly op: 'and' | 'or' | 'xor'; readonly operands: readonly Expression<V>[] };

export function evaluate<V>(expression: Expression<V>, read: (variable: V) => Bit): Bit {
  switch (expression.op) {
    case 'constant':
      return expression.value;
    case 'variable':
      return read(expression.variable);
    case 'not':
      return opposite(evaluate(expression.operand, read));
    case 'and':
      return expression.operands.every((operand) => evaluate(operand, read)) ? 1 : 0;
    case 'or':
      return expression.operands.some((operand) => evaluate(operand, read)) ? 1 : 0;
    case 'xor':
      return valueAfter(0, expression.operands.filter((operand) => evaluate(operand, read)).length);
  }
}

/** Puts an expression in the place of each variable. */
export function substitute<V, W>(expression: Expression<V>, replace: (variable: V) => Expression<W>): Expression<W> {
  switch (expression.op) {
    case 'constant':
      return expression;
    case 'variable':
      return replace(expression.variable);
    case 'not':
      return { op: 'not', operand: substitute(expression.operand, replace) };
    default:
      return { op: expression.op, operands: expression.operands.map((operand) => substitute(operand, replace)) };
  }
}

/** The distinct variables, in the order in which they first appear. */
export function variablesOf<V>(expression: Expression<V>): V[] {
  const found = new Set<V>();
  const visit = (part: Expression<V>): void => {
    if (part.op === 'variable') found.add(part.variable);
    else if (part.op === 'not') visit(part.operand);
    else if (part.op !== 'constant') part.operands.forEach(visit);
  };
  visit(expression);
  return [...found];
}
