// A whole design as one stage whose inputs may do anything, and what keeps a design from being abstracted.

import { InputError, someOf } from '../../../base/errors.js';
import { BITS } from '../../../base/expression.js';
import { FALSE, sensitivity } from '../../../base/logic.js';
import type { Block, Circuit, Gate } from '../../../circuit/circuit.js';
import { coarseDriverOf } from '../../../circuit/coarse-driver.js';
import type { Stimulus } from '../../../circuit/stimulus.js';
import { type Cone, compileCone, liveCone } from '../../../cones/cone.js';
import { Stage } from '../../../cones/stage.js';

export interface OpenBlock {
  /** Its inputs are the input ports, in order. */
  readonly stage: Stage;
  /** The signal of each output port. */
  readonly outputs: readonly number[];
  /** See `BlockAbstraction.separate`. */
  readonly separate: readonly [number, number][];
}

function checkPorts({ name, inputs, outputs, cutCells }: Circuit): void {
  if (outputs.length === 0) throw new InputError(`cannot abstract ${name}: it has no outputs`);
  if (cutCells.length > 0) {
    const cells = someOf(cutCells.map(({ instance }) => instance));
    throw new InputError(`cannot abstract ${name}: it has flip-flops or latches (${cells})`, {
      hint: 'Name a combinational module with --top.',
    });
  }
  const seen = new Map<number, string>();
  for (const port of [...inputs, ...outputs]) {
    const other = seen.get(port.net);
    // A gate outside that reads both would see two edges for one, and restart a timer that should keep running.
    if (other !== undefined) {
      throw new InputError(`cannot abstract ${name}: the ports ${other} and ${port.name} are one net`, {
        hint: 'Make that connection outside the module, or put a buffer between them.',
      });
    }
    seen.set(port.net, port.name);
  }
}

/** Whether a gate does the same on one edge of two pins as on an edge of each in turn, in no time. */
function isSequenceable({ logic, arcs, inputs }: Gate, p: number, q: number): boolean {
  const oneDelay = arcs.every((arc) =>
    arcs.every(({ outTo, min, max }) => outTo !== arc.outTo || (min === arc.min && max === arc.max)),
  );
  // If both pins drive the output one way, the function changes at most once. With no other pin, it changes once or
  // the gate was stable and ends so.
  const sameWay = BITS.some((outTo) => [p, q].every((pin) => sensitivity(logic, pin, 1, outTo) === FALSE));
  return oneDelay && (sameWay || inputs.length === 2);
}

function separatePairs(circuit: Circuit, stage: Stage): [number, number][] {
  const pairs = new Map<string, [number, number]>();
  for (const { node, pins } of stage.signals.slice(stage.inputs.length)) {
    const ports = [...pins.entries()].filter(([, signal]) => signal >= 0 && signal < stage.inputs.length);
    for (const [p, a] of ports) {
      for (const [q, b] of ports) {
        if (a < b && !isSequenceable(circuit.drivers[node.net] as Gate, p, q)) pairs.set(`${a} ${b}`, [a, b]);
      }
    }
  }
  return [...pairs.values()];
}

/** @param start The start of the message, up to what the net is. */
function noCoarseModel(start: string, { instance, module }: Block): InputError {
  return new InputError(`${start} driven by ${instance}, whose abstraction does not hold under every input`, {
    hint: `Abstract ${module} again with --form coarse. If one net is on two of its ports, put a buffer before one.`,
  });
}

/** The cone of all the ports. It is an error if the design cannot be abstracted in any form. */
export function wholeCone(circuit: Circuit, stimulus: Stimulus): Cone {
  checkPorts(circuit);
  const cone = compileCone(
    circuit,
    stimulus,
    [...circuit.inputs, ...circuit.outputs].map(({ net }) => net),
  );
  for (const { net, onLoop } of cone.nodes) {
    const driver = circuit.drivers[net];
    const start = `cannot abstract ${circuit.name}: the net ${circuit.names[net]} is`;
    if (onLoop) throw new InputError(`${start} on a loop`, { hint: 'An event might never leave a loop.' });
    if (driver.kind === 'opaque') throw new InputError(`${start} ${driver.reason}`);
    if (driver.kind === 'block' && !coarseDriverOf(circuit, net))
      throw noCoarseModel(start, circuit.blocks[driver.block]);
  }
  return cone;
}

/** @param cone A whole one, of gates alone, with every input free. */
export function openBlock(cone: Cone): OpenBlock {
  const { circuit } = cone;
  const outputs = circuit.outputs.map(({ net }) => cone.nodeOf(net));
  const stage = new Stage(
    liveCone(outputs).filter(({ gate }) => gate),
    circuit.inputs.map(({ net }) => cone.nodeOf(net)),
  );
  return { stage, outputs: outputs.map((node) => stage.signalOf(node)), separate: separatePairs(circuit, stage) };
}
