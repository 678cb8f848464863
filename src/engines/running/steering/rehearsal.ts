// Runs 32 plans at once on a slice of the beat machine, and notes what they are the first to do.
import { remember } from '../../../base/maps.js';
import type { AigLiteral } from '../induction/aig.js';
import { LANE_WORK, SPARE_NODES, TURN_WORK } from '../limits.js';
import type { Labour } from '../turns.js';
import type { BeatMachine } from './machine.js';
import type { PlanLanes, RunPlan } from './plans.js';
import type { BeatCode, MachineSlice } from './slice.js';

export const lowestLane = (lanes: number): number => 31 - Math.clz32(lanes & -lanes);

function execute(steps: Int32Array, values: Int32Array): void {
  for (let k = 0; k < steps.length; k += 3) {
    const a = steps[k + 1];
    const b = steps[k + 2];
    values[steps[k]] = (values[a >> 1] ^ -(a & 1)) & (values[b >> 1] ^ -(b & 1));
  }
}

export class Rehearsal {
  /** Each node's value in each lane. */
  readonly values: Int32Array;
  /** For each literal, a plan that ends with the first beat in which it was true. */
  readonly milestones: (RunPlan | undefined)[];
  /** For each code, the literals that have none yet, each followed by the literal that has its value there. */
  private readonly unreached = new WeakMap<BeatCode, number[]>();
  private readonly next: Int32Array;

  constructor(private readonly machine: BeatMachine) {
    this.values = new Int32Array(machine.aig.left.length + SPARE_NODES);
    this.milestones = new Array(2 * this.values.length).fill(undefined);
    this.next = new Int32Array(machine.registers.length);
  }

  read(literal: AigLiteral): number {
    return this.values[literal >> 1] ^ -(literal & 1);
  }

  /** @param onBeat Is called when the registers have taken their values after a beat, with the lanes that met each goal. */
  *run(slice: MachineSlice, lanes: PlanLanes, onBeat?: (beat: number, met: readonly number[]) => void): Labour {
    const { values, next } = this;
    const { registers, wishes, schedule } = this.machine;
    for (const [k, { own }] of registers.entries()) values[own >> 1] = lanes.start[k];
    const ports = [...wishes.keys()].filter((port) => slice.has(wishes[port]));
    let work = 0;
    for (let beat = 0; beat < lanes.beats; beat++) {
      const code = slice.codeAt(beat);
      for (const port of ports) {
        values[wishes[port] >> 1] = schedule.mayMove[port][beat]
          ? lanes.wishes[beat * wishes.length + port]
          : values[registers[port].own >> 1];
      }
      execute(code.steps, values);
      work += LANE_WORK * (code.steps.length + code.updates.length + 20 * wishes.length) + this.note(code, lanes, beat);
      const met = code.goals.map((goal) => this.read(goal));
      const { updates } = code;
      for (let k = 0; k < updates.length; k += 2) next[k >> 1] = this.read(updates[k + 1]);
      for (let k = 0; k < updates.length; k += 2) values[updates[k]] = next[k >> 1];
      onBeat?.(beat, met);
      if (work < TURN_WORK) continue;
      yield work;
      work = 0;
    }
    yield work;
  }

  /** Keeps the plans that make a literal true for the first time, and returns the work. */
  private note(code: BeatCode, lanes: PlanLanes, beat: number): number {
    const { milestones } = this;
    const pairs = remember(this.unreached, code, () => {
      const [{ shown }, all]: [BeatCode, number[]] = [code, []];
      for (let k = 0; k < shown.length; k += 2)
        for (let sign = 0; sign < 2; sign++)
          if (!milestones[2 * shown[k] + sign] && shown[k + 1] !== sign)
            all.push(2 * shown[k] + sign, shown[k + 1] ^ sign);
      return all;
    });
    let [left, kept, work] = [0, 0, pairs.length * LANE_WORK];
    const plans: RunPlan[] = [];
    for (let k = 0; k < pairs.length; k += 2) {
      const word = this.read(pairs[k + 1]);
      if (word === 0) {
        pairs[left++] = pairs[k];
        pairs[left++] = pairs[k + 1];
      } else if (!milestones[pairs[k]]) {
        const lane = lowestLane(word & kept || word);
        if (!plans[lane]) work += lanes.start.length + beat * this.machine.wishes.length;
        plans[lane] ??= lanes.planIn(lane, beat + 1);
        kept |= 1 << lane;
        milestones[pairs[k]] = plans[lane];
      }
    }
    pairs.length = left;
    return work;
  }
}
