// The oracle: the whole region graph of a random network, by brute force. It shares no code with the product.
//
// A region is kept as one point in it, in steps of 1 / STEPS. One more clock is never tested and wraps round at 1;
// time diverges on the runs on which it does so for ever.
import { type Atom, type RandomEdge, type RandomNetwork, VALUES } from './networks.js';

const STEPS = 12;

export interface Region {
  readonly at: readonly number[];
  readonly v: number;
  /** The last is the one that wraps. */
  readonly clocks: readonly number[];
}

interface Node extends Region {
  readonly moves: Node[];
  later: Node | null;
  wraps: boolean;
  /** The same with the stopwatch at 0. */
  restarted?: Node;
}

export type Predicate = (node: Node) => boolean;
type Taken = readonly (readonly [process: number, edge: RandomEdge])[];

export function meets({ clocks, v }: Region, { x, y, op, bound, plusV }: Atom): boolean {
  const gap = clocks[x] - (y < 0 ? 0 : clocks[y]) - STEPS * (bound + (plusV ? v : 0));
  return gap < 0 ? op[0] === '<' : gap > 0 ? op[0] === '>' : op.endsWith('=');
}

export const isDeadlocked: Predicate = (node) => {
  const seen = new Set([node]);
  for (const { moves, later } of seen) {
    if (moves.length > 0) return false;
    if (later) seen.add(later);
  }
  return true;
};

export class RegionGraph {
  readonly nodes = new Map<string, Node>();
  readonly start: Node;
  private readonly ceiling: number;
  private live?: Set<Node>;

  /**
   * @param largest No clock is compared with more.
   * @param stopwatch Adds a clock after the network's own, for the time bounds of formulas.
   */
  constructor(
    private readonly network: RandomNetwork,
    largest: number,
    stopwatch = false,
  ) {
    this.ceiling = largest * STEPS;
    const zeros = Array(network.clocks + (stopwatch ? 2 : 1)).fill(0);
    this.start = this.nodeOf({ at: network.processes.map(() => 0), v: 0, clocks: zeros });
    for (const node of this.nodes.values()) {
      this.expand(node);
      if (!stopwatch) continue;
      node.restarted = this.nodeOf({
        ...node,
        clocks: node.clocks.map((value, x) => (x === network.clocks ? 0 : value)),
      });
    }
  }

  /** Large clocks are all alike. With diagonals only the large gaps between clocks are. */
  private nodeOf({ at, v, clocks: raw }: Region): Node {
    let values = raw.slice(0, -1);
    if (!this.network.diagonals) values = values.map((value) => (value > this.ceiling ? Infinity : value));
    else {
      const sorted = [0, ...values].sort((a, b) => a - b);
      const excess = (k: number): number =>
        Math.max(0, Math.ceil((sorted[k] - sorted[k - 1] - this.ceiling) / STEPS) - 1) * STEPS;
      values = values.map((value) =>
        sorted.reduce((left, other, k) => (k > 0 && other <= value ? left - excess(k) : left), value),
      );
    }
    values.push(raw[raw.length - 1] % STEPS);
    const parts = [...new Set([0, ...values.filter(Number.isFinite).map((value) => value % STEPS)])].sort(
      (a, b) => a - b,
    );
    const clocks = values.map((value) =>
      value < Infinity ? value - (value % STEPS) + 2 * parts.indexOf(value % STEPS) : value,
    );
    const key = `${at} ${v} ${clocks}`;
    const node = this.nodes.get(key) ?? { at, v, clocks, moves: [], later: null, wraps: false };
    this.nodes.set(key, node);
    return node;
  }

  /** The sets of edges that can be taken together, whatever the invariants after them. */
  private choices(node: Region): Taken[] {
    const { processes, vectors, format } = this.network;
    const able = (process: number, wanted: (edge: RandomEdge) => boolean): Taken =>
      processes[process].edges
        .filter((edge) => edge.from === node.at[process] && wanted(edge) && (edge.needs ?? node.v) === node.v)
        .filter(({ guard }) => guard.every((atom) => meets(node, atom)))
        .map((edge) => [process, edge]);
    const extend = (sofar: Taken[], offers: Taken, weak: boolean): Taken[] =>
      weak && offers.length === 0 ? sofar : sofar.flatMap((taken) => offers.map((offer) => [...taken, offer]));
    const all = [...processes.keys()];
    const alone = all.flatMap((p) => able(p, ({ event }) => event === 'tau')).map((one) => [one]);
    const joint = vectors.flatMap((parts) =>
      parts.reduce<Taken[]>(
        (sofar, { process, event, weak }) =>
          extend(
            sofar,
            able(process, (edge) => edge.event === event),
            weak,
          ),
        [[]],
      ),
    );
    const senders = format === 'xta' ? all.flatMap((p) => able(p, ({ event, sends }) => sends && event !== 'tau')) : [];
    const sent = senders.flatMap((sender) => {
      const offers = all
        .filter((p) => p !== sender[0])
        .map((p) => able(p, ({ event, sends }) => !sends && event === sender[1].event));
      if (sender[1].event !== 'b') return extend([[sender]], offers.flat(), false);
      return offers.reduce<Taken[]>((sofar, own) => extend(sofar, own, true), [[sender]]);
    });
    return [...alone, ...joint, ...sent].filter(({ length }) => length > 0);
  }

