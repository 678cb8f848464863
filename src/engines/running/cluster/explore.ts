// One exploration of one cluster, for the obligations that a watch can follow together.
import type { RunningDesign } from '../../../circuit/running.js';
import { bufferAt, chainTo, reachedFrom } from '../design/triggers.js';
import type { StateFact } from '../facts.js';
import { BERTHS, MOVE_WORK, SEARCH_WORK, TURN_WORK, ZONE_SIZE } from '../limits.js';
import type { Obligation } from '../obligations.js';
import type { PartialRun } from '../runs/stimulus.js';
import type { Labour } from '../turns.js';
import type { Workshop } from '../workshop.js';
import type { Cluster } from './cluster.js';
import { FactMonitor } from './facts.js';
import { ClusterGraph } from './graph.js';
import { ClusterNetwork } from './network.js';
import { startsOf } from './power-on.js';
import { type Alarm, ClusterSearch } from './search.js';
import { ORIGIN } from './step.js';
import { ClusterSteps } from './steps.js';
import { traceTo } from './trace.js';
import { ClusterWatch, WIDEST } from './watch.js';

export interface Exploration {
  readonly design: RunningDesign;
  readonly cluster: Cluster;
  readonly obligations: readonly Obligation[];
  /** Those that it may rely on. */
  readonly facts?: readonly StateFact[];
  /** Whether it goes on for the narrowest pulses after every width is broken. A hazard ends it. */
  readonly isMeasuring?: boolean;
  /** Whether it ends at the first offence. */
  readonly isHasty?: boolean;
  /** Without it, the search keeps hulls. It gets the runs of the cluster that offend, and says whether to go on. */
  readonly onTrace?: (trace: PartialRun, broken: readonly Obligation[]) => Labour<boolean>;
}

export type ExplorationEnd =
  /** Every zone was seen. Only the `broken` obligations have offences, and no pulse at a level is narrower than this. */
  | { readonly kind: 'complete'; readonly broken: ReadonlySet<Obligation>; readonly narrowest: readonly number[] }
  /** A chain of buffers cannot be taken as one, and these nets inside chains must be kept. */
  | { readonly kind: 'overrun'; readonly cuts: readonly number[] }
  | { readonly kind: 'stopped' | 'too large' | 'no start' };

/** At least any constant that a timer is compared with. */
function largestConstant({ design, timers, nets }: ClusterNetwork): number {
  let largest = 0;
  const take = (time: number): void => {
    if (time < Infinity) largest = Math.max(largest, time);
  };
  for (const { modes } of timers) for (const { min, max } of modes) [min, max].forEach(take);
  for (const { net, opens, cells } of nets.values()) {
    let sum = 0;
    for (let at: number | undefined = net; at !== undefined; at = bufferAt(design, at)?.input) {
      const driver = design.circuit.drivers[at];
      const delays = driver.kind === 'gate' ? driver.arcs : (design.outputs.get(at)?.delays.flat() ?? []);
      sum += Math.max(0, ...delays.map(({ max }) => max));
    }
    take(sum);
    for (const [{ delay }] of opens) for (const { max } of delay) take(max);
    for (const [{ rules }] of cells) for (const { setup, hold } of rules.bit.inputs) [...setup, ...hold].forEach(take);
  }
  return largest;
}

function insideChain(design: RunningDesign, cluster: Cluster, last: number): number[] {
  const inside = [];
  for (let link = bufferAt(design, last); link && !cluster.nets.has(link.input); link = bufferAt(design, link.input)) {
    inside.push(link.input);
  }
  return inside;
}

/**
 * Where to cut a chain that an edge found running: in the middle. But a pulse that overruns just a wire and a cell can be of
 * any width, and makes more such behind it, so then no chain there is worth keeping.
 */
function cutsFor(design: RunningDesign, cluster: Cluster, last: number): number[] {
  const own = insideChain(design, cluster, last);
  if (own.length > 1) return [own[own.length >> 1]];
  const behind = reachedFrom(design, [chainTo(design, last).input]);
  return [...cluster.nets].flatMap((net) => (behind.has(net) ? insideChain(design, cluster, net) : []));
}

