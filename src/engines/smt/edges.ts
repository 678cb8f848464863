// Every run of a cone under one vector, as clauses over the times of its edges. The stages say how many edges each net
// can make, and when; the clauses then tie each edge to the one that excites it, and let no pulse through that is too narrow.
import { type Effort, Exhausted } from '../../base/budget.js';
import { type Bit, valueAfter } from '../../base/expression.js';
import { type Logic, TRUE } from '../../base/logic.js';
import { append, remember } from '../../base/maps.js';
import type { GateAutomaton } from '../../compile/gate-automaton.js';
import type { Node } from '../../cones/cone.js';
import { upper, type Zone } from '../../zones/stamps/zone.js';
import { ALWAYS, type Atom, NEVER, ZERO } from './differences.js';
import { LITERAL_WORK, MAX_LITERALS } from './limits.js';
import type { Outline, Outlines } from './outlines.js';
import { DifferenceSolver } from './solver.js';

/** The k-th last edge of a net, if it makes that many. */
export interface PossibleEdge {
  readonly net: number;
  readonly to: Bit;
  readonly occurs: Atom;
  /** Its number among the solver's times, and among the edges. */
  readonly time: number;
  readonly min: number;
  readonly max: number;
  /** The edges of other nets that may come just before or after it, each with the atom that says it is later. */
  readonly rivals: Map<PossibleEdge, Atom>;
}

/** An edge of a pin, with the atom that says it turns the gate's function to `to` under one delay. */
interface Turning {
  readonly edge: PossibleEdge;
  readonly atom: Atom;
  readonly to: Bit;
  readonly min: number;
  readonly max: number;
}

export class EdgeFormula {
  readonly solver = new DifferenceSolver();
  /** In topological order, and for each net last first. */
  readonly edgesOf = new Map<Node, PossibleEdge[]>();

  constructor(private readonly outlines: Outlines) {}

  private outlineOf(node: Node): Outline {
    return this.outlines.get(node) as Outline;
  }

  /** Adds a net, after those of its inputs if it can move. Throws `Exhausted` with the formula still sound. */
  encode(node: Node, effort: Effort): void {
    const { solver } = this;
    const before = solver.size;
    solver.reset();
    const edges = this.edgesFor(node);
    this.edgesOf.set(node, edges);
    if (node.gate && edges.length > 0 && node.live.every((input) => this.outlines.has(input)))
      this.tie(node, node.gate, edges);
    effort.spend(LITERAL_WORK * (10 + solver.size - before));
    if (solver.size > MAX_LITERALS) throw new Exhausted();
  }

  private edgesFor(node: Node): PossibleEdge[] {
    const { solver } = this;
    const { final, zones } = this.outlineOf(node);
    const edges: PossibleEdge[] = [];
    const longer = (count: number): Zone[] => zones.filter(({ size }) => size > count);
    /** The most by which one edge is after another. They are counted back from 1, and 0 is the origin. */
    const most = (zone: Zone, i: number, j: number): number => upper(zone, i && zone.size - i, j && zone.size - j);
    const loosest = (count: number, i: number, j: number): number =>
      Math.max(...longer(count).map((zone) => most(zone, i, j)));
    for (let k = 1; longer(k).length > 0; k++) {
      const [min, max] = [0 - loosest(k, 0, k), loosest(k, k, 0)];
      const later = edges.at(-1)?.occurs ?? ALWAYS;
      const occurs = zones.some(({ size }) => size === k) ? solver.fresh() : later;
      solver.add([occurs ^ 1, later]);
      const time = solver.times.time(min, max);
      edges.push({ net: node.net, to: valueAfter(final, k - 1), occurs, time, min, max, rivals: new Map() });
    }
    const timeOf = (k: number): number => (k === 0 ? ZERO : edges[k - 1].time);
    for (const zone of zones) {
      const count = zone.size - 1;
      const atLeast = edges[count - 1]?.occurs ?? ALWAYS;
      const exactly = this.all([atLeast, (edges[count]?.occurs ?? NEVER) ^ 1]);
      const bound = (i: number, j: number): void => {
        const limit = loosest(count, i, j);
        solver.bound(atLeast, timeOf(i), timeOf(j), limit);
        if (most(zone, i, j) < limit) solver.bound(exactly, timeOf(i), timeOf(j), most(zone, i, j));
      };
      for (let k = 1; k <= count; k++) {
        for (const other of k > 1 ? [0, k - 1] : [0]) {
          bound(k, other);
          bound(other, k);
        }
      }
    }
    return edges;
  }

