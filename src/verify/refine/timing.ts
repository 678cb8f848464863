// The run of IMPL in a play, with exact times. Each clock of either model counts from some moment of the play, so
// every bound in its zones is a bound between two moments; the earliest moments that keep them all are the run.
import { constantIn, type Dbm, isStrict } from '../../zones/clocks/dbm.js';
import { Gaps, originsAtStart } from '../core/gaps.js';
import { type Assignment, DELAY, FREE, type Pair } from './arena.js';
import type { SideStep } from './side.js';

/** Its times are whole numbers of `1 / scale` shared units. The first step is `BEGIN`. */
export interface TimedPlay {
  readonly scale: number;
  readonly steps: readonly { readonly step: SideStep; readonly time: number }[];
  readonly end: number;
}

/** Some points that a play can reach, and how it came there. */
export interface TimedTurn {
  readonly position: Pick<Pair, 'owed'>;
  readonly zone: Dbm;
  readonly last: { readonly turn: TimedTurn; readonly option: Assignment; readonly leaving: Dbm } | null;
}

/** @param span What the timer reads when a delay is over. */
export function runOf(end: TimedTurn, span: number): TimedPlay {
  const turns: TimedTurn[] = [];
  for (let turn: TimedTurn | undefined = end; turn; turn = turn.last?.turn) turns.push(turn);
  const gaps = new Gaps();
  const steps: { step: SideStep; moment: number }[] = [];
  let variables = originsAtStart(1);
  const keep = (zone: Dbm): void => {
    for (const [i, a] of variables.entries()) {
      for (const [j, b] of variables.entries()) {
        const bound = zone.at(i, j);
        if (i !== j && bound !== zone.infinity)
          gaps.limit(b.since, a.since, constantIn(bound) - a.offset + b.offset, isStrict(bound));
      }
    }
  };
  for (const { zone, last } of turns.reverse()) {
    if (!last) continue;
    const { step, waits, sources, offsets } = last.option;
    if (waits) variables[0] = { since: gaps.moment(variables[0].since), offset: 0 };
    keep(last.leaving);
    if (step && last.turn.position.owed === null) steps.push({ step, moment: variables[0].since });
    const old = variables;
    variables = Array.from(sources, (source, i) =>
      source === FREE
        ? { since: gaps.moment(), offset: span }
        : { since: old[source].since, offset: old[source].offset + offsets[i] },
    );
    keep(zone);
  }
  const final = variables[end.position.owed === DELAY ? variables.length - 1 : 0].since;
  const { scale, times } = gaps.earliest();
  return { scale, steps: steps.map(({ step, moment }) => ({ step, time: times[moment] })), end: times[final] };
}
