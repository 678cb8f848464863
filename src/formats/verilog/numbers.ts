// Verilog terms as bounds, parameters and delays.
import { checkWidth } from '../../base/limits.js';
import { coverSpans, spanOf, withoutNoise } from '../../base/time.js';
import type { Delay } from '../netlists/cell.js';
import type { ParameterValue, Quantity } from '../netlists/netlist.js';
import { type Bits, bitsOfQuantity, INTEGER_BITS, integerOfBits, isUnknownBit, resize } from './literals.js';
import { exactly } from './reals.js';
import { type BitRange, type ModuleScope, widthOf } from './scope.js';
import type { RangeSyntax, VerilogTerm } from './syntax.js';
import { assignedBits, bitsOf, integerOf, quantityOf, typeOfTerm } from './vectors.js';

/** The types of parameter that have a width of their own, and whether they are signed. */
const SIZED_TYPES: Readonly<Record<string, readonly [width: number, signed: boolean]>> = {
  integer: [INTEGER_BITS, true],
  int: [INTEGER_BITS, true],
  longint: [64, true],
  shortint: [16, true],
  byte: [8, true],
  time: [64, false],
  logic: [1, false],
  reg: [1, false],
  bit: [1, false],
};

export function boundsOf(range: RangeSyntax | null, scope: ModuleScope): BitRange | undefined {
  return range ? { left: integerOf(range[0], scope), right: integerOf(range[1], scope) } : undefined;
}

function quantityOfParameter(value: ParameterValue): Quantity | undefined {
  if ('min' in value) return value;
  const integer = integerOfBits(value.bits, value.signed);
  return integer === undefined ? undefined : exactly(Number(integer));
}

function compact(bits: Bits, signed: boolean): ParameterValue {
  return (signed && bits.length === INTEGER_BITS && quantityOfParameter({ bits, signed })) || { bits, signed };
}

/** The value of a term by itself. */
export function parameterOf(term: VerilogTerm, scope: ModuleScope): ParameterValue {
  const type = typeOfTerm(term, scope);
  if (type.isNumber || (typeof term === 'number' && type.width === INTEGER_BITS)) return quantityOf(term, scope);
  const bits = bitsOf(term, scope, type);
  if (!bits.every((bit) => bit.op === 'constant' || isUnknownBit(bit))) return quantityOf(term, scope);
  const grows =
    typeof term === 'object' &&
    (/^(?:unary|binary|choice)$/.test(term.op) || (term.op === 'based' && term.text[0] === "'"));
  return grows
    ? { bits, signed: type.signed, widened: (width) => assignedBits(term, scope, width) }
    : compact(bits, type.signed);
}

/** A value as a parameter holds it. `words` are those of its type, such as `signed` or `real`. */
export function converted(
  value: ParameterValue,
  words: readonly string[],
  bounds: BitRange | undefined,
  scope: ModuleScope,
): ParameterValue {
  if (words.some((word) => word.includes('real')))
    return { ...(quantityOfParameter(value) ?? exactly(0)), isReal: true };
  const sized = words.flatMap((word) => (word in SIZED_TYPES ? [SIZED_TYPES[word]] : [])).at(0);
  const width = bounds ? widthOf(bounds) : sized?.[0];
  const own = width === undefined ? 'min' in value || value.signed : sized?.[1] === true;
  const signed = words.includes('signed') || (own && !words.includes('unsigned'));
  if (width === undefined) return 'min' in value ? value : compact(value.bits, signed);
  checkWidth(width, scope.place);
  if ('min' in value) return compact(bitsOfQuantity(value, width, scope), signed);
  const widened = width > value.bits.length ? value.widened?.(width) : undefined;
  return compact(widened ?? resize(value.bits, width, value.signed), signed);
}

/** The first two delays of a list are the rise and the fall, and one alone is both. The rest are to and from z or x. */
export function delayOf(values: readonly (ParameterValue | undefined)[], timePower: number): Delay {
  const [rise = null, fall = null, ...others] = (values.length > 1 ? values : [values[0], values[0]]).map((value) => {
    const quantity = value && quantityOfParameter(value);
    return quantity
      ? spanOf(withoutNoise(quantity.min * 10 ** timePower), withoutNoise(quantity.max * 10 ** timePower))
      : null;
  });
  const given = others.slice(0, 4).flatMap((span) => span ?? []);
  return given.length > 0 ? { rise, fall, switching: given.reduce(coverSpans) } : { rise, fall };
}
