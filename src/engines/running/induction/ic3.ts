// IC3, by Bradley, with the refinements of Eén, Mishchenko and Brayton. Frame `k` is a set of clauses that holds in every
// state within `k` steps of the start. A state that leads to a bad one is either traced back to the start, or generalised and
// excluded from a frame. Once two frames are equal, they are an invariant.
import { Effort } from '../../../base/budget.js';
import { Heap } from '../../../base/heap.js';
import { type Literal, type Solver, YES } from '../../sat/solver.js';
import { HARDEST_QUERY, QUICK_QUERY } from '../limits.js';
import type { Labour } from '../turns.js';
import type { Aig, AigLiteral, AigRegister } from './aig.js';
import { encode } from './clauses.js';

/** Values of some registers, as the solver's literals. */
type StateCube = readonly Literal[];

/** For each step from the start, the inputs and registers that are true, by node. Registers only count in the first. */
export type AigTrace = readonly ReadonlySet<number>[];

/** States from which these inputs lead into the next lead's states, or make the bad literal true. */
interface Culprit {
  readonly cube: StateCube;
  readonly inputs: readonly Literal[];
  readonly next: Culprit | null;
}

class TooHard extends Error {}

export class Ic3 {
  private readonly literals: ReadonlyMap<number, Literal>;
  private readonly nodes = new Map<Literal, number>();
  private readonly inputs: Literal[] = [];
  /** For each register's variable, the literal of its value after the step. */
  private readonly primed = new Map<Literal, Literal>();
  private readonly initial = new Set<Literal>();
  /** The cubes that each frame is the last to exclude, and the literal that switches them on. Frame 0 is the start. */
  private readonly frames: StateCube[][] = [];
  private readonly switches: Literal[] = [];
  /** How often each variable has been in an excluded cube: the rare ones are the first to be dropped from the next. */
  private readonly uses = new Map<Literal, number>();
  private readonly bad: Literal;
  private work = 0;

  /** @param registers Those that keep their meaning. Any other is an input. */
  constructor(
    private readonly aig: Aig,
    registers: readonly AigRegister[],
    bad: AigLiteral,
    private readonly solver: Solver,
    private readonly isOver: () => boolean,
  ) {
    const own = new Set(registers.map(({ literal }) => literal >> 1));
    const { variables, of } = encode(
      aig,
      [bad, ...registers.flatMap(({ literal, next }) => [literal, next()])],
      solver,
    );
    this.literals = variables;
    for (const [node, variable] of variables) if (aig.left[node] < 0 && !own.has(node)) this.inputs.push(variable);
    for (const { literal, next, initial } of registers) {
      this.primed.set(of(literal), of(next()));
      if (initial !== null) this.initial.add(initial ? of(literal) : -of(literal));
    }
    for (const lemma of aig.lemmas)
      if (lemma.every((literal) => this.literals.has(literal >> 1))) solver.add(lemma.map(of));
    for (const [node, variable] of this.literals) this.nodes.set(variable, node);
    this.bad = of(bad);
    this.addFrame();
    for (const literal of this.initial) solver.add([-this.switches[0], literal]);
  }

  /** A trace to a step in which the bad literal is true, if there is one. */
  *run(): Labour<AigTrace | 'safe' | 'too hard'> {
    try {
      for (let last = 0; ; last++) {
        while (yield* this.isPossible(last, [this.bad])) {
          const first = yield* this.exclude(yield* this.culprit(null), last);
          if (first) return this.traceOf(first);
        }
        this.addFrame();
        for (let level = 1; level <= last; level++) {
          for (const cube of [...this.frames[level]])
            if (!(yield* this.canEnter(cube, level + 1))) this.block(cube, level + 1);
          if (this.frames[level].length > 0) continue;
          const lemmaOf = (cube: StateCube): AigLiteral[] =>
            cube.map((literal) => 2 * (this.nodes.get(Math.abs(literal)) as number) + Number(literal > 0));
          for (const cube of this.frames.slice(level).flat()) this.aig.lemmas.push(lemmaOf(cube));
          return 'safe';
        }
      }
    } catch (error) {
      if (error instanceof TooHard) return 'too hard';
      throw error;
    } finally {
      this.solver.dispose();
    }
  }

  private addFrame(): void {
    const literal = this.solver.fresh();
    // A frame has the clauses of all later ones.
    if (this.switches.length > 0) this.solver.add([-this.switches[this.switches.length - 1], literal]);
    this.solver.prefer(-literal);
    this.switches.push(literal);
    this.frames.push([]);
  }

