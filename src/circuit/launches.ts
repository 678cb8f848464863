// Follows each clock edge through gates, stored abstractions and the cells that it clocks, in one pass over the nets.
import { BITS, type Bit, opposite, valueAfter } from '../base/expression.js';
import { checkpoint } from '../base/interrupt.js';
import { remember } from '../base/maps.js';
import { fromZero, hullOfAll, spanInTicks, sumOf } from '../base/spans.js';
import type { Gate, Interval } from './circuit.js';
import type { ClockNetwork } from './clock-network.js';
import type { PortDelay } from './clocks.js';
import { AT_ZERO, type Constraints, FREE_PLANS, type Plan } from './constraints.js';
import { closureOf, nearestBy, orderBy, orderOf, sortBy, type TopologicalOrder } from './graph.js';
import type { Phases } from './phases.js';
import {
  clockEdges,
  delayedBy,
  fromCauses,
  type LaunchEdge,
  merged,
  spanOf,
  throughGate,
  type Wavefront,
  wavefrontOf,
} from './wavefronts.js';

/** The launch of the sources that have no clock, and of those among them that have a window in the stimulus. */
export const UNCLOCKED: LaunchEdge = { net: null, to: null, window: AT_ZERO, declared: [], causes: [] };
export const WINDOWED: LaunchEdge = { ...UNCLOCKED };

/** A net keeps this many launches apart. Beyond that, they count from their causes. */
const MAX_LAUNCHES = 16;
/** A cycle through clock pins is gone round once for each of its roots, if that visits no more nets than this. */
const MAX_CYCLE_WORK = 2e6;

const NO_FRONTS: readonly Wavefront[] = [];

const windowTo = (plans: readonly Plan[], to: Bit): Interval | null =>
  hullOfAll(plans.flatMap(({ initial, edges }) => edges.filter((_, k) => valueAfter(initial, k + 1) === to)));

/** When some edges come in a run. */
const windowOf = (edges: LaunchEdge['causes']): Interval | null =>
  hullOfAll(edges.map(({ launch, lag }) => sumOf(launch.window, lag)));

export class Launches {
  /** Each net after those that decide when it moves. */
  readonly order: TopologicalOrder;
  /** For each net, a net that decides when it moves and that is opaque, or -1. A declared clock is not opaque. */
  readonly opaque: Int32Array;
  /** Likewise a net whose edges static timing cannot bound, such as one on a loop. Its wavefronts are too early. */
  readonly unbounded: Int32Array;
  /** Likewise a source to which the stimulus gives several edges. */
  readonly pulsed: Int32Array;
  private readonly fronts: (readonly Wavefront[] | undefined)[];
  private readonly virtual = new Map<string, LaunchEdge>();
  private isFollowing = false;
  private readonly alone: ReadonlySet<number>;

  constructor(
    private readonly network: ClockNetwork,
    private readonly constraints: Constraints,
    readonly phases: Phases,
  ) {
    const { circuit, timingInputs, roots } = network;
    const { loopOf } = orderOf(circuit);
    const order = orderBy(circuit.drivers.length, timingInputs);
    const tooLong = order.loops.map((cycle) => this.roundsOf(cycle) * cycle.length > MAX_CYCLE_WORK);
    const nearest = (test: (net: number) => boolean): Int32Array => nearestBy(order, test);
    this.order = order;
    this.fronts = new Array(order.nets.length).fill(undefined);
    this.alone = new Set(constraints.async.flatMap((net) => network.siblingsOf(net)));
    this.opaque = nearest((net) => circuit.drivers[net].kind === 'opaque' && !roots.get(net)?.length);
    this.unbounded = nearest(
      (net) =>
        loopOf[net] >= 0 ||
        (order.loopOf[net] >= 0 && tooLong[order.loopOf[net]]) ||
        (circuit.drivers[net].kind === 'block' && !constraints.blockDelaysFs?.has(net)),
    );
    const hasPulse = (plans: readonly Plan[] = []): boolean => plans.some(({ edges }) => edges.length > 1);
    const isAnyPulsed = [...constraints.plans.values()].some(hasPulse);
    this.pulsed = nearest((net) => isAnyPulsed && hasPulse(network.givenPlans(net)));
  }

  /** What each launch does to a net that `cover` has reached. */
  at(net: number): readonly Wavefront[] {
    return this.fronts[net] ?? NO_FRONTS;
  }

