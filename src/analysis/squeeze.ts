// No one engine answers everything, so each figure is squeezed from two sides. The engines take turns, cheap work
// first and three times as much at each level, on just the figures whose sides have not met.
import type { Figure } from '../circuit/figures.js';
import { ExactEngine } from './exact-engine.js';
import { SearchEngine } from './search-engine.js';
import { type Engine, type Request, Session } from './session.js';
import { STAGE_SIZE, StagedEngine } from './staged-engine.js';

/** In `auto`, larger cones without a loop are not given to the exact engine. */
const AUTO_EXACT_GATES = 120;
/** Verdicts run this many levels ahead of the other figures. */
const HEAD_START = 1;

function enginesFor(session: Session): Engine[] {
  const { engine, stageSize } = session.request;
  if (engine === 'exact') return [new ExactEngine(session, { maxGates: Infinity, insists: true })];
  const exact =
    engine === 'staged'
      ? { maxGates: stageSize ?? STAGE_SIZE, insists: true }
      : { maxGates: AUTO_EXACT_GATES, insists: false };
  return [new StagedEngine(session), new SearchEngine(session), new ExactEngine(session, exact)];
}

/** Works until every figure is exact, no engine can do more, or the budget ends. */
export async function squeeze(request: Request, onStart?: (session: Session) => void): Promise<Session> {
  const session = new Session(request);
  const { figures, budget } = request;
  onStart?.(session);
  const engines = enginesFor(session);
  const round = async (level: number, wanted: readonly Figure[]): Promise<boolean> => {
    let canGoOn = false;
    for (const engine of engines) {
      if (budget.isOver() && level > 0) return false;
      canGoOn = engine.round(level, wanted) || canGoOn;
    }
    return canGoOn;
  };
  const undecided = (): boolean =>
    figures.length > 1 && figures.includes('glitch') && session.open(['glitch']).length > 0;
  for (let level = 0; await round(level, figures); level++) {
    if (request.engine !== 'exact' && undecided()) await round(level + HEAD_START, ['glitch']);
  }
  return session;
}
