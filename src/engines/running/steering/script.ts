// A plan as a script for the ports, with real times. Each time base is shifted a little, which decides the races of its beats.
import type { Bit } from '../../../base/expression.js';
import type { Random } from '../../../base/random.js';
import type { SignalEdge } from '../../../circuit/run.js';
import { motionOf } from '../../../compile/port-automaton.js';
import { type PartialRun, within } from '../runs/stimulus.js';
import type { Labour } from '../turns.js';
import { SETTLING_BEATS, windowIn } from './beats.js';
import type { PlanLanes } from './plans.js';
import type { Rehearsal } from './rehearsal.js';
import type { MachineSlice } from './slice.js';

/** What the plan in lane 0 comes to. Ports outside the slice keep still. */
export function* scriptOfPlan(
  slice: MachineSlice,
  rehearsal: Rehearsal,
  lanes: PlanLanes,
  random: Random,
): Labour<PartialRun> {
  const { design, cone, registers, schedule } = slice.machine;
  const { beats, near, steered, firstSteps } = schedule;
  const reach = near * random.pick([2, 1, 0.4]);
  const shifts = design.bases.map(() => Math.round(reach * (random.next() - 0.5)));
  const [initial, stored, values] = [new Map<number, Bit>(), new Map<number, Bit>(), new Map<number, Bit>()];
  const edges: SignalEdge[] = [];
  const registerAt = (place: number): Bit => (rehearsal.read(registers[place].own) & 1) as Bit;
  const timeOf = (at: number, net: number, to: Bit): number => {
    const motion = motionOf(design.ports.get(net));
    const [edge, window] = (motion?.kind === 'timed' && windowIn(beats[at], motion)) || [];
    if (edge && window) return edge.time + shifts[edge.base] + within(random, window.delay[to]);
    // A free port keeps clear of the clocks, but for the last beat, in which it may have to race them.
    return beats[at].time + (at === lanes.beats - 1 ? random.below(near + 1) : near);
  };
  yield* rehearsal.run(slice, lanes, (at) => {
    const now = new Map([...beats[at].levels, ...steered.map((net, port) => [net, registerAt(port)] as const)]);
    for (const { net, to, time, base } of beats[at].edges) edges.push({ net, to, time: time + shifts[base] });
    for (const [net, to] of now) {
      if (at < SETTLING_BEATS) initial.set(net, to);
      else if (to !== values.get(net) && design.ports.get(net)?.kind !== 'clock')
        edges.push({ net, to, time: timeOf(at, net, to) });
      values.set(net, to);
    }
    if (at < SETTLING_BEATS)
      for (const [k, bit] of cone.bits.entries()) stored.set(bit, registerAt(steered.length + k));
  });
  // The clocks go on from their last edges, so the script must not end later than those.
  const end = beats[lanes.beats - 1].time - near;
  return {
    nets: new Set(initial.keys()),
    firstSteps,
    initial,
    stored,
    edges: edges.sort((a, b) => a.time - b.time),
    end,
  };
}
