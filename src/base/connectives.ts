// Constructors of Boolean expressions that fold constants as they go.
import type { Bit, Expression } from './expression.js';

export const ZERO: Expression<never> = { op: 'constant', value: 0 };
export const ONE: Expression<never> = { op: 'constant', value: 1 };

export const constant = (value: boolean | Bit): Expression<never> => (value ? ONE : ZERO);
export const variable = <V>(name: V): Expression<V> => ({ op: 'variable', variable: name });

export function negate<V>(operand: Expression<V>): Expression<V> {
  if (operand.op === 'constant') return constant(!operand.value);
  return operand.op === 'not' ? operand.operand : { op: 'not', operand };
}

export function combine<V>(op: 'and' | 'or' | 'xor', all: readonly Expression<V>[]): Expression<V> {
  const operands = all.filter((operand) => operand.op !== 'constant');
  const ones = all.filter((operand) => operand.op === 'constant' && operand.value).length;
  if (op === 'and' && operands.length + ones < all.length) return ZERO;
  if (op === 'or' && ones > 0) return ONE;
  const rest = operands.length > 1 ? { op, operands } : (operands[0] ?? constant(op === 'and'));
  return op === 'xor' && ones % 2 ? negate(rest) : rest;
}

export function select<V>(test: Expression<V>, yes: Expression<V>, no: Expression<V>): Expression<V> {
  if (yes === no) return yes;
  return combine('or', [combine('and', [test, yes]), combine('and', [negate(test), no])]);
}
