// What is asked of a net. Each figure is kept as a score that a run tries to raise, so the first edge and the narrowest
// pulse are negated, a glitch scores 1, and a run with no such edge or pulse scores NONE. A proven bound is then always
// an upper bound, a witnessed value a lower one, and a figure is exact where they are equal.
import type { Bit } from '../base/expression.js';
import type { Interval } from './circuit.js';

export const NONE = -Infinity;

/** Measured with every domain starting at 0. */
export const TIME_FIGURES = ['first', 'last'] as const;
/** Measured under any offset between domains. */
export const PULSE_FIGURES = ['glitch', 'narrowest', 'widest'] as const;
export const FIGURES = [...TIME_FIGURES, ...PULSE_FIGURES] as const;

export type Figure = (typeof FIGURES)[number];
export type Scores = Record<Figure, number>;

export const noScores = (): Scores => ({ first: NONE, last: NONE, glitch: NONE, narrowest: NONE, widest: NONE });

/** The bounds that hold of any net. */
export const anyScores = (): Scores => ({ first: 0, last: Infinity, glitch: 1, narrowest: 0, widest: Infinity });

export const isTimeFigure = (figure: Figure): boolean => figure === 'first' || figure === 'last';

/** The scores of a waveform with edges at these times. */
export function scoresOf(times: readonly number[]): Scores {
  const scores = noScores();
  if (times.length === 0) return scores;
  scores.first = 0 - times[0];
  scores.last = times[times.length - 1];
  for (let k = 1; k < times.length; k++) {
    scores.glitch = 1;
    scores.narrowest = Math.max(scores.narrowest, times[k - 1] - times[k]);
    scores.widest = Math.max(scores.widest, times[k] - times[k - 1]);
  }
  return scores;
}

/** An initial value and a number of edges, with a window for each edge. */
export interface Behaviour {
  readonly initial: Bit;
  readonly edges: readonly Interval[];
}

/** At most one behaviour for each initial value and number of edges. */
export class Behaviours {
  private readonly byShape = new Map<number, Behaviour>();

  /** The one with the same initial value and number of edges. */
  like({ initial, edges }: Behaviour): Behaviour | undefined {
    return this.withShape(initial, edges.length);
  }

  withShape(initial: Bit, count: number): Behaviour | undefined {
    return this.byShape.get(2 * count + initial);
  }

  /** Widens the set to hold this behaviour. */
  cover(behaviour: Behaviour): void {
    const known = this.like(behaviour) ?? behaviour;
    const edges = known.edges.map(({ min, max }, k) => ({
      min: Math.min(min, behaviour.edges[k].min),
      max: Math.max(max, behaviour.edges[k].max),
    }));
    this.byShape.set(2 * edges.length + known.initial, { initial: known.initial, edges });
  }

  /** What both sets allow. */
  meet(other: Behaviours): Behaviours {
    const both = new Behaviours();
    for (const mine of this.byShape.values()) {
      const edges = other.like(mine)?.edges.map(({ min, max }, k) => ({
        min: Math.max(min, mine.edges[k].min),
        max: Math.min(max, mine.edges[k].max),
      }));
      if (edges?.every(({ min, max }) => min <= max)) both.cover({ initial: mine.initial, edges });
    }
    return both;
  }

  list(): Behaviour[] {
    return [...this.byShape.values()].sort((a, b) => a.initial - b.initial || a.edges.length - b.edges.length);
  }
}

/** The ways in which a bound can be proven. */
export type Method = 'static' | 'counting' | 'windows' | 'stages' | 'exact' | 'sat' | 'smt' | 'diagrams';

/** What an engine has proven of a net. */
export interface Proof {
  readonly bounds: Partial<Scores>;
  /** Every waveform with all domains at 0 fits one of these. */
  readonly behaviours?: Behaviours;
}
