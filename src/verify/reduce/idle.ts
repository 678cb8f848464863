// Within a process that is relevant, the work that nobody sees. A station of FDDI potters about until the token comes,
// and answers it alike from wherever it is. The paper lets it sleep and wakes it, which needs an observer that follows
// the token; here its idle locations become one, whatever the observer does.
//
// Locations that lone edges connect start as one class. An edge is inert if it is lone, stays in its class and writes
// nothing relevant. A class is split until its locations have the same other edges, and the same deadline; what those
// read is relevant. This is the refinement for branching bisimulation, with two changes for time: a location has the
// edges of the next only if no guard stands between them, and a deadline that an inert edge can meet is none.
import { remember } from '../../base/maps.js';
import type { StateCell } from '../../models/cells.js';
import { TRUE } from '../../models/conditions.js';
import { type Edge, type Location, leavesOf, type Model, type Process, type State } from '../../models/model.js';
import { knownValue } from '../../models/terms.js';
import { type Effects, isTrue, type StateCells, touches } from './effects.js';

type IdleDeadline = Pick<Location, 'invariant' | 'urgency'>;

/** For each location, the first of those that lone edges connect it with. */
function connected({ locations }: Process): number[] {
  const firsts = [...locations.keys()];
  const find = (start: number): number => {
    let at = start;
    while (firsts[at] !== at) at = firsts[at] = firsts[firsts[at]];
    return at;
  };
  for (const { from, to, sync } of locations.flatMap(({ edges }) => edges)) {
    const [a, b] = [find(from), find(to)];
    if (!sync) firsts[Math.max(a, b)] = Math.min(a, b);
  }
  return firsts.map((_, at) => find(at));
}

export class Idlers {
  readonly model: Model;
  /** Somewhere, at least. */
  readonly relevant: Set<StateCell>;
  /** For each location of each process, the first of its class. */
  readonly classes: number[][];
  /** The process of each cell that only one uses. Such a cell is relevant only at the locations where it is `live`. */
  private readonly owners = new Map<StateCell, number>();
  private readonly live: Set<StateCell>[][];
  private readonly guardKeys = new Map<Edge, string>();

  /** @param asked What must be kept as it is. No other location is read by a condition. */
  constructor(
    private readonly effects: Effects,
    asked: readonly StateCell[],
  ) {
    const { model } = effects.network;
    this.relevant = new Set(asked);
    this.classes = model.processes.map((one) =>
      asked.includes(one.slot) ? [...one.locations.keys()] : connected(one),
    );
    this.live = model.processes.map(({ locations }) => locations.map(() => new Set()));
    const located = new Set(effects.network.locationSlots);
    for (const [cell, [process, ...others]] of effects.users())
      if (others.length === 0 && !this.relevant.has(cell) && !located.has(cell)) this.owners.set(cell, process);
    do while (model.processes.filter((process, index) => this.spread(process, index)).length > 0);
    while (model.processes.filter((process, index) => this.split(process, index)).length > 0);
    const starts = this.image(Int32Array.from(model.slots, ({ initial }) => initial));
    this.model = {
      ...model,
      slots: model.slots.map((slot, index) => ({ ...slot, initial: starts[index] })),
      processes: model.processes.map((process, index) => this.merged(process, this.classes[index])),
    };
  }

  /** The state that stands for one of the model before merging. */
  image(state: State): State {
    const { slots, processes } = this.effects.network.model;
    const image = state.map((value, slot) => (this.relevant.has(slot) ? value : slots[slot].initial));
    for (const [index, { slot }] of processes.entries()) image[slot] = this.classes[index][state[slot]];
    return image;
  }

  mattersIn(state: State, cell: StateCell): boolean {
    const owner = this.owners.get(cell);
    if (owner === undefined) return this.relevant.has(cell);
    return this.live[owner][state[this.effects.network.model.processes[owner].slot]].has(cell);
  }

  /** What is relevant before an edge or after it. */
  private around({ process, from, to }: Edge): StateCells {
    const { owners, relevant } = this;
    const live = this.live[process];
    return { has: (cell) => (owners.has(cell) ? live[from].has(cell) || live[to].has(cell) : relevant.has(cell)) };
  }

  private isInert(edge: Edge): boolean {
    const classes = this.classes[edge.process];
    return (
      !edge.sync && classes[edge.from] === classes[edge.to] && !touches(this.effects.writes(edge), this.around(edge))
    );
  }

