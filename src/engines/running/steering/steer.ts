// Runs that are steered into rare states, with any number of clocks. A plan is sought on a machine with no delays, where a
// run costs a hundredth as much, and only one that could break an obligation is run with real delays.
import { runningCone } from '../../../circuit/running-run.js';
import {
  LAST_BEAT,
  LUCKY_SHARE,
  LUCKY_SORTIES,
  NET_WORK,
  PLAN_ATTEMPTS,
  STEERING_SHARE,
  STEERING_WAIT,
} from '../limits.js';
import { netsOf, type Obligation } from '../obligations.js';
import type { RunSimulator } from '../runs/simulator.js';
import { type Labour, WAITING } from '../turns.js';
import type { Workshop } from '../workshop.js';
import { BeatSchedule } from './beats.js';
import { goalsOf } from './goals.js';
import { BeatMachine } from './machine.js';
import { Quarries, type Quarry } from './quarries.js';
import { ruleOutRaces } from './races.js';
import { Scout } from './scout.js';
import { scriptOfPlan } from './script.js';
import { MachineSlice } from './slice.js';

class Steering {
  /** The sorties since one last broke an obligation, and the work so far. */
  dry = LUCKY_SORTIES;
  spent = 0;
  private simulator: { readonly own: RunSimulator; readonly quarries: number } | undefined;

  constructor(private readonly shop: Workshop) {}

  *run(obligations: readonly Obligation[], roots: readonly Obligation[]): Labour {
    const { reduced: design, witnesses } = this.shop;
    const wanted = obligations.filter((one) => one.isWanted && !one.isSearch);
    const cone = runningCone(
      design,
      wanted.flatMap(({ requirement }) => netsOf(requirement)),
    );
    const schedule = new BeatSchedule(
      design,
      cone.nets.filter((net) => design.ports.has(net)),
    );
    yield cone.nets.length * NET_WORK;
    if (wanted.length === 0 || schedule.countsFrom >= schedule.beats.length) return;
    const machine = yield* BeatMachine.of(design, cone, schedule);
    const quarries = new Quarries(yield* goalsOf(machine, wanted), obligations, roots);
    const scout = new Scout(machine, this.shop, witnesses.random);
    for (;;) {
      const slice = new MachineSlice(machine);
      const chosen = quarries.choose(slice, witnesses.random);
      if (chosen.length === 0) return;
      const [{ record, effort }, { spent }] = [chosen[0], this];
      const sortie = yield* scout.search(
        slice,
        chosen.map(({ hope }) => hope),
      );
      if (sortie) {
        const met = new Map([...sortie.met].map(([place, beat]) => [chosen[place], beat]));
        scout.lanes.fill(sortie.plan, sortie.plan.beats);
        yield* this.runPlan(slice, scout, this.simulatorFor(quarries.open), [...met.keys()], this.spent - spent);
        yield* ruleOutRaces(slice, scout.rehearsal, scout.lanes, met);
      }
      record.work += this.spent - spent;
      effort.misses++;
      for (const broken of chosen.filter(({ obligation }) => obligation.failure)) {
        record.gain += broken.worth;
        broken.effort.misses = 0;
      }
      this.dry = quarries.open.some(({ obligation }) => obligation.failure) ? 0 : this.dry + 1;
    }
  }

  /** The cone is worked out again once it may have shrunk by much. */
  private simulatorFor(open: readonly Quarry[]): RunSimulator {
    if (!this.simulator || open.length < this.simulator.quarries / 2) {
      const own = this.shop.witnesses.simulatorFor(open.map(({ obligation }) => obligation));
      this.simulator = { own, quarries: open.length };
    }
    return this.simulator.own;
  }

  /** Runs the plan in the lanes with real delays. While a valuable goal stands, it tries other shifts of the clocks for so much work. */
  private *runPlan(
    slice: MachineSlice,
    scout: Scout,
    simulator: RunSimulator,
    met: readonly Quarry[],
    work: number,
  ): Labour {
    const { witnesses } = this.shop;
    const enough = this.spent + work;
    for (let attempt = 0; attempt < PLAN_ATTEMPTS || this.spent < enough; attempt++) {
      const script = yield* scriptOfPlan(slice, scout.rehearsal, scout.lanes, witnesses.random);
      const until = script.end + LAST_BEAT * slice.machine.schedule.near;
      yield* witnesses.attempt(simulator, { script, until, activity: () => 0 });
      if (!met.some(({ obligation, worth }) => obligation.isWanted && worth >= 1)) return;
    }
  }
}

function* paced(shop: Workshop, obligations: readonly Obligation[], roots: readonly Obligation[]): Labour {
  const { turns } = shop;
  while (turns.weight > 0 && turns.spent < STEERING_WAIT) yield WAITING;
  const steering = new Steering(shop);
  // What it does not use of its share while others work is not saved up.
  let [owed, counted] = [0, turns.spent];
  for (const work of steering.run(obligations, roots)) {
    owed += work;
    steering.spent += work;
    yield work;
    while (turns.weight > 0) {
      const share = steering.dry < LUCKY_SORTIES ? LUCKY_SHARE : (STEERING_SHARE * LUCKY_SORTIES) / steering.dry;
      [owed, counted] = [Math.max(0, owed - share * (turns.spent - counted)), turns.spent];
      if (owed < STEERING_WAIT / 10) break;
      yield WAITING;
    }
  }
}

/** @param roots Those that stand for some of the obligations. */
export function startSteering(shop: Workshop, obligations: readonly Obligation[], roots: readonly Obligation[]): void {
  shop.turns.addPaced(paced(shop, obligations, roots));
}
