// Looks for extreme runs, and only for the figures whose two sides have not met.
import type { Effort } from '../../base/budget.js';
import { type Figure, isTimeFigure, NONE } from '../../circuit/figures.js';
import { guessRun } from '../../engines/compose/backward.js';
import { aim } from '../../engines/search/aim.js';
import { beam } from '../../engines/search/beam.js';
import { isLongAndNarrow } from '../../engines/search/beam-cuts.js';
import { climb, type Guide } from '../../engines/search/climb.js';
import { followRun, followSnapshot, followTimes } from '../../engines/search/follow.js';
import type { Goal, RunSearch } from '../../engines/search/search.js';
import type { Entry } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import {
  BACKWARD_SHARE,
  BEAM_SHARE,
  FIGURE_WEIGHTS,
  LEAST_BEAM_WORK_PER_GATE,
  LEAST_SEARCH_WORK_PER_GATE,
  SEARCH_PATIENCE,
  WIDEST_BEAM,
} from './limits.js';
import { newSearch, submit } from './searching.js';

export class SearchTurn implements Turn {
  /** The work spent on each figure since its last gain. */
  private readonly fruitless = new Map<string, number>();
  /** Work that a net has been granted and has not used. */
  private readonly credit = new Map<Entry, number>();

  constructor(private readonly session: Session) {}

  private figuresOf(entry: Entry, figures: readonly Figure[]): Figure[] {
    const { session } = this;
    const patience = (): number => SEARCH_PATIENCE * (session.sizeOf(entry) + 4) ** 2;
    const open = session.openFigures(entry, figures).filter((figure) => {
      const spent = this.fruitless.get(`${entry.net} ${figure}`);
      return spent === undefined || spent < patience();
    });
    // Without a glitch there is no pulse to measure.
    return open.filter((figure) => isTimeFigure(figure) || figure === 'glitch' || !open.includes('glitch'));
  }

  private workable(figures: readonly Figure[]): Entry[] {
    return this.session
      .open(figures)
      .filter((entry) => !entry.traits.abstracted && this.figuresOf(entry, figures).length > 0);
  }

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { budget, engine } = session.request;
    // Where the vector is free, the SAT engines find better starts than climbing does.
    const yields = (entry: Entry): boolean => engine === 'auto' && entry.traits.free;
    const critical = figures.includes('last') ? session.critical() : new Set<Entry>();
    const leaders = [...critical]
      .filter((entry) => !yields(entry))
      .sort((a, b) => b.witnessed.last - a.witnessed.last)
      .slice(0, 3);
    const weightOf = (entry: Entry): number =>
      this.figuresOf(entry, figures).reduce((sum, figure) => sum + FIGURE_WEIGHTS[figure], 0);
    const entries = this.workable(figures);
    const total = entries.reduce((sum, entry) => sum + weightOf(entry), 0);
    for (const entry of leaders) {
      if (budget.isOver() || entry.traits.abstracted) continue;
      this.improve(entry, this.figuresOf(entry, ['last']), session.allowanceAt(level) / leaders.length, level);
    }
    for (const entry of entries) {
      if (budget.isOver()) break;
      const credit =
        (this.credit.get(entry) ?? 0) +
        (session.allowanceAt(level) * weightOf(entry) * (yields(entry) && figures.every(isTimeFigure) ? 0.5 : 1.5)) /
          total;
      const isEnough = credit >= LEAST_SEARCH_WORK_PER_GATE * session.sizeOf(entry);
      this.credit.set(entry, isEnough ? 0 : credit);
      if (isEnough) this.improve(entry, this.figuresOf(entry, figures), credit, level);
    }
    return entries.length > 0;
  }

  private improve(entry: Entry, figures: readonly Figure[], work: number, level: number): void {
    if (figures.length === 0) return;
    const { session } = this;
    const search = newSearch(session, session.compile([entry]), [entry], session.request.figures);
    const goals = search.goals.filter(({ track, figure }) => track.node.net === entry.net && figures.includes(figure));
    const total = goals.reduce((sum, { figure }) => sum + FIGURE_WEIGHTS[figure], 0);
    for (const goal of goals) {
      const effort = session.request.budget.effort((work * FIGURE_WEIGHTS[goal.figure]) / total);
      const before = goal.best;
      this.pursue(search, goal, entry, effort, level);
      const key = `${entry.net} ${goal.figure}`;
      this.fruitless.set(key, goal.best > before ? 0 : (this.fruitless.get(key) ?? 0) + effort.allowed);
    }
    submit(session, search);
  }

  private pursue(search: RunSearch, goal: Goal, entry: Entry, effort: Effort, level: number): void {
    const { session } = this;
    const { random, simulation } = search;
    const { figure } = goal;
    const windows = simulation.tracks.map(({ node }) => session.guide?.find(session.cone.nodeOf(node.net))?.windows);
    const guide: Guide = (track) => windows[track.index];
    const skewed = entry.traits.skewed && !isTimeFigure(figure);
    const known = entry.evidence[figure] ?? (isTimeFigure(figure) ? undefined : entry.evidence.glitch);
    const begin = (afresh: boolean): boolean => {
      if (!afresh && goal.snapshot) followSnapshot(search, goal.snapshot);
      else if (!afresh && known) return followRun(search, known.run);
      else {
        const vector = search.randomVector();
        if (vector) search.restart(vector, skewed);
        return vector !== null;
      }
      return true;
    };
    const affordsBeam = BEAM_SHARE * effort.allowed >= LEAST_BEAM_WORK_PER_GATE * simulation.tracks.length;
    if (figure === 'last' && affordsBeam && isLongAndNarrow(simulation.tracks) && begin(false)) {
      const sweeping = effort.share(BEAM_SHARE);
      beam(search, WIDEST_BEAM, sweeping);
      effort.refund(sweeping);
    }
    const patience = Math.min(16 * 2 ** level, 256);
    const proof = skewed ? null : session.guide;
    const abstraction = proof?.find(session.nodeOf(entry));
    const guessing = effort.share(BACKWARD_SHARE);
    while (proof && abstraction && goal.best < goal.bound && simulation.charge(guessing)) {
      const guess = guessRun(abstraction, figure, goal.best, proof.correlation, random, guessing);
      if (!guess) break;
      if (followTimes(search, (net) => guess.get(net)))
        (figure === 'glitch' ? aim : climb)(search, goal, guide, 8, guessing);
    }
    effort.refund(guessing);
    for (let turn = 0; goal.best < goal.bound && simulation.charge(effort); turn++) {
      const aims =
        (isTimeFigure(figure) || figure === 'glitch') &&
        !skewed &&
        (turn > 0 || goal.best === NONE) &&
        random.chance(0.5);
      if (begin(turn > 0 && random.chance(aims ? 0.5 : 0.33)))
        (aims ? aim : climb)(search, goal, guide, patience, effort);
    }
  }
}