  private *isPossible(level: number | null, assumed: readonly Literal[], clause?: readonly Literal[]): Labour<boolean> {
    yield this.work;
    const effort = new Effort(HARDEST_QUERY, this.isOver);
    const result = this.solver.solve(level === null ? assumed : [this.switches[level], ...assumed], effort, clause);
    // The solver charges each call for some conflicts, and most of these have none.
    this.work = effort.spent < QUICK_QUERY + 200 * this.literals.size ? effort.spent / 8 : effort.spent;
    if (result === 'unknown') throw new TooHard();
    return result === 'satisfiable';
  }

  private after(literal: Literal): Literal {
    return Math.sign(literal) * (this.primed.get(Math.abs(literal)) ?? YES);
  }

  /** Whether a state of the frame before `level`, outside the cube, has a step into it. */
  private canEnter(cube: StateCube, level: number): Labour<boolean> {
    return this.isPossible(
      level - 1,
      cube.map((literal) => this.after(literal)),
      cube.map((literal) => -literal),
    );
  }

  private meetsStart(cube: StateCube): boolean {
    return !cube.some((literal) => this.initial.has(-literal));
  }

  /** The state of the latest model, less the registers that make no difference to where its inputs lead. */
  private *culprit(next: Culprit | null): Labour<Culprit> {
    const valued = (variable: Literal): Literal => (this.solver.holds(variable) ? variable : -variable);
    const [inputs, state] = [this.inputs.map(valued), [...this.primed.keys()].map(valued)];
    yield* this.isPossible(
      null,
      [...inputs, ...state],
      next ? next.cube.map((literal) => -this.after(literal)) : [-this.bad],
    );
    return { cube: state.filter((literal) => this.solver.needed(literal)), inputs, next };
  }

  /** Excludes a culprit from the last frame. Where that cannot be done, it returns the one at the start that leads to it. */
  private *exclude(culprit: Culprit, last: number): Labour<Culprit | null> {
    const todo = new Heap<Culprit>();
    for (todo.push(last, culprit); todo.least <= last; ) {
      const level = todo.least;
      const one = todo.pop() as Culprit;
      if (this.meetsStart(one.cube)) return one;
      const excludes = (known: StateCube): boolean => known.every((literal) => one.cube.includes(literal));
      if (this.frames.slice(level).some((cubes) => cubes.some(excludes))) todo.push(level + 1, one);
      else if (yield* this.canEnter(one.cube, level)) {
        todo.push(level - 1, yield* this.culprit(one));
        todo.push(level, one);
      } else {
        const cube = yield* this.generalised(one.cube, level);
        let reach = level;
        while (reach < last && !(yield* this.canEnter(cube, reach + 1))) reach++;
        this.block(cube, reach);
        todo.push(reach + 1, one);
      }
    }
    return null;
  }

  /** The part of a cube that the latest refutation needed, still apart from the start. */
  private core(cube: StateCube): StateCube {
    const needed = cube.filter((literal) => this.solver.needed(this.after(literal)));
    return this.meetsStart(needed)
      ? [...needed, cube.find((literal) => this.initial.has(-literal)) as Literal]
      : needed;
  }

  private *generalised(whole: StateCube, level: number): Labour<StateCube> {
    const uses = (literal: Literal): number => this.uses.get(literal) ?? 0;
    let cube = this.core(whole);
    for (const literal of [...cube].sort((a, b) => uses(a) - uses(b))) {
      const rest = cube.filter((other) => other !== literal);
      if (rest.length < cube.length && !this.meetsStart(rest) && !(yield* this.canEnter(rest, level)))
        cube = this.core(rest);
    }
    for (const literal of cube) this.uses.set(literal, uses(literal) + 1);
    return cube;
  }

  private block(cube: StateCube, level: number): void {
    for (let k = 1; k <= level; k++) {
      this.frames[k] = this.frames[k].filter((known) => !cube.every((literal) => known.includes(literal)));
    }
    this.frames[level].push(cube);
    this.solver.add([-this.switches[level], ...cube.map((literal) => -literal)]);
  }

  private traceOf(first: Culprit): AigTrace {
    const trace = [];
    for (let at: Culprit | null = first; at; at = at.next) {
      const literals = at === first ? [...at.inputs, ...at.cube, ...this.initial] : at.inputs;
      trace.push(new Set(literals.flatMap((literal) => this.nodes.get(literal) ?? [])));
    }
    return trace;
  }
}
