// Which sources move at known times against each other.
import { append } from '../base/maps.js';
import type { ClockNetwork } from './clock-network.js';
import type { Clock } from './clocks.js';
import type { Constraints } from './constraints.js';

/** The inputs that have a window, and in a design with no cut cell those that no clock sets apart. */
export const INPUTS_DOMAIN = '(inputs)';

/** The clocks that start at a source or that launch it. The stimulus overrides an input delay. */
function clocksOfSource(network: ClockNetwork, constraints: Constraints, net: number): Clock[] {
  const delays = constraints.stated.has(net) ? [] : (constraints.timing.inputDelays.get(net) ?? []);
  return [
    ...(network.roots.get(net) ?? []).flatMap(({ clock }) => (clock.master ? [] : [clock])),
    ...constraints.clocks.filter(({ name }) => delays.some(({ clock }) => clock === name)),
  ];
}

/** In a design with no cut cell, each of several declared clocks is a domain with the inputs that it launches. */
function clockDomains(network: ClockNetwork, constraints: Constraints): Map<number, string> {
  const { inputs, names } = network.circuit;
  const domains = new Map<number, string>();
  for (const { net } of !network.hasStorage && constraints.clocks.length > 1 ? inputs : []) {
    const clocks = clocksOfSource(network, constraints, net);
    if (clocks.length > 0) domains.set(net, clocks.length > 1 ? names[net] : `(clock ${clocks[0].name})`);
  }
  return new Set(domains.values()).size > 1 ? domains : new Map();
}

/** The domain of each input port and cut output. Witnesses give their offsets under these names. */
export function domainsOf(network: ClockNetwork, constraints: Constraints): Map<number, string> {
  const { drivers, names } = network.circuit;
  const alone = new Set(constraints.async);
  const byClock = clockDomains(network, constraints);
  const ofPort = (net: number): string => {
    if (alone.has(net)) return names[net];
    if (constraints.windowed.has(net)) return INPUTS_DOMAIN;
    return !network.hasStorage ? (byClock.get(net) ?? INPUTS_DOMAIN) : names[net];
  };
  const ofCell = (net: number, cell: number): string => {
    const siblings = network.siblingsOf(net);
    const apart = siblings.find((one) => alone.has(one)) ?? siblings.find((one) => constraints.windowed.has(one));
    if (apart !== undefined) return ofPort(apart);
    const root = network.triggers[cell]?.root;
    if (root === undefined) return '(clock)';
    // A derived root stands for every cycle in which it makes an edge, so no offset to its own sources is ruled out.
    return drivers[root].kind === 'input' ? ofPort(root) : `(cells on ${names[root]})`;
  };
  const domains = new Map<number, string>();
  drivers.forEach((driver, net) => {
    if (driver.kind === 'input') domains.set(net, ofPort(net));
    else if (driver.kind === 'cut') domains.set(net, ofCell(net, driver.cell));
  });
  return joinRelated(domains, constraints);
}

/** Changes the map: joined domains take the name of the first. */
export function joinRelated(domains: Map<number, string>, { related }: Constraints): Map<number, string> {
  for (const group of related) {
    const joined = new Set(group.flatMap((net) => domains.get(net) ?? []));
    const [first] = joined;
    for (const [net, domain] of domains) if (joined.has(domain)) domains.set(net, first);
  }
  return domains;
}

/** The clocks that share a domain, directly or through others. Each clock has its group, itself included. */
export function timeBasesOf(
  network: ClockNetwork,
  constraints: Constraints,
  domains: ReadonlyMap<number, string>,
): Map<Clock, readonly Clock[]> {
  const bases = new Map(constraints.clocks.map((clock): [Clock, readonly Clock[]] => [clock, [clock]]));
  const byDomain = new Map<string, Clock[]>();
  for (const [net, domain] of bases.size > 1 ? domains : []) {
    // One source with several clocks follows one at a time, which relates none of them.
    const clocks = clocksOfSource(network, constraints, net).filter(({ master }) => !master);
    if (clocks.length === 1 || constraints.related.some((group) => group.includes(net)))
      for (const clock of clocks) append(byDomain, domain, clock);
  }
  for (const clocks of byDomain.values()) {
    const group = [...new Set([...new Set(clocks)].flatMap((clock) => bases.get(clock) ?? []))];
    for (const clock of group) bases.set(clock, group);
  }
  return bases;
}