  /** An atom that equals the conjunction. */
  private all(atoms: readonly Atom[]): Atom {
    const { solver } = this;
    const open = [...new Set(atoms.map((atom) => solver.simplest(atom)))].filter((atom) => atom !== ALWAYS);
    if (open.some((atom) => atom === NEVER || open.includes(atom ^ 1))) return NEVER;
    if (open.length <= 1) return open[0] ?? ALWAYS;
    const result = solver.fresh();
    for (const atom of open) solver.add([result ^ 1, atom]);
    solver.add([result, ...open.map((atom) => atom ^ 1)]);
    return result;
  }

  /** Given that one of two edges occurs: whether the other does, and `a` before `b`. Every gate sees the same order. */
  private precedes(a: PossibleEdge, b: PossibleEdge, given: PossibleEdge): Atom {
    const { solver } = this;
    if (a.net === b.net ? a.time <= b.time : a.min > b.max) return NEVER;
    if (a.net === b.net || a.max < b.min) return given === a ? b.occurs : a.occurs;
    if (!a.rivals.has(b)) {
      const isSure = solver.holds(a.occurs) && solver.holds(b.occurs);
      const first = solver.fresh();
      const second = isSure ? first ^ 1 : solver.fresh();
      for (const [atom, early, late] of [
        [first, a, b],
        [second, b, a],
      ] as const) {
        early.rivals.set(late, atom);
        solver.add([atom ^ 1, a.occurs]);
        solver.add([atom ^ 1, b.occurs]);
        solver.bound(atom, early.time, late.time, 0);
      }
      solver.add([first ^ 1, second ^ 1]);
      solver.add([first, second, a.occurs ^ 1, b.occurs ^ 1]);
    }
    return solver.simplest(a.rivals.get(b) as Atom);
  }

  /** Given that the edge occurs: whether a net is 1 then. */
  private valueAt(node: Node, at: PossibleEdge): Atom {
    const { solver } = this;
    const edges = this.edgesOf.get(node) ?? [];
    const { final } = this.outlineOf(node);
    const ahead = [ALWAYS, ...edges.map((edge) => this.precedes(at, edge, at)), NEVER];
    for (let k = 2; k <= edges.length; k++) solver.add([ahead[k] ^ 1, ahead[k - 1], at.occurs ^ 1]);
    const counts = ahead.slice(1).flatMap((next, k) => (next === ahead[k] ? [] : [k]));
    const ones = counts.filter((count) => valueAfter(final, count) === 1);
    if (ones.length === 0 || ones.length === counts.length) return ones.length > 0 ? ALWAYS : NEVER;
    if (counts.length === 2) return ahead[counts[1]] ^ valueAfter(final, counts[0]);
    const value = solver.fresh();
    for (const k of counts) solver.add([ahead[k] ^ 1, ahead[k + 1], value ^ 1 ^ valueAfter(final, k), at.occurs ^ 1]);
    solver.add([value ^ 1, at.occurs]);
    return value;
  }

  private turningsAt(node: Node, gate: GateAutomaton, pin: number, edge: PossibleEdge, since: number): Turning[] {
    if (edge.max < since) return [];
    const counts = this.all([edge.occurs, this.isFrom(edge, since)]);
    const pins = new Map<number, Atom>([[pin, edge.to ? ALWAYS : NEVER]]);
    const pinValue = (other: number): Atom =>
      remember(pins, other, () => {
        const input = node.inputs[other];
        return node.live.includes(input) ? this.valueAt(input, edge) : input.constant ? ALWAYS : NEVER;
      });
    const done = new Map<Logic, Atom[]>();
    /** The function as a conjunction, which for most regions has one atom for each pin. */
    const factors = (logic: Logic): Atom[] =>
      remember(done, logic, () => {
        if (logic.support === 0) return [logic === TRUE ? ALWAYS : NEVER];
        const test = pinValue(logic.pin);
        const [high, low] = [test, test ^ 1].map((atom, k) =>
          atom === NEVER ? [NEVER] : [atom, ...factors(k === 0 ? logic.high : logic.low)],
        );
        if (high.includes(NEVER) || low.includes(NEVER)) return high.includes(NEVER) ? low : high;
        return [this.all([this.all(high) ^ 1, this.all(low) ^ 1]) ^ 1];
      });
    return gate.delays
      .filter((delay) => delay.pin === pin && delay.pinTo === edge.to)
      .map(({ region, outTo, min, max }) => ({
        edge,
        atom: this.all([counts, ...factors(region)]),
        to: outTo,
        min,
        max,
      }))
      .filter(({ atom }) => atom !== NEVER);
  }

