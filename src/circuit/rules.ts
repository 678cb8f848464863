// The rules that tie the plans of sources together. Every engine takes them from here; the replay checker has its own.
//
// There are three. A demand says that when one source's plan passes a test, another net's plan passes one too. Each
// `--assume` holds of the initial and of the final values. And no more than `maxChanges` counted sources move.
import { BITS, type Bit, type Expression, opposite } from '../base/expression.js';
import { append, remember } from '../base/maps.js';
import { finalOf, hasEdgeTo, type Plan } from './constraints.js';
import type { Source, Stimulus } from './stimulus.js';

/** Tests are compared by identity, so all come from this file. */
export type PlanTest = (plan: Plan) => boolean;

export interface PlanDemand {
  readonly when: PlanTest;
  readonly of: number;
  readonly needs: PlanTest;
}

export const MOVES: PlanTest = (plan) => plan.edges.length > 0;
const GOES_TO = BITS.map(
  (to): PlanTest =>
    (plan) =>
      hasEdgeTo(plan, to),
);
const STARTS_AT = BITS.map(
  (value): PlanTest =>
    (plan) =>
      plan.initial === value,
);
const ENDS_AT = BITS.map(
  (value): PlanTest =>
    (plan) =>
      finalOf(plan) === value,
);

/** Whether a source is 1 at each of the two moments at which an assumption holds. */
export const MOMENTS: readonly PlanTest[] = [STARTS_AT[1], ENDS_AT[1]];

/** A clock root that is no source, such as a gate, is taken to make one edge. */
const ONE_EDGE: readonly Plan[] = BITS.map((initial) => ({ initial, edges: [{ min: 0, max: 0 }] }));

/** The plans of a net that a demand is made of. */
export const plansAt = (stimulus: Stimulus, net: number): readonly Plan[] =>
  stimulus.sources.get(net)?.plans ?? ONE_EDGE;

const demands = new WeakMap<Source, PlanDemand[]>();

/** A cell moves only on its root's edge, and the outputs of one stored bit agree before and after. */
function findDemands({ trigger, twin }: Source): PlanDemand[] {
  const clocked = trigger && {
    when: MOVES,
    of: trigger.root,
    needs: trigger.to === null ? MOVES : GOES_TO[trigger.to],
  };
  const agreeing = (twin ? [STARTS_AT, ENDS_AT] : []).flatMap((isAt) =>
    BITS.map((value) => ({
      when: isAt[value],
      of: twin?.net as number,
      needs: isAt[twin?.inverted ? opposite(value) : value],
    })),
  );
  return clocked ? [clocked, ...agreeing] : agreeing;
}

export const demandsOf = (source: Source): readonly PlanDemand[] => remember(demands, source, findDemands);

const laterTwins = new WeakMap<Stimulus, Map<number, number[]>>();

/** The outputs that have this one as their twin. */
export function twinsOf(stimulus: Stimulus, net: number): readonly number[] {
  const all = remember(laterTwins, stimulus, () => {
    const found = new Map<number, number[]>();
    for (const source of stimulus.sources.values()) if (source.twin) append(found, source.twin.net, source.net);
    return found;
  });
  return all.get(net) ?? [];
}

/** What is left of a condition once some of its variables have values: a bit, or a text that stands for it. */
function remainder(condition: Expression<number>, read: (net: number) => Bit | undefined): Bit | string {
  if (condition.op === 'constant') return condition.value;
  if (condition.op === 'variable') return read(condition.variable) ?? `n${condition.variable}`;
  const parts = (condition.op === 'not' ? [condition.operand] : condition.operands).map((part) =>
    remainder(part, read),
  );
  const open = parts.filter((part) => typeof part === 'string');
  if (condition.op === 'and' || condition.op === 'or') {
    const decisive = condition.op === 'and' ? 0 : 1;
    if (parts.includes(decisive)) return decisive;
    if (open.length === 0) return opposite(decisive);
    const distinct = [...new Set(open)].sort();
    return distinct.length === 1 ? distinct[0] : `${condition.op}(${distinct})`;
  }
  const parity = ((parts.filter((part) => part === 1).length + (condition.op === 'not' ? 1 : 0)) & 1) as Bit;
  return open.length === 0 ? parity : `xor(${parity},${open})`;
}

/** What each assumption still asks at each moment, once these plans are chosen: 0 where it is broken. */
export function assumptionsLeft(stimulus: Stimulus, plans: ReadonlyMap<number, Plan>): (Bit | string)[] {
  return stimulus.constraints.assumptions.flatMap(({ condition }) =>
    MOMENTS.map((isHigh) =>
      remainder(condition, (net) => {
        const plan = plans.get(net);
        return plan && (isHigh(plan) ? 1 : 0);
      }),
    ),
  );
}
