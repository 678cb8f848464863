// Plans of runs, and the making of 32 new ones at a time from old ones. Each of the 32 is a lane: one bit of every word.
import type { Random } from '../../../base/random.js';
import { coneOf } from '../../../circuit/graph.js';
import { reachedFrom } from '../design/triggers.js';
import { SCRAMBLE_CHANCE } from '../limits.js';
import { SETTLING_BEATS } from './beats.js';
import type { BeatMachine } from './machine.js';

/** What a run starts with, and what it wishes its steered ports to be in each beat. */
export interface RunPlan {
  /** For each register of the machine. */
  readonly start: Uint8Array;
  readonly beats: number;
  /** One bit for each beat and port. */
  readonly wishes: Uint8Array;
}

export class PlanLanes {
  readonly start: Int32Array;
  readonly wishes: Int32Array;
  beats = 0;
  private readonly ports: number;

  constructor({ registers, wishes, schedule }: BeatMachine) {
    this.ports = wishes.length;
    this.start = new Int32Array(registers.length);
    this.wishes = new Int32Array(schedule.beats.length * wishes.length);
  }

  /** Puts a plan in every lane. After its end the ports hold. */
  fill(plan: RunPlan, beats: number): void {
    this.beats = beats;
    for (let k = 0; k < plan.start.length; k++) this.start[k] = -plan.start[k];
    for (let port = 0; port < this.ports; port++) this.copy(port, plan, 0, 0, -1);
  }

  /** From a beat on, these lanes of a port do what it does in the plan, `later` beats later. */
  copy(port: number, plan: RunPlan, from: number, later: number, lanes: number): void {
    const { wishes, ports } = this;
    for (let beat = from; beat < this.beats; beat++) {
      const at = Math.max(0, Math.min(beat - later, plan.beats - 1)) * ports + port;
      const word = -((plan.wishes[at >> 3] >> (at & 7)) & 1);
      wishes[beat * ports + port] = (wishes[beat * ports + port] & ~lanes) | (word & lanes);
    }
  }

  planIn(lane: number, beats: number): RunPlan {
    const wishes = new Uint8Array(Math.ceil((beats * this.ports) / 8));
    for (let at = 0; at < beats * this.ports; at++) wishes[at >> 3] |= ((this.wishes[at] >>> lane) & 1) << (at & 7);
    return { start: Uint8Array.from(this.start, (word) => (word >>> lane) & 1), beats, wishes };
  }
}

/** The steered ports, by the clocks whose cells read them. Ports that belong together are varied together. */
function portGroups({ design, cone, schedule }: BeatMachine): number[][] {
  const readBy = [...schedule.firstSteps.keys()].map((index) => {
    const reached = reachedFrom(design, design.bases[index].nets);
    const bits = cone.bits.map((bit) => design.bits[bit]);
    const clocked = bits.filter(({ clock, inputs }) => clock && reached.has(inputs[clock.pin].net));
    return new Set(
      coneOf(
        design.circuit,
        clocked.flatMap(({ inputs }) => inputs.map(({ net }) => net)),
      ),
    );
  });
  const keys = schedule.steered.map((net) =>
    design.resets.includes(net) ? 'reset' : `${readBy.map((nets) => nets.has(net))}`,
  );
  return [...new Set(keys)].map((key) => keys.flatMap((own, port) => (own === key ? [port] : [])));
}

export class PlanBreeder {
  readonly groups: readonly number[][];

  constructor(
    private readonly machine: BeatMachine,
    private readonly random: Random,
  ) {
    this.groups = machine.wishes.length > 0 ? portGroups(machine) : [[]];
  }

  /** A word in which each lane is set with a chance of one in 2 to the power of `rarity`. */
  private word(rarity: number): number {
    let word = -1;
    for (let k = 0; k < rarity; k++) word &= this.random.next() * 2 ** 32;
    return word;
  }

  /** Fills the lanes with variants of a plan. A group of ports may keep to it, follow the other plan, or be disturbed. */
  breed(lanes: PlanLanes, plan: RunPlan, other: RunPlan): void {
    const { random, groups } = this;
    const { design, cone, schedule } = this.machine;
    const { beats, countsFrom, steered } = schedule;
    if (random.chance(SCRAMBLE_CHANCE)) {
      this.scramble(lanes, random.pick([plan, other]));
      return;
    }
    const more = Math.ceil(beats.length ** random.next());
    const length = Math.min(beats.length, Math.max(plan.beats, countsFrom, other.beats) + more);
    lanes.fill(plan, length);
    // Another port's past would change what the plan has reached, so most changes begin near its end.
    const chosen = random.pick(groups);
    for (const group of groups.filter((one) => one === chosen || random.chance(0.3))) {
      const from = random.chance(0.3) ? 0 : Math.floor(plan.beats * (1 - random.next() ** 3));
      const isCrossed = random.chance(0.5);
      if (isCrossed) {
        const later = random.chance(0.5) ? 0 : plan.beats - other.beats + random.below(9) - 4;
        const taking = this.word(random.below(2));
        for (const port of group) lanes.copy(port, other, 0, later, taking);
      }
      const isReset = design.resets.includes(steered[group[0]]);
      if (random.chance(isReset ? 0.2 : isCrossed ? 0.4 : 1)) this.disturb(lanes, group, from);
    }
    if (!random.chance(0.1)) return;
    const rarity = 1 + random.below(4);
    for (const [k, bit] of cone.bits.entries())
      if (design.bits[bit].initial === null) lanes.start[steered.length + k] ^= this.word(rarity);
  }

  /** One group of ports is random from the start to the very end, which is how a serial bus gets a whole command. */
  private scramble(lanes: PlanLanes, plan: RunPlan): void {
    const { beats, mayMove, steered } = this.machine.schedule;
    const ports = this.random.pick(this.groups);
    lanes.fill(plan, beats.length);
    for (const port of ports) {
      for (let beat = 0; beat < beats.length; beat++)
        if (mayMove[port][beat]) lanes.wishes[beat * steered.length + port] = this.word(1);
    }
  }

  /** Inverts some lanes of the ports over a stretch of beats. Which lanes those are changes now and then. */
  private disturb(lanes: PlanLanes, ports: readonly number[], from: number): void {
    const { random } = this;
    const { mayMove, steered } = this.machine.schedule;
    const until = random.chance(0.6) ? lanes.beats : from + Math.ceil((lanes.beats - from) * random.next() ** 2);
    const rarity = 1 + (random.chance(0.5) ? 0 : random.below(Math.ceil(Math.log2(ports.length + 1))));
    const unrest = random.pick([0, 0.05, 0.3, 1]);
    for (const port of ports) {
      let flips = this.word(rarity);
      for (let beat = from < SETTLING_BEATS ? 0 : from; beat < until; beat++) {
        if (mayMove[port][beat] && random.chance(unrest)) flips = this.word(rarity);
        lanes.wishes[beat * steered.length + port] ^= flips;
      }
    }
  }
}
