// The solver's theory: bounds on differences of times, each in force while its literal holds. The earliest and the
// latest value of every time are kept, so both are solutions, and each change remembers the change that led to it.

/** Twice a variable's number, plus 1 for its complement. */
export type Atom = number;

export const ALWAYS: Atom = 0;
export const NEVER: Atom = 1;
/** The time that is 0. */
export const ZERO = 0;

const NO_CHANGE = -1;

/** What the theory needs of the solver. */
export interface AtomValues {
  isOpen(atom: Atom): boolean;
  /** The atom cannot hold; `explain` says why. */
  refute(atom: Atom, bound: number): void;
}

/**
 * Time `t` has two ends: `2t` holds its latest value and `2t + 1` minus its earliest, so both only fall. Bound `b`,
 * which is `x - y <= c`, has two links: `2b` from the latest of y to that of x, `2b + 1` from the earliest of x to y's.
 */
export class Differences {
  work = 0;
  private readonly ends: number[] = [0, 0];
  private readonly lastChange: number[] = [NO_CHANGE, NO_CHANGE];
  private readonly linksFrom: number[][] = [[], []];
  private readonly targets: number[] = [];
  private readonly weights: number[] = [];
  private readonly atoms: Atom[] = [];
  private readonly inForce: boolean[] = [];
  private readonly boundsOf: (number[] | undefined)[] = [];
  private readonly enforced: number[] = [];
  /** For each change of an end: its link, the value and the change before it, and the change that it follows from. */
  private readonly changeLinks: number[] = [];
  private readonly oldValues: number[] = [];
  private readonly oldChanges: number[] = [];
  private readonly causes: number[] = [];
  private changes = 0;
  /** For a bound whose atom it has refuted, how many changes there were then. */
  private readonly refutedAt: number[] = [];

  constructor(private readonly assignment: AtomValues) {}

  time(earliest: number, latest: number): number {
    this.lastChange.push(NO_CHANGE, NO_CHANGE);
    this.linksFrom.push([], []);
    return this.ends.push(latest, 0 - earliest) / 2 - 1;
  }

  latest(time: number): number {
    return this.ends[2 * time];
  }

  earliest(time: number): number {
    return 0 - this.ends[2 * time + 1];
  }

  /** Makes the atom mean, among other things, `x - y <= most`. Returns the bound's number. */
  add(atom: Atom, x: number, y: number, most: number): number {
    const bound = this.atoms.push(atom) - 1;
    this.targets.push(2 * x, 2 * y + 1);
    this.weights.push(most);
    this.inForce.push(false);
    this.refutedAt.push(0);
    this.linksFrom[2 * y].push(2 * bound);
    this.linksFrom[2 * x + 1].push(2 * bound + 1);
    while (this.boundsOf.length <= atom) this.boundsOf.push(undefined);
    this.boundsOf[atom] ??= [];
    this.boundsOf[atom].push(bound);
    return bound;
  }

  /** Puts an atom's bounds in force. Returns atoms that cannot all hold, if that leaves no solution. */
  assert(atom: Atom): Atom[] | null {
    const bounds = atom < this.boundsOf.length ? this.boundsOf[atom] : undefined;
    for (let k = 0; bounds && k < bounds.length; k++) {
      const clash = this.enforce(bounds[k]);
      if (clash) return clash;
    }
    return null;
  }

  enforce(bound: number): Atom[] | null {
    const { ends, targets } = this;
    if (ends[targets[2 * bound] ^ 1] + this.weights[bound] + ends[targets[2 * bound + 1] ^ 1] < 0)
      return [this.atoms[bound], ...this.explain(bound, this.changes)];
    this.inForce[bound] = true;
    this.enforced.push(bound);
    return this.spread(2 * bound) ?? this.spread(2 * bound + 1);
  }

  private lower(link: number, value: number, cause: number): void {
    const end = this.targets[link];
    const change = this.changes++;
    this.changeLinks[change] = link;
    this.oldValues[change] = this.ends[end];
    this.oldChanges[change] = this.lastChange[end];
    this.causes[change] = cause;
    this.ends[end] = value;
    this.lastChange[end] = change;
  }

  /** Lowers every end that a new link bears on. To come back to the link's own start is to have found a negative cycle. */
  private spread(first: number): Atom[] | null {
    const { ends, targets, weights, inForce, atoms, lastChange, changeLinks, assignment } = this;
    const start = targets[first ^ 1] ^ 1;
    if (ends[start] + weights[first >> 1] >= ends[targets[first]]) return null;
    const since = this.changes;
    this.lower(first, ends[start] + weights[first >> 1], lastChange[start]);
    for (let change = since; change < this.changes; change++) {
      const end = targets[changeLinks[change]];
      if (lastChange[end] !== change) continue;
      const links = this.linksFrom[end];
      this.work += links.length;
      for (let k = 0; k < links.length; k++) {
        const link = links[k];
        const bound = link >> 1;
        const target = targets[link];
        const value = ends[end] + weights[bound];
        if (value >= ends[target]) continue;
        if (inForce[bound]) {
          if (target !== start) this.lower(link, value, change);
          else {
            const cycle = [atoms[bound]];
            for (let step = change; step >= since; step = this.causes[step]) cycle.push(atoms[changeLinks[step] >> 1]);
            return cycle;
          }
        } else if (value + ends[target ^ 1] < 0 && assignment.isOpen(atoms[bound])) {
          this.refutedAt[bound] = this.changes;
          assignment.refute(atoms[bound], bound);
        }
      }
    }
    return null;
  }

  /** The atoms that ruled a bound out after this many changes. Later changes are passed over where earlier ones suffice. */
  explain(bound: number, changes = this.refutedAt[bound]): Atom[] {
    const { oldValues, oldChanges, changeLinks } = this;
    const sides = [this.targets[2 * bound] ^ 1, this.targets[2 * bound + 1] ^ 1].map((end) => {
      let [change, value] = [this.lastChange[end], this.ends[end]];
      for (; change >= changes; change = oldChanges[change]) value = oldValues[change];
      return { change, value };
    });
    let slack = -1 - (sides[0].value + sides[1].value + this.weights[bound]);
    const reasons: Atom[] = [];
    for (let { change, value } of sides) {
      while (change !== NO_CHANGE) {
        this.work++;
        if (oldValues[change] - value <= slack) {
          slack -= oldValues[change] - value;
          value = oldValues[change];
          change = oldChanges[change];
        } else {
          reasons.push(this.atoms[changeLinks[change] >> 1]);
          value -= this.weights[changeLinks[change] >> 1];
          change = this.causes[change];
        }
      }
    }
    return reasons;
  }

  /** Adds the two numbers that `undo` takes. */
  mark(marks: number[]): void {
    marks.push(this.changes, this.enforced.length);
  }

  undo(changes: number, enforced: number): void {
    while (this.changes > changes) {
      const change = --this.changes;
      const end = this.targets[this.changeLinks[change]];
      this.ends[end] = this.oldValues[change];
      this.lastChange[end] = this.oldChanges[change];
    }
    while (this.enforced.length > enforced) this.inForce[this.enforced.pop() as number] = false;
  }
}