  private expand(node: Node): void {
    const { processes } = this.network;
    const isAllowed = (region: Region): boolean =>
      processes.every(({ locations }, p) => locations[region.at[p]].invariant.every((atom) => meets(region, atom)));
    const urgencies = processes.map(({ locations }, p) => locations[node.at[p]].urgency);
    const choices = this.choices(node);
    for (const taken of choices) {
      if (urgencies.includes('committed') && !taken.some(([p]) => urgencies[p] === 'committed')) continue;
      const next = { at: [...node.at], v: node.v, clocks: [...node.clocks] };
      for (const [p, { to, sets, resets }] of taken) {
        next.at[p] = to;
        next.v = sets === 'next' ? (next.v + 1) % VALUES : (sets ?? next.v);
        for (const { clock, from, value } of resets)
          next.clocks[clock] = (from < 0 ? 0 : next.clocks[from]) + value * STEPS;
      }
      if (isAllowed(next)) node.moves.push(this.nodeOf(next));
    }
    if (urgencies.some(Boolean) || choices.some(([[, { event }]]) => event === 'u')) return;
    const parts = node.clocks.filter(Number.isFinite).map((value) => value % STEPS);
    const delay = parts.includes(0) ? 1 : STEPS - Math.max(...parts);
    const later = { ...node, clocks: node.clocks.map((value) => value + delay) };
    if (!isAllowed(later)) return;
    node.later = this.nodeOf(later);
    node.wraps = later.clocks[later.clocks.length - 1] === STEPS;
  }

  private those(holds: Predicate): Node[] {
    return [...this.nodes.values()].filter(holds);
  }

  reaches(goal: Predicate): boolean {
    return this.those(goal).length > 0;
  }

  /** The nodes from which a run can stay in `keep` for ever, or (unless time must diverge) until nothing can follow. */
  private lasting(keep: Predicate, accept: Predicate, divergent: boolean, moving = false): Set<Node> {
    const after = ({ moves, later }: Node): Node[] => (later ? [...moves, later] : moves);
    const before = new Map(this.those(() => true).map((node) => [node, [] as Node[]]));
    for (const node of before.keys()) for (const next of after(node)) before.get(next)?.push(node);
    for (let alive = new Set(this.those(keep)); ; ) {
      const leadingTo = (isTarget: Predicate): Set<Node> => {
        const found = new Set([...alive].filter(isTarget));
        for (const node of found) for (const source of before.get(node) ?? []) if (alive.has(source)) found.add(source);
        return found;
      };
      const goesOn: Predicate = divergent
        ? ({ wraps, later }) => wraps && later !== null && alive.has(later)
        : (node) => after(node).length === 0 || after(node).some((next) => alive.has(next));
      const [going, accepted] = [leadingTo(goesOn), leadingTo(accept)];
      const active = leadingTo(({ moves }) => !moving || moves.some((next) => alive.has(next)));
      const left = new Set([...going].filter((node) => accepted.has(node) && active.has(node)));
      if (left.size === alive.size) return alive;
      alive = left;
    }
  }

  hasRun(
    from: Predicate | null,
    keep: Predicate,
    divergent: boolean,
    accept: Predicate = () => true,
    moving = false,
  ): boolean {
    const lasting = this.lasting(keep, accept, divergent, moving);
    return from ? [...lasting].some(from) : lasting.has(this.start);
  }

  /** Where `left U right` holds on some run, or on all, of those in which time diverges. */
  until(runs: 'some' | 'all', left: Predicate, right: Predicate): Predicate {
    const any = (): boolean => true;
    this.live ??= this.lasting(any, any, true);
    const { live } = this;
    const [pass, stop]: Predicate[] =
      runs === 'some' ? [left, right] : [(n) => !right(n), (n) => !left(n) && !right(n)];
    const found = new Set(this.those((node) => stop(node) && live.has(node)));
    const passing = this.those(pass).reverse();
    for (let size = -1; size < found.size; ) {
      size = found.size;
      for (const node of passing)
        if ([...node.moves, node.later].some((next) => next && found.has(next))) found.add(node);
    }
    if (runs === 'some') return (node) => found.has(node.restarted ?? node);
    const never = this.lasting(pass, any, true);
    return (node) => !found.has(node.restarted ?? node) && !never.has(node.restarted ?? node);
  }

  hasTimelock(): boolean {
    const any = (): boolean => true;
    return this.lasting(any, any, true).size < this.nodes.size;
  }
}
