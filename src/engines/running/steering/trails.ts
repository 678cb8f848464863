// Finds the shortest way back from a goal to what some plan has done. Its length counts the literals on it that have never
// been true, and those that were sought in vain count more each time, so the next way is another.
import { type AigLiteral, complement } from '../induction/aig.js';
import { TRAIL_PASSES } from '../limits.js';
import type { RunPlan } from './plans.js';
import type { Rehearsal } from './rehearsal.js';
import type { MachineSlice } from './slice.js';

export interface GoalTrail {
  /** The goal, and literals that have never been true and would each help the one before. */
  readonly aims: readonly AigLiteral[];
  /** The plans that have come nearest to the last. */
  readonly plans: readonly RunPlan[];
}

export class Trails {
  private readonly lengths: Float32Array;
  private readonly tolls: Float32Array;

  constructor(private readonly rehearsal: Rehearsal) {
    this.lengths = new Float32Array(rehearsal.milestones.length);
    this.tolls = new Float32Array(rehearsal.milestones.length).fill(1);
  }

  from(slice: MachineSlice, goal: AigLiteral): GoalTrail {
    const { aig, nextOf } = slice.machine;
    const { milestones } = this.rehearsal;
    const { lengths } = this;
    this.measure(slice);
    const aims = [goal];
    for (let literal = goal; !milestones[literal]; aims.push(literal)) {
      const node = literal >> 1;
      const next = nextOf.get(node);
      const operands = aig.left[node] >= 0 ? [aig.left[node], aig.right[node]] : next === undefined ? [] : [next];
      // All operands must be true, or one of them false.
      const helpers = (literal & 1 ? operands.map(complement) : operands).sort((a, b) => lengths[a] - lengths[b]);
      const open = helpers.filter((one) => !milestones[one] && !aims.includes(one));
      if (open.length === 0) {
        this.tolls[literal] *= 2;
        return { aims, plans: helpers.flatMap((one) => milestones[one] ?? []) };
      }
      [literal] = open;
    }
    return { aims, plans: [milestones[goal] ?? []].flat() };
  }

  private measure({ sorted, machine }: MachineSlice): void {
    const { left, right } = machine.aig;
    const { milestones } = this.rehearsal;
    const { lengths, tolls } = this;
    const set = (literal: AigLiteral, before: number): void => {
      lengths[literal] = milestones[literal] ? 0 : before + tolls[literal];
    };
    const leaves = sorted.filter((node) => left[node] < 0);
    for (let pass = 0; pass < TRAIL_PASSES; pass++) {
      for (const node of leaves) {
        const next = machine.nextOf.get(node);
        for (let sign = 0; sign < 2; sign++)
          set(2 * node + sign, next === undefined ? 0 : pass === 0 ? sorted.length : lengths[next ^ sign]);
      }
      for (const node of sorted) {
        if (left[node] < 0) continue;
        set(2 * node, lengths[left[node]] + lengths[right[node]]);
        set(2 * node + 1, Math.min(lengths[left[node] ^ 1], lengths[right[node] ^ 1]));
      }
    }
  }
}
