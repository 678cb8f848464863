// An and-inverter graph as clauses of the SAT solver.
import { type Literal, NO, type Solver } from '../../sat/solver.js';
import type { Aig, AigLiteral } from './aig.js';

export interface AigClauses {
  /** The variable of each node that the roots depend on. */
  readonly variables: ReadonlyMap<number, Literal>;
  readonly of: (literal: AigLiteral) => Literal;
}

export function encode(aig: Aig, roots: readonly AigLiteral[], solver: Solver): AigClauses {
  const variables = new Map<number, Literal>();
  const of = (literal: AigLiteral): Literal => (literal & 1 ? -1 : 1) * (variables.get(literal >> 1) ?? NO);
  for (const node of aig.coneOf(roots)) {
    const variable = solver.fresh();
    variables.set(node, variable);
    if (aig.left[node] < 0) continue;
    const [a, b] = [of(aig.left[node]), of(aig.right[node])];
    solver.add([-variable, a]);
    solver.add([-variable, b]);
    solver.add([variable, -a, -b]);
  }
  return { variables, of };
}
