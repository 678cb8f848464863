// The coarse model in a stored abstraction. `circuit/coarse-block.ts` has its meaning. Times are in the file's ticks.

/** By an input's edge, such as `x+`. */
type ByInputEdge<T> = Readonly<Record<string, T>>;

export interface StoredEdgeRules {
  readonly gap: number;
  /** The least and the greatest age. */
  readonly arcs: ByInputEdge<readonly [number, number]>;
  readonly deadlines: readonly ByInputEdge<number>[];
}

export interface StoredCoarseOutput {
  readonly literal: number;
  readonly fall: StoredEdgeRules;
  readonly rise: StoredEdgeRules;
}

/** The most edges that an input makes from each initial value; `null` where it does not start so. */
export interface StatedInput {
  readonly input: string;
  readonly from0: number | null;
  readonly from1: number | null;
}

export interface StoredCoarse {
  readonly stated: readonly StatedInput[];
  readonly separate: readonly (readonly [number, number])[];
  /** By input. */
  readonly memory: readonly number[];
  readonly ands: readonly (readonly [number, number])[];
  /** By output. */
  readonly outputs: readonly StoredCoarseOutput[];
}

/** An output's rules for its fall and then for its rise, each with the edge's name. */
export const rulesOf = ({ fall, rise }: StoredCoarseOutput, name: string): [string, StoredEdgeRules][] => [
  [`${name}-`, fall],
  [`${name}+`, rise],
];
