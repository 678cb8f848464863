// Decides obligations cycle by cycle, by induction. It suits logic of any size that keeps to one clock.
import { remember } from '../../../base/maps.js';
import { longestPeriod } from '../design/periods.js';
import { reachedFrom, triggerCone } from '../design/triggers.js';
import type { AigLiteral } from '../induction/aig.js';
import { reach } from '../induction/reach.js';
import { ARRIVAL_WORK, MOST_RACES, NODE_WORK, RACE_ATTEMPTS } from '../limits.js';
import { netsOf, type Obligation, originsOf } from '../obligations.js';
import type { Labour } from '../turns.js';
import type { Workshop } from '../workshop.js';
import type { ClockDomains } from './domains.js';
import type { CycleFaults } from './faults.js';
import { OneStepCone } from './one-step.js';
import { scriptOf, suspectAlong } from './scripts.js';
import { narrowestIn } from './widths.js';

/** The obligations that are of use to prove, by the literal that would break them. */
function* byFault(faults: CycleFaults, obligations: readonly Obligation[]): Labour<Map<AigLiteral, Obligation[]>> {
  const { aig, timing } = faults.model;
  const groups = new Map<AigLiteral, Obligation[]>();
  for (const one of obligations.filter(({ isWanted }) => isWanted)) {
    const [nodes, nets] = [aig.left.length, timing.nets.size];
    const bad = faults.of(one);
    groups
      .set(bad, groups.get(bad) ?? [])
      .get(bad)
      ?.push(one);
    yield (aig.left.length - nodes + 10) * NODE_WORK + (timing.nets.size - nets) * ARRIVAL_WORK;
  }
  return groups;
}

function conclude(faults: CycleFaults, one: Obligation): void {
  const { design, storage, timing } = faults.model;
  const { requirement } = one;
  // The machine orders edges by their windows, so only a net with no gate at which two could meet is safe by logic.
  const drivers = [...triggerCone(design, netsOf(requirement))].map((net) => design.circuit.drivers[net]);
  const by = drivers.some((driver) => driver.kind === 'gate' && driver.inputs.length > 1) ? 'timing' : 'logic';
  const trusted = [...storage.trusted].flatMap((bit) => design.bits[bit].outputs);
  if (requirement.kind === 'width') one.bound(narrowestIn(timing, requirement.net, requirement.level), by, trusted);
  if (!one.isSearch) one.prove(by, trusted);
}

/** Looks for a trace that the ports can really make, and runs it with many choices of delays. */
function* refute(shop: Workshop, faults: CycleFaults, obligations: readonly Obligation[]): Labour {
  const { model } = faults;
  const { witnesses } = shop;
  // The machine cannot steer what another clock does, nor what a cell does whose own clock is unknown.
  const { design, timing } = model;
  const isSteerable = ({ requirement }: Obligation): boolean => {
    const origins = originsOf(requirement);
    if (!origins) return netsOf(requirement).every((net) => !timing.of(net).isTainted);
    const reached = reachedFrom(design, origins);
    return [...triggerCone(design, netsOf(requirement))].every(
      (net) => !design.outputs.has(net) || !reached.has(net) || !timing.of(net).isTainted,
    );
  };
  const steerable = obligations.slice(0, 1).some(isSteerable) ? obligations : [];
  for (const [bad, group] of yield* byFault(
    faults,
    steerable.filter(({ isSearch }) => !isSearch),
  )) {
    const isWanted = (): boolean => group.some((one) => one.isWanted);
    const trace = yield* reach(model.aig, bad, shop, isWanted);
    if (typeof trace === 'string') continue;
    const simulator = witnesses.simulatorFor(group);
    const script = scriptOf(model, trace, simulator.ports);
    const until = script.end + 2 * longestPeriod(model.design);
    for (let attempt = 0; attempt < RACE_ATTEMPTS && isWanted(); attempt++) {
      yield* witnesses.attempt(simulator, { script, until, activity: () => (attempt % 2) / 2 });
    }
  }
}

/** Whether the fault that some obligations share can happen, once the races that the exact engine rules out are left aside. */
function* reachAtRealDelays(
  shop: Workshop,
  faults: CycleFaults,
  group: readonly Obligation[],
  bad: AigLiteral,
  cones: Map<number, OneStepCone | null>,
): ReturnType<typeof reach> {
  const { model } = faults;
  const isWanted = (): boolean => group.some((one) => one.isWanted);
  let outcome = yield* reach(model.aig, bad, shop, isWanted);
  const { requirement } = group[0];
  if (typeof outcome === 'string' || !('level' in requirement)) return outcome;
  const cone = remember(cones, requirement.net, () => OneStepCone.of(model, requirement.net, shop.isOver));
  for (let races = 0; cone && typeof outcome !== 'string' && races < MOST_RACES && isWanted(); races++) {
    // Another fault of the net may have taught it enough already.
    const isKnown = races === 0 && cone.calm.some(({ length }) => length > 0);
    if (!isKnown && !(yield* cone.learnFrom(outcome))) break;
    const rest = model.aig.or(...group.map((one) => faults.of(one, cone.calm)));
    outcome = yield* reach(model.aig, rest, shop, isWanted);
  }
  return outcome;
}

export function* proveByCycles(shop: Workshop, domains: ClockDomains, obligations: readonly Obligation[]): Labour {
  const isWanted = (): boolean => obligations.some((one) => one.isWanted);
  const failed: [clock: number, obligations: Obligation[]][] = [];
  for (const clock of yield* domains.clocksFor(obligations[0].requirement)) {
    const faults = isWanted() ? yield* domains.machineOf(clock, false) : null;
    if (!faults) continue;
    const cones = new Map<number, OneStepCone | null>();
    for (const [bad, group] of yield* byFault(faults, obligations)) {
      const outcome = yield* reachAtRealDelays(shop, faults, group, bad, cones);
      if (outcome === 'safe') for (const one of group) conclude(faults, one);
      if (typeof outcome === 'string') continue;
      if (shop.reduced.ports.has(clock)) failed.push([clock, group]);
      const { requirement } = group[0];
      const suspect =
        'level' in requirement && !originsOf(requirement)
          ? suspectAlong(faults.model, outcome, requirement.net)
          : undefined;
      for (const one of group.flatMap((root) => [root, ...root.heirs])) one.suspect ??= suspect;
    }
  }
  for (const [clock, group] of failed) {
    const faults = isWanted() ? yield* domains.machineOf(clock, true) : null;
    if (faults) yield* refute(shop, faults, group);
  }
}
