// A slice of a network: what is not relevant sleeps, and then idle locations are merged.
import { test } from '../../models/conditions.js';
import type { Edge, Model, State } from '../../models/model.js';
import { Network } from '../../models/network.js';
import { constant, sequence, ZERO } from '../../models/terms.js';
import { Derived } from './derived.js';
import { assignment, type Cell, Effects } from './effects.js';
import { Idlers } from './idle.js';
import { Influence } from './influence.js';
import { lossesOf } from './losses.js';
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

/** The initial states are listed, and a circuit can have billions. */
export const MAX_STARTS = 50_000;

/** The values that each slot can start with, unless there are too many initial states. */
function startsOf(network: Network): Set<number>[] | undefined {
  const starts = network.slots.map(() => new Set<number>());
  let count = 0;
  for (const state of network.initial()) {
    if (++count > MAX_STARTS) return undefined;
    for (let slot = 0; slot < state.length; slot++) starts[slot].add(state[slot]);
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

/** @param asked What the question reads. */
export function cut(effects: Effects, asked: readonly Cell[], observer: number | undefined): Slice | undefined {
  const { network } = effects;
  const { processes } = network.model;
  const starts = startsOf(network);
  if (!starts) return undefined;
  const located = processes.map(({ slot }) => slot);
  const places = located.map((slot) => starts[slot]);
  const stages = stagesOf(network.model, rulesOf(network), places, observer);
  const pinned = observer === undefined ? asked : [...asked, located[observer]];
  const influence = new Influence(effects, stages, pinned);
  const sleepers = new Sleepers(influence, observer);
  const everRelevant = new Set(influence.relevant.flatMap((cells) => [...cells]));
  const idlers = new Idlers(new Effects(new Network(withStarts(sleepers.model, starts, everRelevant))), pinned);

  const isLocation = new Set(located);
  const image = (state: State): State => idlers.image(sleepers.image(state));
  return {
    network: new Derived(withStarts(idlers.model, starts, idlers.relevant), network, image),
    image,
    watched: (state) =>
      [...sleepers.relevantIn(state)].filter((cell) => isLocation.has(cell) || idlers.mattersIn(state, cell)),
    losses: lossesOf(influence, idlers),
  };
}
