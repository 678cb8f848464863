// Whether a literal of a state machine can ever be true. Most facts follow from the registers nearest to it, so the others
// are first taken to hold anything, and brought in layer by layer while a trace is found.
import type { SolverMaker } from '../../sat/solver.js';
import { ARRIVAL_WORK, HEAD_START, NODE_WORK } from '../limits.js';
import type { Labour } from '../turns.js';
import { type Aig, type AigLiteral, type AigRegister, LOW } from './aig.js';
import { type AigTrace, Ic3 } from './ic3.js';

export interface SolverMeans {
  readonly makeSolver: SolverMaker;
  readonly isOver: () => boolean;
}

function* byLayers(
  aig: Aig,
  bad: AigLiteral,
  { makeSolver, isOver }: SolverMeans,
  isWanted: () => boolean,
): Labour<AigTrace | 'safe' | 'too hard'> {
  const seen = new Set<number>();
  const kept: AigRegister[] = [];
  /** The registers that the literals read and that are not kept yet. Basic ones are kept at once. */
  const beyond = (literals: readonly AigLiteral[]): AigRegister[] => {
    const found = aig.coneOf(literals, seen).flatMap((node) => aig.registers.get(node) ?? []);
    const basic = found.filter(({ isBasic }) => isBasic);
    kept.push(...basic);
    const further = basic.length > 0 ? beyond(basic.map(({ next }) => next())) : [];
    return [...found.filter(({ isBasic }) => !isBasic), ...further];
  };
  for (let [border, layers] = [beyond([bad]), 1]; ; layers *= 2) {
    yield seen.size * NODE_WORK;
    const search = new Ic3(aig, kept, bad, makeSolver(), isOver).run();
    let step = search.next();
    try {
      for (; !step.done && isWanted(); step = search.next()) yield step.value;
    } finally {
      search.return('too hard');
    }
    if (!step.done) return 'too hard';
    if (typeof step.value === 'string' || border.length === 0) return step.value;
    for (let k = 0; k < Math.max(1, layers / 2); k++) {
      for (const register of border) {
        const nodes = aig.left.length;
        kept.push(register);
        register.next();
        // Each node comes with the timing of about one net.
        yield (aig.left.length - nodes) * ARRIVAL_WORK;
      }
      border = beyond(border.map(({ next }) => next()));
    }
  }
}

/** For each machine, the next turn of the proof that is having its head start. */
const leaders = new WeakMap<Aig, () => number>();

/** @param isWanted Whether the answer is still of use, after so much work on it. */
export function* reach(
  aig: Aig,
  bad: AigLiteral,
  means: SolverMeans,
  isWanted: (work: number) => boolean,
): Labour<AigTrace | 'safe' | 'too hard'> {
  if (bad === LOW) return 'safe';
  for (let leader = leaders.get(aig); leader; leader = leaders.get(aig)) yield leader();
  let work = 0;
  if (!isWanted(work)) return 'too hard';
  const search = byLayers(aig, bad, means, () => isWanted(work));
  let step: ReturnType<typeof search.next> | undefined;
  const advance = (): number => {
    step = search.next();
    work += step.done ? 0 : step.value;
    if ((step.done || work > HEAD_START) && leaders.get(aig) === advance) leaders.delete(aig);
    return step.done ? 0 : step.value;
  };
  leaders.set(aig, advance);
  try {
    while (!step?.done) yield advance();
    return step.value;
  } finally {
    search.return('too hard');
  }
}
