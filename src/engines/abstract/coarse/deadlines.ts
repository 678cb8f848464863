// Takes the false paths out of an output's arcs. A deadline gives each input edge an age, such that the output cannot
// move once all of them are older. After Kukimoto and Brayton, "Hierarchical functional timing analysis".
//
// There is no one best deadline: a short age for one input may need a long one for another. So one is made for inputs
// that arrive together or as was stated, and others for those that gain the most by arriving late, as a carry does.
import type { Effort } from '../../../base/budget.js';
import type { Bit } from '../../../base/expression.js';
import { append } from '../../../base/maps.js';
import type { EdgeRules, PortArc } from '../../../circuit/coarse-block.js';
import type { Node } from '../../../cones/cone.js';
import type { LateEdges, SourceEdge } from './late-edges.js';
import { MAX_DEADLINES } from './limits.js';

/** The age of an edge that may be as recent as it likes. */
const ANY_AGE = -1;

type Deadline = ReadonlyMap<SourceEdge, number>;

const capped = (deadline: Deadline, edges: readonly SourceEdge[], age: number): Deadline =>
  new Map([...deadline].map(([edge, own]) => [edge, edges.includes(edge) ? Math.min(own, age) : own]));

const greatestIn = (deadline: Deadline, edges: readonly SourceEdge[]): number =>
  Math.max(ANY_AGE, ...edges.map((edge) => deadline.get(edge) ?? ANY_AGE));

class DeadlineSearch {
  /** It denies every age that the formula has, so it always holds. */
  private readonly longest: Deadline;

  /** @param arcs The longest path from each edge. */
  constructor(
    private readonly formula: LateEdges,
    private readonly to: Bit,
    private readonly arcs: Deadline,
    private readonly effort: Effort,
  ) {
    this.longest = new Map(formula.sources.map((edge) => [edge, edge.ages[edge.ages.length - 1]]));
  }

  /**
   * Lowers the ages of some edges together, to the least with which the deadline holds.
   * @param below Ages from this one up are not tried.
   * @param least An age that is known to be needed. It is tried first, and otherwise the greatest is.
   */
  private lowered(deadline: Deadline, edges: readonly SourceEdge[], below: number, least?: number): Deadline {
    const { formula, to, effort } = this;
    const ages = [...new Set([ANY_AGE, ...edges.flatMap((edge) => edge.ages)])]
      .filter((age) => age >= (least ?? ANY_AGE) && age < below)
      .sort((a, b) => a - b);
    let [low, high] = [0, ages.length];
    for (let middle = least === undefined ? high - 1 : 0; low < high && effort.allows(0); middle = (low + high) >> 1) {
      if (formula.allows(to, capped(deadline, edges, ages[middle]), effort)) low = middle + 1;
      else high = middle;
    }
    return high < ages.length ? capped(deadline, edges, ages[high]) : deadline;
  }

  private asPlanned(): Deadline {
    const { formula, longest, arcs } = this;
    const bound = Math.max(
      ANY_AGE,
      ...[...arcs].map(([{ latest }, path]) => (path === ANY_AGE ? path : latest + path)),
    );
    const last = formula.lastEdge([this.to], bound, this.effort);
    if (last === bound) return longest;
    return new Map([...longest].map(([edge, age]) => [edge, Math.max(ANY_AGE, Math.min(age, last - edge.latest))]));
  }

  /** Each holds, whenever the work runs out. */
  deadlines(): Deadline[] {
    const { longest, arcs } = this;
    const { sources } = this.formula;
    const planned = this.asPlanned();
    const found: Deadline[] = [];
    const byNode = new Map<Node, SourceEdge[]>();
    for (const edge of sources) append(byNode, edge.node, edge);
    // An input's two edges go together, since one alone can often be shortened at the cost of every other input.
    const inputs = [...byNode.values()].map((edges) => {
      const path = greatestIn(arcs, edges);
      const age = Math.min(path, greatestIn(this.lowered(longest, edges, path), edges));
      return { edges, age, gain: path - age };
    });
    inputs.sort((a, b) => b.gain - a.gain);
    let waiting = inputs.filter(({ gain }) => gain > 0);
    while (waiting.length > 0 && found.length < MAX_DEADLINES) {
      let deadline = capped(longest, waiting[0].edges, waiting[0].age);
      for (const { edges, age } of new Set([...waiting, ...inputs]))
        deadline = this.lowered(deadline, edges, greatestIn(deadline, edges), age);
      waiting = waiting.filter(({ edges, age }) => greatestIn(deadline, edges) > age);
      found.push(deadline);
    }
    return [...found, planned].map((deadline) => this.byEdge(deadline));
  }

  private byEdge(given: Deadline): Deadline {
    let deadline = given;
    for (const edge of given.keys()) deadline = this.lowered(deadline, [edge], greatestIn(deadline, [edge]));
    return deadline;
  }
}

/** The deadlines of one edge of the formula's target. */
export function deadlinesOf(
  { arcs }: EdgeRules,
  to: Bit,
  formula: LateEdges,
  inputOf: (node: Node) => number,
  effort: Effort,
): PortArc[][] {
  const paths = new Map(arcs.map(({ input, inputTo, max }) => [2 * input + inputTo, max]));
  const byEdge = new Map(formula.sources.map((edge) => [edge, paths.get(2 * inputOf(edge.node) + edge.to) ?? ANY_AGE]));
  return new DeadlineSearch(formula, to, byEdge, effort)
    .deadlines()
    .map((deadline) =>
      [...deadline].flatMap(([edge, max]) =>
        max === ANY_AGE ? [] : { input: inputOf(edge.node), inputTo: edge.to, min: 0, max },
      ),
    );
}

/** The rules with those of these deadlines that say more than the arcs do, and than any other. */
export function withDeadlines(rules: EdgeRules, candidates: readonly (readonly PortArc[])[]): EdgeRules {
  const ages = (arcs: readonly PortArc[]): Map<number, number> =>
    new Map(arcs.map(({ input, inputTo, max }) => [2 * input + inputTo, max]));
  const all = [rules.arcs, ...candidates].map(ages);
  const implies = (a: number, b: number): boolean =>
    [...all[a]].every(([edge, max]) => max <= (all[b].get(edge) ?? ANY_AGE));
  const isNeeded = (b: number): boolean => all.every((_, a) => a === b || !implies(a, b) || (a > b && implies(b, a)));
  const deadlines = candidates.filter((_, k) => isNeeded(k + 1));
  return deadlines.some(({ length }) => length === 0) ? { ...rules, arcs: [], deadlines: [] } : { ...rules, deadlines };
}