  /** Works out the wavefronts of these nets, and of all that decides when they move. */
  cover(nets: Iterable<number>): void {
    const { order, fronts } = this;
    const { loops, loopOf } = order;
    const fresh = closureOf(nets, (net) => (fronts[net] ? [] : this.network.timingInputs(net)));
    for (const net of sortBy(order, [...fresh])) {
      if (fronts[net]) continue;
      checkpoint();
      if (loopOf[net] < 0) fronts[net] = this.workOut(net);
      else this.goRound(loops[loopOf[net]]);
    }
  }

  /** Whether a port's input delay counts from a generated clock, so that only its wavefronts tell when it moves. */
  followsGeneratedClock(net: number): boolean {
    const { stated, timing } = this.constraints;
    return (
      !stated.has(net) && Boolean(timing.inputDelays.get(net)?.some((delay) => this.phases.clockOf(delay)?.master))
    );
  }

  /** When a net that `cover` has reached may fall or rise in a run. */
  moveOf(net: number, to: Bit): Interval | null {
    const window = hullOfAll(this.at(net).map(({ launch, edges }) => edges[to] && sumOf(launch.window, edges[to])));
    return window && fromZero(window);
  }

  /** A root makes one edge in a run, so no chain of clock edges passes more roots than the cycle has. */
  private roundsOf(cycle: readonly number[]): number {
    const { circuit, triggers } = this.network;
    const cells = cycle.flatMap((net) => (circuit.drivers[net].kind === 'cut' ? [circuit.drivers[net].cell] : []));
    return 1 + new Set(cells.map((cell) => triggers[cell]?.root)).size;
  }

  private goRound(cycle: readonly number[]): void {
    const { circuit } = this.network;
    const { rank, loops, loopOf } = orderOf(circuit);
    const isCut = (net: number): number => Number(circuit.drivers[net].kind === 'cut');
    const nets = cycle.toSorted((a, b) => isCut(b) - isCut(a) || rank[a] - rank[b]);
    const rounds = Math.max(2, Math.min(this.roundsOf(cycle), MAX_CYCLE_WORK / cycle.length));
    for (let round = 0; round < rounds; round++) {
      const entering = new Map<number, readonly Wavefront[]>();
      for (const net of nets) {
        const loop = loopOf[net];
        const fronts =
          loop < 0
            ? this.workOut(net)
            : this.atRoot(
                net,
                remember(entering, loop, () => this.intoLoop(loops[loop])),
              );
        this.fronts[net] = fronts;
      }
    }
  }

  private intoLoop(loop: readonly number[]): readonly Wavefront[] {
    const members = new Set(loop);
    const inputs = loop.flatMap((net) => this.network.liveInputs(net)).filter((net) => !members.has(net));
    const fronts = merged(inputs.flatMap((net) => this.at(net)));
    if (fronts.length === 0) return wavefrontOf(UNCLOCKED, () => AT_ZERO);
    return fronts.map((front) => delayedBy(front, [AT_ZERO, AT_ZERO]));
  }

  private workOut(net: number): readonly Wavefront[] {
    if (this.network.held(net) !== undefined) return NO_FRONTS;
    const fronts = this.atRoot(net, this.arriving(net));
    return fronts.length > MAX_LAUNCHES ? merged(fronts.flatMap(fromCauses)) : fronts;
  }

  private arriving(net: number): readonly Wavefront[] {
    const { network, constraints } = this;
    const { circuit } = network;
    const driver = circuit.drivers[net];
    if (driver.kind === 'gate') return this.behindGate(net, driver);
    if (driver.kind === 'block') {
      const delays = constraints.blockDelaysFs?.get(net)?.map((span) => spanInTicks(span, circuit.tickFs));
      const fronts = merged(network.liveInputs(net).flatMap((input) => this.at(input)));
      return fronts.map((front) => delayedBy(front, delays ?? [AT_ZERO, AT_ZERO]));
    }
    const isAlone = this.alone.has(net);
    const plans = network.givenPlans(net);
    const delays = isAlone || constraints.stated.has(net) ? undefined : constraints.timing.inputDelays.get(net);
    if (delays?.length) return merged(delays.flatMap((delay) => this.afterInputDelay(delay, plans ?? FREE_PLANS)));
    if (plans || driver.kind !== 'cut') {
      const isWindowed = !isAlone && network.siblingsOf(net).some((one) => constraints.windowed.has(one));
      return wavefrontOf(isWindowed ? WINDOWED : UNCLOCKED, (to) => windowTo(plans ?? FREE_PLANS, to));
    }
    const { clock } = circuit.cutCells[driver.cell];
    const edges = clock ? clockEdges(this.at(clock.net), clock.to) : [];
    const only = constraints.timing.cases.get(net);
    return (clock && !isAlone ? edges : [{ launch: UNCLOCKED, lag: windowOf(edges) ?? AT_ZERO }]).flatMap(
      ({ launch, lag }) =>
        wavefrontOf(launch, (to) => (only === (to ? 'fall' : 'rise') ? null : sumOf(lag, driver.delay[to]))),
    );
  }

