// What cannot be exported, because a glitch that the other tool fails to reach would pass for a proof.
import { Effort, unlessExhausted } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import type { NamedNet } from '../../circuit/circuit.js';
import { coneOf, orderOf } from '../../circuit/graph.js';
import { VectorBuilder } from '../../circuit/vector.js';
import { type Cone, liveCone, type Node } from '../../cones/cone.js';
import { Stage } from '../../cones/stage.js';

/** The work that looking for stable states may take. */
const STABLE_WORK = 2e7;

function refuseUnknown({ circuit, nodes, hasLoop }: Cone, watched: readonly NamedNet[]): void {
  const unknown = nodes.find(
    ({ net, gate, source }) => !gate && !source && (hasLoop || circuit.drivers[net].kind !== 'block'),
  );
  if (!unknown) return;
  const driver = circuit.drivers[unknown.net];
  const reader = watched.find(({ net }) => coneOf(circuit, [net]).includes(unknown.net));
  const reason =
    driver.kind === 'opaque' ? driver.reason : 'an output of a stored abstraction, in a network with a loop';
  throw new InputError(
    `cannot export ${reader?.name}: it depends on ${circuit.names[unknown.net]}, which is ${reason}`,
    { hint: 'Give the missing netlist, or --watch other nets.' },
  );
}

/** Whether some vector has a stable state; `undefined` if that is too hard to tell. */
function hasStart(cone: Cone): boolean | undefined {
  const { stimulus, sources } = cone;
  const stage = new Stage(cone.nodes.filter(({ gate }) => gate));
  const builder = new VectorBuilder(stimulus);
  const effort = new Effort(STABLE_WORK);
  const extend = (depth: number): boolean => {
    // Charging by depth also keeps the recursion shallow.
    effort.spend(100 + depth * depth);
    if (depth === sources.length) {
      const inputs = stage.inputs.map(({ net }) => builder.plans.get(net)?.initial ?? 0);
      return stage.stableLocations(inputs, stimulus.constraints.initial, effort).length > 0;
    }
    return sources[depth].plans.some((plan) => {
      const found = builder.add(sources[depth], plan) && extend(depth + 1);
      builder.remove(sources[depth]);
      return found;
    });
  };
  return unlessExhausted(() => extend(0));
}

/** Whether a loop leaves the rest of a network alone: it has a stable state for any inputs, and cannot stop time. */
function isHarmless(cone: Cone, loop: readonly Node[]): boolean {
  const instant = new Set(loop.filter(({ gate }) => gate?.delays.some(({ max }) => max === 0)));
  for (let before = Infinity; instant.size < before; ) {
    before = instant.size;
    for (const node of instant) if (!node.inputs.some((input) => instant.has(input))) instant.delete(node);
  }
  const stage = new Stage(loop);
  const effort = new Effort(STABLE_WORK);
  const alwaysRests = (): boolean => {
    for (let values = 0; values < 2 ** stage.inputs.length; values++) {
      const inputs = stage.inputs.map((_, input) => (values >> input) & 1);
      if (stage.stableLocations(inputs, cone.stimulus.constraints.initial, effort).length === 0) return false;
    }
    return true;
  };
  return instant.size === 0 && unlessExhausted(alwaysRests) === true;
}

/** A loop can rule out runs of the whole network, and so hide the glitch of a net that does not depend on it. */
function refuseForeignLoops(cone: Cone, watched: readonly NamedNet[]): void {
  const { loops, loopOf } = orderOf(cone.circuit);
  for (const index of new Set(cone.nodes.filter(({ onLoop }) => onLoop).map(({ net }) => loopOf[net]))) {
    const loop = loops[index].map((net) => cone.nodeOf(net));
    if (isHarmless(cone, loop)) continue;
    const apart = watched.find(({ net }) => !liveCone([cone.nodeOf(net)]).includes(loop[0]));
    if (!apart) continue;
    const through = cone.circuit.names[loop[0].net];
    throw new InputError(`cannot export ${apart.name} together with the loop through ${through}`, {
      hint: `That loop may have no stable state or stop time, which would hide runs of ${apart.name}. Export it apart, with --watch.`,
    });
  }
}

export function checkExportable(cone: Cone, watched: readonly NamedNet[]): void {
  refuseUnknown(cone, watched);
  const onLoop = cone.nodes.find((node) => node.onLoop);
  if (!onLoop) return;
  refuseForeignLoops(cone, watched);
  if (hasStart(cone) === false) {
    throw new InputError(`no stable state of the loop through ${cone.circuit.names[onLoop.net]} fits the stimulus`, {
      hint: 'With no run at all, every net would seem safe. Start the loop at rest, and release it with --stimulus.',
    });
  }
}
