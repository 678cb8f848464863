// From a block to its automaton: explore with input clocks, project, hide, minimise, and write the result.
import { type Budget, unlessExhausted } from '../../../base/budget.js';
import type { Circuit } from '../../../circuit/circuit.js';
import {
  type BlockAbstraction,
  type Difference,
  type StoredCondition,
  writeCondition,
} from '../../../formats/stored/abstraction.js';
import { upper, type Zone } from '../../../zones/stamps/zone.js';
import { type ClockedState, OUTRUN, projectedGraph } from './input-clocks.js';
import { EASY_SHARE, MAX_INPUTS, USUAL_WORK } from './limits.js';
import { minimiseGraph } from './minimise.js';
import type { OpenBlock } from './whole-stage.js';

export interface AbstractionQuestion {
  readonly minimisation: BlockAbstraction['minimisation'];
  /** By default, as many as `USUAL_WORK` allows. */
  readonly maxEvents: number | undefined;
  readonly budget: Budget;
}

/** The graph with the highest bound on live events that the usual work allows. */
function exploreWithinReach({ stage, outputs }: OpenBlock, budget: Budget): ClockedState[] {
  const within = (bound: number, effort = budget.effort(USUAL_WORK)): ClockedState[] | undefined =>
    unlessExhausted(() => projectedGraph(stage, outputs, bound, effort));
  let best = projectedGraph(stage, outputs, 1, budget.effort(Infinity));
  for (let bound = 2; best.some(({ steps }) => steps.some(({ to }) => to === OUTRUN)); bound++) {
    const effort = budget.effort(USUAL_WORK);
    const next = within(bound, effort);
    if (!next) break;
    best = (bound === 2 && effort.spent < EASY_SHARE * USUAL_WORK && within(Infinity)) || next;
  }
  return best;
}

/** The bounds of a zone over the present and the events, less those between clocks that the others imply. */
function conditionOf(zone: Zone): StoredCondition {
  const differences: Difference[] = [];
  for (let i = 0; i < zone.size; i++) {
    for (let j = 0; j < zone.size; j++) {
      const bound = upper(zone, i, j);
      const isImplied = i > 0 && (j === 0 ? bound >= 0 : bound >= upper(zone, i, 0) + upper(zone, 0, j));
      // An older event's clock is never behind a younger one's.
      const isOrder = i > 0 && i < j && bound >= 0;
      if (i !== j && !isImplied && !isOrder) differences.push({ clock: j - 1, minus: i - 1, bound });
    }
  }
  const place = ({ clock, minus }: Difference): number =>
    Math.min(clock, minus) >= 0 ? 2 * zone.size : clock < 0 ? 2 * minus : 2 * clock + 1;
  return writeCondition(differences.sort((a, b) => place(a) - place(b)));
}

export type BlockAutomaton = Pick<
  BlockAbstraction,
  'separate' | 'minimisation' | 'maxEvents' | 'stats' | 'states' | 'transitions'
>;

/** Throws `Exhausted` if the block is too large for the budget or for the fixed limits. */
export function automatonOfBlock(circuit: Circuit, block: OpenBlock, question: AbstractionQuestion): BlockAutomaton {
  const { maxEvents, budget } = question;
  const projected =
    maxEvents === undefined
      ? exploreWithinReach(block, budget)
      : projectedGraph(block.stage, block.outputs, maxEvents, budget.effort(Infinity));
  return written(circuit, block, projected, question);
}

/** The automaton with no bound on live events, if the usual work is enough for that. */
export function smallAutomatonOf(circuit: Circuit, block: OpenBlock, budget: Budget): BlockAutomaton | undefined {
  if (circuit.inputs.length > MAX_INPUTS) return undefined;
  return unlessExhausted(() => {
    const projected = projectedGraph(block.stage, block.outputs, Infinity, budget.effort(USUAL_WORK));
    return written(circuit, block, projected, { minimisation: 'rigid', maxEvents: undefined, budget });
  });
}

function written(
  circuit: Circuit,
  block: OpenBlock,
  projected: readonly ClockedState[],
  { minimisation, maxEvents, budget }: AbstractionQuestion,
): BlockAutomaton {
  const states = minimiseGraph(projected, circuit.inputs.length, minimisation, budget.effort(Infinity));
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map(({ name }) => name));
  const names = [...inputs, ...outputs];
  const clocks = states.reduce((most, { events }) => Math.max(most, events), 0);
  return {
    separate: block.separate,
    minimisation,
    maxEvents: maxEvents ?? clocks,
    stats: { clocks, states: states.length, statesBeforeMinimising: projected.length },
    states: states.map(({ values, events, invariant }) => ({
      inputs: values.slice(0, inputs.length),
      outputs: values.slice(inputs.length),
      events,
      invariant: conditionOf(invariant),
    })),
    transitions: states.flatMap(({ values, steps }, from) =>
      steps.map(({ port, to, guard, clocks }) => ({
        from,
        to: to === OUTRUN ? ('outrun' as const) : to,
        edge: port < 0 ? null : names[port] + (values[port] === '0' ? '+' : '-'),
        guard: conditionOf(guard),
        clocks,
      })),
    ),
  };
}
