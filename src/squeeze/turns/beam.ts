// One wide beam for the settle time of a long, narrow circuit under a given vector. It comes before the other searches
// because it cannot be taken in small turns, and nothing else comes near it there.
import type { Figure } from '../../circuit/figures.js';
import { beam } from '../../engines/search/beam.js';
import { isLongAndNarrow } from '../../engines/search/beam-cuts.js';
import type { Session, Turn } from '../session.js';
import { BEAM_WORK_PER_SECOND, LEAST_BEAM_GATES, WIDEST_FIRST_BEAM } from './limits.js';
import { newSearch, submit } from './searching.js';

export class BeamTurn implements Turn {
  private isDone = false;

  constructor(private readonly session: Session) {}

  round(_level: number, figures: readonly Figure[]): boolean {
    const { session } = this;
    const { budget } = session.request;
    if (this.isDone || !figures.includes('last') || budget.isOver()) return false;
    this.isDone = true;
    const [entry] = session.open(['last']).sort((a, b) => b.proven.last - a.proven.last);
    if (!entry || entry.traits.free || entry.traits.abstracted || session.sizeOf(entry) < LEAST_BEAM_GATES)
      return false;
    const search = newSearch(session, session.compile([entry]), [entry], ['last']);
    const vector = isLongAndNarrow(search.simulation.tracks) && search.randomVector();
    if (!vector) return false;
    search.setVector(vector);
    beam(search, WIDEST_FIRST_BEAM, budget.effort(BEAM_WORK_PER_SECOND * budget.seconds));
    submit(session, search);
    return false;
  }
}
