// Which cut cells may see more than one triggering edge in a run?
import { type Bit, valueAfter } from '../../base/expression.js';
import { append } from '../../base/maps.js';
import type { Circuit, Driver } from '../../circuit/circuit.js';
import type { Plan } from '../../circuit/constraints.js';
import type { Arising, ClockedScope } from '../../circuit/contradictions/scope.js';
import { NONE } from '../../circuit/figures.js';
import { nearestBy, orderOf } from '../../circuit/graph.js';
import { moverOf, type Stimulus, stimulusOf, type Trigger } from '../../circuit/stimulus.js';
import type { Entry } from '../../squeeze/ledger.js';

/** Puts the question of glitches on some nets to the engines. */
export type AskGlitches = (
  circuit: Circuit,
  stimulus: Stimulus,
  nets: readonly number[],
) => Promise<ReadonlyMap<number, Entry>>;

const isClean = (entry: Entry | undefined): boolean => entry?.proven.glitch === NONE;

/** The most triggering edges in any plan. Where the direction is not known, every other edge may be one. */
function mostEdges(plans: readonly Plan[], to: Bit | null | undefined): number {
  const count = ({ initial, edges }: Plan): number =>
    to === undefined
      ? Math.ceil(edges.length / 2)
      : edges.filter((_, k) => (to ?? valueAfter(initial, k + 1)) === valueAfter(initial, k + 1)).length;
  return plans.reduce((most, plan) => Math.max(most, count(plan)), 0);
}

/**
 * Those of the `doubtful` roots that are clean if each root before them is taken for a clock port. The cells on such a
 * root then follow its edge, where in the whole design they are a domain apart. So one clock gate may stand behind
 * another, or behind a divider. By induction on the first glitch, it holds wherever all those roots are clean too.
 */
async function cleanByStages(
  scope: ClockedScope,
  roots: readonly number[],
  doubtful: readonly number[],
  ask: AskGlitches,
): Promise<Set<number>> {
  const { circuit, network, launches, stimulus } = scope;
  const isGate = (net: number): boolean => circuit.drivers[net].kind === 'gate' && orderOf(circuit).loopOf[net] < 0;
  const dividers = scope.outputs.filter((net) => network.roots.has(net) && network.siblingsOf(net).length === 1);
  const ports = new Set(
    [...roots.filter(isGate), ...dividers].filter((net) => launches.pulsed[net] < 0 && launches.at(net).length > 0),
  );
  const before = nearestBy(launches.order, (net) => ports.has(net));
  const asked = doubtful.filter(
    (root) => ports.has(root) && network.liveInputs(root).some((input) => before[input] >= 0),
  );
  if (asked.length === 0) return new Set();
  const staged: Circuit = {
    ...circuit,
    names: [...circuit.names, ...asked.map((root) => circuit.names[root])],
    drivers: [
      ...circuit.drivers.map((driver, net): Driver => (ports.has(net) ? { kind: 'input' } : driver)),
      ...asked.map((root) => circuit.drivers[root]),
    ],
  };
  const copies = asked.map((_, k) => circuit.drivers.length + k);
  const constraints = { ...stimulus.constraints, related: [], maxChanges: Infinity };
  const entries = await ask(staged, stimulusOf(staged, constraints), copies);
  const left = new Set(doubtful);
  for (const [k, root] of asked.entries()) if (isClean(entries.get(copies[k]))) left.delete(root);
  const doubts = nearestBy(launches.order, (net) => left.has(net));
  return new Set(asked.filter((root) => doubts[root] < 0));
}

export async function glitchingClocks(scope: ClockedScope, ask: AskGlitches): Promise<Arising[]> {
  const { circuit, network, launches, stimulus } = scope;
  const byRoot = new Map<number, { output: number; pin: number; trigger: Trigger }[]>();
  for (const output of scope.outputs) {
    const { clock } = scope.cellOf(output);
    const trigger = clock && network.triggerAt(clock.net, clock.to);
    if (trigger && launches.at(trigger.root).length > 0 && launches.opaque[output] < 0)
      append(byRoot, trigger.root, { output, pin: clock.net, trigger });
  }
  const arising: Arising[] = [];
  const blame = (output: number, reason: (cell: string) => string): void => {
    const name = scope.cellOf(output).instance;
    arising.push([output, { kind: 'clock', name, reason: reason(name) }]);
  };
  const open: number[] = [];
  for (const [root, cells] of byRoot) {
    const mover = moverOf(network, launches, root);
    const { kind } = circuit.drivers[mover];
    if (kind === 'gate' || kind === 'block') open.push(root);
    const plans = stimulus.sources.get(mover)?.plans ?? [];
    for (const { output, trigger } of cells) {
      if (mostEdges(plans, mover === root || trigger.to === null ? trigger.to : undefined) > 1)
        blame(output, (cell) => `the stimulus of ${circuit.names[mover]} gives ${cell} a second triggering edge`);
    }
  }
  if (open.length === 0) return arising;
  const atRoots = await ask(circuit, stimulus, open);
  const doubtful = open.filter((root) => !isClean(atRoots.get(root)));
  const clean = await cleanByStages(scope, open, doubtful, ask);
  const cells = doubtful.flatMap((root) => (clean.has(root) ? [] : (byRoot.get(root) ?? [])));
  // The buffers behind a root may filter its glitches, unless those can be of any width.
  const filtered = cells.filter(({ pin, trigger: { root } }) => pin !== root && !atRoots.get(root)?.traits.skewed);
  const atPins = await ask(
    circuit,
    stimulus,
    filtered.map(({ pin }) => pin),
  );
  for (const { output, pin, trigger } of cells) {
    const entry = atPins.get(pin) ?? (atRoots.get(trigger.root) as Entry);
    const what = entry.witnessed.glitch > NONE ? 'can glitch' : 'is not proven free of glitches';
    if (!isClean(entry)) blame(output, (cell) => `the clock of ${cell}, from ${circuit.names[trigger.root]}, ${what}`);
  }
  return arising;
}
