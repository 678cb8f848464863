// A proof never rests on a gate's filtering a pulse that the design passes.
import { anyScores, NONE } from '../../circuit/figures.js';
import type { Session } from '../../squeeze/session.js';

/** On the nets `behind` a gate that is marked `overFilters`, keeps only what static timing and the logic alone have proven. */
export function withdrawOverFiltered(session: Session, behind: ReadonlySet<number>): Session {
  const { stimulus } = session.request;
  for (const entry of session.entries) {
    const arrival = stimulus.arrivals.of(entry.net);
    const { proven, safeByLogic } = entry;
    if (!behind.has(entry.net) || !arrival || (safeByLogic && proven.last === NONE)) continue;
    const pulses = safeByLogic ? { glitch: NONE, narrowest: NONE, widest: NONE } : {};
    Object.assign(proven, anyScores(), { first: 0 - arrival.min, last: arrival.max }, pulses);
    const { glitch } = entry.grounds;
    entry.grounds = safeByLogic ? { glitch, narrowest: glitch, widest: glitch } : {};
    entry.behaviours = null;
    entry.margin = null;
    entry.final.clear();
  }
  return session;
}
