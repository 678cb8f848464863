// Bounded model checking from the middle of a plan. It finds what chance does not, such as the one address that a bus decodes.
// Only some ports are left open, so the rest of the design folds to constants and many beats fit.
import { Effort } from '../../../base/budget.js';
import { Aig, type AigLiteral, LOW } from '../induction/aig.js';
import { encode } from '../induction/clauses.js';
import type { SolverMeans } from '../induction/reach.js';
import { LEAP_WORK, UNROLL_WORK } from '../limits.js';
import type { Labour } from '../turns.js';
import type { PlanLanes } from './plans.js';
import type { MachineSlice } from './slice.js';

export interface Leap {
  /** Its one goal is the aim. */
  readonly slice: MachineSlice;
  /** They have the plan, which may go on to their end. */
  readonly lanes: PlanLanes;
  /** The first beat that may be changed, and the value of each node before it, in lane 0. */
  readonly from: number;
  readonly values: Int32Array;
  /** The steered ports that may be changed, by their places. */
  readonly open: ReadonlySet<number>;
  /** About the most nodes that the solver is given. */
  readonly nodes: number;
}

class Unrolling {
  readonly aig = new Aig();
  /** The wishes that are open, by their places in the lanes. */
  readonly wishes = new Map<number, AigLiteral>();
  /** Whether the aim is met, in each beat. */
  readonly aims: AigLiteral[] = [];
  private readonly literals: Int32Array;

  constructor(private readonly leap: Leap) {
    this.literals = new Int32Array(leap.values.length);
    for (const { own } of leap.slice.machine.registers) this.literals[own >> 1] = leap.values[own >> 1] & 1;
  }

  /** Adds the next beat, and returns the work. */
  extend(): number {
    const { aig, literals } = this;
    const { slice, lanes, from, open } = this.leap;
    const { registers, wishes, schedule } = slice.machine;
    const of = (literal: AigLiteral): AigLiteral => literals[literal >> 1] ^ (literal & 1);
    const beat = from + this.aims.length;
    for (const [port, leaf] of wishes.entries()) {
      const place = beat * wishes.length + port;
      if (!slice.has(leaf) || !schedule.mayMove[port][beat]) literals[leaf >> 1] = of(registers[port].own);
      else if (!open.has(port)) literals[leaf >> 1] = lanes.wishes[place] & 1;
      else {
        literals[leaf >> 1] = aig.input();
        this.wishes.set(place, literals[leaf >> 1]);
      }
    }
    const { steps, updates, goals } = slice.codeAt(beat);
    const nodes = aig.left.length;
    for (let k = 0; k < steps.length; k += 3) literals[steps[k]] = aig.both(of(steps[k + 1]), of(steps[k + 2]));
    this.aims.push(of(goals[0]));
    const next = updates.map((literal, k) => (k % 2 === 1 ? of(literal) : LOW));
    for (let k = 0; k < updates.length; k += 2) literals[updates[k]] = next[k + 1];
    return steps.length + 10 * wishes.length + (aig.left.length - nodes) * UNROLL_WORK;
  }
}

/** Changes the wishes of all lanes so that they meet the aim, and ends them there. False if it finds no such wishes. */
export function* takeLeap(leap: Leap, { makeSolver, isOver }: SolverMeans): Labour<boolean> {
  const { lanes, from } = leap;
  const unrolling = new Unrolling(leap);
  const { aig, wishes, aims } = unrolling;
  // Short unrollings come first, since they are cheap and their plans are short.
  for (let [nodes, tried] = [leap.nodes / 4, 0]; nodes <= leap.nodes; nodes *= 4) {
    while (from + aims.length < lanes.beats && aig.left.length < nodes) yield unrolling.extend();
    const fresh = aims.slice(tried).filter((aim) => aim !== LOW);
    tried = aims.length;
    if (fresh.length === 0) continue;
    const solver = makeSolver();
    try {
      const { of, variables } = encode(aig, fresh, solver);
      const open = [...wishes].filter(([, literal]) => variables.has(literal >> 1));
      for (const [place, literal] of open) solver.prefer(lanes.wishes[place] & 1 ? of(literal) : -of(literal));
      solver.add(fresh.map(of));
      const effort = new Effort(LEAP_WORK, isOver);
      const result = solver.solve([], effort);
      yield effort.spent;
      if (result === 'unknown') return false;
      if (result === 'unsatisfiable') continue;
      for (const [place, literal] of open) lanes.wishes[place] = solver.holds(of(literal)) ? -1 : 0;
      lanes.beats = from + 1 + aims.findIndex((aim) => fresh.includes(aim) && solver.holds(of(aim)));
      return true;
    } finally {
      solver.dispose();
    }
  }
  return false;
}
