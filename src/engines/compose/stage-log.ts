// Which stages a proof explored. It outlives the proof's zones, so that a report can count and draw them.
import { liveCone, type Node } from '../../cones/cone.js';

export interface ExploredStage {
  /** The last is its output. */
  readonly gates: readonly Node[];
  /** The zones that were expanded in it. */
  readonly states: number;
}

/** Everything is looked up by net. */
export class StageLog {
  private readonly byGate = new Map<number, ExploredStage>();
  private readonly outputs = new Map<number, { readonly node: Node; readonly largest: number }>();

  /** Call this in topological order for each stage, with no `states` if it was not explored. */
  add(gates: readonly Node[], states?: number): void {
    const stage = states === undefined ? null : { gates, states };
    let largest = stage ? gates.length : 0;
    for (const gate of gates) {
      for (const { net } of gate.live) largest = Math.max(largest, this.largestBehind(net));
      if (stage) this.byGate.set(gate.net, stage);
    }
    const node = gates[gates.length - 1];
    if (largest > 0) this.outputs.set(node.net, { node, largest });
  }

  stageOf(net: number): ExploredStage | undefined {
    return this.byGate.get(net);
  }

  /** The gates of the largest stage in a net's cone; 0 where there are only windows. */
  largestBehind(net: number): number {
    return this.outputs.get(net)?.largest ?? 0;
  }

  stagesBehind(nets: readonly number[]): Set<ExploredStage> {
    const cone = liveCone(nets.flatMap((net) => this.outputs.get(net)?.node ?? []));
    return new Set(cone.flatMap(({ net }) => this.byGate.get(net) ?? []));
  }
}
