// The cheapest way to a failure: runs from power-on with random ports and delays. They start short and quiet, so that
// the first witness found is easy to read, and grow.
import { remember } from '../../../base/maps.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { sourcesOfNet } from '../../../circuit/running-run.js';
import { motionOf } from '../../../compile/port-automaton.js';
import { longestPeriod } from '../design/periods.js';
import { triggerCone } from '../design/triggers.js';
import {
  LUCKY_RUNS,
  LUCKY_SHARE,
  LUCKY_WORK,
  RANDOM_CREDIT,
  RANDOM_CYCLES,
  RANDOM_PATIENCE,
  RANDOM_RUNS,
  RANDOM_SHARE,
  SMALL_CONE,
} from '../limits.js';
import { netsOf, type Obligation } from '../obligations.js';
import { type Labour, type Turns, WAITING } from '../turns.js';
import type { Scenario } from './stimulus.js';
import type { Witnesses } from './witnesses.js';

/** How busy a port may be in a run. */
const ACTIVITIES = [0, 0.05, 0.2, 0.5, 1];

/**
 * @param near The nets that can move those asked about. Their ports are busy from the start.
 * @param runs How many runs came before.
 */
export function randomScenario(
  { design, random }: Witnesses,
  ports: readonly number[],
  near: ReadonlySet<number>,
  runs: number,
): Scenario {
  const period = longestPeriod(design);
  const hold = ports.reduce((most, net) => Math.max(most, motionOf(design.ports.get(net))?.hold ?? 0), 0);
  const cycles = Math.min(RANDOM_CYCLES, 4 + 6 * runs) * (runs % 64 === 63 ? runs / 8 : random.next());
  const far = runs < 4 ? 0 : random.pick(ACTIVITIES);
  const chances = new Map(
    ports.map((net) => [net, near.has(net) ? random.pick(ACTIVITIES.slice(2)) : far * random.next()]),
  );
  const until = design.resetTime + 2 * Math.min(hold, RANDOM_CYCLES * period) + Math.ceil((4 + cycles) * period);
  return { until, activity: (net) => chances.get(net) ?? 0 };
}

function* randomRuns(witnesses: Witnesses, obligations: readonly Obligation[], turns: Turns): Labour {
  const { design } = witnesses;
  let [runs, spent, dryRuns, dryWork] = [0, 0, Infinity, 0];
  const share = (): number =>
    dryRuns < LUCKY_RUNS && dryWork < LUCKY_WORK
      ? LUCKY_SHARE
      : RANDOM_SHARE / (1 + Math.min(runs, dryRuns) / RANDOM_PATIENCE + dryWork / LUCKY_WORK);
  // A search for a width is never done by runs alone, so it is left when the other methods have left it.
  const isOpen = (one: Obligation): boolean =>
    one.isOfInterest && !(one.isSearch && runs > RANDOM_PATIENCE && turns.weight === 0);
  for (let open = obligations.filter(isOpen); open.length > 0 && runs < RANDOM_RUNS; ) {
    const simulator = witnesses.simulatorFor(open);
    const near = triggerCone(
      design,
      open.flatMap(({ requirement }) => netsOf(requirement)),
    );
    // The cone is worked out again once it may have shrunk by much.
    for (const count = open.length; open.length > count / 2 && runs < RANDOM_RUNS; open = open.filter(isOpen)) {
      const scenario = randomScenario(witnesses, simulator.ports, near, runs++);
      dryRuns++;
      let known = witnesses.failures;
      for (const work of witnesses.attempt(simulator, scenario)) {
        [spent, dryWork] = [spent + work, dryWork + work];
        if (witnesses.failures > known) [dryRuns, dryWork] = [0, 0];
        yield work;
        while (turns.weight > 0 && spent > RANDOM_CREDIT + share() * turns.spent) yield WAITING;
        known = witnesses.failures;
      }
    }
  }
}

function hasSmallCone(design: RunningDesign, targets: readonly number[]): boolean {
  const nets = new Set(targets);
  for (const net of nets) {
    for (const source of sourcesOfNet(design, net)) nets.add(source);
    if (nets.size > SMALL_CONE) return false;
  }
  return true;
}

/** Nets with small cones are run apart, since they can have a thousand runs for each run of a large design. */
export function startRandomRuns(witnesses: Witnesses, obligations: readonly Obligation[], turns: Turns): void {
  const { design } = witnesses;
  const known = new Map<string, boolean>();
  const isSmall = ({ requirement }: Obligation): boolean => {
    return remember(known, `${netsOf(requirement)}`, () => hasSmallCone(design, netsOf(requirement)));
  };
  for (const size of [true, false])
    turns.addPaced(
      randomRuns(
        witnesses,
        obligations.filter((one) => isSmall(one) === size),
        turns,
      ),
    );
}
