// From a run of the accelerated model to a run of the model. The run is given its times, each stay in a parking place
// becomes the fewest rounds that can fill it, and their moves are sorted in among the others by time.
import type { Condition, Edge, State } from '../../models/model.js';
import type { Network } from '../../models/network.js';
import type { Move } from '../../models/system.js';
import type { Answer, Path } from '../engine.js';
import { insist } from '../machine.js';
import { replay } from '../replay.js';
import { schedule } from '../schedule.js';
import { liftedPath, MAX_MOVES } from './derived.js';
import type { Parking } from './parking.js';
import type { Cycle } from './polling.js';
import { roundsFor, timesOf } from './window.js';

/** The moves by which a process parks and leaves, as indices into the path. */
interface Stay {
  readonly cycle: Cycle;
  readonly first: number;
  readonly last: number;
  readonly rounds: number;
}

interface Event {
  readonly time: bigint;
  /** Among the events of one time. */
  readonly rank: number;
  readonly edges: readonly Edge[];
  readonly guard?: Move['guard'];
}

function staysOf(parking: Parking, moves: readonly Move[], times: readonly number[], scale: number): Stay[] {
  const since = new Map<number, number>();
  return moves.flatMap(({ edges }, last) =>
    edges.flatMap(({ process, from }): Stay[] => {
      const [cycle, first = 0] = [parking.cycleAt(process, from), since.get(process)];
      since.set(process, last);
      return cycle ? [{ cycle, first, last, rounds: roundsFor(cycle.window, times[last] - times[first], scale) }] : [];
    }),
  );
}

const isCopyOf = (a: Edge, b: Edge): boolean =>
  a.from === b.from &&
  a.to === b.to &&
  a.guard === b.guard &&
  a.update === b.update &&
  a.text === b.text &&
  a.sync === b.sync;

/** The network's own moves for some events. */
function movesOf(network: Network, initial: State, events: readonly Event[]): Move[] {
  const state = initial.slice();
  return events.map(({ edges, guard }) => {
    const isIt = (move: Move): boolean =>
      move.edges.length === edges.length &&
      move.edges.every((edge, k) => edge.process === edges[k].process && isCopyOf(edge, edges[k]));
    const move = network.moves(state).find(isIt);
    insist(move !== undefined, 'a round of an accelerated cycle is not allowed');
    network.apply(state, move, state);
    return { edges: move.edges, guard: guard ?? move.guard };
  });
}

/** @param path A path of `fast`, which is `network` accelerated, that ends with no process parked. */
export function unrolled(parking: Parking, fast: Network, path: Path, network: Network, goal: Condition): Answer {
  const timing = schedule(path);
  const steps = replay(fast, path, timing, { kind: 'reach', goal }).slice(1);
  const times = steps.map(({ time }) => time);
  const stays = staysOf(parking, path.moves, times, timing.scale);
  const filled = stays.reduce((sum, { cycle, rounds }) => sum + rounds * cycle.edges.length, 0);
  if (filled > MAX_MOVES) return { unshown: path.moves.length - stays.length + filled };

  // Each strict bound in a stay takes one step, and all of them together must stay below a step of the schedule.
  const finer = BigInt(2 * filled + 2);
  const timeOf = (index: number): bigint => BigInt(times[index]) * finer;
  const exits = new Set(stays.map(({ last }) => last));
  const made = path.moves.flatMap(({ edges, guard }, rank): Event[] =>
    exits.has(rank) ? [] : [{ time: timeOf(rank), rank, edges: edges.map((edge) => parking.originOf(edge)), guard }],
  );
  const polled = stays.flatMap(({ cycle: { legs, edges }, first, last, rounds }) =>
    timesOf(legs, rounds, timeOf(last) - timeOf(first), finer * BigInt(timing.scale)).map((offset, k): Event => {
      // No process is committed when one leaves its parking place, or when time is about to pass.
      const time = timeOf(first) + offset;
      return { time, rank: time === timeOf(last) ? last : path.moves.length, edges: [edges[k % edges.length]] };
    }),
  );
  const events = [...made, ...polled].sort((a, b) => Number(a.time - b.time) || a.rank - b.rank);
  const initial = path.initial.slice(0, network.slots.length);
  return { path: liftedPath(network, initial, movesOf(network, initial, events), goal) };
}
