// A coarse model as a graph. It has one state, and each arc is a step that needs an input's edge of some age.
import { describeTime } from '../../base/time.js';
import type { BlockAbstraction } from './abstraction.js';
import { rulesOf, type StoredCoarse } from './coarse.js';

export interface DrawnArc {
  /** Edges, such as `x+`. */
  readonly from: string;
  readonly to: string;
  /** The window, and what the deadlines leave of it. */
  readonly ages: string;
}

export function arcsOf({ outputs }: StoredCoarse, names: readonly string[]): DrawnArc[] {
  return outputs
    .flatMap((output, k) => rulesOf(output, names[k]))
    .flatMap(([to, { arcs, deadlines }]) =>
      Object.entries(arcs).map(([from, [min, max]]) => {
        const least = Math.min(max, ...deadlines.map((deadline) => deadline[from] ?? 0));
        return { from, to, ages: `${min}..${max}${least < max ? ` (${least})` : ''}` };
      }),
    );
}

export const captionOf = ({ design, tickFs }: BlockAbstraction): string[] => [
  `${design}, in ticks of ${describeTime(tickFs)}`,
  "An output's edge needs an input's edge of this age. In brackets: without false paths.",
];
