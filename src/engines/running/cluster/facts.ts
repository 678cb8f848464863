// Ends the runs of a cluster that go against a fact about states. A state says for each fact whether the cycle began as it says.
import type { StateFact } from '../facts.js';
import type { ClusterNetwork } from './network.js';
import type { ClusterState } from './step.js';

export class FactMonitor {
  private readonly places: readonly number[];

  /** @param facts Their nets are all in the cluster. */
  constructor(
    private readonly network: ClusterNetwork,
    private readonly facts: readonly StateFact[],
  ) {
    this.places = facts.map(() => network.place());
  }

  /** Takes note of an edge that a net has just made in the state. False if no run of the design makes it there. */
  allows(state: ClusterState, moved: number): boolean {
    const levelOf = (net: number): number => state[this.network.net(net).at];
    return this.facts.every(({ clock, to, terms }, k) => {
      const place = this.places[k];
      if (moved === clock && levelOf(clock) === to)
        state[place] = Number(terms.every(({ net, before }) => levelOf(net) === before));
      return state[place] === 0 || terms.some(({ net, before, moves }) => moves && levelOf(net) === before);
    });
  }
}
