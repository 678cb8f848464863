// Nets behind buffers. A buffer makes no edge of its own and narrows a pulse by no more than the spread of its delays, so one
// obligation on the root of a tree stands for those on all its leaves.
import { BITS, type Bit, opposite } from '../../base/expression.js';
import { and, choose, equals, FALSE, pinLogic, TRUE } from '../../base/logic.js';
import { append } from '../../base/maps.js';
import { orderOf } from '../../circuit/graph.js';
import type { RunningDesign } from '../../circuit/running.js';
import { automatonOf } from '../../compile/gate-automaton.js';
import { type BufferChain, bufferAt, chainTo } from './design/triggers.js';
import { netsOf, Obligation, type Requirement } from './obligations.js';

type NetRequirement = Extract<Requirement, { readonly net: number }>;

/** The way by which a requirement on a net goes back to its root, if it has one. */
type WayBack = (requirement: NetRequirement) => BufferChain | null;

/**
 * The gate that drives the net and the buffers in front of it, if plain resets hold it at the level and it is a buffer once they
 * are over. It cannot begin a pulse at that level until it has left it, so to such pulses it is always a buffer.
 */
function gateAfterReset(design: RunningDesign, net: number, level: Bit): BufferChain | null {
  const driver = design.circuit.drivers[net];
  if (driver.kind !== 'gate' || driver.inputs.length < 2 || orderOf(design.circuit).loopOf[net] >= 0) return null;
  const chains = driver.inputs.map((input) => chainTo(design, input));
  const released = chains.map(({ input, inverts }) => {
    const port = design.ports.get(input);
    return port?.kind === 'reset' && !port.warm ? BITS[port.active ^ inverts ^ 1] : null;
  });
  const pin = released.indexOf(null);
  if (pin < 0 || pin !== released.lastIndexOf(null)) return null;
  const isOver = released.reduce(
    (all, value, k) => (value === null ? all : and(all, equals(pinLogic(k), value))),
    TRUE,
  );
  const inverts = BITS.find(
    (bit) => driver.logic === choose(isOver, equals(pinLogic(pin), opposite(bit)), level ? TRUE : FALSE),
  );
  if (inverts === undefined) return null;
  const sides = released.reduce<number>((pins, value, k) => pins | ((value ?? 0) << k), 0);
  const [fall, rise] = BITS.map((to) => {
    const [own, before] = [
      automatonOf(driver).delay(pin, sides | ((to ^ inverts) << pin), to),
      chains[pin].delay[to ^ inverts],
    ];
    return { min: before.min + own.min, max: before.max + own.max };
  });
  return { input: chains[pin].input, inverts: BITS[inverts ^ chains[pin].inverts], delay: [fall, rise] };
}

/** What the root must meet for a requirement to hold. */
function atRoot(requirement: NetRequirement, { input: net, inverts, delay }: BufferChain): Requirement | null {
  if (requirement.kind === 'no-edge') return { ...requirement, net };
  if (requirement.level === null) return null;
  const level = (requirement.level ^ inverts) as Bit;
  if (requirement.kind === 'hazard') return { ...requirement, net, level };
  const limit = requirement.limit + delay[requirement.level].max - delay[opposite(requirement.level)].min;
  return { ...requirement, net, level, limit: Math.max(1, limit) };
}

function rootsBy(obligations: readonly Obligation[], wayBack: WayBack): Obligation[] {
  const heirs = new Map<string, Obligation[]>();
  const requirements = new Map<string, Requirement>();
  const leads = new Map<string, number>();
  for (const heir of obligations) {
    const own = heir.requirement;
    if (!('net' in own) || heir.isSearch) continue;
    const chain = wayBack(own);
    const requirement = chain && atRoot(own, chain);
    if (!chain || !requirement) continue;
    const key = JSON.stringify(requirement);
    const lead = (heir.lead ?? 0) + Math.max(chain.delay[0].max, chain.delay[1].max) + 1;
    append(heirs, key, heir);
    requirements.set(key, requirement);
    leads.set(key, Math.max(leads.get(key) ?? 0, lead));
  }
  return [...requirements].map(([key, requirement]) => new Obligation(requirement, leads.get(key), heirs.get(key)));
}

/** The obligations on roots that would prove these. Some are heirs of others. */
export function rootObligations(design: RunningDesign, obligations: readonly Obligation[]): Obligation[] {
  // An obligation on a root itself goes with those on its leaves, so that the root is explored once.
  const leaves = obligations
    .flatMap(({ requirement, isSearch }) => (isSearch ? [] : netsOf(requirement)))
    .filter((net) => bufferAt(design, net));
  const nets = new Set([...leaves, ...leaves.map((net) => chainTo(design, net).input)]);
  const roots = rootsBy(obligations, ({ net }) => (nets.has(net) ? chainTo(design, net) : null));
  // Synthesis may give each cell a gate of its own that joins the power-on reset to one other.
  const heirs = new Set(roots.flatMap((root) => root.heirs));
  const further = rootsBy([...roots, ...obligations.filter((one) => !heirs.has(one))], (one) =>
    'level' in one && one.level !== null ? gateAfterReset(design, one.net, one.level) : null,
  );
  return [...roots, ...further];
}
