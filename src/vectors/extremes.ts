// The latest, or the earliest, edge of some nets over all vectors. It asks for an edge beyond a threshold, from the
// proven bound inwards: each "no" lowers the bound, and each vector that survives its own window analysis is a seed
// for the search for runs and shows how far the bound can come down.
import type { Node } from '../automata/network.js';
import type { Effort } from '../base/budget.js';
import { BITS, type Bit } from '../base/expression.js';
import type { Random } from '../base/random.js';
import type { Plan } from '../circuit/circuit.js';
import { NONE } from '../circuit/figures.js';
import { finalOf } from '../circuit/stimulus.js';
import { type Vector, VectorBuilder } from '../circuit/vector.js';
import type { Encoding } from './encoding.js';
import { EARLY, FACTS, LATE } from './facts.js';
import { Frame } from './frame.js';
import { explain } from './lemmas.js';
import { Triggers } from './triggers.js';

export interface Seed {
  readonly vector: Vector;
  /** What the window analysis allows under it. */
  readonly score: number;
  /** The nets along which it allows that, from the target back to a source. */
  readonly path: readonly Node[];
}

/** The first step down is this share of the bound, and each one after it is larger. */
const FIRST_STEP = 1 / 256;
const STEP_GROWTH = 1.5;
/** One threshold of a chain of triggers is allowed for this much work. */
const WORK_PER_THRESHOLD = 3000;

export class Extremes {
  /** The best score of a vector that survived. The bound cannot come below it. */
  floor = NONE;
  readonly seeds: Seed[] = [];
  /** The vectors that were refuted last. They come close, so they serve as seeds while no vector survives. */
  readonly nearMisses: Seed[] = [];
  private readonly frame: Frame;
  private readonly triggers: Triggers;
  private readonly side: number;
  private step: number;

  /** @param bound The best proven score of any target. */
  constructor(
    private readonly encoding: Encoding,
    private readonly targets: readonly Node[],
    figure: 'first' | 'last',
    public bound: number,
  ) {
    this.frame = new Frame(encoding, { kind: 'zero' });
    this.side = figure === 'last' ? LATE : EARLY;
    this.triggers = new Triggers(this.frame, this.side);
    this.bound = Math.min(bound, this.bestIn(this.frame.always).score);
    this.step = Math.max(1, Math.abs(this.bound) * FIRST_STEP);
  }

  private bestIn(facts: Float64Array): { score: number; node: Node; to: Bit } {
    let best = { score: NONE, node: this.targets[0], to: 0 as Bit };
    for (const node of this.targets) {
      for (const to of BITS) {
        const score = facts[FACTS * node.index + this.side + to];
        if (score > best.score) best = { score, node, to };
      }
    }
    return best;
  }

  private seedOf(vector: Vector, facts: Float64Array): Seed {
    const best = this.bestIn(facts);
    const path = [best.node];
    for (let { node, to, score } = best; node.gate && score > NONE; path.push(node)) {
      // The pin whose window comes nearest to explaining the score, without falling short of it.
      let next = { miss: Infinity, node, to, score: NONE };
      for (const { pin, pinTo, min, max } of node.gate.ways(to)) {
        const input = node.inputs[pin];
        const own = node.live.includes(input) ? facts[FACTS * input.index + this.side + pinTo] : NONE;
        const reach = own + (this.side === LATE ? max : -min);
        const miss = reach >= score ? reach - score : 1e3 * (score - reach);
        if (miss < next.miss) next = { miss, node: input, to: pinTo, score: Math.min(own, own - (reach - score)) };
      }
      ({ node, to, score } = next);
    }
    return { vector, score: best.score, path };
  }

  /** Looks for a vector that allows `threshold` or more. */
  private ask(threshold: number, effort: Effort): Seed | 'none' | 'unknown' {
    const { encoding, frame, side, targets } = this;
    const { solver } = encoding;
    const goal = solver.any(targets.flatMap((node) => BITS.map((to) => this.triggers.goal(node, to, threshold))));
    for (;;) {
      const { work } = frame;
      frame.work = 0;
      const outcome = effort.allows(work) ? solver.solve([goal], effort) : 'unknown';
      if (outcome !== 'satisfiable') return outcome === 'unknown' ? outcome : 'none';
      const vector = encoding.choices.vector();
      const facts = frame.analyse(vector);
      const seed = this.seedOf(vector, facts);
      if (seed.score >= threshold) return seed;
      if (seed.score > (this.nearMisses.at(-1)?.score ?? NONE)) this.nearMisses.push(seed);
      explain(
        frame,
        facts,
        targets.flatMap((node) => BITS.map((to) => ({ node, fact: side + to, threshold }))),
      );
    }
  }

  /** Lowers the bound until it meets `reached`, a witnessed score, or a vector that survives. True once it has. */
  tighten(reached: number, effort: Effort): boolean {
    this.triggers.room += effort.allowed / WORK_PER_THRESHOLD;
    const least = Math.min(...this.targets.flatMap((node) => BITS.map((to) => this.frame.floor(node, this.side + to))));
    while (Math.max(reached, this.floor) < this.bound) {
      const lowest = Math.max(reached + 1, this.floor + 1, least);
      const threshold = this.floor > NONE ? lowest : Math.max(lowest, Math.ceil(this.bound + 1 - this.step));
      const answer = this.ask(threshold, effort);
      if (answer === 'unknown') return false;
      if (answer === 'none') {
        this.bound = threshold <= least ? NONE : threshold - 1;
        this.step *= STEP_GROWTH;
      } else {
        this.floor = answer.score;
        this.seeds.push(answer);
      }
    }
    return true;
  }

  /** Another vector that allows the best score so far, found from random first guesses. */
  resample(random: Random, effort: Effort): Seed | null {
    const activity = random.pick([0.05, 0.3, 0.5]);
    this.encoding.choices.prefer(() => ({ moves: random.chance(activity), final: random.chance(0.5) ? 1 : 0 }));
    const answer = this.ask(Math.min(this.floor, this.bound), effort);
    return typeof answer === 'string' ? null : answer;
  }

  /** The seed with many of its sources held still, as far as that keeps its score: fewer races can then go wrong. */
  stilled(seed: Seed, random: Random, effort: Effort): Seed {
    const { frame, encoding } = this;
    const { sources, stimulus } = encoding.network;
    let best = seed;
    for (let [share, failures] = [1, 0]; failures < 8 && effort.allows(frame.work); ) {
      frame.work = 0;
      const builder = new VectorBuilder(stimulus);
      const fits = sources.every((source) => {
        const plan = best.vector.get(source.net) as Plan;
        const stills = source.net !== best.path.at(-1)?.net && random.chance(share);
        const still =
          stills && source.plans.find(({ initial, edges }) => edges.length === 0 && initial === finalOf(plan));
        return builder.add(source, still || plan);
      });
      const next = fits ? this.seedOf(builder.plans, frame.analyse(builder.plans)) : null;
      if (next && next.score >= best.score && share === 1) return next;
      if (next && next.score >= best.score) [best, failures] = [next, failures + 0.5];
      else [share, failures] = [share / 2, failures + 1];
    }
    return best;
  }
}
