// Finds by induction what one flip-flop, or two on one clock edge, can never do. Most handshakes and codes come down to such pairs.
import { BITS } from '../../../base/expression.js';
import { append, remember } from '../../../base/maps.js';
import type { BitOutput } from '../../../circuit/running.js';
import { chainTo } from '../design/triggers.js';
import type { FactFinder, FactTerm, StateFact } from '../facts.js';
import { reach } from '../induction/reach.js';
import { FACT_WORK, MOST_FACT_NETS } from '../limits.js';
import { type Labour, SharedLabour } from '../turns.js';
import type { Workshop } from '../workshop.js';
import type { ClockDomains } from './domains.js';
import type { CycleModel } from './model.js';

const termsOf = (net: number): FactTerm[] =>
  [false, true].flatMap((moves) => BITS.map((before) => ({ net, before, moves })));

const movesIn = (terms: readonly FactTerm[]): number => terms.filter(({ moves }) => moves).length;

/** Whether a cycle with the terms also has those of the fact. */
const isCovered = (terms: readonly FactTerm[], fact: StateFact): boolean =>
  fact.terms.every(({ net, before, moves }) =>
    terms.some((term) => term.net === net && term.before === before && (term.moves || !moves)),
  );

function* isRuledOut(shop: Workshop, model: CycleModel, step: number, terms: readonly FactTerm[]): Labour<boolean> {
  const literals = terms.flatMap(({ net, before, moves }) => [
    model.value(step, net)[before],
    ...(moves ? [model.moves(step, net)[before ^ 1]] : []),
  ]);
  const bad = model.aig.and(model.inputs.isOn[step], ...literals);
  return (yield* reach(model.aig, bad, shop, (work) => work < FACT_WORK)) === 'safe';
}

/** The facts with a term for each of the nets, but for those that follow from the known ones. */
function* factsOn(
  shop: Workshop,
  model: CycleModel,
  step: number,
  nets: readonly number[],
  known: readonly StateFact[],
): Labour<StateFact[]> {
  const [{ net: clock, to }] = model.timing.cycle.steps[step].edges;
  const candidates = nets.reduce<FactTerm[][]>(
    (lists, net) => lists.flatMap((list) => termsOf(net).map((term) => [...list, term])),
    [[]],
  );
  const facts: StateFact[] = [];
  for (const terms of candidates.sort((a, b) => movesIn(a) - movesIn(b))) {
    if ([...known, ...facts].some((fact) => isCovered(terms, fact))) continue;
    if (!(yield* isRuledOut(shop, model, step, terms))) continue;
    facts.push({
      clock,
      to,
      terms,
      trusted: [...model.storage.trusted].flatMap((bit) => model.design.bits[bit].outputs),
    });
  }
  return facts;
}

/** A cluster tells cycles apart by the port's edges, so the net must move in this step alone and be done before it comes again. */
const keepsToStep = ({ timing }: CycleModel, step: number, net: number): boolean =>
  !timing.of(net).isTainted &&
  !timing.activity(net, step + 1) &&
  (timing.window(net, step)?.max ?? Infinity) < timing.cycle.gap(step, step + 2);

export function factFinder(shop: Workshop, domains: ClockDomains): FactFinder {
  const { reduced: design } = shop;
  const shared = new Map<string, SharedLabour<StateFact[]>>();
  return function* find(outputs) {
    const byClock = new Map<number, number[]>();
    for (const net of outputs.toSorted((a, b) => a - b)) {
      const { clock, inputs } = design.bits[(design.outputs.get(net) as BitOutput).bit];
      const root = clock ? chainTo(design, inputs[clock.pin].net).input : net;
      const port = design.ports.get(root);
      if (port?.kind === 'clock' && design.bases[port.base].nets.length === 1) append(byClock, root, net);
    }
    const facts: StateFact[] = [];
    for (const [clock, all] of byClock) {
      const model = (yield* domains.machineOf(clock, false))?.model;
      for (const step of BITS) {
        const nets = all.filter((net) => model && keepsToStep(model, step, net)).slice(0, MOST_FACT_NETS);
        const pairs = nets.flatMap((net, k) => nets.slice(k + 1).map((other) => [net, other]));
        for (const some of model ? [...nets.map((net) => [net]), ...pairs] : []) {
          const labour = (): Labour<StateFact[]> => factsOn(shop, model as CycleModel, step, some, [...facts]);
          facts.push(...(yield* remember(shared, `${some}`, () => new SharedLabour(labour())).join()));
        }
      }
    }
    return facts;
  };
}
