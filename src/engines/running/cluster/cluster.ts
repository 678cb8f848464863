// A cluster: the part of a design that is explored exactly. It has all that can start a timer of the watched nets. Its
// flip-flops are free to store either value, except for the `exact` ones, whose data logic is in it too.
import { FALSE } from '../../../base/logic.js';
import { remember } from '../../../base/maps.js';
import type { RunningBit, RunningDesign } from '../../../circuit/running.js';
import { sourcesOfNet, triggersOf } from '../../../circuit/running-run.js';
import { BitAutomaton, bitAutomatonOf } from '../../../compile/bit-automaton.js';
import { bufferAt, chainTo, hasColdForce, isOpaque, plainWidth } from '../design/triggers.js';
import { LARGEST_CLUSTER } from '../limits.js';

/** How much of the design a cluster keeps. */
export interface ClusterDetail {
  /** The flip-flops that follow their data. */
  readonly exact: ReadonlySet<number>;
  /** The nets that stay, although they lie inside a chain of buffers. */
  readonly kept: ReadonlySet<number>;
  /**
   * Whether free flip-flops do without their plain resets, and the cluster without the resets that nothing else reads. Edges
   * then count from the release of the rest. That has more runs and far fewer states, so it serves proofs alone.
   */
  readonly isLean?: boolean;
}

export interface Cluster {
  /** Without those inside chains. */
  readonly nets: ReadonlySet<number>;
  readonly bits: ReadonlyMap<number, BitAutomaton>;
  /** How many buffers read each net; Infinity if it is watched or a gate reads it. Storage cells are not counted. */
  readonly loads: ReadonlyMap<number, number>;
  /** A net in it that may do anything, which leaves nothing to prove. */
  readonly opaque: number | undefined;
}

/** The flip-flop with no set or reset. Its outputs must be allowed the removal time on top of their delays. */
function unforced(bit: RunningBit): RunningBit {
  const only = (bit.set.support | bit.reset.support) & ~bit.next.support;
  const inputs = bit.inputs.map((input, pin) => ((only >> pin) & 1 ? { ...input, hold: [0, 0] as const } : input));
  return { ...bit, inputs, set: FALSE, reset: FALSE };
}

/** One that is too large to explore is left unfinished. */
export function clusterOf(
  design: RunningDesign,
  watched: readonly number[],
  { exact, kept, isLean }: ClusterDetail,
): Cluster {
  const nets = new Set([...watched, ...(isLean ? [] : design.resets)]);
  const bits = new Map<number, BitAutomaton>();
  const onPins = new Set<number>();
  const loads = new Map(watched.map((net) => [net, Infinity]));
  const read = (net: number, load: number): void => {
    nets.add(net);
    loads.set(net, (loads.get(net) ?? 0) + load);
  };
  const addBit = (index: number): void => {
    if (bits.has(index)) return;
    const bit = design.bits[index];
    const isFree = !bit.latch && !exact.has(index) && bit.next.support !== 0;
    const rules = remember(bits, index, () =>
      isFree ? new BitAutomaton(isLean && hasColdForce(design, bit) ? unforced(bit) : bit, true) : bitAutomatonOf(bit),
    );
    for (const [pin, { net }] of bit.inputs.entries())
      if (!isFree || (rules.triggers >> pin) & 1) {
        nets.add(net);
        onPins.add(net);
      }
    if (!isFree) bit.reads.forEach(addBit);
  };
  let count = 0;
  for (const net of nets) {
    if (!bufferAt(design, net) && ++count > LARGEST_CLUSTER) return { nets, bits, loads, opaque: undefined };
    const output = design.outputs.get(net);
    if (output) addBit(output.bit);
    else if (design.ports.has(net)) for (const port of sourcesOfNet(design, net)) nets.add(port);
    else for (const input of triggersOf(design, net)) read(input, bufferAt(design, net) ? 1 : Infinity);
  }
  const isInside = (net: number): boolean =>
    loads.get(net) === 1 && !onPins.has(net) && !kept.has(net) && bufferAt(design, net) !== null;
  const all = [...nets];
  return {
    nets: new Set(all.filter((net) => !isInside(net))),
    bits,
    loads,
    opaque: all.find((net) => isOpaque(design, net)),
  };
}

/**
 * The value to which a buffered clock goes when no flip-flop takes that edge and nothing else reads it. It makes no difference
 * when that edge comes, provided that the buffers are never overtaken by the next.
 */
export function unheededEdge(design: RunningDesign, { nets, loads, bits }: Cluster, net: number): number | null {
  const { input, delay } = chainTo(design, net, (one) => nets.has(one));
  if (loads.has(net) || input === net || plainWidth(design, input) <= Math.max(delay[0].max, delay[1].max)) return null;
  const heeded = new Set<number | null>();
  for (const { bit } of bits.values()) {
    const pin = bit.inputs.findIndex((one) => one.net === net);
    if (pin < 0) continue;
    const isRead = ((bit.next.support | bit.set.support | bit.reset.support) >> pin) & 1;
    heeded.add(bit.latch || isRead ? null : (bit.clock?.to ?? null));
  }
  const [to] = heeded;
  return heeded.size === 1 && to !== null ? to ^ 1 : null;
}
