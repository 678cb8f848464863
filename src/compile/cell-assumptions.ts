// What a proof takes on trust of the cells that it passes.
import { BITS } from '../base/expression.js';
import { FALSE, type Logic, sensitivity } from '../base/logic.js';
import type { CellAssumption, Gate } from '../circuit/circuit.js';
import type { Stimulus } from '../circuit/stimulus.js';
import { automatonOf } from './gate-automaton.js';

const drivesEitherWay = (logic: Logic, pin: number): boolean =>
  BITS.every((outTo) => sensitivity(logic, pin, 1, outTo) !== FALSE);

function ofGate({ network, arrivals }: Stimulus, net: number, gate: Gate): CellAssumption[] {
  const moves = (input: number): boolean => network.held(input) === undefined && arrivals.of(input) !== null;
  const listed: CellAssumption[] = [];
  // A select may make a hazard inside even where held data leave the function constant.
  if (gate.tiedSelect || gate.inputs.some((input, pin) => drivesEitherWay(gate.logic, pin) && moves(input)))
    listed.push(['hazard-free-cell', gate.instance]);
  const isLive = (input: number): boolean => network.liveInputs(net).includes(input) && moves(input);
  const hasZero = gate.type !== 'bus' && gate.pulseLimitFs === undefined && gate.arcs.some(({ max }) => max === 0);
  if (hasZero && automatonOf(gate).delays.some(({ pin, max }) => max === 0 && isLive(gate.inputs[pin])))
    listed.push(['zero-arc', gate.instance]);
  return listed;
}

/** Those of the cell that drives a net, or those that the abstraction which drives it carries. */
export function cellAssumptionsAt(stimulus: Stimulus, net: number): CellAssumption[] {
  const { drivers, blocks } = stimulus.network.circuit;
  const driver = drivers[net];
  if (driver.kind === 'gate') return driver.role === 'cell' ? ofGate(stimulus, net, driver) : [];
  if (driver.kind !== 'block') return [];
  const { instance, outputs, assumes } = blocks[driver.block];
  return assumes?.[outputs.indexOf(net)].map(([code, cell]) => [code, `${instance}/${cell}`]) ?? [];
}