  private behindGate(net: number, gate: Gate): Wavefront[] {
    const logic = this.network.logicOf(net);
    const pins = gate.inputs.map((input, pin) => ((logic.support >> pin) & 1 ? this.at(input) : NO_FRONTS));
    const launches = new Set<LaunchEdge>();
    for (const fronts of pins) for (const { launch } of fronts) launches.add(launch);
    return [...launches].flatMap((launch) => throughGate(gate, logic, pins, launch));
  }

  private afterInputDelay(delay: PortDelay, plans: readonly Plan[]): Wavefront[] {
    const { network, phases } = this;
    const { tickFs, drivers } = network.circuit;
    const clock = phases.clockOf(delay);
    if (!clock) return wavefrontOf(UNCLOCKED, (to) => windowTo(plans, to));
    const { clockTo } = delay;
    const after = (to: Bit): Interval => spanInTicks(phases.delayOf(delay, to), tickFs);
    if (clock.master && delay.reference === null && !this.isFollowing) {
      // A generated clock's edge is where its master has brought it. An input on its own way there counts from 0.
      this.isFollowing = true;
      this.cover(clock.nets);
      this.isFollowing = false;
      const edges = clock.nets.flatMap((net) => clockEdges(this.at(net), clockTo));
      if (edges.length > 0)
        return edges.flatMap(({ launch, lag }) => wavefrontOf(launch, (to) => sumOf(lag, after(to))));
    }
    const trigger = clock.nets.length === 1 && !clock.master ? network.triggerAt(clock.nets[0], clockTo) : null;
    const isPort = trigger && drivers[trigger.root].kind === 'input' && !this.constraints.stated.has(trigger.root);
    if (isPort) this.cover([trigger.root]);
    const launch =
      (isPort ? this.at(trigger.root).find((front) => front.launch.to === trigger.to)?.launch : undefined) ??
      remember(this.virtual, `${clockTo} ${clock.name}`, () => ({
        ...UNCLOCKED,
        window: spanInTicks(phases.edgeOf(clock, clockTo), tickFs),
        declared: [{ clock, to: clockTo }],
      }));
    return wavefrontOf(launch, after);
  }

  /** A root's edges are launches of their own, unless it is a gate that only passes on those of other roots. */
  private atRoot(net: number, fronts: readonly Wavefront[]): readonly Wavefront[] {
    const clocks = this.network.roots.get(net);
    if (!clocks) return fronts;
    const primary = clocks.filter(({ clock }) => !clock.master);
    const isGate = this.network.circuit.drivers[net].kind === 'gate';
    if (isGate && primary.length === 0 && fronts.every(({ launch }) => launch.to !== null)) return fronts;
    return BITS.flatMap((to): Wavefront[] => {
      const edges = clockEdges(fronts, to);
      const window = windowOf(edges);
      if (!window) return [];
      const own = edges.flatMap(({ launch, lag }) => wavefrontOf(launch, () => lag));
      const causes = merged(own.flatMap(fromCauses)).map((front) => ({ launch: front.launch, lag: spanOf(front) }));
      const declared = (primary.length > 0 ? primary : clocks).map(({ clock, inverted }) => ({
        clock,
        to: inverted ? opposite(to) : to,
      }));
      const launch = { net, to, window, declared, causes: primary.length > 0 ? [] : causes };
      return [
        {
          launch,
          edges: to ? [null, AT_ZERO] : [AT_ZERO, null],
          final: this.pulsed[net] < 0 ? to : null,
          direct: true,
          entered: 0,
        },
      ];
    });
  }
}
