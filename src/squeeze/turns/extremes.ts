// First and last edges over all vectors, by SAT: the design's settle time first, and then each net's own figures.

import type { Effort } from '../../base/budget.js';
import { type Figure, NONE, TIME_FIGURES } from '../../circuit/figures.js';
import type { Cone } from '../../cones/cone.js';
import { Encoding } from '../../engines/sat/encoding.js';
import { Extremes } from '../../engines/sat/extremes.js';
import { climb } from '../../engines/search/climb.js';
import { followRun, followSnapshot } from '../../engines/search/follow.js';
import type { Goal } from '../../engines/search/search.js';
import { groupsOf } from '../groups.js';
import { BY_SAT, type Entry } from '../ledger.js';
import { SAMPLING_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import {
  LONGEST_TURN,
  PROVING_SHARE,
  SEEDING_TURNS,
  SETTLE_NODES,
  SETTLE_WEIGHT,
  SOLVER_SETUP_WORK,
  STALLED_SHARES,
} from './limits.js';
import { newSearch, submit } from './searching.js';

type TimeFigure = (typeof TIME_FIGURES)[number];

/** One question to one solver, which can be taken up again. */
interface SolverTask {
  readonly entries: readonly Entry[];
  readonly figure: TimeFigure;
  readonly cone: Cone;
  readonly extremes: Extremes;
  /** A second solver, for seeds, once the first has turned out to find none. */
  seeker?: Extremes;
}

/** Critical nets that share a formula: all of them, unless the design is large. */
interface SettlePart {
  readonly entries: readonly Entry[];
  task?: SolverTask;
  turns: number;
}

export class ExtremesTurn implements Turn {
  private settles: SettlePart[] | null = null;
  /** For each net and figure: work granted and not used, the work that the next attempt needs, and the turns left. */
  private readonly accounts = new Map<string, { credit: number; needs: number; turns: number }>();

  constructor(private readonly session: Session) {}

  private candidates(figure: TimeFigure): Entry[] {
    return this.session.open([figure]).filter(({ traits }) => traits.free && !traits.abstracted);
  }

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { budget } = session.request;
    const allowance = session.allowanceAt(level);
    const size = session.isLarge ? Math.max(1, session.cone.nodes.length / SETTLE_NODES) : 1;
    const weight = (this.settles?.some(({ task }) => task?.seeker) ? 3 : 1) * SETTLE_WEIGHT * size;
    const isSettling = figures.includes('last') && this.improveSettle(weight * allowance);
    const open = TIME_FIGURES.filter((figure) => figures.includes(figure))
      .toReversed()
      .flatMap((figure) =>
        this.candidates(figure).map((entry) => {
          const account = this.accounts.get(`${entry.net} ${figure}`) ?? { credit: 0, needs: 0, turns: SEEDING_TURNS };
          this.accounts.set(`${entry.net} ${figure}`, account);
          return { entry, figure, account };
        }),
      )
      .filter(({ account }) => account.turns > 0);
    for (const { entry, figure, account } of open) {
      if (budget.isOver()) break;
      account.credit += ((isSettling ? 0.5 : 3) * allowance) / open.length;
      if (
        account.credit < Math.max(account.needs, 2 * SOLVER_SETUP_WORK * session.sizeOf(entry)) ||
        !entry.isOpen(figure)
      )
        continue;
      const task = this.newTask([entry], figure);
      if (this.advance(task, budget.effort(account.credit))) account.turns--;
      task.extremes.dispose();
      [account.needs, account.credit] = [2 * account.credit, 0];
    }
    return isSettling || open.length > 0;
  }

  /** False once there is nothing left to do for the settle time. */
  private improveSettle(work: number): boolean {
    const { session } = this;
    const { budget } = session.request;
    const critical = session.critical();
    const entries = this.candidates('last').filter((entry) => critical.has(entry));
    if (entries.length === 0 || budget.isOver()) return false;
    this.settles ??= (session.isLarge ? [...groupsOf(session, entries, SAMPLING_SETUP)] : [entries]).map((group) => ({
      entries: group,
      turns: SEEDING_TURNS + 2,
    }));
    const waiting = new Set(this.settles.filter(({ turns }) => turns > 0));
    const turn = session.isLarge ? LONGEST_TURN / 2 : LONGEST_TURN;
    for (let left = work; left > 0 && !budget.isOver(); ) {
      const part = this.latestOf(waiting);
      if (!part) break;
      part.task ??= this.newTask(part.entries, 'last');
      const effort = budget.effort(Math.min(left, turn));
      left -= effort.allowed;
      if (!this.advance(part.task, effort)) continue;
      left += Math.max(0, effort.allowed - effort.spent);
      part.turns--;
      waiting.delete(part);
    }
    return this.latestOf(this.settles.filter(({ turns }) => turns > 0)) !== undefined;
  }

  /** The part with the latest bound, unless none of them is still critical. */
  private latestOf(parts: Iterable<SettlePart>): SettlePart | undefined {
    const critical = this.session.critical();
    let [latest, bound]: [SettlePart | undefined, number] = [undefined, NONE];
    for (const part of parts) {
      for (const entry of part.entries)
        if (critical.has(entry) && entry.proven.last > bound) [latest, bound] = [part, entry.proven.last];
    }
    return latest;
  }

  dispose(): void {
    for (const { task } of this.settles ?? []) {
      task?.extremes.dispose();
      task?.seeker?.dispose();
    }
  }

  private newTask(entries: readonly Entry[], figure: TimeFigure): SolverTask {
    const cone = this.session.compile(entries);
    const bound = entries.reduce((most, { proven }) => Math.max(most, proven[figure]), NONE);
    return { entries, figure, cone, extremes: this.newExtremes(cone, entries, figure, bound) };
  }

  private newExtremes(cone: Cone, entries: readonly Entry[], figure: TimeFigure, bound: number): Extremes {
    const { session } = this;
    const targets = entries.map(({ net }) => cone.nodeOf(net));
    const encoding = new Encoding(session.newSolver(), cone, targets);
    session.tellSafeNets(encoding);
    return new Extremes(encoding, targets, figure, bound);
  }

  /** Lowers the bound, then looks for runs from the vectors that stand in its way. True if it can come no lower. */
  private advance(task: SolverTask, effort: Effort): boolean {
    const { entries, figure, cone, extremes } = task;
    const reached = (): number => entries.reduce((most, { witnessed }) => Math.max(most, witnessed[figure]), NONE);
    const shares = task.seeker && extremes.nearMisses.length > 0 ? STALLED_SHARES.close : STALLED_SHARES.stuck;
    const proving = effort.share(task.seeker ? shares.proving : PROVING_SHARE);
    const isTight = extremes.tighten(reached(), proving);
    effort.refund(proving);
    for (const entry of entries)
      this.session.ledger.prove(entry, { bounds: { [figure]: extremes.bound } }, false, BY_SAT);
    if (reached() >= extremes.bound) return true;
    if (!this.settles?.some((part) => part.task === task) || !extremes.isStuck) this.simulateSeeds(task, effort);
    else {
      task.seeker ??= this.newExtremes(cone, entries, figure, Infinity);
      task.seeker.seekSeeds(effort.alongside(effort.allowed * shares.seeking));
      this.simulateSeeds(task, effort.alongside(effort.allowed * shares.simulating));
    }
    return isTight;
  }

  /** Starts runs from the best seeds, with the path that each allows at its extreme, and climbs from the best run. */
  private simulateSeeds({ entries, figure, cone, extremes, seeker }: SolverTask, effort: Effort): void {
    const { session } = this;
    const { random } = session.request;
    const search = newSearch(session, cone, entries, [figure]);
    const nets = new Set(entries.map(({ net }) => net));
    const goals = search.goals.filter(({ track }) => nets.has(track.node.net));
    const leader = (): Goal => goals.reduce((a, b) => (b.best > a.best ? b : a));
    const seeds = [extremes, seeker]
      .flatMap((one) => (one ? [...one.seeds, ...one.nearMisses] : []))
      .sort((a, b) => b.score - a.score);
    const goesOn = (): boolean => leader().best < extremes.bound && search.simulation.charge(effort);
    for (let turn = 0; goals.length > 0 && seeds.length > 0 && goesOn(); turn++) {
      let seed =
        seeds[
          turn < 2 ? 0 : Math.floor(Math.min(seeds.length, extremes.seeds.length > 0 ? 4 : 8) * random.next() ** 2)
        ];
      if (turn > 1 && extremes.seeds.length > 0 && random.chance(0.6)) {
        const sampling = effort.share(0.25);
        seed = extremes.resample(random, sampling) ?? seed;
        effort.refund(sampling);
      }
      if (turn % 2 === 0) seed = extremes.stilled(seed, random, effort);
      const goal = goals.find(({ track }) => track.node === seed.path[0]);
      const onPath = new Set(seed.path);
      for (const late of [1, 0, random.next()]) {
        if (!goal || !goesOn()) break;
        search.restart(seed.vector, false, late, ({ node }) => (onPath.has(node) ? figure === 'last' : undefined));
        climb(search, goal, () => undefined, turn < 4 ? 4 : 24, effort);
      }
      const best = leader();
      const known = session.ledger.entries.get(best.track.node.net)?.evidence[figure];
      if (turn % 2 === 0 || !goesOn()) continue;
      if (best.snapshot) followSnapshot(search, best.snapshot);
      else if (!known || !followRun(search, known.run)) continue;
      climb(search, best, () => undefined, 128, effort);
    }
    submit(session, search);
  }
}
