// Boolean functions of a gate's pins, as reduced ordered decision diagrams. Equal functions are the same object,
// so whatever an engine derives from one (a truth table, a cover) is derived once for all the gates that share it.
import type { Bit, Expression } from './expression.js';
import { remember } from './maps.js';

/** The values of a gate's pins fit one small integer, pin `p` in bit `p`. */
export const MAX_PINS = 30;

export interface Logic {
  readonly id: number;
  /** The lowest pin that the function reads; `MAX_PINS` in the two constants. */
  readonly pin: number;
  /** The function with `pin` at 0 and at 1. A constant points to itself. */
  readonly low: Logic;
  readonly high: Logic;
  /** A bit for each pin that the function reads. */
  readonly support: number;
}

/** A conjunction: each pin in `care` has the value that it has in `values`. */
export interface Cube {
  readonly care: number;
  readonly values: number;
}

class Constant implements Logic {
  readonly pin = MAX_PINS;
  readonly low: Logic = this;
  readonly high: Logic = this;
  readonly support = 0;
  constructor(readonly id: number) {}
}

export const FALSE: Logic = new Constant(0);
export const TRUE: Logic = new Constant(1);

const unique = new Map<string, Logic>();
const choices = new Map<string, Logic>();
const complements = new Map<Logic, Logic>();

function node(pin: number, low: Logic, high: Logic): Logic {
  if (low === high) return low;
  const key = `${pin},${low.id},${high.id}`;
  let found = unique.get(key);
  if (!found) {
    found = { id: unique.size + 2, pin, low, high, support: low.support | high.support | (1 << pin) };
    unique.set(key, found);
  }
  return found;
}

const branch = (f: Logic, pin: number, value: Bit): Logic => (f.pin !== pin ? f : value ? f.high : f.low);

/** If `test` then `yes` else `no`. */
export function choose(test: Logic, yes: Logic, no: Logic): Logic {
  if (test === TRUE || yes === no) return yes;
  if (test === FALSE) return no;
  if (yes === TRUE && no === FALSE) return test;
  const key = `${test.id},${yes.id},${no.id}`;
  let found = choices.get(key);
  if (!found) {
    const pin = Math.min(test.pin, yes.pin, no.pin);
    const side = (value: Bit): Logic =>
      choose(branch(test, pin, value), branch(yes, pin, value), branch(no, pin, value));
    found = node(pin, side(0), side(1));
    choices.set(key, found);
  }
  return found;
}

export const pinLogic = (pin: number): Logic => node(pin, FALSE, TRUE);
export const not = (f: Logic): Logic => remember(complements, f, () => choose(f, FALSE, TRUE));
export const and = (f: Logic, g: Logic): Logic => choose(f, g, FALSE);
export const or = (f: Logic, g: Logic): Logic => choose(f, TRUE, g);
export const xor = (f: Logic, g: Logic): Logic => choose(f, not(g), g);
/** True where `f` has the given value. */
export const equals = (f: Logic, value: Bit): Logic => (value ? f : not(f));

/** The function that an expression over pin numbers computes. */
export function logicOf(expression: Expression<number>): Logic {
  switch (expression.op) {
    case 'constant':
      return expression.value ? TRUE : FALSE;
    case 'variable':
      return pinLogic(expression.variable);
    case 'not':
      return not(logicOf(expression.operand));
    case 'and':
      return expression.operands.map(logicOf).reduceRight(and, TRUE);
    case 'or':
      return expression.operands.map(logicOf).reduceRight(or, FALSE);
    case 'xor':
      return expression.operands.map(logicOf).reduceRight(xor, FALSE);
  }
}

/** Puts a function in the place of each pin: this renames, joins and fixes pins. */
export function compose(f: Logic, replace: (pin: number) => Logic): Logic {
  const done = new Map<Logic, Logic>();
  const visit = (part: Logic): Logic => {
    if (part.support === 0) return part;
    const result = done.get(part) ?? choose(replace(part.pin), visit(part.high), visit(part.low));
    done.set(part, result);
    return result;
  };
  return visit(f);
}

export function cofactor(f: Logic, pin: number, value: Bit): Logic {
  if (!((f.support >> pin) & 1)) return f;
  return compose(f, (other) => (other !== pin ? pinLogic(other) : value ? TRUE : FALSE));
}

export function valueAt(f: Logic, pins: number): Bit {
  let part = f;
  while (part.support !== 0) part = (pins >> part.pin) & 1 ? part.high : part.low;
  return part.id as Bit;
}

const sensitised = new Map<number, Logic>();

/** The values of the other pins under which `pin` going to `pinTo` takes the function to `outTo`. */
export function sensitivity(f: Logic, pin: number, pinTo: Bit, outTo: Bit): Logic {
  const key = f.id * 128 + pin * 4 + pinTo * 2 + outTo;
  let found = sensitised.get(key);
  if (!found) {
    const wanted = equals(f, outTo);
    found = and(cofactor(wanted, pin, pinTo), not(cofactor(wanted, pin, pinTo ? 0 : 1)));
    sensitised.set(key, found);
  }
  return found;
}

/** Covers longer than this cost the engines more than they tell. */
const MAX_CUBES = 64;
const covers = new Map<Logic, readonly Cube[]>();

/**
 * Cubes whose union contains the function. It is an irredundant cover of exactly the function (Minato and Morreale's
 * recursion), except where that would be long: then it is the one cube that allows everything.
 */
export function enclosingCover(f: Logic): readonly Cube[] {
  let found = covers.get(f);
  if (!found) {
    const cubes: Cube[] = [];
    const visit = (lower: Logic, upper: Logic, care: number, values: number): Logic => {
      if (lower === FALSE || cubes.length > MAX_CUBES) return FALSE;
      if (upper === TRUE) {
        cubes.push({ care, values });
        return TRUE;
      }
      const pin = Math.min(lower.pin, upper.pin);
      const bit = 1 << pin;
      const [lower0, lower1] = [branch(lower, pin, 0), branch(lower, pin, 1)];
      const [upper0, upper1] = [branch(upper, pin, 0), branch(upper, pin, 1)];
      const low = visit(and(lower0, not(upper1)), upper0, care | bit, values);
      const high = visit(and(lower1, not(upper0)), upper1, care | bit, values | bit);
      const rest = or(and(lower0, not(low)), and(lower1, not(high)));
      return or(node(pin, low, high), visit(rest, and(upper0, upper1), care, values));
    };
    visit(f, f, 0, 0);
    found = cubes.length > MAX_CUBES ? [{ care: 0, values: 0 }] : cubes;
    covers.set(f, found);
  }
  return found;
}
