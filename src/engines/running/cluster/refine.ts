// Decides obligations on clusters of growing detail. It starts with every flip-flop free. A run of the cluster that offends
// is tried on the whole design; if it does not happen there, some flip-flop has stored what it cannot, and gets its data logic.
import { BITS } from '../../../base/expression.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { longestPeriod } from '../design/periods.js';
import type { StateFact } from '../facts.js';
import {
  CHEAP_REFINEMENT,
  FALSE_TRACES,
  LARGEST_CLUSTER,
  LONGEST_PHASE,
  NET_WORK,
  SMALL_CLUSTER,
  TRACE_ATTEMPTS,
} from '../limits.js';
import { netsOf, Obligation, type Requirement } from '../obligations.js';
import type { RunSimulator } from '../runs/simulator.js';
import type { PartialRun } from '../runs/stimulus.js';
import { suspectIn } from '../runs/suspects.js';
import type { Labour } from '../turns.js';
import type { Workshop } from '../workshop.js';
import { type Cluster, clusterOf } from './cluster.js';
import { type ExplorationEnd, explore } from './explore.js';

export class ClusterProof {
  private readonly design: RunningDesign;
  private readonly watched: readonly number[];
  private readonly exact = new Set<number>();
  private readonly kept = new Set<number>();
  private facts: readonly StateFact[] = [];
  private simulator: RunSimulator | undefined;

  /** @param obligations One, or any number about the pulses of one net. */
  constructor(
    private readonly shop: Workshop,
    private readonly obligations: readonly Obligation[],
  ) {
    this.design = shop.reduced;
    this.watched = netsOf(obligations[0].requirement);
  }

  /** Bounds on the low and the high phase of a net from power-on, if each of its edges has an origin of its own. */
  static *phasesOf(shop: Workshop, net: number): Labour<readonly number[] | null> {
    const limit = LONGEST_PHASE * longestPeriod(shop.reduced);
    const widths = BITS.map((level): Requirement => ({ kind: 'width', net, level, limit }));
    const obligations = [{ kind: 'hazard', net, level: null } as const, ...widths].map(
      (one) => new Obligation(one, Infinity),
    );
    for (const one of obligations) one.questions.push([]);
    const proof = new ClusterProof(shop, obligations);
    const { design, exact, kept } = proof;
    for (const bit of proof.cheapRefinement(proof.grown([]), SMALL_CLUSTER / 2)) exact.add(bit);
    for (;;) {
      const cluster = proof.grown([]);
      if (cluster.opaque !== undefined || cluster.nets.size > 2 * SMALL_CLUSTER) return null;
      const end = yield* explore(shop, { design, cluster, obligations, isMeasuring: true });
      if (end.kind === 'overrun') for (const net of end.cuts) kept.add(net);
      else
        return end.kind === 'complete' && !end.broken.has(obligations[0]) && !end.narrowest.includes(0)
          ? end.narrowest
          : null;
    }
  }

  private get open(): Obligation[] {
    return this.obligations.filter((one) => one.isWanted);
  }

  *run(): Labour {
    const { design, exact, kept, shop } = this;
    let isCoarseTried = false;
    for (let hulls = true; this.open.length > 0; ) {
      const cluster = clusterOf(design, this.watched, { exact, kept });
      yield cluster.nets.size * NET_WORK;
      if (cluster.opaque !== undefined) return this.giveUp(this.opaqueReason(cluster.opaque));
      if (cluster.nets.size > LARGEST_CLUSTER) return this.giveUp('too many cells bear on it to explore them all');
      const obligations = this.open;
      const size = exact.size;
      let misses = 0;
      const onTrace = (trace: PartialRun, broken: readonly Obligation[]): Labour<boolean> =>
        this.follow(cluster, trace, broken, () => ++misses < FALSE_TRACES);
      const cheap = hulls ? this.cheapRefinement(cluster) : [];
      if (cheap.length === 0 && !isCoarseTried) {
        isCoarseTried = true;
        yield* this.proveCoarsely(cluster);
        continue;
      }
      const setting = { design, cluster, obligations, facts: this.facts };
      const end: ExplorationEnd = yield* explore(
        shop,
        hulls ? { ...setting, isHasty: cheap.length > 0 } : { ...setting, onTrace },
      );
      if (end.kind === 'complete') this.conclude(obligations, end);
      if (end.kind === 'no start') return this.giveUp('it has no stable state to start from');
      if (end.kind === 'overrun') for (const net of end.cuts) kept.add(net);
      else if (cheap.length > 0) for (const bit of cheap) exact.add(bit);
      else if (hulls || exact.size > size) hulls = !hulls;
      else if (end.kind === 'too large') return this.giveUp('it has too many states to explore');
      else return this.giveUp('a run that would break it could not be made on the whole design');
    }
  }

