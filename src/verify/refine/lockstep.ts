// A game that is harder for SPEC and far smaller, for when SPEC is an abstraction. If SPEC wins it, it simulates IMPL.
//
// An abstraction has a clock for each input edge that is still alive in the block, and guesses which are. Most of the
// work of the full game goes into showing its wrong guesses to be wrong. Here each clock of IMPL has an owner, the clock
// of SPEC whose event set it off, and an answer must keep just the clocks that own one. SPEC makes no step during a
// delay, and at most one for a step of IMPL.
import { clockTestsOf } from '../../models/model.js';
import { knownValue } from '../../models/terms.js';
import { negated } from '../../zones/dbm.js';
import { Arena, cutsBehind, type Option, type Pair, type Position, staying } from './arena.js';
import type { Site, Step } from './side.js';

/** SPEC owes a hidden step, or none. */
const HIDDEN = ' hidden';
/** IMPL has waited longer than SPEC can. */
const OVERDUE = ' overdue';

/** The notes are the owner of each variable of IMPL. While SPEC answers, note 0 is the owner of the step. */
const [NOBODY, STARTED] = [0, -1];

/** An answer that fits the owners, or that leaves SPEC with no clock at all. */
interface Fit {
  readonly step: Step | null;
  readonly to: Pair;
  readonly exact: boolean;
}

export class Lockstep extends Arena {
  /** The variable whose time is up when a step is taken. */
  private causeOf({ clocks }: Site, { move }: Step): number {
    if (!move) return 0;
    const [{ process, from }] = move.edges;
    const { invariant } = this.impl.network.model.processes[process].locations[from];
    const clock = move.guard.at(0)?.y ?? clockTestsOf(invariant).map(({ x }) => knownValue(x))[0] ?? 0;
    return Math.max(0, clocks.indexOf(clock));
  }

  private fits({ impl, spec, owed, notes }: Pair): Fit[] {
    const steps = this.spec.stepsOf(spec).filter(({ event }) => (event ?? HIDDEN) === owed);
    const fits = [...(owed === HIDDEN ? [null] : []), ...steps].flatMap((step): Fit[] => {
      const [{ sources }, to] = [step ?? staying(spec), step?.to ?? spec];
      const born = sources.indexOf(0, 1);
      const heirOf = (owner: number): number => (owner === NOBODY ? NOBODY : sources.indexOf(owner));
      const started = born > 0 ? born : heirOf(notes[0]) || -1;
      const owners = notes.map((owner, i) => (i === 0 ? NOBODY : owner === STARTED ? started : heirOf(owner)));
      const exact = !owners.includes(-1) && sources.every((_, variable) => owners.includes(variable));
      if (!exact && sources.length > 1) return [];
      return [
        { step, exact, to: { impl, spec: to, owed: null, notes: owners.map((owner) => Math.max(owner, NOBODY)) } },
      ];
    });
    return fits.sort((a, b) => Number(b.exact) - Number(a.exact));
  }

  protected challenges(from: Position): Option[] {
    const { impl, spec, notes, invariant } = from;
    const options = this.impl.stepsOf(impl).map((step) => {
      const owners = step.sources.map((source, i) => {
        return i === 0 ? (notes.at(this.causeOf(impl, step)) ?? NOBODY) : source === 0 ? STARTED : notes[source];
      });
      const owing = { impl: step.to, spec, owed: step.event ?? HIDDEN, notes: owners };
      const fits = step.event === null ? this.fits(owing) : [];
      const to = fits.length === 1 && fits[0].step === null ? fits[0].to : owing;
      return { ...this.option(from, step, to), waits: impl.delays && spec.delays ? invariant : null };
    });
    if (!impl.delays) return options;
    const overdue = { ...this.option(from, null, { ...from, owed: OVERDUE, notes: [] }), waits: impl.invariant };
    const deadlines = cutsBehind(impl, spec.invariant).filter(([, j]) => j === 0);
    const late = deadlines.map(([i, j, bound]): Option => ({ ...overdue, guard: [[j, i, negated(bound)]] }));
    return [...(spec.delays ? late : [overdue]), ...options];
  }

  protected answers(from: Position): Option[] {
    return this.fits(from).map(({ step, to }) => this.option(from, step, to));
  }
}