  /** Given that the edge occurs: whether it does at this time or later. */
  private isFrom(edge: PossibleEdge, time: number): Atom {
    const { solver } = this;
    if (edge.min >= time || edge.max < time) return edge.min >= time ? ALWAYS : NEVER;
    const atom = solver.fresh();
    solver.bound(atom, ZERO, edge.time, 0 - time);
    solver.bound(atom ^ 1, edge.time, ZERO, time - 1);
    return atom;
  }

  /**
   * Each edge of the gate has a cause, with no turning back in between. Each turning finds the output there already,
   * or causes an edge, or is turned back within its longest delay. What happens out of view is left open.
   */
  private tie(node: Node, gate: GateAutomaton, edges: readonly PossibleEdge[]): void {
    const { solver } = this;
    const { horizon } = this.outlineOf(node);
    const since = Math.max(...node.live.map((input) => this.outlineOf(input).horizon));
    const turnings = node.inputs.flatMap((input, pin) =>
      node.live.includes(input)
        ? (this.edgesOf.get(input) ?? []).flatMap((edge) => this.turningsAt(node, gate, pin, edge, since))
        : [],
    );
    const causes = new Map<PossibleEdge, Atom[]>();
    for (const { edge: start, atom, to, min, max } of turnings) {
      const backs = turnings
        .filter((back) => back.to !== to && back.edge.min <= Math.max(start.max + max, horizon))
        .map((back) => ({ ...back, isAfter: this.precedes(start, back.edge, back.edge) }))
        .filter(({ isAfter }) => isAfter !== NEVER);
      const isThere = this.valueAt(node, start) ^ 1 ^ to;
      const ways = [atom ^ 1, isThere];
      for (const [k, edge] of edges.entries()) {
        if (edge.to !== to || edge.max < start.min + min || edge.min > start.max + max) continue;
        const isNext = k + 1 < edges.length ? this.precedes(start, edges[k + 1], start) ^ 1 : ALWAYS;
        const cause = this.implying([atom, isThere ^ 1, this.precedes(start, edge, start), isNext]);
        if (cause === NEVER) continue;
        solver.bound(cause, edge.time, start.time, max);
        solver.bound(cause, start.time, edge.time, 0 - min);
        for (const back of backs)
          solver.add([cause ^ 1, back.atom ^ 1, back.isAfter ^ 1, this.precedes(edge, back.edge, edge)]);
        ways.push(cause);
        append(causes, edge, cause);
      }
      for (const back of backs) {
        const needs = [atom, isThere ^ 1, back.atom, back.isAfter];
        const cancels = this.implying(needs);
        solver.bound(cancels, back.edge.time, start.time, max);
        ways.push(cancels, this.implying([...needs, this.isFrom(back.edge, horizon) ^ 1]));
      }
      solver.add(ways);
    }
    for (const edge of edges) {
      const slowest = Math.max(...gate.delays.map(({ outTo, max }) => (outTo === edge.to ? max : 0)));
      solver.add([edge.occurs ^ 1, ...(causes.get(edge) ?? []), this.isFrom(edge, since + slowest) ^ 1]);
    }
  }

  /** A new atom that implies each of these. */
  implying(atoms: readonly Atom[]): Atom {
    const { solver } = this;
    if (atoms.some((atom) => solver.simplest(atom) === NEVER)) return NEVER;
    const result = solver.fresh();
    for (const atom of atoms) solver.add([result ^ 1, atom]);
    return result;
  }
}
