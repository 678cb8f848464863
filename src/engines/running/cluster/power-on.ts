// The states in which a cluster can start: every gate stable, every bit as its pins allow, each clock anywhere in its cycle.
import { BITS } from '../../../base/expression.js';
import { orderOf } from '../../../circuit/graph.js';
import { only, type ValueSet } from '../../../compile/bit-automaton.js';
import { levelsBefore } from '../../../compile/port-automaton.js';
import type { KnownValues } from '../design/constants.js';
import { type ClusterNetwork, STEP_MODES } from './network.js';
import { ClusterStep, pinsAt } from './step.js';
import type { ClusterSteps } from './steps.js';

/** Values for some places of a state. */
type PartOfState = readonly (readonly [at: number, value: number])[];

/** For each thing that does not follow from others, what it may be. */
function choicesOf(network: ClusterNetwork, known: KnownValues): PartOfState[][] {
  const { design } = network;
  const { loopOf } = orderOf(design.circuit);
  const among = (at: number, values: ValueSet): PartOfState[] =>
    BITS.filter((value) => values & only(value)).map((value) => [[at, value]]);
  const choices = [...network.bits.values()].map(({ index, at }) => among(at, known.bits[index]));
  for (const { net, at } of network.nets.values()) {
    const [port, given] = [design.ports.get(net), design.loops.get(net)];
    const isOwn = port
      ? port.kind !== 'clock'
      : loopOf[net] >= 0 || (design.outputs.get(net)?.whenBoth ?? null) !== null;
    if (isOwn) choices.push(among(at, given === undefined ? known.nets[net] : only(given)));
  }
  for (const { base, timer } of network.bases) {
    choices.push(
      base.steps.map((_, step) => [
        [timer.at, step * STEP_MODES.count + STEP_MODES.first],
        ...[...levelsBefore(base, step)].map(([net, level]) => [network.net(net).at, level] as const),
      ]),
    );
  }
  return choices;
}

/** Gives `null` for each combination that is no start, so that the caller can pause. */
export function* startsOf(steps: ClusterSteps, known: KnownValues): Generator<ClusterStep | null> {
  const { network, watch } = steps;
  const { design } = network;
  const { rank, loopOf } = orderOf(design.circuit);
  const gates = [...network.gates].sort((a, b) => rank[a.output.net] - rank[b.output.net]);
  const bits = [...network.bits.values()];
  const state = new Array<number>(network.size).fill(0);
  const settles = (): boolean => {
    for (const { at, outputs } of bits) {
      for (const { output, shows } of outputs)
        if (shows.whenBoth === null) state[output.at] = state[at] ^ Number(shows.inverted);
    }
    for (const { output, rules, reads } of gates)
      if (loopOf[output.net] < 0) state[output.at] = rules.value(pinsAt(state, reads));
    return (
      gates.every(({ output, rules, reads }) => state[output.at] === rules.value(pinsAt(state, reads))) &&
      bits.every(({ at, rules, reads, outputs }) => {
        const pins = pinsAt(state, reads);
        const isShown = outputs.every(({ output, shows }) => state[output.at] === rules.shown(shows, pins, state[at]));
        return isShown && rules.startValues(pins) & only(state[at]);
      })
    );
  };
  const choices = choicesOf(network, known);
  for (const taken = choices.map(() => 0); ; ) {
    for (const [k, options] of choices.entries()) for (const [at, value] of options[taken[k]]) state[at] = value;
    const start = settles() && steps.isAllowed(state) ? new ClusterStep(state.slice()) : null;
    if (start) {
      if (design.resets.some((net) => network.nets.has(net))) start.start(network.life, 1);
      else steps.release(start);
      if (watch.lead > design.resetTime) start.state[watch.counting] = 1;
      watch.onState(start);
    }
    yield start;
    let k = 0;
    while (k < choices.length && ++taken[k] === choices[k].length) taken[k++] = 0;
    if (k === choices.length) return;
  }
}
