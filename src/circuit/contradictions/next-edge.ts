// A run covers one edge of a clock. That tells the whole story only where the next edge keeps its distance.
import { checkpoint } from '../../base/interrupt.js';
import { hullOf } from '../../base/spans.js';
import { describeTime } from '../../base/time.js';
import type { Interval } from '../circuit.js';
import { sortBy } from '../graph.js';
import { type LaunchEdge, spanOf } from '../wavefronts.js';
import { nearestEdges, recurring } from './cycles.js';
import type { Arising, ClockedScope, Contradiction } from './scope.js';

function nearestAt(
  scope: ClockedScope,
  spans: Iterable<readonly [LaunchEdge, Interval]>,
): ReturnType<typeof nearestEdges> {
  const all = [...spans].flatMap(([launch, span]) => recurring(launch, span, scope.circuit.tickFs));
  return nearestEdges(scope.launches.phases, all);
}

/** Behind a loop, an edge may come as late as the net is proven to settle. */
const lasting = (launch: LaunchEdge, span: Interval, settles = -Infinity): Interval => ({
  min: span.min,
  max: Math.max(span.max, settles - launch.window.min),
});

/** What a time with no bound is taken for, since every cycle is shorter. */
const FOR_EVER = 2 ** 53;

/**
 * The nets whose cones a declared clock's next edge can enter before they have settled.
 * @param settling The proven last edges of the nets that static timing cannot bound.
 */
export function overtakenNets(scope: ClockedScope, settling: ReadonlyMap<number, number>): Arising[] {
  const { circuit, network, launches, stimulus } = scope;
  if (stimulus.constraints.clocks.length === 0) return [];
  const overtaken = new Set<number>();
  const arising: Arising[] = [];
  for (const net of sortBy(launches.order, [...scope.nets])) {
    checkpoint();
    const inputs = network.liveInputs(net);
    if (inputs.some((input) => overtaken.has(input))) {
      overtaken.add(net);
      continue;
    }
    const busy = new Map<LaunchEdge, Interval>();
    const cover = (launch: LaunchEdge, span: Interval): void => void busy.set(launch, hullOf(busy.get(launch), span));
    const settles = Math.min(settling.get(net) ?? -Infinity, FOR_EVER);
    // The monitor of a `never` is no gate of the design: its own delay keeps nothing busy.
    const driver = circuit.drivers[net];
    const own = driver.kind === 'gate' && driver.type === 'monitor' ? inputs : [net];
    for (const front of own.flatMap((one) => launches.at(one)))
      cover(front.launch, lasting(front.launch, { min: front.entered, max: spanOf(front).max }, settles));
    for (const input of inputs) for (const front of launches.at(input)) cover(front.launch, spanOf(front));
    const nearest = nearestAt(scope, busy);
    if (!nearest || nearest.gapFs >= 0) continue;
    const reason = `the next edge of ${nearest.clocks} can reach the cone of ${circuit.names[net]} before it has settled`;
    overtaken.add(net);
    arising.push([net, { kind: 'next-edge', name: nearest.clocks, reason }]);
  }
  return arising;
}

/**
 * Why one edge cannot tell how wide a net's pulses are, if it cannot.
 * @param leastFs The width that no pulse may be below, if one is asked.
 */
export function pulsesAcrossEdges(
  scope: ClockedScope,
  net: number,
  leastFs: number | null,
  settles?: number,
): Contradiction | null {
  const { circuit, launches } = scope;
  launches.cover([net]);
  const fronts = launches.at(net);
  // A clock that is not declared has no other pulses than those which the stimulus gives it.
  const clocked = fronts.find(
    ({ direct, launch }) => direct && (launch.declared.length > 0 || launches.pulsed[launch.net as number] < 0),
  );
  if (clocked) {
    const name = clocked.launch.declared[0]?.clock.name ?? circuit.names[clocked.launch.net as number];
    return {
      kind: 'pulse',
      name,
      reason: `${circuit.names[net]} carries the clock ${name}, whose pulses span two edges`,
    };
  }
  const nearest = nearestAt(
    scope,
    fronts.map((front) => [front.launch, lasting(front.launch, spanOf(front), settles)]),
  );
  if (!nearest || leastFs === null || nearest.gapFs >= leastFs || nearest.gapFs < 0) return null;
  const reason = `two edges of ${nearest.clocks} can move ${circuit.names[net]} within ${describeTime(nearest.gapFs)} of each other`;
  return { kind: 'pulse', name: nearest.clocks, reason };
}
