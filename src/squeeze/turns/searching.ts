// Between the ledger and a search for runs.

import { append } from '../../base/maps.js';
import type { Figure } from '../../circuit/figures.js';
import type { Cone } from '../../cones/cone.js';
import { type Goal, RunSearch } from '../../engines/search/search.js';
import type { SavedWaves } from '../../engines/search/simulation.js';
import type { Entry } from '../ledger.js';
import type { Session } from '../session.js';

/**
 * A pulse this wide holds a stretch in which some domains are over and the others have not begun, so it can be made
 * as wide as anyone likes.
 */
function endlessWidth({ request }: Session, { domains, span }: RunSearch): number {
  return Math.max(domains.length * (span + 1), request.far ?? 0) + 1;
}

/** A search over the cones of some nets, with a goal for each open figure of every watched net in them. */
export function newSearch(
  session: Session,
  cone: Cone,
  entries: readonly Entry[],
  figures: readonly Figure[],
): RunSearch {
  const search = new RunSearch(
    cone,
    entries.map(({ net }) => cone.nodeOf(net)),
    session.request.random,
  );
  for (const track of search.simulation.tracks) {
    const entry = session.ledger.entries.get(track.node.net);
    if (!entry) continue;
    for (const figure of session.openFigures(entry, figures)) {
      const enough = figure === 'widest' ? endlessWidth(session, search) : Infinity;
      search.addGoal(track, figure, entry.witnessed[figure], Math.min(entry.proven[figure], enough));
    }
  }
  return search;
}

/** Hands the search's best runs to the ledger, verdicts first, each on just the cones that gain from it. */
export function submit(session: Session, search: RunSearch, offered: readonly Goal[] = search.goals): void {
  const { ledger, request } = session;
  const entryOf = ({ track }: Goal): Entry => ledger.entries.get(track.node.net) as Entry;
  const served = new Map<SavedWaves, Goal[]>();
  for (const figure of ['glitch', 'last', 'first', 'narrowest', 'widest']) {
    for (const goal of offered) {
      if (goal.figure === figure && goal.snapshot) append(served, goal.snapshot, goal);
    }
  }
  for (const [snapshot, goals] of served) {
    const entries = goals.filter((goal) => goal.best > entryOf(goal).witnessed[goal.figure]).map(entryOf);
    if (entries.length === 0) continue;
    const cone = session.compile(entries);
    ledger.offer(
      cone,
      entries.map(({ net }) => net),
      search.simulation.script(snapshot, cone),
    );
    for (const entry of entries) if (entry.witnessed.widest >= endlessWidth(session, search)) entry.final.add('widest');
    if (request.budget.isSpent()) return;
  }
}

/** Submits the runs that cannot be bettered, and lets go of them: each holds a waveform for every net of the search. */
export function submitMet(session: Session, search: RunSearch): void {
  const met = search.goals.filter(({ snapshot, best, bound }) => snapshot && best >= bound);
  submit(session, search, met);
  for (const goal of met) goal.snapshot = null;
}
