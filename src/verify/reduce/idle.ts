// Within a process that is relevant, the work that nobody sees. A station of FDDI potters about until the token comes,
// and answers it alike from wherever it is. The paper lets it sleep and wakes it, which needs an observer that follows
// the token; here its idle locations become one, whatever the observer does.
//
// Locations that lone edges connect start as one class. An edge is inert if it is lone, stays in its class and writes
// nothing relevant. A class is split until its locations have the same other edges, and the same deadline; what those
// read is relevant. This is the refinement for branching bisimulation, with two changes for time: a location has the
// edges of the next only if no guard stands between them, and a deadline that an inert edge can meet is none.
import { append, remember } from '../../base/maps.js';
import { TRUE } from '../../models/conditions.js';
import { type Edge, type Location, leavesOf, type Model, type Process, type State } from '../../models/model.js';
import { knownValue } from '../../models/terms.js';
import { type Cell, type Effects, isTrue, touches } from './effects.js';

type Deadline = Pick<Location, 'invariant' | 'urgency'>;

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
  readonly relevant: Set<Cell>;
  /** For each location of each process, the first of its class. */
  readonly classes: number[][];
  private readonly guardKeys = new Map<Edge, string>();

  /** @param asked What must be kept as it is. No other location is read by a condition. */
  constructor(
    private readonly effects: Effects,
    asked: readonly Cell[],
  ) {
    const { model } = effects.network;
    this.relevant = new Set(asked);
    this.classes = model.processes.map((one) =>
      asked.includes(one.slot) ? [...one.locations.keys()] : connected(one),
    );
    const total = (): number => this.classes.reduce((sum, own) => sum + new Set(own).size, this.relevant.size);
    for (let before = -1; before < total(); ) {
      before = total();
      for (const [index, process] of model.processes.entries()) this.refine(process, index);
    }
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

  private isInert(edge: Edge): boolean {
    const classes = this.classes[edge.process];
    return !edge.sync && classes[edge.from] === classes[edge.to] && !touches(this.effects.writes(edge), this.relevant);
  }

  /** Whether an edge gets its process past a deadline unseen, whatever the relevant part of the model does. */
  private isEscape(edge: Edge): boolean {
    const { effects } = this;
    const { locations } = effects.network.model.processes[edge.process];
    const { invariant, urgency } = locations[edge.from];
    const comes = leavesOf(edge.guard).every(
      (leaf) => (leaf.kind === 'clock' && knownValue(leaf.x) === 0) || !touches(effects.reads(leaf), this.relevant),
    );
    const relieves = (): boolean =>
      urgency !== locations[edge.to].urgency ||
      (urgency !== 'none' && edge.from !== edge.to) ||
      effects.keyOf(invariant) !== effects.keyOf(locations[edge.to].invariant) ||
      touches(effects.writes(edge), new Set(effects.reads(invariant)));
    return this.isInert(edge) && comes && relieves();
  }

  private deadlineOf({ invariant, urgency, edges }: Location): Deadline {
    // A committed location also lets its moves go ahead of other committed ones.
    const isExcused = urgency !== 'committed' || edges.every((edge) => this.isInert(edge));
    const escapes = isExcused && edges.some((edge) => this.isEscape(edge));
    return escapes ? { invariant: TRUE, urgency: 'none' } : { invariant, urgency };
  }

  private keyOf(edge: Edge): string {
    const { effects } = this;
    const guard = remember(this.guardKeys, edge, () => effects.keyOf(edge.guard));
    const [channel, update] = [edge.sync && knownValue(edge.sync.channel), effects.updateOf(edge, this.relevant)];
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

  private refine(process: Process, index: number): void {
    const { effects, relevant } = this;
    const [members, keys] = [new Map<number, number[]>(), new Map<Edge, string>()];
    for (const [at, first] of this.classes[index].entries()) append(members, first, at);
    const firsts = new Map<string, number>();
    this.classes[index] = this.classes[index].map((first, at) => {
      if (members.get(first)?.length === 1) return first;
      const { invariant, urgency } = this.deadlineOf(process.locations[at]);
      const signature = [first, urgency, effects.keyOf(invariant), ...this.exitsOf(at, process, keys)].join('\n');
      return remember(firsts, signature, () => at);
    });
    for (const location of process.locations) {
      const seen = location.edges.filter((edge) => !this.isInert(edge));
      const conditions = [this.deadlineOf(location).invariant, ...seen.map(({ guard }) => guard)];
      for (const cell of conditions.flatMap((condition) => effects.reads(condition))) relevant.add(cell);
      for (const cell of seen.flatMap((edge) => effects.writing(edge, relevant)).flatMap(({ reads }) => reads))
        relevant.add(cell);
    }
  }

  private merged(process: Process, classes: readonly number[]): Process {
    const exits = classes.map(() => new Map<string, Edge>());
    for (const edge of process.locations.flatMap(({ edges }) => edges)) {
      const [from, to, update] = [classes[edge.from], classes[edge.to], this.effects.updateOf(edge, this.relevant)];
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
