// Searches for a plan that meets many goals. From a goal it goes back through what no plan has made true yet, to a node whose
// two halves have each been true. Their plans are crossed and varied at random, or the SAT solver goes on from one of them.
import type { Random } from '../../../base/random.js';
import type { AigLiteral } from '../induction/aig.js';
import type { SolverMeans } from '../induction/reach.js';
import { COMPILE_WORK, LEAP_CHANCE, LEAP_NODES, RUN_OVERHEAD, SCOUTING_ROUNDS } from '../limits.js';
import { stimulusFor } from '../runs/stimulus.js';
import type { Labour } from '../turns.js';
import { takeLeap } from './leap.js';
import type { BeatMachine } from './machine.js';
import { PlanBreeder, PlanLanes, type RunPlan } from './plans.js';
import { lowestLane, Rehearsal } from './rehearsal.js';
import { MachineSlice } from './slice.js';
import { Trails } from './trails.js';

export interface Sortie {
  /** It ends with the beat that meets the last goal. */
  readonly plan: RunPlan;
  /** The first beat in which it meets each goal that it does, by the goal's place in the slice. */
  readonly met: ReadonlyMap<number, number>;
  /** Their worth for each beat of the plan. */
  readonly score: number;
}

/** The plan in which nothing moves but the clocks and the resets. `null` if the assumptions allow no start. */
function idlePlan({ design, cone, schedule }: BeatMachine, lanes: PlanLanes, random: Random): RunPlan | null {
  const ports = cone.nets.filter((net) => design.ports.has(net));
  const initial = stimulusFor(design, ports, { until: 0, activity: () => 0 }, random)?.initial;
  if (!initial) return null;
  for (const [port, net] of schedule.steered.entries()) {
    lanes.start[port] = initial.get(net) ?? 0;
    lanes.wishes[port] = lanes.start[port] ^ Number(design.resets.includes(net));
  }
  for (const [k, bit] of cone.bits.entries()) lanes.start[schedule.steered.length + k] = design.bits[bit].initial ?? 0;
  return lanes.planIn(0, 1);
}

export class Scout {
  readonly rehearsal: Rehearsal;
  readonly lanes: PlanLanes;
  private readonly breeder: PlanBreeder;
  private readonly trails: Trails;
  private readonly idle: RunPlan | null;

  constructor(
    private readonly machine: BeatMachine,
    private readonly means: SolverMeans,
    private readonly random: Random,
  ) {
    this.rehearsal = new Rehearsal(machine);
    this.trails = new Trails(this.rehearsal);
    this.lanes = new PlanLanes(machine);
    this.breeder = new PlanBreeder(machine, random);
    this.idle = idlePlan(machine, this.lanes, random);
  }

  /** @param worths What each of the slice's goals is worth. They are sought in their order. */
  *search(slice: MachineSlice, worths: readonly number[]): Labour<Sortie | null> {
    const { random, lanes, idle } = this;
    let best = null as Sortie | null;
    for (let round = 0; idle && round < SCOUTING_ROUNDS; round++) {
      const sought = slice.goals.find((_, place) => !best?.met.has(place));
      if (sought === undefined) break;
      const { aims, plans } = this.trails.from(slice, sought);
      // The longer plan has done the harder half.
      const parents = plans.toSorted((a, b) => b.beats - a.beats);
      if (random.chance(0.2)) parents.reverse();
      const base = best?.met.has(0) ? best.plan : undefined;
      if (base || random.chance(0.1)) parents.unshift(base ?? idle);
      const [plan = idle, other = idle] = parents;
      const aim = base || random.chance(0.3) ? sought : aims[Math.floor(aims.length * (1 - random.next() ** 2))];
      const compiled = slice.work;
      if (!random.chance(LEAP_CHANCE)) this.breeder.breed(lanes, plan, other);
      else if (!(yield* this.leap(aim ?? sought, plan, base !== undefined))) continue;
      const found: Sortie | null = yield* this.bestLane(slice, worths, best?.score ?? 0);
      best = found ?? best;
      yield (slice.work - compiled + slice.size) * COMPILE_WORK;
    }
    return best;
  }

  /** @param isWhole Whether all of the plan must stay. */
  private *leap(aim: AigLiteral, plan: RunPlan, isWhole: boolean): Labour<boolean> {
    const { random, lanes, rehearsal, machine } = this;
    const { beats, countsFrom } = machine.schedule;
    const slice = new MachineSlice(machine);
    slice.add(aim);
    const back = isWhole
      ? 0
      : random.chance(0.3)
        ? plan.beats
        : Math.floor(2 ** (random.next() * Math.log2(2 * plan.beats)));
    const from = Math.max(countsFrom, plan.beats - back);
    const { groups } = this.breeder;
    const open = new Set(random.chance(0.3) ? groups.flat() : random.pick(groups));
    lanes.fill(plan, beats.length);
    lanes.beats = from;
    yield* rehearsal.run(slice, lanes);
    lanes.beats = beats.length;
    const isFound = yield* takeLeap(
      { slice, lanes, from, values: rehearsal.values, open, nodes: random.pick(LEAP_NODES) },
      this.means,
    );
    yield slice.work * COMPILE_WORK;
    return isFound;
  }

  /** Runs the lanes, and gives the best start of any, if that beats a score. */
  private *bestLane(slice: MachineSlice, worths: readonly number[], least: number): Labour<Sortie | null> {
    const seen = new Int32Array(worths.length);
    const sums = new Float64Array(32);
    const firsts: [goal: number, lanes: number, beat: number][] = [];
    let [score, lane, last] = [least, -1, 0];
    yield* this.rehearsal.run(slice, this.lanes, (beat, met) => {
      for (let goal = 0; goal < met.length; goal++) {
        const fresh = met[goal] & ~seen[goal];
        if (fresh === 0) continue;
        seen[goal] |= fresh;
        firsts.push([goal, fresh, beat]);
        for (let left = fresh; left !== 0; left &= left - 1) {
          const one = lowestLane(left);
          sums[one] += worths[goal];
          const own = sums[one] / (beat + RUN_OVERHEAD);
          if (own > score) [score, lane, last] = [own, one, beat];
        }
      }
    });
    if (lane < 0) return null;
    const met = new Map(
      firsts.flatMap(([goal, lanes, beat]) => ((lanes >>> lane) & 1 && beat <= last ? [[goal, beat]] : [])),
    );
    return { plan: this.lanes.planIn(lane, last + 1), met, score };
  }
}