  /** Whether an edge gets its process past a deadline unseen, whatever the relevant part of the model does. */
  private isEscape(edge: Edge): boolean {
    const { effects } = this;
    const { locations } = effects.network.model.processes[edge.process];
    const { invariant, urgency } = locations[edge.from];
    const comes = leavesOf(edge.guard).every(
      (leaf) => (leaf.kind === 'clock' && knownValue(leaf.x) === 0) || !touches(effects.reads(leaf), this.around(edge)),
    );
    const relieves = (): boolean =>
      urgency !== locations[edge.to].urgency ||
      (urgency !== 'none' && edge.from !== edge.to) ||
      effects.keyOf(invariant) !== effects.keyOf(locations[edge.to].invariant) ||
      touches(effects.writes(edge), new Set(effects.reads(invariant)));
    return this.isInert(edge) && comes && relieves();
  }

  private deadlineOf({ invariant, urgency, edges }: Location): IdleDeadline {
    // A committed location also lets its moves go ahead of other committed ones.
    const isExcused = urgency !== 'committed' || edges.every((edge) => this.isInert(edge));
    const escapes = isExcused && edges.some((edge) => this.isEscape(edge));
    return escapes ? { invariant: TRUE, urgency: 'none' } : { invariant, urgency };
  }

  private keyOf(edge: Edge): string {
    const { effects } = this;
    const guard = remember(this.guardKeys, edge, () => effects.keyOf(edge.guard));
    const [channel, update] = [edge.sync && knownValue(edge.sync.channel), effects.updateOf(edge, this.around(edge))];
    return `${channel} ${this.classes[edge.process][edge.to]} ${guard} ${effects.keyOf(update)}`;
  }

  /** An edge that takes part whenever it can, or that stops time, shows where its process is: none can borrow it. */
  private exitsOf(start: number, { locations }: Process, keys: Map<Edge, string>): string[] {
    const [exits, near] = [new Set<string>(), new Set([start])];
    for (const at of near) {
      for (const edge of locations[at].edges) {
        if (this.isInert(edge)) near.add(isTrue(edge.guard) ? edge.to : at);
        else if (at === start || !(edge.sync?.weak || edge.sync?.urgent))
          exits.add(remember(keys, edge, () => this.keyOf(edge)));
      }
    }
    return [...exits].sort();
  }

  /** Makes relevant what the edges that are not inert read. True if any of that is new. */
  private spread({ locations }: Process, index: number): boolean {
    const { effects, relevant, owners } = this;
    const live = this.live[index];
    const total = (): number => live.reduce((sum, { size }) => sum + size, relevant.size);
    const before = total();
    for (let at = locations.length - 1; at >= 0; at--) {
      const cells = [...effects.reads(this.deadlineOf(locations[at]).invariant)];
      for (const edge of locations[at].edges) {
        const determined = effects.statements(edge).map(({ surely }) => surely);
        cells.push(...[...live[edge.to]].filter((cell) => !determined.includes(cell)));
        if (this.isInert(edge)) continue;
        cells.push(
          ...effects.reads(edge.guard),
          ...effects.writing(edge, this.around(edge)).flatMap(({ reads }) => reads),
        );
      }
      for (const cell of cells) relevant.add(cell);
      for (const cell of cells) if (owners.has(cell)) live[at].add(cell);
    }
    return total() > before;
  }

  /** True if a class was split. */
  private split(process: Process, index: number): boolean {
    const [old, keys, firsts] = [this.classes[index], new Map<Edge, string>(), new Map<string, number>()];
    const shared = new Set(old.filter((first, at) => first !== at));
    this.classes[index] = old.map((first, at) => {
      if (!shared.has(first)) return first;
      const { invariant, urgency } = this.deadlineOf(process.locations[at]);
      const own = [first, urgency, this.effects.keyOf(invariant), [...this.live[index][at]].sort()];
      return remember(firsts, [...own, ...this.exitsOf(at, process, keys)].join('\n'), () => at);
    });
    return firsts.size > shared.size;
  }

  private merged(process: Process, classes: readonly number[]): Process {
    const exits = classes.map(() => new Map<string, Edge>());
    for (const edge of process.locations.flatMap(({ edges }) => edges)) {
      const [from, to, update] = [classes[edge.from], classes[edge.to], this.effects.updateOf(edge, this.around(edge))];
      if (!this.isInert(edge)) exits[from].set(this.keyOf(edge), { ...edge, from, to, update });
    }
    const starts = new Set(classes.filter((_, at) => process.locations[at].initial));
    const locations = process.locations.map(
      (location, at): Location => ({
        ...location,
        ...(classes[at] === at ? this.deadlineOf(location) : { invariant: TRUE, urgency: 'none' }),
        initial: starts.has(at),
        edges: [...exits[at].values()],
      }),
    );
    return { ...process, locations };
  }
}