/** @param fits Whether there is room for so many steps. */
function* exploreWithin(
  shop: Workshop,
  exploration: Exploration,
  fits: (moves: number) => boolean,
): Labour<ExplorationEnd> {
  const { design, cluster, obligations, isHasty, isMeasuring = false, onTrace } = exploration;
  const network = new ClusterNetwork(design, cluster);
  const watch = new ClusterWatch(network, obligations);
  const steps = new ClusterSteps(network, watch, new FactMonitor(network, exploration.facts ?? []));
  const graph = new ClusterGraph(steps);
  const broken = new Set<Obligation>();
  const traces: [PartialRun, Obligation[]][] = [];
  const overruns = new Set<number>();
  let end: ExplorationEnd | undefined;

  const report = (alarm: Alarm, isHit: (one: Obligation) => boolean): void => {
    const hit = obligations.filter(isHit);
    for (const one of hit) broken.add(one);
    const wanted = hit.filter((one) => one.isWanted);
    const isFatal = isHasty || (isMeasuring && wanted.some(({ requirement }) => requirement.kind === 'hazard'));
    if (isFatal && wanted.length > 0) end = { kind: 'stopped' };
    const trace = onTrace && wanted.length > 0 ? traceTo(graph, alarm) : null;
    if (trace) traces.push([trace, wanted]);
  };
  const search = new ClusterSearch(graph, !onTrace, largestConstant(network), (alarm) => {
    const { move, width } = alarm;
    if (move.overrun) {
      overruns.add(move.overrun.net);
      return;
    }
    if (width !== null && !end) {
      watch.age.modes[move.ends as number].max = width - 1;
      report(alarm, ({ requirement: r, limit }) => r.kind === 'width' && r.level === move.ends && width < limit);
    }
    if (move.offends && !end) {
      const isHit = ({ requirement: r }: Obligation): boolean =>
        r.kind === 'hazard'
          ? (r.level ?? move.ends) === move.ends || move.origin === ORIGIN.unknown
          : r.kind !== 'width';
      report({ ...alarm, width: null }, isHit);
    }
  });
  // Hulls can only prove, so they are of no more use to an obligation that they break, unless it seeks a width.
  const isOfUse = (one: Obligation): boolean =>
    one.isWanted && (onTrace !== undefined || !broken.has(one) || one.isSearch || isMeasuring);

  const starts = startsOf(steps, shop.atPowerOn);
  let [work, spent] = [0, 0];
  let most = onTrace && obligations[0].isSearch ? SEARCH_WORK : Infinity;
  for (let start = starts.next(); !(start.done && search.isDone) && !end; ) {
    if (start.done) search.advance();
    else {
      if (start.value) search.begin(start.value);
      work += MOVE_WORK;
      start = starts.next();
    }
    work += search.takeWork();
    for (const [trace, hit] of traces.length > 0 ? traces.splice(0) : []) {
      if (!end && onTrace && hit.some((one) => one.isWanted) && !(yield* onTrace(trace, hit)))
        end = { kind: 'stopped' };
    }
    if (work < TURN_WORK) continue;
    yield work;
    [work, spent] = [0, spent + work];
    if (!fits(graph.moveCount + ZONE_SIZE * search.zones)) end = { kind: 'too large' };
    // It must start again anyway, so it goes on for a while to find the other chains that need cutting.
    if (overruns.size > 0) most = Math.min(most, 2 * spent);
    if (spent > most) end = { kind: 'stopped' };
    if (!obligations.some(isOfUse)) end = { kind: 'stopped' };
  }
  yield work;
  if (overruns.size > 0)
    return { kind: 'overrun', cuts: [...overruns].flatMap((net) => cutsFor(design, cluster, net)) };
  const narrowest = watch.age.modes.map(({ max }) => (max === WIDEST - 1 ? Infinity : max + 1));
  return end ?? (search.zones === 0 ? { kind: 'no start' } : { kind: 'complete', broken, narrowest });
}

export function* explore(shop: Workshop, exploration: Exploration): Labour<ExplorationEnd> {
  const { berths } = shop;
  const isWanted = (): boolean => exploration.obligations.some((one) => one.isWanted);
  for (let size = 0; size < BERTHS.length; size++) {
    if (!(yield* berths.waitFor(size, isWanted))) return { kind: 'stopped' };
    const end = yield* exploreWithin(shop, exploration, (moves) => {
      if (moves > BERTHS[size].moves && size + 1 < BERTHS.length && berths.take(size + 1)) berths.leave(size++);
      return moves <= BERTHS[size].moves;
    });
    berths.leave(size);
    if (end.kind !== 'too large') return end;
  }
  return { kind: 'too large' };
}
