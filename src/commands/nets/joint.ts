// The joint behaviours of the watched nets, in the user's terms.
import { Budget } from '../../base/budget.js';
import { FIGURES } from '../../circuit/figures.js';
import { behindOverFilters } from '../../circuit/transport/split.js';
import type { JointBehaviours, JointGraph } from '../../results/joint.js';
import { type Orders, ordersOf } from '../../squeeze/joint.js';
import { type AnalyzeOptions, DEFAULT_BUDGET, isCancelled } from '../options.js';
import type { Problem, Watched } from '../problem.js';
import type { Describer } from './describe.js';
import { sessionFor } from './solve.js';

/** The graph may take this share of the budget, and so much work for each second of that. The figures get the rest. */
const BUDGET_SHARE = 0.6;
const WORK_PER_SECOND = 6e8;
/** A page of up to so many nets shows the graph unasked, if this much work finds it. */
const UNASKED = { nets: 6, work: 1e8 };

export interface JointOptions extends AnalyzeOptions {
  /** Also give the orders in which the watched nets can move, as the report's `joint`. */
  joint?: boolean;
}

function graphOf(nets: string[], { method, states }: Orders, describer: Describer): JointGraph {
  const places = new Map(states.map((state, place) => [state, place]));
  return {
    nets,
    method,
    states: states.map(({ values, starts, rests }) => ({ values: [...values], starts, rests })),
    transitions: states.flatMap(({ steps }, from) =>
      [...steps].map(([net, { to, window }]) => ({
        from,
        to: places.get(to) as number,
        net,
        earliest: describer.time(window.min),
        latest: window.max === Infinity ? ('unbounded' as const) : describer.time(window.max),
      })),
    ),
  };
}

/** Nothing, unless the graph is asked for or comes cheap for a page. One net under several names counts once. */
export async function jointOf(
  problem: Problem,
  watched: readonly Watched[],
  options: JointOptions,
  describer: Describer,
): Promise<JointBehaviours | undefined> {
  const names = new Map<number, string>();
  for (const { net, name } of watched) if (!names.has(net)) names.set(net, name);
  if (!options.joint && !(options.pictures && names.size > 1 && names.size <= UNASKED.nets)) return undefined;
  const nets = [...names.values()];
  const unknown = (why: string): JointBehaviours | undefined => (options.joint ? { nets, unknown: why } : undefined);
  if (nets.length === 0) return unknown('no net is watched');

  const budget = new Budget(BUDGET_SHARE * (options.budget ?? DEFAULT_BUDGET), () => isCancelled(options));
  const question = { nets: [...names.keys()], figures: FIGURES, behaviours: false, reasons: false };
  const session = await sessionFor(problem, question, options);
  const filtered = behindOverFilters(problem.circuit);
  for (const { net, traits } of session.entries) {
    if (traits.opaque !== null)
      return unknown(`${names.get(net)} depends on ${problem.circuit.names[traits.opaque]}, of which nothing is known`);
    if (filtered.has(net))
      return unknown(`${names.get(net)} depends on a delay that passes pulses too narrow to follow`);
  }
  const orders = ordersOf(session, budget.effort(options.joint ? WORK_PER_SECOND * budget.seconds : UNASKED.work));
  if (orders?.states.length === 0) return unknown('no run fits the stimulus');
  if (orders) return graphOf(nets, orders, describer);
  const hasLoop = session.entries.some(({ traits }) => traits.loop !== null);
  return unknown(
    `${hasLoop ? 'a loop may never come to rest, or ' : ''}the edges and their orders are too many; watch fewer nets, give the inputs a --stimulus, or raise --budget`,
  );
}
