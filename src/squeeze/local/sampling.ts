// Runs of each part of a large design that need next to no solver: a few random ones, and then races and static paths that are
// built for one net at a time. They show most glitches, and meet most bounds on first and last edges.
import { type Figure, NONE, TIME_FIGURES } from '../../circuit/figures.js';
import { Encoding } from '../../engines/sat/encoding.js';
import { Races } from '../../engines/search/races.js';
import type { Goal, RunSearch } from '../../engines/search/search.js';
import { StaticPaths } from '../../engines/search/static-paths.js';
import { vary } from '../../engines/search/vary.js';
import { groupsOf } from '../groups.js';
import type { Entry } from '../ledger.js';
import { SAMPLING_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import { newSearch, submit, submitMet } from '../turns/searching.js';
import { IDLE_RUNS, MOST_RUNS, MOVING_WORK_PER_GATE, RACES } from './limits.js';

export class LocalSamplingTurn implements Turn {
  private readonly sampled = new Set<Figure>();

  constructor(private readonly session: Session) {}

  /** First edges matter least, so beside last ones they wait for the next round. */
  round(_level: number, figures: readonly Figure[]): boolean {
    const { session, sampled } = this;
    const isDue = (figure: Figure): boolean => figures.includes(figure) && !sampled.has(figure);
    for (const figure of ['glitch', isDue('last') ? 'last' : 'first'] as const) {
      if (!isDue(figure)) continue;
      sampled.add(figure);
      const entries = session.open([figure]).filter(({ traits }) => !traits.abstracted);
      const wanted = figure === 'glitch' ? [figure] : TIME_FIGURES.filter((one) => figures.includes(one));
      for (const group of groupsOf(session, entries, SAMPLING_SETUP)) {
        const search = newSearch(session, session.compile(group), group, wanted);
        if (figure === 'glitch') this.seekGlitches(search);
        else this.seekEdges(search, figure);
        submit(session, search);
      }
    }
    return isDue('first');
  }

  /** Random runs, for as long as they serve a goal that has none. */
  private sample(search: RunSearch, skewed: boolean): void {
    const { budget } = this.session.request;
    // Each run that is kept has to be replayed, so a goal that has one gets no other.
    for (let run = 0, idle = 0; run < MOST_RUNS && idle < IDLE_RUNS && !budget.isOver(); run++) {
      const before = search.gains;
      const vector = search.keepGoals(({ best }) => best === NONE) && search.randomVector();
      if (vector === false) return;
      if (vector) search.restart(vector, skewed);
      idle = search.gains > before ? 0 : idle + 1;
    }
  }

  /** Lets the run that has met a goal serve the goals near it. */
  private spread(search: RunSearch, goal: Goal): void {
    vary(search, goal);
    submitMet(this.session, search);
  }

  private seekGlitches(search: RunSearch): void {
    const { ledger, request } = this.session;
    this.sample(search, search.domains.length > 1);
    const open = search.goals.filter(({ best }) => best === NONE);
    const races = open.length > 0 ? new Races(search) : null;
    for (let attempt = 0; races && attempt < RACES; attempt++) {
      for (const goal of open) {
        if (goal.best > NONE || request.budget.isOver()) continue;
        races.attempt(goal.track, attempt, (ledger.entries.get(goal.track.node.net) as Entry).traits.skewed);
        if (goal.best > NONE) this.spread(search, goal);
      }
    }
  }

  private seekEdges(search: RunSearch, figure: 'first' | 'last'): void {
    const { budget } = this.session.request;
    const vector = search.randomVector(1);
    for (const late of [1, 0]) if (vector) search.restart(vector, false, late);
    const open = search.goals.filter((goal) => goal.figure === figure && goal.best < goal.bound);
    const paths = open.length > 0 ? new StaticPaths(search, figure) : null;
    // From here on the runs are for one figure, and what they happen to gain on the other is not worth replaying.
    search.keepGoals((goal) => goal.figure === figure);
    for (const goal of open) {
      if (goal.best >= goal.bound || budget.isOver()) continue;
      paths?.attempt(goal.track);
      if (goal.best >= goal.bound) this.spread(search, goal);
    }
    this.sample(search, false);
    this.moveTheRest(search, figure);
  }

  /** The few nets that no run has moved yet get a vector from the solver, before any net's bound is worked on. */
  private moveTheRest(search: RunSearch, figure: 'first' | 'last'): void {
    const { newSolver, request } = this.session;
    const unmoved = search.goals.filter((goal) => goal.figure === figure && goal.best === NONE);
    if (unmoved.length === 0 || request.budget.isOver()) return;
    const targets = unmoved.map(({ track }) => track.node);
    const encoding = new Encoding(newSolver(), search.cone, targets);
    try {
      for (const { track, best } of unmoved) {
        if (best > NONE || request.budget.isOver()) continue;
        const vector = encoding.changing(
          track.node,
          request.budget.effort(MOVING_WORK_PER_GATE * (encoding.nodes.length + 100)),
        );
        const whole = vector && search.extend(vector);
        if (whole) search.restart(whole, false, Number(figure === 'last'));
      }
    } finally {
      encoding.solver.dispose();
    }
  }
}
