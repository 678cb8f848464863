// A slice of a network: what is not relevant sleeps, and then idle locations are merged.
import { someOf } from '../../base/errors.js';
import { remember } from '../../base/maps.js';
import { test } from '../../models/conditions.js';
import { conditionsOf, type Edge, edgesOf, type Model, type State } from '../../models/model.js';
import { Network } from '../../models/network.js';
import { constant, sequence, ZERO } from '../../models/terms.js';
import { Derived } from './derived.js';
import { assignment, type Cell, Effects } from './effects.js';
import { Idlers } from './idle.js';
import { Influence } from './influence.js';
import { rulesOf } from './rules.js';
import { Sleepers } from './sleep.js';
import { stagesOf } from './sojourn.js';

/** Every run of the model, less its dropped moves, is a run of the slice, and the two agree on what is watched. */
export interface Slice {
  readonly network: Network;
  /** The state of the slice that stands for a state of the model. */
  image(state: State): State;
  watched(state: State): readonly Cell[];
  /** What is gone, in words. Empty if nothing is. */
  readonly losses: readonly string[];
}

/** Of more initial states than this, only the declarations are looked at. */
const MAX_STARTS = 20_000;

/** The values that each slot can start with. */
function startsOf(network: Network): Set<number>[] {
  const { slots, processes } = network.model;
  const starts = slots.map(() => new Set<number>());
  let count = 0;
  for (const state of network.initial()) {
    for (const [slot, value] of state.entries()) starts[slot].add(value);
    if (++count < MAX_STARTS) continue;
    // A circuit gets from these to its initial states by its own edges.
    for (const [slot, { initial }] of slots.entries()) starts[slot].add(initial);
    for (const { slot, locations } of processes)
      for (const [at, { initial }] of locations.entries()) if (initial) starts[slot].add(at);
    break;
  }
  return starts;
}

/** A net of a circuit may start with a value that no edge of the slice writes. One that is never taken tells `Ranges`. */
function withStarts(model: Model, starts: readonly Set<number>[], relevant: ReadonlySet<Cell>): Model {
  const located = new Set(model.processes.map(({ slot }) => slot));
  const writes = [...relevant]
    .filter((cell) => cell in starts && !located.has(cell))
    .flatMap((slot) => [...starts[slot]].map((value) => ({ slot, value })))
    .filter(({ slot, value }) => value !== model.slots[slot].initial)
    .map(({ slot, value }) => assignment(slot, constant(value)));
  if (writes.length === 0) return model;
  const [{ locations, ...first }, ...others] = model.processes;
  const [{ edges, ...location }, ...rest] = locations;
  const never: Edge = {
    ...{ process: 0, from: 0, to: 0, guard: test(ZERO), sync: null, update: sequence(writes) },
    ...{ note: '', text: ['', ''], place: location.place },
  };
  const process = { ...first, locations: [{ ...location, edges: [...edges, never] }, ...rest] };
  return { ...model, processes: [process, ...others] };
}

function lossesOf({ effects, stages, relevant }: Influence, idlers: Idlers): string[] {
  const { model } = effects.network;
  const reached = relevant.filter((_, stage) => stages[stage].sojourn[0]?.size > 0);
  const isNever = (cell: Cell): boolean => !reached.some((cells) => cells.has(cell));
  const isAtTimes = (cell: Cell): boolean => !isNever(cell) && !reached.every((cells) => cells.has(cell));
  const processes = (those: (slot: Cell, index: number) => boolean): string[] =>
    model.processes.filter(({ slot }, index) => those(slot, index)).map(({ name }) => name);

  // A clock that nothing tests is in no zone anyway, and a variable that nothing writes has one value.
  const variables = new Set(
    edgesOf(model).flatMap((edge) => effects.writes(edge).filter((cell) => cell in model.slots)),
  );
  const tested = new Set(conditionsOf(model).flatMap((condition) => effects.reads(condition)));
  const isGone = (cell: Cell): boolean => isNever(cell) || !idlers.relevant.has(cell);
  const dropped = processes(isNever);
  const named = (those: (cell: Cell) => boolean, clocks: boolean): string[] =>
    [...model.slots.map(({ name }) => name), ...model.clocks]
      .filter((_, cell) => (cell in model.slots ? variables.has(cell) : clocks && tested.has(cell)) && those(cell))
      .filter((name) => !dropped.some((owner) => name.startsWith(`${owner}.`)));
  const lists = {
    drops: [...dropped, ...named(isGone, true)],
    'drops at times': [...processes(isAtTimes), ...named((cell) => isAtTimes(cell) && !isGone(cell), false)],
    'merges idle locations of': processes((_, index) => idlers.classes[index].some((first, at) => first !== at)),
  };
  return Object.entries(lists).flatMap(([what, names]) => (names.length > 0 ? [`${what} ${someOf(names)}`] : []));
}

/** @param asked What the question reads. */
export function cut(effects: Effects, asked: readonly Cell[], observer: number | undefined): Slice {
  const { network } = effects;
  const { processes } = network.model;
  const starts = startsOf(network);
  const located = processes.map(({ slot }) => slot);
  const places = located.map((slot) => starts[slot]);
  const stages = stagesOf(network.model, rulesOf(network), places, observer);
  const pinned = observer === undefined ? asked : [...asked, located[observer]];
  const influence = new Influence(effects, stages, pinned);
  const sleepers = new Sleepers(influence, observer);
  const everRelevant = new Set(influence.relevant.flatMap((cells) => [...cells]));
  const idlers = new Idlers(new Effects(new Network(withStarts(sleepers.model, starts, everRelevant))), pinned);

  const image = (state: State): State => idlers.image(sleepers.image(state));
  const lists = new Map<ReadonlySet<Cell>, Cell[]>();
  return {
    network: new Derived(withStarts(idlers.model, starts, idlers.relevant), network, image),
    image,
    watched(state) {
      const cells = sleepers.relevantIn(state);
      return remember(lists, cells, () =>
        [...cells].filter((cell) => idlers.relevant.has(cell) || located.includes(cell)),
      );
    },
    losses: lossesOf(influence, idlers),
  };
}
