// Answers a batch of questions about a running design. docs/code/running-engine.md tells the method.
import type { Budget } from '../../base/budget.js';
import { variablesOf } from '../../base/expression.js';
import { append, remember } from '../../base/maps.js';
import type { RunningDesign } from '../../circuit/running.js';
import { type RunningRun, runningCone } from '../../circuit/running-run.js';
import type { SolverMaker } from '../sat/solver.js';
import { answerFrom } from './answers.js';
import { rootObligations } from './buffers.js';
import { Berths } from './cluster/berths.js';
import { ClusterProof } from './cluster/refine.js';
import { ClockDomains } from './cycles/domains.js';
import { factFinder } from './cycles/facts.js';
import { proveByCycles } from './cycles/prove.js';
import { valuesAtPowerOn } from './design/constants.js';
import { reduced } from './design/reduce.js';
import { chainTo, reachedFrom } from './design/triggers.js';
import type { FactFinder } from './facts.js';
import { BESIDE_INDUCTION, HEIRS_WEIGHT, PORT_WORK, SEARCH_WEIGHT } from './limits.js';
import { netsOf, Obligation, originsOf, requirementsOf } from './obligations.js';
import type { RunningAnswer, RunningQuestion } from './questions.js';
import { startRandomRuns } from './runs/random-runs.js';
import { type PortScript, startRecalling } from './runs/recall.js';
import { startSpreading } from './runs/spread.js';
import { Witnesses } from './runs/witnesses.js';
import { startSteering } from './steering/steer.js';
import { type Labour, Turns } from './turns.js';
import type { Workshop } from './workshop.js';

export const RUNNING_METHODS = ['clusters', 'cycles', 'random runs', 'steered runs'] as const;
export type RunningMethod = (typeof RUNNING_METHODS)[number];

export interface RunningMeans {
  readonly budget: Budget;
  readonly makeSolver: SolverMaker;
  /** The last word on a run: one that it refuses fails nothing. */
  readonly accepts?: (run: RunningRun) => boolean;
  /** The most work that it may do, of which about 2e8 take a second. Unlike the budget, it ends a call at the same point each time. */
  readonly work?: number;
  /** All, unless one is to be held against another. */
  readonly methods?: readonly RunningMethod[];
  /** The runs that have failed with other delays, which are tried first. Those that fail now are added. */
  readonly scripts?: PortScript[];
  /** Is told now and then how many of the questions are decided. */
  readonly onProgress?: (decided: number) => void;
}

/** Obligations that one watch can follow together. */
function groupsOf(obligations: readonly Obligation[]): Obligation[][] {
  const groups = new Map<string, Obligation[]>();
  obligations.forEach((one, index) => {
    const { requirement } = one;
    const isPulse = requirement.kind === 'width' || requirement.kind === 'hazard';
    append(
      groups,
      isPulse ? `${one.isSearch} ${requirement.net} from ${originsOf(requirement) ?? 'all'}` : `${index}`,
      one,
    );
  });
  return [...groups.values()];
}

const isOnPorts = (design: RunningDesign, [{ requirement }]: readonly Obligation[]): boolean =>
  netsOf(requirement).every((net) => design.ports.has(chainTo(design, net).input));

/** Whether unrelated clocks can move the nets, which leaves induction little to go on. */
const meetsClocks = (design: RunningDesign, [{ requirement }]: readonly Obligation[]): boolean =>
  design.bases.filter(({ nets }) => netsOf(requirement).some((net) => reachedFrom(design, nets).has(net))).length > 1;

