// First and last edges over all vectors, by SAT: the design's settle time first, and then each net's own figures.
import type { Effort } from '../base/budget.js';
import { type Figure, NONE, TIME_FIGURES } from '../circuit/figures.js';
import { climb } from '../runs/climb.js';
import type { Goal } from '../runs/search.js';
import { Encoding } from '../vectors/encoding.js';
import { Extremes } from '../vectors/extremes.js';
import type { Seed } from '../vectors/seeds.js';
import type { Entry } from './ledger.js';
import { newSearch, submit } from './searching.js';
import type { Engine, Session } from './session.js';

type TimeFigure = (typeof TIME_FIGURES)[number];

/** One question to one solver, which can be taken up again. */
interface Job {
  readonly entries: readonly Entry[];
  readonly figure: TimeFigure;
  readonly encoding: Encoding;
  readonly extremes: Extremes;
}

/** The settle time gets this many times an engine's usual work. */
const SETTLE_WEIGHT = 6;
/** The work of setting up a solver, for each gate of its cone. */
const SETUP_WORK = 4e4;
/** Once a bound can come no lower, its seeds are worked on for this many more turns. */
const SEEDING_TURNS = 4;

export class ExtremesEngine implements Engine {
  private settle: Job | null = null;
  private settleTurns = SEEDING_TURNS + 2;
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
    const isSettling = figures.includes('last') && this.improveSettle(SETTLE_WEIGHT * allowance);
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
      if (account.credit < Math.max(account.needs, 2 * SETUP_WORK * session.sizeOf(entry)) || !entry.isOpen(figure))
        continue;
      const job = this.newJob([entry], figure);
      if (this.advance(job, budget.effort(account.credit))) account.turns--;
      job.encoding.solver.dispose();
      [account.needs, account.credit] = [2 * account.credit, 0];
    }
    return isSettling || open.length > 0;
  }

  /** False once there is nothing left to do for the settle time. */
  private improveSettle(work: number): boolean {
    const { session } = this;
    const critical = session.critical();
    const entries = this.candidates('last').filter((entry) => critical.has(entry));
    if (entries.length === 0 || this.settleTurns === 0 || session.request.budget.isOver()) return false;
    this.settle ??= this.newJob(entries, 'last');
    if (this.advance(this.settle, session.request.budget.effort(work))) this.settleTurns--;
    return this.settleTurns > 0 && session.critical().size > 0;
  }

  dispose(): void {
    this.settle?.encoding.solver.dispose();
  }

  private newJob(entries: readonly Entry[], figure: TimeFigure): Job {
    const { session } = this;
    const network = session.compile(entries);
    const targets = entries.map(({ net }) => network.nodeOf(net));
    const encoding = new Encoding(session.newSolver(), network, targets);
    for (const node of encoding.nodes)
      if (session.ledger.entries.get(node.net)?.proven.glitch === NONE) encoding.assumeSafe(node);
    const bound = entries.reduce((most, { proven }) => Math.max(most, proven[figure]), NONE);
    return { entries, figure, encoding, extremes: new Extremes(encoding, targets, figure, bound) };
  }

  /** Lowers the bound, then looks for runs from the vectors that stand in its way. True if it can come no lower. */
  private advance(job: Job, effort: Effort): boolean {
    const { entries, figure, extremes } = job;
    const reached = (): number => entries.reduce((most, { witnessed }) => Math.max(most, witnessed[figure]), NONE);
    const proving = effort.share(0.8);
    const isTight = extremes.tighten(reached(), proving);
    effort.refund(proving);
    for (const entry of entries) this.session.ledger.prove(entry, { bounds: { [figure]: extremes.bound } }, false);
    if (reached() < extremes.bound) this.grow(job, effort);
    return isTight;
  }

  private grow({ entries, figure, encoding, extremes }: Job, effort: Effort): void {
    const { session } = this;
    const { random } = session.request;
    const search = newSearch(session, encoding.network, entries, [figure]);
    const { simulation } = search;
    const goalOf = (seed: Seed): Goal | undefined => search.goals.find(({ track }) => track.node === seed.path[0]);
    const best = (): number =>
      search.goals.reduce(
        (most, goal) => (entries.some(({ net }) => net === goal.track.node.net) ? Math.max(most, goal.best) : most),
        NONE,
      );
    const known = extremes.seeds.length > 0 ? extremes.seeds : extremes.nearMisses;
    for (let turn = 0; known.length > 0 && best() < extremes.bound && simulation.charge(effort); turn++) {
      let seed = known[known.length - 1 - Math.floor(Math.min(known.length, 4) * random.next() ** 3 * Math.sign(turn))];
      if (turn > 1 && extremes.seeds.length > 0 && random.chance(0.6)) {
        const sampling = effort.share(0.25);
        seed = extremes.resample(random, sampling) ?? seed;
        effort.refund(sampling);
      }
      if (turn % 2 === 1) seed = extremes.stilled(seed, random, effort);
      const goal = goalOf(seed);
      if (!goal) continue;
      const onPath = new Set(seed.path);
      for (const late of [1, 0, random.next(), 0.9]) {
        search.restart(seed.vector, false, figure === 'last' ? late : 1 - late, (track) =>
          onPath.has(track.node) ? figure === 'last' : undefined,
        );
        if (best() >= extremes.bound) break;
        climb(search, goal, () => undefined, turn < 4 ? 4 : 24, effort);
      }
    }
    submit(session, search);
  }
}
