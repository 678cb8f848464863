// A coarse model as a network of its own: that of a design which holds one instance of it, under any input.
import { InputError } from '../../base/errors.js';
import { expandOpen } from '../../bridge/explicit/circuit.js';
import { withInstancesOpened } from '../../bridge/explicit/instances.js';
import { restless } from '../../bridge/explicit/ports.js';
import type { Circuit, Driver } from '../../circuit/circuit.js';
import type { Constraints } from '../../circuit/constraints.js';
import { NO_TIMING_CONSTRAINTS } from '../../circuit/static/timing-constraints.js';
import { stimulusOf } from '../../circuit/stimulus.js';
import { compileCone } from '../../cones/cone.js';
import { storedBlock } from '../../engines/compose/stored-block.js';
import { headingOf } from '../../formats/automata/legend.js';
import type { TimedNetwork } from '../../formats/automata/network.js';
import type { BlockAbstraction } from '../../formats/stored/abstraction.js';

const NO_CONSTRAINTS: Constraints = {
  ...{ plans: new Map(), stated: new Set(), windowed: new Set(), initial: new Map(), assumptions: [] },
  ...{ maxChanges: Infinity, async: [], related: [], relatedTexts: [], clocks: [], timing: NO_TIMING_CONSTRAINTS },
};

export function standaloneNetwork(abstraction: BlockAbstraction): TimedNetwork {
  const { design, tickFs, ports } = abstraction;
  if (abstraction.coarse?.stated.length) {
    throw new InputError(
      `the abstraction of ${design} was told what its inputs do, and automata would not keep to that`,
      {
        hint: 'Export a design that uses it, with --abstraction.',
      },
    );
  }
  const names = [...abstraction.inputs, ...abstraction.outputs];
  const named = names.map((name, net) => ({ name, net }));
  const [inputs, outputs] = [named.slice(0, abstraction.inputs.length), named.slice(abstraction.inputs.length)];
  const [inputNets, outputNets] = [inputs, outputs].map((list) => list.map(({ net }) => net));
  const { coarse } = storedBlock(abstraction);
  const alone: Circuit = {
    ...{ name: design, tickFs, names, inputs, outputs, ports, cutCells: [] },
    drivers: names.map((_, net): Driver => (net < inputs.length ? { kind: 'input' } : { kind: 'block', block: 0 })),
    blocks: [{ instance: design, module: design, inputs: inputNets, outputs: outputNets, coarse }],
    find: (name) => named.find((one) => one.name === name)?.net,
    namedNets: () => named,
    pins: () => [],
  };
  const circuit = withInstancesOpened(alone, new Map());
  const cone = compileCone(circuit, restless(circuit, stimulusOf(circuit, NO_CONSTRAINTS)), names.keys());
  const network = expandOpen(cone, outputs);
  return { ...network, comments: [headingOf('circuit', design, tickFs), ...network.comments] };
}
