// The clauses of the solver, its partial assignment, and all that follows from that by single clauses and bounds.
import { VariableOrder } from './activity.js';
import { ALWAYS, type Atom, type AtomValues, Differences } from './differences.js';

export const [FAILS, OPEN, HOLDS] = [-1, 0, 1];
/** A reason is the place of a clause, or this, or `FIRST_BOUND` minus the number of a bound. */
const DECIDED = -1;
const FIRST_BOUND = -2;

export class Propagation implements AtomValues {
  readonly times = new Differences(this);
  /** The literals of all the clauses, each clause after its length. A dropped clause has length 0. */
  protected store = new Int32Array(1 << 12);
  protected stored = 0;
  /** By atom. */
  protected values = new Int8Array(1 << 10);
  /** For each atom, the clauses to look at when it fails, each followed by another of its atoms. */
  private readonly watches: number[][] = [];
  protected readonly levels: number[] = [];
  protected readonly reasons: number[] = [];
  /** The atom of each variable that held last. */
  protected readonly phases: Atom[] = [];
  protected readonly activity = new VariableOrder();
  protected readonly trail: Atom[] = [];
  /** Three numbers for each decision: the length of the trail, and the theory's mark. */
  private readonly marks: number[] = [];
  private clausesDone = 0;
  private boundsDone = 0;
  protected level = 0;
  protected visits = 0;

  constructor() {
    this.fresh();
    this.assign(ALWAYS, DECIDED);
  }

  /** A new atom, which the solver first tries to leave false. */
  fresh(): Atom {
    const atom = 2 * this.levels.length;
    if (atom === this.values.length) {
      const values = new Int8Array(2 * atom);
      values.set(this.values);
      this.values = values;
    }
    this.watches.push([], []);
    this.levels.push(0);
    this.reasons.push(DECIDED);
    this.phases.push(atom ^ 1);
    this.activity.add();
    return atom;
  }

  holds(atom: Atom): boolean {
    return this.values[atom] === HOLDS;
  }

  isOpen(atom: Atom): boolean {
    return this.values[atom] === OPEN;
  }

  refute(atom: Atom, bound: number): void {
    this.assign(atom ^ 1, FIRST_BOUND - bound);
  }

  protected assign(atom: Atom, reason = DECIDED): void {
    this.values[atom] = HOLDS;
    this.values[atom ^ 1] = FAILS;
    this.levels[atom >> 1] = this.level;
    this.reasons[atom >> 1] = reason;
    this.trail.push(atom);
  }

  protected decide(atom: Atom): void {
    this.marks.push(this.trail.length);
    this.times.mark(this.marks);
    this.level++;
    if (this.isOpen(atom)) this.assign(atom);
  }

  protected backtrack(level: number): void {
    if (level >= this.level) return;
    const { trail, marks, values } = this;
    const length = marks[3 * level];
    this.visits += 3 * (trail.length - length);
    while (trail.length > length) {
      const atom = trail.pop() as Atom;
      values[atom] = values[atom ^ 1] = OPEN;
      this.phases[atom >> 1] = atom;
      this.activity.offer(atom >> 1);
    }
    this.times.undo(marks[3 * level + 1], marks[3 * level + 2]);
    marks.length = 3 * level;
    this.clausesDone = this.boundsDone = length;
    this.level = level;
  }

  /** Keeps a clause of two or more atoms, and watches the first two. Returns its place. */
  protected attach(clause: readonly Atom[]): number {
    if (this.stored + clause.length >= this.store.length) {
      const store = new Int32Array(2 * (this.stored + clause.length));
      store.set(this.store);
      this.store = store;
    }
    const place = this.stored;
    this.store[this.stored++] = clause.length;
    for (const atom of clause) this.store[this.stored++] = atom;
    this.watches[clause[0]].push(place, clause[1]);
    this.watches[clause[1]].push(place, clause[0]);
    return place;
  }

  /** The atoms that made this one hold; `null` for a decision. */
  protected causesOf(atom: Atom): Atom[] | null {
    const reason = this.reasons[atom >> 1];
    if (reason === DECIDED) return null;
    return reason < 0 ? this.times.explain(FIRST_BOUND - reason) : this.against(reason, atom);
  }

  private against(place: number, except: Atom): Atom[] {
    const { store } = this;
    const atoms: Atom[] = [];
    for (let at = place + store[place]; at > place; at--) if (store[at] !== except) atoms.push(store[at] ^ 1);
    return atoms;
  }

  /** Assigns all that follows. Returns atoms that hold and cannot all do so, if it finds any. */
  protected propagate(): Atom[] | null {
    const { trail } = this;
    while (this.boundsDone < trail.length) {
      const clash =
        this.clausesDone < trail.length
          ? this.visit(trail[this.clausesDone++] ^ 1)
          : this.times.assert(trail[this.boundsDone++]);
      if (clash) return clash;
    }
    return null;
  }

  private visit(failed: Atom): Atom[] | null {
    const { store, values, watches } = this;
    const list = watches[failed];
    let clash = -1;
    let kept = 0;
    this.visits += 2 + list.length;
    for (let k = 0; k < list.length; k += 2) {
      const place = list[k];
      let other = list[k + 1];
      if (values[other] !== HOLDS && clash < 0) {
        const end = place + store[place];
        if (end === place) continue;
        other = store[place + 1] ^ store[place + 2] ^ failed;
        if (values[other] !== HOLDS) {
          let at = place + 3;
          while (at <= end && values[store[at]] === FAILS) at++;
          if (at <= end) {
            store[place + 1] = other;
            store[place + 2] = store[at];
            store[at] = failed;
            watches[store[place + 2]].push(place, other);
            continue;
          }
          if (values[other] === OPEN) this.assign(other, place);
          else clash = place;
        }
      }
      list[kept++] = place;
      list[kept++] = other;
    }
    if (kept < list.length) list.length = kept;
    return clash < 0 ? null : this.against(clash, -1);
  }
}
