// A solver for clauses over bounds on differences of times, which learns a clause from each conflict. CaDiCaL's
// WebAssembly build takes no theory, and one that is asked only about whole assignments prunes far too late.
import type { Effort } from '../../base/budget.js';
import { ALWAYS, type Atom, NEVER } from './differences.js';
import { FORGET_CONFLICTS, GLUE, RESTART_CONFLICTS, VISIT_WORK } from './limits.js';
import { FAILS, HOLDS, Propagation } from './propagation.js';

export type SmtResult = 'satisfiable' | 'unsatisfiable' | 'unknown';

/** 1, 1, 2, 1, 1, 2, 4, ..., counted from 1. */
function luby(index: number): number {
  const power = 2 ** Math.floor(Math.log2(index + 1));
  return power === index + 1 ? power / 2 : luby(index + 1 - power);
}

export class DifferenceSolver extends Propagation {
  conflicts = 0;
  /** The atoms of all the clauses that were given. */
  size = 0;
  private isVoid = false;
  private learnt: { readonly place: number; readonly glue: number }[] = [];
  /** For each variable, the latest conflict that it had a part in. */
  private readonly seen: number[] = [];

  /** Ends the present solution. */
  reset(): void {
    this.backtrack(0);
  }

  add(clause: readonly Atom[]): void {
    this.reset();
    const open: Atom[] = [];
    for (const atom of clause) {
      if (this.values[atom] === HOLDS || open.includes(atom ^ 1)) return;
      if (this.values[atom] !== FAILS && !open.includes(atom)) open.push(atom);
    }
    this.size += open.length;
    if (open.length > 1) this.attach(open);
    else if (open.length === 1) this.assign(open[0]);
    else this.isVoid = true;
    if (open.length === 1 && this.propagate()) this.isVoid = true;
  }

  /** Makes the atom imply `x - y <= most`. */
  bound(atom: Atom, x: number, y: number, most: number): void {
    this.reset();
    const { times } = this;
    if (this.values[atom] === FAILS || times.latest(x) - times.earliest(y) <= most) return;
    if (times.earliest(x) - times.latest(y) > most) this.add([atom ^ 1]);
    else {
      const bound = times.add(atom, x, y, most);
      if (this.holds(atom) && (times.enforce(bound) || this.propagate())) this.isVoid = true;
    }
  }

  /** The atom, or the constant that it is known to equal. */
  simplest(atom: Atom): Atom {
    return this.isOpen(atom) || this.levels[atom >> 1] > 0 ? atom : this.holds(atom) ? ALWAYS : NEVER;
  }

  /** Looks for a solution in which the goal holds. It then stands until the solver is next changed. */
  solve(goal: Atom, effort: Effort): SmtResult {
    this.reset();
    for (let variable = this.seen.length; variable < this.levels.length; variable++) {
      this.seen.push(0);
      this.activity.offer(variable);
    }
    for (let [restarts, left] = [1, RESTART_CONFLICTS]; !this.isVoid; ) {
      const clash = this.propagate();
      if (clash) {
        if (this.level === 0) this.isVoid = true;
        else this.learn(clash);
        if (!this.charge(effort)) return 'unknown';
        if (--left > 0) continue;
        left = RESTART_CONFLICTS * luby(++restarts);
        this.backtrack(this.learnt.length < FORGET_CONFLICTS + this.conflicts / 8 ? 1 : 0);
      } else if (this.level === 0) {
        if (this.values[goal] === FAILS) break;
        if (this.learnt.length >= FORGET_CONFLICTS + this.conflicts / 8) this.forget();
        this.decide(goal);
      } else {
        let variable = this.activity.take();
        for (; variable >= 0 && !this.isOpen(2 * variable); this.visits += 4) variable = this.activity.take();
        if (variable < 0) {
          this.charge(effort);
          return 'satisfiable';
        }
        this.decide(this.phases[variable]);
      }
    }
    return 'unsatisfiable';
  }

  private charge(effort: Effort): boolean {
    const work = VISIT_WORK * (this.visits + this.times.work);
    this.visits = this.times.work = 0;
    return effort.allows(work);
  }

  /** Resolves back to the one atom of this level that the conflict passes through, and goes back to refute it. */
  private learn(clash: readonly Atom[]): void {
    const { seen, levels, trail } = this;
    const stamp = ++this.conflicts;
    const earlier: Atom[] = [];
    let [waiting, at, last] = [0, trail.length, ALWAYS];
    for (let causes = clash; ; causes = this.causesOf(last) as Atom[]) {
      this.visits += 4 * causes.length;
      for (const atom of causes) {
        if (seen[atom >> 1] === stamp || levels[atom >> 1] === 0) continue;
        seen[atom >> 1] = stamp;
        this.activity.bump(atom >> 1);
        if (levels[atom >> 1] === this.level) waiting++;
        else earlier.push(atom);
      }
      do last = trail[--at];
      while (seen[last >> 1] !== stamp);
      if (--waiting === 0) break;
    }
    const needed = earlier
      .filter((atom) => !this.follows(atom, stamp, 0))
      .sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    const glue = 1 + new Set(needed.map((atom) => levels[atom >> 1])).size;
    this.activity.decay();
    this.backtrack(needed.length > 0 ? levels[needed[0] >> 1] : 0);
    const place = needed.length > 0 ? this.attach([last, ...needed].map((atom) => atom ^ 1)) : undefined;
    this.assign(last ^ 1, place);
    if (place !== undefined && glue > GLUE) this.learnt.push({ place, glue });
  }

  /** Whether an atom follows from others of the conflict. A variable that does not is marked with minus the stamp. */
  private follows(atom: Atom, stamp: number, depth: number): boolean {
    const { seen, levels } = this;
    const causes = depth < 12 ? this.causesOf(atom) : null;
    this.visits += 4 * (causes?.length ?? 0);
    const follows =
      causes?.every((cause) => {
        const mark = seen[cause >> 1];
        return mark === stamp || levels[cause >> 1] === 0 || (mark !== -stamp && this.follows(cause, stamp, depth + 1));
      }) ?? false;
    if (depth > 0) seen[atom >> 1] = follows ? stamp : -stamp;
    return follows;
  }

  /** Only at level 0, where no reason is ever looked at. */
  private forget(): void {
    this.learnt.sort((a, b) => a.glue - b.glue || b.place - a.place);
    for (const { place } of this.learnt.splice(this.learnt.length >> 1)) this.store[place] = 0;
  }
}
