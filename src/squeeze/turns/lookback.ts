// Lowers last edges under a given vector, where the pulse trains are too long for rows and for a formula of whole runs.
import type { Figure } from '../../circuit/figures.js';
import { lastEdgesOf } from '../../engines/smt/last-edges.js';
import { movingCone } from '../../engines/smt/outlines.js';
import type { Ground } from '../ledger.js';
import type { Session, Turn } from '../session.js';
import { LOOKBACKS } from './limits.js';

export class LookbackTurn implements Turn {
  private next = 0;

  constructor(private readonly session: Session) {}

  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { guide, ledger, request } = session;
    const lookback = LOOKBACKS[this.next];
    if (!lookback || !guide || !figures.includes('last')) return false;
    const given = session.open(['last']).filter(({ traits }) => !traits.free && !traits.abstracted);
    if (lookback.level > level) return given.length > 0;
    const entries = given.filter((entry) => {
      const target = session.nodeOf(entry);
      return guide.find(target) && !movingCone(target, (node) => guide.of(node));
    });
    const targets = entries.map((entry) => session.nodeOf(entry));
    const effort = request.budget.effort(session.allowanceAt(level));
    const bounds = lastEdgesOf(targets, (node) => guide.of(node), lookback, effort);
    const gains = entries.some(({ proven }, k) => bounds[k] < proven.last);
    const ground: Ground = { method: 'smt', stages: guide.log };
    for (const [k, entry] of entries.entries()) ledger.prove(entry, { bounds: { last: bounds[k] } }, false, ground);
    this.next = gains ? this.next + 1 : LOOKBACKS.length;
    return this.next < LOOKBACKS.length;
  }
}