/** Sets the methods to work on a group. Those of its heirs for which that was not enough follow when all have ended. */
function settle(
  shop: Workshop,
  allowed: readonly RunningMethod[],
  domains: ClockDomains,
  group: readonly Obligation[],
  weight: number,
): void {
  // A port needs no machine, since its cluster is tiny.
  const isPort = isOnPorts(shop.reduced, group);
  let left = 0;
  function* work(method: Labour): Labour {
    yield* method;
    const heirs = --left > 0 ? [] : group.flatMap((one) => one.heirs).filter((heir) => heir.isWanted);
    const groups = groupsOf(heirs);
    for (const next of groups) settle(shop, allowed, domains, next, weight * Math.min(1, HEIRS_WEIGHT / groups.length));
  }
  const start = (method: Labour, factor?: () => number): void => {
    left++;
    shop.turns.add(work(method), weight, factor);
  };
  if (allowed.includes('cycles') && !isPort) start(proveByCycles(shop, domains, group));
  const share = meetsClocks(shop.reduced, group) ? 1 : BESIDE_INDUCTION;
  if (allowed.includes('clusters') || isPort) start(new ClusterProof(shop, group).run(), () => (left > 1 ? share : 1));
}

export function decideRunning(
  design: RunningDesign,
  questions: readonly RunningQuestion[],
  {
    budget,
    makeSolver,
    accepts = () => true,
    work = Infinity,
    methods = RUNNING_METHODS,
    scripts,
    onProgress,
  }: RunningMeans,
): RunningAnswer<RunningRun>[] {
  const byRequirement = new Map<string, Obligation>();
  const partsBy = questions.map((question) => {
    const parts = requirementsOf(question).map((requirement) =>
      remember(byRequirement, JSON.stringify(requirement), () => new Obligation(requirement)),
    );
    for (const part of parts) part.questions.push(parts);
    return parts;
  });
  const obligations = [...byRequirement.values()];
  const nets = obligations.flatMap(({ requirement }) => netsOf(requirement));
  const cone = runningCone(design, [...nets, ...design.claims.flatMap(({ condition }) => variablesOf(condition))]);
  const atPowerOn = valuesAtPowerOn(design, cone);
  const turns = new Turns();
  const smaller = reduced(design, cone, atPowerOn);
  const roots = rootObligations(smaller, obligations);
  const witnesses = new Witnesses(design, [...obligations, ...roots], accepts);
  const shop: Workshop = {
    reduced: smaller,
    atPowerOn,
    witnesses,
    findFacts: (outputs) => findFacts(outputs),
    turns,
    berths: new Berths(),
    makeSolver,
    isOver: budget.isOver,
  };
  startSpreading(witnesses, obligations, turns);
  const domains = new ClockDomains(shop, [...roots, ...obligations]);
  const findFacts: FactFinder = factFinder(shop, domains);
  const heirs = new Set(roots.flatMap((root) => root.heirs));
  const groups = [roots, obligations].flatMap((list) => groupsOf(list.filter((one) => !heirs.has(one))));
  const searches = groups.filter(([first]) => first.isSearch).length;
  let open = obligations;
  const isOver = (): boolean => {
    if (open[0]?.isWanted === false) {
      open = open.filter((one) => one.isWanted);
      onProgress?.(partsBy.filter((parts) => !parts.some((part) => part.isWanted)).length);
    }
    return open.length === 0 || turns.spent > work || budget.isOver();
  };
  // What is asked of ports and their buffers costs next to nothing, so it does not have to share.
  for (const isFirst of [true, false]) {
    for (const group of groups.filter((one) => isOnPorts(smaller, one) === isFirst)) {
      settle(shop, methods, domains, group, group[0].isSearch ? SEARCH_WEIGHT / searches : 1);
    }
    if (!isFirst && scripts) startRecalling(witnesses, obligations, turns, scripts);
    if (!isFirst && methods.includes('random runs')) startRandomRuns(witnesses, groups.flat(), turns);
    if (!isFirst && methods.includes('steered runs')) startSteering(shop, obligations, roots);
    turns.run(isFirst ? () => isOver() || turns.spent > PORT_WORK : isOver);
  }
  turns.end();
  return partsBy.map((parts) => answerFrom(shop.reduced, parts));
}
