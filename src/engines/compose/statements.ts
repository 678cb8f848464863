// Holds each instance's inputs against what was stated of them when its block was abstracted. Edges are counted by
// logic alone, so the answer holds for any delays, through wires, and at any offset between domains.
import { BITS, type Bit } from '../../base/expression.js';
import type { Cube } from '../../base/logic.js';
import type { Block, Circuit, Driver, Gate } from '../../circuit/circuit.js';
import { ANY_EDGES, allowsEdgeTo, type EdgeCounts, isStated, logicAt, TRUTHS } from '../../circuit/coarse-block.js';
import type { Plan } from '../../circuit/constraints.js';
import { coneOf, orderOf } from '../../circuit/graph.js';
import type { Source } from '../../circuit/stimulus.js';
import { automatonOf } from '../../compile/gate-automaton.js';

const byInitial = (count: (initial: Bit) => number): EdgeCounts => [count(0), count(1)];
const mayHave = (counts: EdgeCounts, value: Bit): boolean => counts[value] >= 0 || counts[1 - value] > 0;

/** A cell whose clock is unknown may move any number of times. */
export const countsOfSource = (source: Source | null | undefined): EdgeCounts =>
  source && source.opaqueClock === undefined ? countsOfPlans(source.plans) : ANY_EDGES;

export const countsOfPlans = (plans: readonly Plan[]): EdgeCounts =>
  byInitial((value) => Math.max(-1, ...plans.flatMap(({ initial, edges }) => (initial === value ? edges.length : []))));

function countsFrom(starts: readonly boolean[], goesTo: readonly boolean[], most: number): EdgeCounts {
  return byInitial((value) => (!starts[value] ? -1 : !goesTo[1 - value] ? 0 : goesTo[value] ? most : 1));
}

function countsOfGate(gate: Gate, pins: readonly EdgeCounts[]): EdgeCounts {
  const automaton = automatonOf(gate);
  const isIn = ({ care, values }: Cube, test: (counts: EdgeCounts, value: Bit) => boolean): boolean =>
    pins.every((counts, pin) => !((care >> pin) & 1) || test(counts, ((values >> pin) & 1) as Bit));
  if (pins.length === 1 && automaton.value(0) !== automaton.value(1))
    return byInitial((value) => pins[0][value ^ automaton.value(0)]);
  const ways = BITS.map((to) =>
    automaton.ways(to).filter(({ pin, pinTo, side }) => allowsEdgeTo(pins[pin], pinTo) && isIn(side, mayHave)),
  );
  const movers = new Set(ways.flat().map(({ pin }) => pin));
  return countsFrom(
    BITS.map((value) => automaton.cover(value).some((cube) => isIn(cube, (counts, own) => counts[own] >= 0))),
    ways.map(({ length }) => length > 0),
    [...movers].reduce((sum, pin) => sum + Math.max(...pins[pin]), 0),
  );
}

function countsOfOutput({ coarse, outputs }: Block, net: number, inputs: readonly EdgeCounts[]): EdgeCounts {
  if (!coarse) return ANY_EDGES;
  const output = outputs.indexOf(net);
  const logic = logicAt(coarse, output);
  const { passing } = logic.under(TRUTHS, (input, value) => mayHave(inputs[input], value));
  const goesTo = BITS.map((to) =>
    coarse.outputs[output].edges[to].arcs
      .filter(passing(to))
      .some((arc) => allowsEdgeTo(inputs[arc.input], arc.inputTo)),
  );
  return countsFrom(logic.under(TRUTHS, (input, value) => inputs[input][value] >= 0).values, goesTo, Infinity);
}

/** What is stated of an input, as in "holds 0". */
function describeCounts(counts: EdgeCounts): string {
  const atMost = (count: number): string => `makes at most ${count} edge${count > 1 ? 's' : ''}`;
  if (counts[0] === counts[1]) return counts[0] === 0 ? 'holds either value' : atMost(counts[0]);
  const from = (initial: Bit): string =>
    counts[initial] === 0 ? `holds ${initial}` : `starts at ${initial} and ${atMost(counts[initial])}`;
  return BITS.filter((initial) => counts[initial] >= 0)
    .map(from)
    .join(', or ');
}

/**
 * The circuit in which the outputs of an instance are unknown unless its inputs are proven to keep to their statement.
 * @param sourceCounts What a net that no gate or block drives may do.
 * @param inputName The name of an input of a module.
 */
export function withStatementsChecked(
  circuit: Circuit,
  sourceCounts: (net: number) => EdgeCounts,
  inputName: (module: string, input: number) => string,
): Circuit {
  const stated = circuit.blocks.filter(({ coarse }) => coarse?.stated.some(isStated));
  if (stated.length === 0) return circuit;
  const { loopOf } = orderOf(circuit);
  const counts = new Map<number, EdgeCounts>();
  const countsAt = (net: number): EdgeCounts => counts.get(net) ?? ANY_EDGES;
  const breachOf = ({ coarse, inputs }: Block): number =>
    inputs.findIndex((net, input) =>
      BITS.some((value) => coarse && countsAt(net)[value] > coarse.stated[input][value]),
    );
  const ports = stated.flatMap(({ inputs }) => inputs);
  for (const net of coneOf(circuit, ports).filter((member) => loopOf[member] < 0)) {
    const driver = circuit.drivers[net];
    const block = driver.kind === 'block' ? circuit.blocks[driver.block] : undefined;
    if (driver.kind === 'gate') counts.set(net, countsOfGate(driver, driver.inputs.map(countsAt)));
    else if (block && breachOf(block) < 0) counts.set(net, countsOfOutput(block, net, block.inputs.map(countsAt)));
    else if (!block && driver.kind !== 'opaque') counts.set(net, sourceCounts(net));
  }
  const unknown = new Map<number, Driver>();
  for (const block of stated) {
    const input = breachOf(block);
    if (input < 0) continue;
    const claim = `${inputName(block.module, input)} ${describeCounts(block.coarse?.stated[input] ?? ANY_EDGES)}`;
    const reason = `driven by ${block.instance}, whose abstraction was told that ${claim}, and that is not proven of ${circuit.names[block.inputs[input]]}`;
    for (const net of block.outputs) unknown.set(net, { kind: 'opaque', reason });
  }
  if (unknown.size === 0) return circuit;
  return { ...circuit, drivers: circuit.drivers.map((driver, net) => unknown.get(net) ?? driver) };
}
