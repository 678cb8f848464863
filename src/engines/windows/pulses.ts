// How long a net can keep a value. A window says that a net may be high at each of many times, even where any one run
// has only a narrow pulse among them. These stretches keep the widths, so that the next gate can filter such a pulse.
import type { Cube } from '../../base/logic.js';
import { MAX_STRETCHES } from './limits.js';
import { include, type Spans } from './spans.js';

/** A net takes a value no sooner than `from`, and leaves it no later than `to` and no more than `most` after. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly most: number;
}

/** An excitation of a gate at some time from `from` to `to`, with its delay. */
export interface ExcitedWindow {
  readonly from: number;
  readonly to: number;
  readonly min: number;
  readonly max: number;
}

/** What is known of a pin, by value. */
export interface PinPulses {
  readonly may: readonly Spans[];
  readonly stretches: readonly (readonly Stretch[])[] | null;
  readonly gap: readonly number[];
  readonly starts: readonly boolean[];
  readonly maxEdges: number;
}

const holds = (outer: Stretch, inner: Stretch): boolean =>
  outer.from <= inner.from && outer.to >= inner.to && outer.most >= Math.min(inner.most, inner.to - inner.from);

const apart = (a: number, b: number): number => (a === b ? 0 : Math.min(Math.abs(a - b), Number.MAX_SAFE_INTEGER));

/** Makes a list hold one more stretch. A full list widens its nearest. */
export function cover(list: Stretch[], fresh: Stretch): void {
  if (fresh.from > fresh.to || list.some((other) => holds(other, fresh))) return;
  for (let k = list.length - 1; k >= 0; k--) if (holds(fresh, list[k])) list.splice(k, 1);
  if (list.push(fresh) <= MAX_STRETCHES) return;
  list.pop();
  const costs = list.map(
    ({ from, to, most }) => apart(from, fresh.from) + apart(to, fresh.to) + apart(most, fresh.most),
  );
  const at = costs.indexOf(Math.min(...costs));
  const { from, to, most } = list[at];
  list[at] = { from: Math.min(from, fresh.from), to: Math.max(to, fresh.to), most: Math.max(most, fresh.most) };
}

function stretchesOf(spans: Spans): Stretch[] {
  return Array.from({ length: spans.length / 2 }, (_, k) => ({
    from: spans[2 * k],
    to: spans[2 * k + 1],
    most: Infinity,
  }));
}

function stretchesIn({ care, values }: Cube, pins: readonly PinPulses[]): Stretch[] {
  let all: Stretch[] = [{ from: -Infinity, to: Infinity, most: Infinity }];
  for (let pin = 0; care >> pin !== 0; pin++) {
    if (!((care >> pin) & 1)) continue;
    const value = (values >> pin) & 1;
    const both: Stretch[] = [];
    for (const a of pins[pin].stretches?.[value] ?? stretchesOf(pins[pin].may[value])) {
      for (const b of all)
        cover(both, { from: Math.max(a.from, b.from), to: Math.min(a.to, b.to), most: Math.min(a.most, b.most) });
    }
    all = both;
  }
  return all;
}

/**
 * The stretches in which the pins keep within some cubes, and the least time between two of them. Where those of two
 * cubes touch, one can take over from the other, and no width is known.
 */
function wantedStretches(cubes: readonly Cube[], pins: readonly PinPulses[]): { wanted: Stretch[]; pause: number } {
  const live = cubes.map((cube) => ({ cube, own: stretchesIn(cube, pins) })).filter(({ own }) => own.length > 0);
  const wanted: Stretch[] = [];
  const chained: number[] = [];
  for (const { own } of live) {
    for (const one of own) {
      const touches = ({ from, to }: Stretch): boolean => from <= one.to && one.from <= to;
      if (live.some((other) => other.own !== own && other.own.some(touches))) include(chained, one.from, one.to);
      else wanted.push(one);
    }
  }
  // With one cube, some pin must leave it and come back. A cube that cares for no pin stands for a cover too long to list.
  const { care, values } = live.length === 1 ? live[0].cube : { care: 0, values: 0 };
  const pauses = pins.map(({ gap, starts, maxEdges }, pin) => {
    const value = (values >> pin) & 1;
    return (care >> pin) & 1 && maxEdges >= (starts[value] ? 2 : 3) ? gap[value] : Infinity;
  });
  return { wanted: [...wanted, ...stretchesOf(chained)], pause: care === 0 ? 0 : Math.min(...pauses) };
}

/** The pulses of one value that a gate lets through. */
export class PassedPulses {
  /** When the output can take the value. */
  readonly edges: number[] = [];
  /** The least time from its edge before to that. */
  readonly gap: number;
  private readonly pulses: (Stretch & { readonly lastStart: number })[] = [];

  /** @param entering The excitations towards the value, and `leaving` those away from it. */
  constructor(
    cubes: readonly Cube[],
    pins: readonly PinPulses[],
    entering: readonly ExcitedWindow[],
    leaving: readonly ExcitedWindow[],
  ) {
    const { wanted, pause } = wantedStretches(cubes, pins);
    const slowestIn = (from: number, to: number): number =>
      leaving.reduce((most, one) => (one.from <= to && one.to >= from ? Math.max(most, one.max) : most), 0);
    for (const { from, to, most } of wanted) {
      let [start, lastStart, quickest] = [Infinity, -Infinity, Infinity];
      for (const excited of entering) {
        const first = Math.max(excited.from, from);
        if (first > excited.to || first + excited.min > to || excited.min > most) continue;
        const last = Math.min(excited.to + excited.max, to);
        include(this.edges, first + excited.min, last);
        [start, lastStart] = [Math.min(start, first + excited.min), Math.max(lastStart, last)];
        quickest = Math.min(quickest, excited.min);
      }
      if (start === Infinity) continue;
      // A function that comes back within the slowest switch away can cancel it, and so join two pulses.
      const slowest = slowestIn(start, to);
      const mayJoin = pause <= slowest && entering.some((again) => again.to >= start && again.from <= to + slowest);
      const end = mayJoin ? { to: Infinity, most: Infinity } : { to: to + slowest, most: most - quickest + slowest };
      this.pulses.push({ from: start, ...end, lastStart });
    }
    const quickest = entering.reduce((least, { min }) => Math.min(least, min), Infinity);
    const gap = pause - slowestIn(-Infinity, Infinity) + quickest;
    this.gap = Number.isFinite(gap) ? gap : 0;
  }

  /** The output's stretches, given when it may hold the value. */
  within(may: Spans): Stretch[] {
    const pieces = stretchesOf(may);
    const list = pieces.filter(({ from }) => from === -Infinity);
    for (const { from, to, most, lastStart } of this.pulses) {
      const piece = pieces.findLast((one) => one.from <= lastStart);
      if (piece) cover(list, { from, to: Math.min(to, piece.to), most });
    }
    return list;
  }
}

/** Stretches by value, or `null` where they know no width and so say little more than the windows do. */
export function informative(lists: readonly [Stretch[], Stretch[]]): readonly [Stretch[], Stretch[]] | null {
  return lists.some((list) => list.some(({ most }) => most < Infinity)) ? lists : null;
}
