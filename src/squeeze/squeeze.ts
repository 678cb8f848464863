// No one engine answers everything, so each figure is squeezed from two sides. The engines take turns, cheap work
// first and three times as much at each level, on just the figures whose sides have not met.
import { type Figure, isTimeFigure } from '../circuit/figures.js';
import { AUTO_EXACT_GATES, HEAD_START, MARGIN_LEVELS } from './limits.js';
import { LocalExtremesTurn } from './local/extremes.js';
import { LocalSamplingTurn } from './local/sampling.js';
import { LocalVerdictTurn } from './local/verdicts.js';
import { type Request, Session, type Turn } from './session.js';
import { BeamTurn } from './turns/beam.js';
import { BlockTurn } from './turns/blocks.js';
import { ExactTurn } from './turns/exact.js';
import { ExtremesTurn } from './turns/extremes.js';
import { STAGE_SIZE } from './turns/limits.js';
import { LookbackTurn } from './turns/lookback.js';
import { MarginTurn } from './turns/margin.js';
import { SamplingTurn } from './turns/sampling.js';
import { SearchTurn } from './turns/search.js';
import { SmtTurn } from './turns/smt.js';
import { StagedTurn } from './turns/staged.js';
import { VerdictTurn } from './turns/verdicts.js';

function enginesFor(session: Session): Turn[] {
  const { engine, stageSize } = session.request;
  const verdicts = new VerdictTurn(session, engine === 'auto');
  if (engine === 'exact') return [new ExactTurn(session, { maxGates: Infinity, insists: true }), verdicts];
  const quick = [new StagedTurn(session), new BeamTurn(session), new SamplingTurn(session)];
  const search = new SearchTurn(session);
  if (engine === 'staged')
    return [...quick, new ExactTurn(session, { maxGates: stageSize ?? STAGE_SIZE, insists: true }), search, verdicts];
  const exact = new ExactTurn(session, { maxGates: AUTO_EXACT_GATES, insists: false });
  const extremes = new ExtremesTurn(session);
  if (!session.isLarge)
    return [...quick, verdicts, new LookbackTurn(session), exact, extremes, search, new SmtTurn(session)];
  if (session.request.figures.includes('glitch')) verdicts.count();
  const local = [new LocalSamplingTurn(session), new LocalVerdictTurn(session, verdicts)];
  return [...local, new LocalExtremesTurn(session), extremes, quick[0], verdicts, exact, search];
}

/** Works until every figure is exact, no engine can do more, `levels` are done, or the budget ends. */
export function squeeze(session: Session, levels = Infinity, more: readonly Turn[] = []): Session {
  const { figures, budget, engine, margins } = session.request;
  const engines = [...enginesFor(session), ...more];
  if (engine === 'auto' && session.request.blocks?.size) engines.push(new BlockTurn(session));
  if (margins)
    engines.push(
      new MarginTurn(session, (request: Request) => squeeze(new Session(request, session.newSolver), MARGIN_LEVELS)),
    );
  const round = (level: number, wanted: readonly Figure[]): boolean => {
    let canGoOn = false;
    for (const one of engines) {
      // The first level runs whatever the time: past the budget it only does what costs next to nothing.
      if ((level > 0 || session.isLarge) && budget.isOver()) return false;
      canGoOn = one.round(level, wanted) || canGoOn;
    }
    return canGoOn;
  };
  const leads = engine !== 'exact' && figures.length > 1 && figures.includes('glitch');
  const headStart = figures.some(isTimeFigure) ? HEAD_START.overTimes : HEAD_START.overWidths;
  const undecided = (): boolean =>
    leads && session.entries.some((entry) => session.openFigures(entry, ['glitch']).length > 0);
  for (let [level, verdictLevel] = [0, 0]; level < levels; level++) {
    let isDeciding = undecided();
    while (isDeciding && verdictLevel <= Math.max(level + 1, headStart))
      isDeciding = round(verdictLevel++, ['glitch']) && undecided();
    if (!round(level, figures) && !isDeciding) break;
  }
  for (const one of engines) one.dispose?.();
  return session;
}
