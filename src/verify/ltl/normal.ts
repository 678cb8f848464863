// Formulas with their negations pushed into the atoms, and the parts of them that may start at any moment.
import { knownTruth, negation } from '../../models/conditions.js';
import type { Ltl } from '../../models/formulas.js';
import type { Condition } from '../../models/model.js';

export type Normal = Readonly<
  { op: 'atom'; condition: Condition } | { op: 'and' | 'or' | 'until' | 'release'; left: Normal; right: Normal }
>;

const DUAL = { and: 'or', or: 'and', until: 'release', release: 'until' } as const;

export function normalOf(formula: Ltl, negated: boolean): Normal {
  if (formula.op === 'not') return normalOf(formula.of, !negated);
  if (formula.op === 'atom')
    return { op: 'atom', condition: negated ? negation(formula.condition) : formula.condition };
  const [left, right] = [normalOf(formula.left, negated), normalOf(formula.right, negated)];
  return { op: negated ? DUAL[formula.op] : formula.op, left, right };
}

/** A formula and all the formulas inside it. */
export function partsOf(formula: Normal): Normal[] {
  const parts = [formula];
  for (const part of parts) if (part.op !== 'atom') parts.push(part.left, part.right);
  return parts;
}

/** The operands of a chain of `and` or of `or`. */
export const operandsOf = (op: 'and' | 'or', formula: Normal): Normal[] =>
  formula.op === op ? [...operandsOf(op, formula.left), ...operandsOf(op, formula.right)] : [formula];

export function joined(op: 'and' | 'or', parts: readonly Normal[]): Normal {
  const half = parts.length >> 1;
  return half === 0 ? parts[0] : { op, left: joined(op, parts.slice(0, half)), right: joined(op, parts.slice(half)) };
}

/** The `p` of `F p`, which is `true U p`; or of `G p`, which is `false R p`. */
function operandOf(word: 'F' | 'G', formula: Normal | undefined): Normal | undefined {
  if (formula?.op !== (word === 'F' ? 'until' : 'release') || formula.left.op !== 'atom') return undefined;
  const truth = knownTruth(formula.left.condition);
  return truth !== undefined && (truth !== 0) === (word === 'F') ? formula.right : undefined;
}

/** Whether it is true at every moment of a run or at none, as `G F p` and `F G p` are. */
function isTimeless(formula: Normal): boolean {
  if (formula.op === 'and' || formula.op === 'or') return isTimeless(formula.left) && isTimeless(formula.right);
  return (operandOf('F', operandOf('G', formula)) ?? operandOf('G', operandOf('F', formula))) !== undefined;
}

/** A `p` for which the formula says `F p`, if one is plain to see. `G F fair && F p` says `F (G F fair && p)`. */
export function eventualOf(formula: Normal): Normal | undefined {
  if (formula.op !== 'and' && formula.op !== 'or') {
    const inner = operandOf('F', formula);
    return inner && (eventualOf(inner) ?? inner);
  }
  const parts = operandsOf(formula.op, formula);
  const [timeless, others] = [parts.filter(isTimeless), parts.filter((part) => !isTimeless(part))];
  const inner = others.flatMap((part) => eventualOf(part) ?? []);
  if (inner.length === 0 || inner.length < others.length || (formula.op === 'and' && inner.length > 1))
    return undefined;
  return joined(formula.op, [...inner, ...timeless]);
}
