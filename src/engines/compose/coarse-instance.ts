// An instance of a coarse model: the windows of an output, from those of the inputs. Where the inputs have few
// behaviours, each choice of them is taken alone, which tells a rise in one run from a fall in another.
import type { Effort } from '../../base/budget.js';
import type { Bit } from '../../base/expression.js';
import { isStated, type Lattice, logicAt, type PortArc, TRUTHS } from '../../circuit/coarse-block.js';
import type { CoarseDriver } from '../../circuit/coarse-driver.js';
import { type Behaviour, Behaviours } from '../../circuit/figures.js';
import { type Abstraction, behaviourOf } from '../abstract/stage/rows.js';
import { MAX_SPANS } from '../windows/limits.js';
import { ALL_TIMES, coarsen, include, lastUntil, meet, NO_TIME, type Spans, unionOf } from '../windows/spans.js';
import { ANYTHING, behavioursOf, meetWindows, type Windows, windowsOf } from '../windows/windows.js';
import { AND_WORK, COUNTED_BLOCK_EDGES, MAX_CASE_WORK } from './limits.js';

const TIMES: Lattice<Spans> = { always: ALL_TIMES, never: NO_TIME, both: meet, either: unionOf };

export interface CoarseAnswer {
  readonly windows: Windows;
  /** `null` where there may be too many edges to list. */
  readonly behaviours: readonly Behaviour[] | null;
}

const byValue = <T>(make: (value: Bit) => T): [T, T] => [make(0), make(1)];

function delayed(times: Spans, min: number, max: number): Spans {
  const later: number[] = [];
  for (let k = 0; k < times.length; k += 2) include(later, times[k] + min, times[k + 1] + max);
  return later;
}

/** A bound on the edges that fit in the windows. */
function roomIn([falls, rises]: Windows['edge'], gap: Windows['gap']): number {
  if (falls.length === 0 || rises.length === 0) return Math.sign(falls.length + rises.length);
  const width = lastUntil(unionOf(falls, rises), Infinity) - Math.min(falls[0], rises[0]);
  return gap[0] + gap[1] === 0 ? Infinity : 2 * Math.floor(width / (gap[0] + gap[1])) + 2;
}

function answerTo({ block, output, scale }: CoarseDriver, inputs: readonly Windows[]): CoarseAnswer {
  const [logic, { edges }] = [logicAt(block, output), block.outputs[output]];
  const allowed = logic.under(TIMES, (input, value) =>
    delayed(inputs[input].may[value], 0, block.memory[input] * scale),
  );
  const opened = ({ input, inputTo, min, max }: PortArc): Spans =>
    delayed(inputs[input].edge[inputTo], min * scale, max * scale);
  const edge = byValue((to) => {
    const passes = allowed.passing(to);
    const byArcs = edges[to].arcs.map((arc) => meet(opened(arc), passes(arc))).reduce(unionOf, NO_TIME);
    const byDeadlines = edges[to].deadlines.map((deadline) => deadline.map(opened).reduce(unionOf, NO_TIME));
    return coarsen(byDeadlines.reduce(meet, byArcs), MAX_SPANS);
  });
  const [starts, ends] = (['starts', 'ends'] as const).map(
    (when) => logic.under(TRUTHS, (input, value) => inputs[input][when][value]).values,
  );
  const may = byValue((value) => {
    const from = starts[value] ? -Infinity : (edge[value][0] ?? Infinity);
    const until = ends[value] ? Infinity : lastUntil(edge[1 - value], Infinity);
    return from === Infinity || from > until ? NO_TIME : meet(allowed.values[value], [from, until]);
  });
  const gap = byValue((to) => edges[to].gap * scale);
  const windows: Windows = { ...ANYTHING, edge, may, starts, ends, gap, maxEdges: roomIn(edge, gap) };
  if (windows.maxEdges > COUNTED_BLOCK_EDGES) return { windows, behaviours: null };
  const behaviours = behavioursOf(windows);
  return { windows: meetWindows(windows, windowsOf(behaviours)), behaviours };
}

function joined(answers: readonly CoarseAnswer[]): CoarseAnswer {
  const all = answers.map(({ windows }) => windows);
  const times = (which: 'edge' | 'may'): [Spans, Spans] =>
    byValue((value) => coarsen(all.map((one) => one[which][value]).reduce(unionOf), MAX_SPANS));
  const values = (when: 'starts' | 'ends'): [boolean, boolean] =>
    byValue((value) => all.some((one) => one[when][value]));
  const maxEdges = all.reduce((most, one) => Math.max(most, one.maxEdges), 0);
  const shown = new Behaviours();
  for (const { behaviours } of answers) for (const behaviour of behaviours ?? []) shown.cover(behaviour);
  const [edge, may, starts, ends] = [times('edge'), times('may'), values('starts'), values('ends')];
  return {
    windows: { ...ANYTHING, edge, may, starts, ends, gap: all[0].gap, maxEdges },
    behaviours: answers.every(({ behaviours }) => behaviours) ? shown.list() : null,
  };
}

/** @param inputs By port; one object twice where a net is on two. */
export function throughBlock(driver: CoarseDriver, inputs: readonly Abstraction[], effort: Effort): CoarseAnswer {
  const { block, output } = driver;
  const logic = logicAt(block, output);
  const split = [...new Set(logic.inputs.map((input) => inputs[input]))].filter(({ rows }) => rows && rows.length > 1);
  const work = AND_WORK * (logic.ands.length + inputs.length);
  const caseWork = split.reduce((product, { rows }) => product * (rows?.length ?? 1), work);
  let cases = [inputs.map(({ windows }) => windows)];
  for (const net of caseWork <= MAX_CASE_WORK && effort.allows(caseWork) ? split : []) {
    const choices = (net.rows ?? []).map((row) => windowsOf([behaviourOf(row)]));
    cases = cases.flatMap((given) =>
      choices.map((one) => given.map((old, port) => (inputs[port] === net ? one : old))),
    );
  }
  const answers = cases.map((given) => answerTo(driver, given));
  const possible = answers.filter(({ behaviours }) => behaviours?.length !== 0);
  // The block has a run for any inputs that keep to what was stated. A model that shows none says nothing.
  const needed = block.stated.some(isStated) ? 1 : answers.length;
  return possible.length < needed ? { windows: ANYTHING, behaviours: null } : joined(possible);
}
