// Glitch verdicts over all vectors, by SAT, and for each safe net whether logic alone keeps it so.
import { liveCone, type Network } from '../automata/network.js';
import { type Effort, unlessExhausted } from '../base/budget.js';
import { type Figure, NONE } from '../circuit/figures.js';
import type { Vector } from '../circuit/vector.js';
import { exploreExactly } from '../explore/exact.js';
import { aim } from '../runs/aim.js';
import { climb, type Guide } from '../runs/climb.js';
import type { Goal } from '../runs/search.js';
import { proofOf } from '../stages/abstraction.js';
import { type Precision, StagedProof } from '../stages/staged.js';
import { Encoding } from '../vectors/encoding.js';
import { Glitches } from '../vectors/glitches.js';
import type { Entry } from './ledger.js';
import { newSearch, submit } from './searching.js';
import type { Engine, Session } from './session.js';

/** What a net gets at the first level, for each gate of its cone, and at least. */
const WORK_PER_GATE = 2e4;
const LEAST_WORK = 3e6;
/** A net is given up after this many levels. */
const LEVELS = 10;
const ONE_VECTOR: Precision = { stageSize: 1, maxEdges: 6, rows: 6, horizon: 8, stageWork: 1e6 };

export class VerdictEngine implements Engine {
  private readonly levels = new Map<Entry, number>();
  /** By node index: how many edges a net could make if every edge of its inputs came through. */
  private readonly pathEdges: number[] = [];

  /** @param decides False to only give reasons for the verdicts of other engines. */
  constructor(
    private readonly session: Session,
    private readonly decides: boolean,
  ) {
    for (const { source, gate, live } of session.network.nodes) {
      const own = source ? Math.max(...source.plans.map(({ edges }) => edges.length)) : gate ? 0 : Infinity;
      this.pathEdges.push(live.reduce((sum, { index }) => sum + this.pathEdges[index], own));
    }
  }

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { budget, reasons } = session.request;
    if (!figures.includes('glitch')) return false;
    const needsWork = (entry: Entry): boolean =>
      entry.proven.glitch === NONE
        ? reasons && entry.safeByLogic === null
        : this.decides && session.openFigures(entry, ['glitch']).length > 0;
    const entries = session.entries
      .filter(({ traits }) => traits.opaque === null && traits.loop === null && !traits.abstracted)
      .sort((a, b) => session.nodeOf(a).index - session.nodeOf(b).index);
    for (const entry of entries) {
      if (this.pathEdges[session.nodeOf(entry).index] <= 1) this.proveSafe(entry, true);
      if (!needsWork(entry) || (this.levels.get(entry) ?? -1) >= level || budget.isOver()) continue;
      this.levels.set(entry, level);
      this.decide(entry, budget.effort(Math.max(LEAST_WORK, WORK_PER_GATE * session.sizeOf(entry)) * 3 ** level));
    }
    return (
      level < LEVELS && entries.some((entry) => needsWork(entry) && (entry.traits.free || entry.safeByLogic === null))
    );
  }

  private proveSafe(entry: Entry, byLogic: boolean): void {
    entry.safeByLogic ??= byLogic;
    if (entry.proven.glitch > NONE) this.session.ledger.prove(entry, { bounds: { glitch: NONE } }, true);
  }

  private decide(entry: Entry, effort: Effort): void {
    const { session } = this;
    if (!entry.traits.free && entry.safeByLogic !== null) return;
    const network = session.compile([entry]);
    const target = network.nodeOf(entry.net);
    const solver = session.newSolver();
    try {
      const encoding = new Encoding(solver, network, [target]);
      const glitches = new Glitches(encoding, target, entry.traits.skewed);
      if (entry.safeByLogic === null) {
        const outcome = glitches.byLogic(effort);
        if (outcome === 'unsatisfiable') this.proveSafe(entry, true);
        if (outcome !== 'satisfiable') return;
        entry.safeByLogic = false;
      }
      if (entry.proven.glitch === NONE || !entry.traits.free) return;
      for (const node of encoding.nodes)
        if (session.ledger.entries.get(node.net)?.proven.glitch === NONE) encoding.assumeSafe(node);
      this.pursue(entry, glitches, effort);
    } finally {
      solver.dispose();
    }
  }

  private pursue(entry: Entry, glitches: Glitches, effort: Effort): void {
    // Once a vector is excluded that was neither witnessed nor refuted, running out of vectors proves nothing.
    let isComplete = true;
    for (;;) {
      const suspect = glitches.nextSuspect(effort);
      if (suspect === 'none' && isComplete) this.proveSafe(entry, false);
      if (typeof suspect === 'string') return;
      const fixed = glitches.under(suspect);
      const outcome = this.examine(entry, fixed, suspect, effort);
      if (outcome === 'glitches') return;
      isComplete &&= outcome === 'safe';
      glitches.exclude(fixed);
      glitches.stir(this.session.request.random);
    }
  }

  /** Tries the engines for one vector on a suspect. `fixed` is the cone under that vector. */
  private examine(entry: Entry, fixed: Network, vector: Vector, effort: Effort): 'glitches' | 'safe' | 'open' {
    const { session } = this;
    const { skewed } = entry.traits;
    const target = fixed.nodeOf(entry.net);
    effort.allows(2000 * fixed.nodes.length);
    const proof = new StagedProof([target], { precision: ONE_VECTOR, skewed }, effort);
    if (proofOf(proof.of(target)).bounds.glitch === NONE) return 'safe';

    const search = newSearch(session, fixed, [entry], ['glitch']);
    const goal = search.goals.find(({ track }) => track.node === target) as Goal;
    const guide: Guide = ({ node }) => proof.find(node)?.windows;
    const size = liveCone([target]).length;
    const searching = effort.share(1 / 6);
    for (let turn = 0; goal.best === NONE && turn < 6 + size && search.simulation.charge(searching); turn++) {
      search.restart(vector, skewed);
      (turn % 2 === 0 || skewed ? climb : aim)(search, goal, guide, 48, searching);
    }
    effort.refund(searching);
    submit(session, search);
    if (entry.witnessed.glitch > NONE) return 'glitches';

    const exploring = effort.share(1 / 6);
    const answer = unlessExhausted(() => exploreExactly(fixed, target, { skewed, detail: 'times' }, exploring));
    effort.refund(exploring);
    if (answer?.bounds.glitch === NONE) return 'safe';
    for (const script of answer?.scripts() ?? []) session.ledger.offer(fixed, [entry.net], script);
    return entry.witnessed.glitch > NONE ? 'glitches' : 'open';
  }
}
