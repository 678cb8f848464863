// The last edges of nets behind coarse models, without the false paths that run through several blocks and the gates
// between them. It is the analysis that makes a model's deadlines, with the sources' windows for ages.
import { type Effort, unlessExhausted } from '../../base/budget.js';
import { BITS } from '../../base/expression.js';
import { coarseDriverOf } from '../../circuit/coarse-driver.js';
import { type Figure, NONE } from '../../circuit/figures.js';
import { liveCone } from '../../cones/cone.js';
import { LateEdges } from '../../engines/abstract/coarse/late-edges.js';
import { SETTLING_WORK } from '../../engines/abstract/coarse/limits.js';
import { countsOfSource } from '../../engines/compose/statements.js';
import type { Entry } from '../ledger.js';
import type { Session, Turn } from '../session.js';

export class BlockTurn implements Turn {
  private isDone = false;

  constructor(private readonly session: Session) {}

  /** It has one turn, once the windows are known. Nothing is witnessed here, so no figure would ever stop more of them. */
  round(level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    if (this.isDone || !figures.includes('last')) return false;
    if (level === 0) return true;
    this.isDone = true;
    const effort = session.request.budget.effort(SETTLING_WORK);
    const entries = session.open(['last']).filter(({ traits }) => traits.abstracted && traits.free);
    // The latest go first, since they are the design's settle time.
    for (const entry of entries.sort((a, b) => b.proven.last - a.proven.last))
      if (effort.allows(0) && !effort.isOver()) unlessExhausted(() => this.tighten(entry, effort));
    return false;
  }

  private tighten(entry: Entry, effort: Effort): void {
    const { session } = this;
    const { circuit } = session.request;
    const target = session.nodeOf(entry);
    const isKnown = liveCone([target]).every(({ net, gate, source }) => gate || source || coarseDriverOf(circuit, net));
    if (!isKnown || entry.proven.last === Infinity) return;
    const solver = session.newSolver();
    try {
      const formula = new LateEdges(solver, circuit, target, ({ source }) => countsOfSource(source), effort);
      const last = formula.lastEdge(BITS, entry.proven.last, effort);
      const isStill = last < 0 && entry.proven.first <= 0;
      session.ledger.prove(entry, { bounds: { last: isStill ? NONE : last } }, false, { method: 'sat' });
    } finally {
      solver.dispose();
    }
  }
}
