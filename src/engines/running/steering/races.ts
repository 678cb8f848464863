// A goal says that delays could make a beat break an obligation. Where real delays have not, the next plan must race otherwise.
import { coneOf } from '../../../circuit/graph.js';
import { definite } from '../cycles/signals.js';
import { type AigLiteral, complement } from '../induction/aig.js';
import { WHOLE_RACE } from '../limits.js';
import { netsOf } from '../obligations.js';
import { sourcesBehind } from '../runs/suspects.js';
import type { Labour } from '../turns.js';
import type { BeatMachine } from './machine.js';
import type { PlanLanes } from './plans.js';
import type { Quarry } from './quarries.js';
import type { Rehearsal } from './rehearsal.js';
import type { MachineSlice } from './slice.js';

/** A literal that is true where the ports and cells in front of the nets have the values before and after that `read` gives. */
function sameRace(
  { aig, design, before, after }: BeatMachine,
  nets: readonly number[],
  read: (net: number) => readonly [before: number, after: number],
): AigLiteral {
  const all = nets.length === 1 ? sourcesBehind(design, nets[0]) : undefined;
  const nearest = (): number[] =>
    [...coneOf(design.circuit, nets)].filter((net) => design.circuit.drivers[net].kind !== 'gate');
  const sources = all && all.length <= WHOLE_RACE ? all : nearest();
  const telling = sources.filter((net) => sources.length <= WHOLE_RACE || read(net)[0] !== read(net)[1]);
  return aig.and(...telling.flatMap((net) => [before, after].map((values, k) => definite(values[net])[read(net)[k]])));
}

/** Takes the races of the plan in the lanes out of the goals that it met in vain, each in the beat given. */
export function* ruleOutRaces(
  slice: MachineSlice,
  rehearsal: Rehearsal,
  lanes: PlanLanes,
  met: ReadonlyMap<Quarry, number>,
): Labour {
  const { machine } = slice;
  const { aig, before, levels, registers, schedule } = machine;
  const states: Map<AigLiteral, number>[] = [];
  const beats = new Set([...met.values()].flatMap((beat) => [beat - 1, beat]));
  yield* rehearsal.run(slice, lanes, (beat) => {
    if (beats.has(beat)) states[beat] = new Map(registers.map(({ own }) => [own, rehearsal.read(own) & 1]));
  });
  const levelOf = (net: number, beat: number): number =>
    levels.has(net)
      ? (schedule.beats[beat].levels.get(net) as number)
      : (states[beat].get(before[net] & ~1) ?? 0) ^ (before[net] & 1);
  for (const [quarry, beat] of met) {
    const { isWanted, requirement } = quarry.obligation;
    const hasRoom = aig.left.length + 2 * (registers.length + levels.size + 1) < rehearsal.values.length;
    if (!isWanted || !hasRoom) continue;
    const same = sameRace(machine, netsOf(requirement), (net) => [levelOf(net, beat - 1), levelOf(net, beat)]);
    quarry.narrowTo(aig.and(quarry.goal, complement(same)));
  }
}
