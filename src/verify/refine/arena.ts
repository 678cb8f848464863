// The positions of a game between IMPL and SPEC, and the moves between them. IMPL challenges, SPEC answers, and IMPL
// wins if SPEC is ever left with no answer. `simulation.ts` and `lockstep.ts` have the rules.
//
// The variables of a zone are zero, the active clocks of IMPL, those of SPEC, and a timer while a delay is owed.
import { atMost, Dbm, needsDoubles } from '../../zones/clocks/dbm.js';
import { applyCuts, type Cut, type Side, type SideSite, type SideStep } from './side.js';

/** What SPEC owes while it answers a delay. No model can name it. */
export const DELAY = ' delay';
/** The source of a variable that may take any value. */
export const FREE = -1;

/** Points that SPEC loses, and when that was found. From them IMPL can force the game into earlier losses. */
export interface Loss {
  readonly zone: Dbm;
  readonly stamp: number;
  /** The challenge that does it, where it is IMPL's turn. */
  readonly by: Option | null;
}

export interface Pair {
  readonly impl: SideSite;
  readonly spec: SideSite;
  /** The event that SPEC has still to match, or `DELAY`. If it is `null`, it is IMPL's turn. */
  readonly owed: string | null;
  /** Anything else that the rules keep. */
  readonly notes: readonly number[];
}

export interface GamePosition extends Pair {
  readonly size: number;
  readonly invariant: readonly Cut[];
  options?: readonly Option[];
  /** The points whose outcome is wanted. */
  zone: Dbm | null;
  /** Every loss as it was found, and their union in as few zones as is easy. */
  readonly losses: Loss[];
  lost: Dbm[];
  /** The positions whose outcome has depended on this one. */
  readonly askers: Set<GamePosition>;
}

/** A move in the game: perhaps a delay, then the guard, then an assignment, then `after` on the new variables. */
export interface Option {
  /** The step of the player whose turn it is, if there is one. */
  readonly step: SideStep | null;
  /** What bounds the delay; `null` if there is none. */
  readonly waits: readonly Cut[] | null;
  readonly guard: readonly Cut[];
  readonly sources: Int32Array;
  readonly offsets: Float64Array;
  readonly after: readonly Cut[];
  readonly to: GamePosition;
}

/** A move, to a zone of any kind. */
export type Assignment = Omit<Option, 'to'> & { readonly to: Pick<GamePosition, 'size'> };

/** The points of a zone that take an option: just before its assignment, and after it. */
export interface Passage {
  readonly leaving: Dbm;
  readonly arriving: Dbm;
}

/** Where a variable of SPEC is, behind those of a site of IMPL. */
const behind = ({ clocks }: SideSite, variable: number): number => (variable === 0 ? 0 : variable + clocks.length - 1);
export const cutsBehind = (impl: SideSite, cuts: readonly Cut[]): Cut[] =>
  cuts.map(([i, j, bound]) => [behind(impl, i), behind(impl, j), bound]);

export const staying = ({ clocks }: SideSite): Pick<SideStep, 'sources' | 'offsets'> => ({
  sources: [...clocks.keys()],
  offsets: clocks.map(() => 0),
});

export abstract class Arena {
  readonly positions = new Map<string, GamePosition>();
  readonly root: GamePosition;
  /** What the timer reads when a delay is over. */
  readonly span: number;
  private readonly wide: boolean;

  constructor(
    readonly impl: Side,
    readonly spec: Side,
  ) {
    this.span = Math.max(impl.largest, spec.largest) + 1;
    this.wide = needsDoubles(impl.network.clocks + spec.network.clocks, 2 * this.span);
    this.root = this.at({ impl: impl.root, spec: spec.root, owed: null, notes: [] });
  }

  /** The one point of the root. */
  origin(): Dbm {
    return new Dbm(1, this.wide);
  }

  optionsOf(position: GamePosition): readonly Option[] {
    position.options ??= position.owed === null ? this.challenges(position) : this.answers(position);
    return position.options;
  }

  protected abstract challenges(from: GamePosition): Option[];
  /** In the order in which SPEC should try them. */
  protected abstract answers(from: GamePosition): Option[];

  protected at({ impl, spec, owed, notes }: Pair): GamePosition {
    const key = `${impl.id} ${spec.id} ${notes} ${owed === null ? '' : `!${owed}`}`;
    const known = this.positions.get(key);
    if (known) return known;
    const timer = impl.clocks.length + spec.clocks.length - 1;
    const invariant = [...impl.invariant, ...cutsBehind(impl, spec.invariant)];
    if (owed === DELAY) {
      invariant.push([timer, 0, atMost(this.span)]);
      // IMPL's upper bounds must still hold when the timer is full.
      for (const [i, j, bound] of impl.invariant) if (j === 0) invariant.push([i, timer, bound - 2 * this.span]);
    }
    const size = owed === DELAY ? timer + 1 : timer;
    const position = {
      impl,
      spec,
      owed,
      notes,
      size,
      invariant,
      zone: null,
      losses: [],
      lost: [],
      askers: new Set<GamePosition>(),
    };
    this.positions.set(key, position);
    return position;
  }

  /** The player whose turn it is takes a step, or none, with no delay. */
  protected option(from: GamePosition, step: SideStep | null, target: Pair): Option {
    const [to, isImpl] = [this.at(target), from.owed === null];
    const ofImpl = (isImpl && step) || staying(from.impl);
    const ofSpec = (!isImpl && step) || staying(from.spec);
    const timer = to.owed !== DELAY ? [] : [from.owed === DELAY ? from.size - 1 : FREE];
    const specSources = ofSpec.sources.slice(1).map((source) => behind(from.impl, source));
    return {
      step,
      waits: null,
      guard: !step ? [] : isImpl ? step.guard : cutsBehind(from.impl, step.guard),
      sources: Int32Array.from([...ofImpl.sources, ...specSources, ...timer]),
      offsets: Float64Array.from([...ofImpl.offsets, ...ofSpec.offsets.slice(1), ...timer.map(() => 0)]),
      after: [],
      to,
    };
  }
}

/** `undefined` if no point of the zone can take the option. */
export function take(zone: Dbm, option: Assignment): Passage | undefined {
  const { waits, guard, sources, offsets, after, to } = option;
  if (!waits && !guard.every(([i, j, bound]) => zone.admits(i, j, bound))) return undefined;
  const leaving = waits || guard.length > 0 ? zone.clone() : zone;
  if (waits) leaving.future();
  if ((waits && !applyCuts(leaving, waits)) || !applyCuts(leaving, guard)) return undefined;
  const { size } = to;
  const arriving = new Dbm(size, zone.wide);
  const winds = sources[size - 1] === FREE;
  arriving.assign(leaving, size, winds ? sources.with(size - 1, 0) : sources, offsets);
  if (winds) arriving.cells.fill(arriving.infinity, (size - 1) * size, size * size - 1);
  return applyCuts(arriving, after) ? { leaving, arriving } : undefined;
}

/** The points of `zone` from which an option can lead into `part`, which lies within where its passage arrives. */
export function pointsLeadingTo(part: Dbm, zone: Dbm, { waits, sources, offsets }: Option, { leaving }: Passage): Dbm {
  const points = leaving.clone();
  points.leadInto(part, sources, offsets, sources[part.size - 1] === FREE ? part.size - 1 : part.size);
  if (waits) {
    points.past();
    points.intersect(zone);
  }
  return points;
}