  /** Where flip-flops stay free, it tries hulls on a lean cluster, and with facts about those flip-flops if it needs them. */
  private *proveCoarsely({ bits, nets }: Cluster): Labour {
    const { design, exact, kept, shop } = this;
    const free = [...bits.values()].flatMap(({ free, bit }) =>
      free ? bit.outputs.filter((net) => nets.has(net)) : [],
    );
    for (let hasFacts = false; free.length > 0 && this.open.some((one) => !one.isSearch); hasFacts = true) {
      const cluster = clusterOf(design, this.watched, { exact, kept, isLean: true });
      const { facts, open: obligations } = this;
      const end = yield* explore(shop, { design, cluster, obligations, facts, isHasty: !hasFacts });
      if (end.kind === 'complete') this.conclude(obligations, end);
      if (end.kind === 'overrun') for (const net of end.cuts) kept.add(net);
      if (!hasFacts && this.open.length > 0) this.facts = yield* shop.findFacts(free);
      if (end.kind !== 'overrun' && this.facts.length === facts.length) return;
    }
  }

  private conclude(obligations: readonly Obligation[], end: ExplorationEnd & { kind: 'complete' }): void {
    // On a port, and so on the buffers behind it, nothing can race.
    const by = this.watched.every((net) => this.design.ports.has(net)) ? 'logic' : 'timing';
    const trusted = [...new Set(this.facts.flatMap((fact) => fact.trusted))];
    for (const one of obligations) {
      if (one.requirement.kind === 'width') one.bound(end.narrowest[one.requirement.level], by, trusted);
      else if (!end.broken.has(one)) one.prove(by, trusted);
    }
  }

  private giveUp(reason: string): void {
    for (const one of this.open) one.reason ??= reason;
  }

  private opaqueReason(net: number): string {
    const { names, drivers } = this.design.circuit;
    const driver = drivers[net];
    return `it depends on ${names[net]}, which is ${driver.kind === 'opaque' ? driver.reason : 'driven by an abstraction'}`;
  }

  /** Acts on a run of the cluster that offends, and says whether the exploration is still of use. */
  private *follow(
    cluster: Cluster,
    trace: PartialRun,
    broken: readonly Obligation[],
    isPatient: () => boolean,
  ): Labour<boolean> {
    if (yield* this.happens(trace, broken)) return true;
    const suspect = this.watched.length > 0 ? suspectIn(this.design, this.watched[0], trace) : undefined;
    for (const one of broken.flatMap((root) => [root, ...root.heirs])) if (one.state === 'open') one.suspect = suspect;
    return !this.refine(cluster, trace) && isPatient();
  }

  /** Whether the design itself can do what the cluster did. If so, what that breaks is refuted. */
  private *happens(script: PartialRun, broken: readonly Obligation[]): Labour<boolean> {
    const { witnesses } = this.shop;
    this.simulator ??= witnesses.simulatorFor(this.obligations);
    const limits = broken.map(({ limit }) => limit);
    const until =
      script.end + broken.reduce((most, { lead }) => Math.max(most, lead ?? 0), 0) + longestPeriod(this.design);
    for (let attempt = 0; attempt < TRACE_ATTEMPTS; attempt++) {
      const share = attempt === 0 ? 0 : witnesses.random.next();
      const judge = yield* witnesses.attempt(this.simulator, { script, until, activity: () => share });
      const isShown = (one: Obligation, k: number): boolean =>
        !one.isWanted ||
        one.limit < limits[k] ||
        (one.lead !== null && Boolean(judge?.find(one.requirement, one.limit)));
      const shown = broken.filter(isShown);
      for (const one of shown) if (one.lead !== null && one.state === 'open') one.state = 'abandoned';
      if (shown.length === broken.length) return true;
    }
    return false;
  }

  private grown(bits: readonly number[]): Cluster {
    return clusterOf(this.design, this.watched, { exact: new Set([...this.exact, ...bits]), kept: this.kept });
  }

  /** The free flip-flops that could be made exact, and how many nets each would add. */
  private refinements(cluster: Cluster, exact: readonly number[] = []): { bit: number; cost: number }[] {
    return [...cluster.bits].flatMap(([bit, { free }]) => {
      const grown = free ? this.grown([...exact, bit]) : null;
      if (!grown || grown.opaque !== undefined || grown.nets.size > LARGEST_CLUSTER) return [];
      return [{ bit, cost: grown.nets.size - cluster.nets.size }];
    });
  }

  /** The flip-flops that are worth making exact with no false run to ask for it. */
  private cheapRefinement(cluster: Cluster, most = CHEAP_REFINEMENT): number[] {
    let bits: number[] = [];
    for (let grown = cluster; grown.nets.size <= SMALL_CLUSTER; ) {
      const more = this.refinements(grown, bits).flatMap(({ bit, cost }) => (cost <= most ? [bit] : []));
      grown = this.grown([...bits, ...more]);
      if (more.length === 0 || grown.nets.size > SMALL_CLUSTER) break;
      bits = [...bits, ...more];
    }
    return bits;
  }

  /** Makes some of the free flip-flops that a false run relies on exact, the cheapest first. False if none is left. */
  private refine(cluster: Cluster, trace: PartialRun): boolean {
    const { design, exact } = this;
    const moved = new Set(trace.edges.map(({ net }) => design.outputs.get(net)?.bit));
    const candidates = this.refinements(cluster);
    const suspects = candidates.filter(({ bit }) => moved.has(bit));
    const chosen = suspects.length > 0 ? suspects : candidates;
    const most = Math.max(CHEAP_REFINEMENT, Math.min(...chosen.map(({ cost }) => cost)));
    for (const { bit, cost } of chosen) if (cost <= most) exact.add(bit);
    return chosen.length > 0;
  }
}
