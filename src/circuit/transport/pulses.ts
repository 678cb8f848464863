// Lower bounds on the widths of the pulses that a net can carry, from the delays alone.
import { BITS, type Bit, opposite, valueAfter } from '../../base/expression.js';
import type { Circuit, Gate } from '../circuit.js';
import { ClockNetwork } from '../clock-network.js';
import { coarseDriverOf } from '../coarse-driver.js';
import type { Constraints, Plan } from '../constraints.js';
import { delaysOf, type EdgeDelays } from './parts.js';

/** The least time for which a net stays low and high between two edges, in ticks; `null` if it never moves. */
export type PulseWidths = readonly [low: number, high: number] | null;

export const ONE_EDGE = [Infinity, Infinity] as const;
export const ANY_WIDTH = [0, 0] as const;

const byLevel = (width: (level: Bit) => number): readonly [number, number] => [width(0), width(1)];

function widthsOfPlans(plans: readonly Plan[]): PulseWidths {
  if (plans.every(({ edges }) => edges.length === 0)) return null;
  const widths = [Infinity, Infinity];
  for (const { initial, edges } of plans) {
    for (let k = 1; k < edges.length; k++) {
      const level = valueAfter(initial, k);
      widths[level] = Math.min(widths[level], Math.max(0, edges[k].min - edges[k - 1].max));
    }
  }
  return byLevel((level) => widths[level]);
}

function widthsOfBlock(circuit: Circuit, net: number): PulseWidths {
  const driver = coarseDriverOf(circuit, net);
  return driver
    ? byLevel((level) => driver.block.outputs[driver.output].edges[1 - level].gap * driver.scale)
    : ANY_WIDTH;
}

/** The pulses of the nets that no gate drives, in one step. An opaque net has none: what reads it is unknown anyway. */
export function sourceWidths(circuit: Circuit, constraints: Constraints): (net: number) => PulseWidths {
  const { drivers } = circuit;
  // What the user says of one output of a stored bit moves its other outputs too.
  const namesCuts = [...constraints.plans.keys()].some((net) => drivers[net].kind === 'cut');
  const network = namesCuts ? new ClockNetwork(circuit, constraints) : undefined;
  return (net) => {
    const plans = network ? network.givenPlans(net) : constraints.plans.get(net);
    return drivers[net].kind === 'block' ? widthsOfBlock(circuit, net) : plans ? widthsOfPlans(plans) : ONE_EDGE;
  };
}

/** The pulses of a gate's function, before its delay. Two pins that move can make one of any width. */
export function functionWidths({ inputs, arcs }: Gate, widths: readonly PulseWidths[]): PulseWidths {
  let moving = -1;
  for (let pin = 0; pin < inputs.length; pin++) {
    if (widths[inputs[pin]] === null) continue;
    if (moving >= 0) return ANY_WIDTH;
    moving = pin;
  }
  const onPin = moving < 0 ? null : widths[inputs[moving]];
  if (onPin === null || onPin === ONE_EDGE) return onPin;
  const found = BITS.map(() => Infinity);
  for (const { pin, pinTo, outTo } of arcs) if (pin === moving) found[outTo] = Math.min(found[outTo], onPin[pinTo]);
  return byLevel((level) => found[level]);
}

/** The timer of a gate's next edge cannot start before its last edge has come. */
export function afterGate(before: PulseWidths, arcs: Gate['arcs']): PulseWidths {
  if (before === null || before === ONE_EDGE) return before;
  const delays = delaysOf(arcs);
  return byLevel((level) => Math.max(0, before[level] - delays[level].max) + delays[opposite(level)].min);
}

export function afterTransport(before: PulseWidths, delays: EdgeDelays): PulseWidths {
  return before && byLevel((level) => Math.max(0, before[level] - delays[level].max + delays[opposite(level)].min));
}
