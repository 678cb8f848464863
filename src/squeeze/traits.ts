// What a net's cone holds, which decides the engines that can work on it.

import { checkpoint } from '../base/interrupt.js';
import type { Circuit } from '../circuit/circuit.js';
import { nearestBy, orderOf } from '../circuit/graph.js';
import { canMove, type Stimulus } from '../circuit/stimulus.js';
import { type Cone, compileCone, type Node } from '../cones/cone.js';

export interface Traits {
  /** An opaque net that it depends on, through a clock pin too: nothing can then be said. */
  readonly opaque: number | null;
  /** A net of a loop that it depends on: only the exact engine applies. */
  readonly loop: number | null;
  /** Whether it depends on a stored abstraction: only the staged engine applies. */
  readonly abstracted: boolean;
  /** Whether sources of several domains can move it. */
  readonly skewed: boolean;
  /** Whether a source that matters to it has a choice of plans. */
  readonly free: boolean;
}

/** Those of a net whose cone has not been looked at. */
export const UNEXAMINED: Traits = { opaque: null, loop: null, abstracted: false, skewed: true, free: true };

/** Several domains. No domain has this name. */
const MANY = '';

function joinDomains(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || a === b ? b : b === undefined ? a : MANY;
}

/** The traits of these nets, and one cone for all of them that have neither a loop nor an opaque net. */
export function traitsOf(
  circuit: Circuit,
  stimulus: Stimulus,
  nets: readonly number[],
): { traits: Traits[]; cone: Cone } {
  if (nets.length === 0) return { traits: [], cone: compileCone(circuit, stimulus, []) };
  const order = orderOf(circuit);
  const { loopOf } = order;
  const nearest = (test: (net: number) => boolean): Int32Array => nearestBy(order, test);
  const opaqueAt = (net: number): number | undefined =>
    circuit.drivers[net].kind === 'opaque' ? net : stimulus.sources.get(net)?.opaqueClock;
  const opaque = nearest((net) => opaqueAt(net) !== undefined);
  const loop = nearest((net) => loopOf[net] >= 0);
  const block = nearest((net) => circuit.drivers[net].kind === 'block');
  const cone = compileCone(
    circuit,
    stimulus,
    nets.filter((net) => opaque[net] < 0 && loop[net] < 0),
  );
  const domains: (string | undefined)[] = [];
  const free: boolean[] = [];
  const ownDomain = ({ source }: Node): string | undefined => (source && canMove(source) ? source.domain : undefined);
  for (const node of cone.nodes) {
    checkpoint();
    domains.push(node.live.reduce((domain, { index }) => joinDomains(domain, domains[index]), ownDomain(node)));
    free.push((node.source?.plans.length ?? 0) > 1 || node.live.some(({ index }) => free[index]));
  }
  const traits = nets.map((net): Traits => {
    const common = {
      opaque: opaque[net] < 0 ? null : (opaqueAt(opaque[net]) as number),
      loop: loop[net] < 0 ? null : loop[net],
      abstracted: block[net] >= 0,
    };
    if (opaque[net] >= 0) return { ...common, skewed: true, free: true };
    if (loop[net] >= 0) {
      const domain = compileCone(circuit, stimulus, [net]).nodes.map(ownDomain).reduce(joinDomains, undefined);
      return { ...common, skewed: domain === MANY, free: true };
    }
    const { index } = cone.nodeOf(net);
    return { ...common, skewed: domains[index] === MANY, free: free[index] };
  });
  return { traits, cone };
}
