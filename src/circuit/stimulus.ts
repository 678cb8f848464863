// What each source may do in a run: the user's constraints, and the clocks of the cut cells.
import { variablesOf } from '../base/expression.js';
import type { Circuit, CutOutput } from './circuit.js';
import { ClockNetwork, type Trigger } from './clock-network.js';
import { type Constraints, FREE_PLANS, openPlans, type Plan } from './constraints.js';
import { domainsOf } from './domains.js';
import { Launches } from './launches.js';
import { Phases } from './phases.js';
import { Arrivals } from './static/topological.js';

export type { Trigger } from './clock-network.js';

/** An input port or a cut output. */
export interface Source {
  readonly net: number;
  readonly plans: readonly Plan[];
  /** The name of its domain. */
  readonly domain: string;
  /** An input port that the user left open, so that `maxChanges` counts it. */
  readonly counted: boolean;
  readonly trigger: Trigger | null;
  /** An earlier output that shows the same stored bit, and whether the two are complements. */
  readonly twin: { readonly net: number; readonly inverted: boolean } | null;
  /** An opaque net that its clock comes from. Its plans then prove nothing. */
  readonly opaqueClock?: number;
}

export interface Stimulus {
  readonly sources: ReadonlyMap<number, Source>;
  readonly constraints: Constraints;
  /** The edge that clocks each of the circuit's cut cells. */
  readonly triggers: readonly (Trigger | null)[];
  /** The sources that some assumption names. */
  readonly assumed: ReadonlySet<number>;
  readonly arrivals: Arrivals;
  readonly network: ClockNetwork;
  /** `null` in a design with no cut cell and no declared clock. */
  readonly launches: Launches | null;
}

export const canMove = (source: Source): boolean => source.plans.some((plan) => plan.edges.length > 0);

const isSameShape = (a: Plan, b: Plan): boolean => a.initial === b.initial && a.edges.length === b.edges.length;

/** The net behind a root that alone can move it: back through every gate that has only one moving input. */
export function moverOf(network: ClockNetwork, launches: Launches, root: number): number {
  for (let net = root; ; ) {
    const isPlainGate = network.circuit.drivers[net].kind === 'gate' && launches.order.loopOf[net] < 0;
    const moving = isPlainGate ? network.liveInputs(net).filter((input) => launches.at(input).length > 0) : [];
    if (moving.length !== 1) return net;
    [net] = moving;
  }
}

function cutSource(network: ClockNetwork, launches: Launches, net: number, isAlone: boolean): Omit<Source, 'domain'> {
  const { drivers } = network.circuit;
  const { cell, inverted } = drivers[net] as CutOutput;
  const [first] = network.siblingsOf(net);
  const given = network.givenPlans(net);
  const trigger = given || isAlone ? null : network.triggers[cell];
  // The stimulus may give a gate both its edges, and then the cells of either edge move.
  const isPulsed =
    trigger && launches.pulsed[trigger.root] >= 0 && !['input', 'cut'].includes(drivers[trigger.root].kind);
  return {
    net,
    plans: given ?? openPlans((to) => launches.moveOf(net, to)),
    counted: false,
    trigger: isPulsed ? { root: trigger.root, to: null } : trigger,
    twin: first === net ? null : { net: first, inverted: (drivers[first] as CutOutput).inverted !== inverted },
    ...(launches.opaque[net] < 0 ? {} : { opaqueClock: launches.opaque[net] }),
  };
}

export function stimulusOf(circuit: Circuit, constraints: Constraints): Stimulus {
  const network = new ClockNetwork(circuit, constraints);
  const domains = domainsOf(network, constraints);
  const isClocked = circuit.cutCells.length > 0 || constraints.clocks.length > 0;
  const launches = isClocked ? new Launches(network, constraints, new Phases(network, constraints, domains)) : null;
  const isLaunched = (net: number): boolean =>
    circuit.drivers[net].kind === 'cut' || Boolean(launches?.followsGeneratedClock(net));
  launches?.cover([...network.roots.keys(), ...[...domains.keys()].filter(isLaunched)]);
  const clocks = new Set(launches ? [...network.roots.keys()].map((root) => moverOf(network, launches, root)) : []);
  const alone = new Set(constraints.async.flatMap((net) => network.siblingsOf(net)));
  const sources = new Map<number, Source>();
  for (const [net, domain] of domains) {
    if (launches && circuit.drivers[net].kind === 'cut') {
      sources.set(net, { ...cutSource(network, launches, net, alone.has(net)), domain });
      continue;
    }
    const given = constraints.plans.get(net) ?? FREE_PLANS;
    const plans = launches?.followsGeneratedClock(net)
      ? openPlans((to) => launches.moveOf(net, to)).filter((plan) => given.some((one) => isSameShape(one, plan)))
      : given;
    const open = plans.some((plan) => plan.edges.length === 0) && plans.some((plan) => plan.edges.length > 0);
    sources.set(net, { net, plans, domain, counted: open && !clocks.has(net), trigger: null, twin: null });
  }
  return {
    sources,
    constraints,
    triggers: network.triggers,
    assumed: new Set(constraints.assumptions.flatMap(({ condition }) => variablesOf(condition))),
    arrivals: new Arrivals(circuit, (net) =>
      circuit.drivers[net].kind === 'gate' ? undefined : sources.get(net)?.plans,
    ),
    network,
    launches,
  };
}
