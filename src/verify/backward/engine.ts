// The backward engine: fixpoints on unions of zones, from the goal of a question to the initial states.
import { TRUE } from '../../models/conditions.js';
import { atomsOf, not, type Tctl } from '../../models/formulas.js';
import type { Answer, Engine, Question, RunQuestion, Task } from '../engine.js';
import { liveness } from '../liveness.js';
import { caveatOn, largestBound, shownBy } from '../stopwatch.js';
import { lockedPoints, timelock } from '../timelock.js';
import { Labels } from './labels.js';
import { diverging, lasting } from './lasting.js';
import { extended, isIn, isReachable, pathOf, pathTo, type Run, startsOf } from './runs.js';
import { Sets } from './sets.js';
import { Space } from './space.js';

/** The until whose verdict one run gives, if the formula is such a verdict. */
function decidedByRun(formula: Tctl): (Tctl & { op: 'until' }) | undefined {
  const [part, runs] = formula.op === 'not' ? [formula.of, 'all'] : [formula, 'some'];
  return part.op === 'until' && part.runs === runs ? part : undefined;
}

/** Takes a run on for as long as one run can show why a formula holds at its end. */
async function explained(labels: Labels, formula: Tctl, run: Run): Promise<Run> {
  const { space } = labels.sets;
  if (formula.op === 'and' || formula.op === 'or') {
    for (const part of [formula.left, formula.right]) {
      if (formula.op === 'or' && !isIn(space, run, await labels.of(part))) continue;
      const longer = await explained(labels, part, run);
      if (longer !== run || formula.op === 'or') return longer;
    }
  }
  const until = decidedByRun(formula);
  if (!until) return run;
  const longer = await extended(space, [run], await labels.reachOf(until));
  if (!longer) throw new Error('a point of a fixpoint does not lead to its goal');
  return until.runs === 'some' ? explained(labels, until.right, longer) : longer;
}

/** The fixpoints know that an endless run exists, and the forward search is the one that can show it. */
async function endlessRun(question: RunQuestion, task: Task): Promise<Answer> {
  const { path } = await liveness(question, task);
  if (!path) throw new Error('the forward search finds no run where the backward one does');
  return { path, shows: question };
}

async function check(formula: Tctl, task: Task): Promise<Answer> {
  const space = await Space.of(task, atomsOf(formula), largestBound(formula));
  const [sets, starts] = [new Sets(space), startsOf(space)];
  const locks = await isReachable(sets, await lockedPoints(sets));
  const live = locks ? await diverging(sets, sets.none) : sets.all;
  const labels = new Labels(sets, live);

  // Of a formula and its opposite, the one that a run decides needs no complement.
  const positive = decidedByRun(formula) !== undefined;
  const points = await labels.of(positive ? formula : not(formula));
  const refuting = starts.find((start) => isIn(space, start, points) !== positive);
  const holds = !refuting;
  const locked = starts.every((start) => isIn(space, start, live)) ? 'later' : 'initial';
  const caveat = holds ? caveatOn(formula, locks ? locked : null) : undefined;

  const [shown, start] = refuting ? [not(formula), refuting] : [formula, starts[0]];
  const shows = shownBy(shown);
  if (shows?.kind === 'run' && shows.endless) return { holds, caveat, ...(await endlessRun(shows, task)) };
  const run = await explained(labels, shown, start);
  // A run with no moves still tells which of several initial states is to blame.
  const tells = run !== start || (!holds && starts.length > 1);
  return tells ? { holds, caveat, path: pathOf(space, run), shows } : { holds, caveat };
}

export const backwardEngine: Engine<Extract<Question, { kind: 'tctl' | 'reach' | 'timelock' | 'run' }>> = {
  answers: ['tctl', 'reach', 'timelock', 'run'],
  async answer(question, task) {
    if (question.kind === 'tctl') return check(question.formula, task);
    if (question.kind === 'timelock') return timelock(task);
    if (question.kind === 'reach') {
      const sets = new Sets(await Space.of(task, [question.goal]));
      return { path: await pathTo(sets, await sets.where(question.goal)) };
    }
    const space = await Space.of(task, [question.from ?? TRUE, question.keep]);
    const sets = new Sets(space);
    const points = await lasting(sets, question);
    const exists = question.from
      ? await isReachable(sets, await sets.both(points, await sets.where(question.from)))
      : startsOf(space).some((start) => isIn(space, start, points));
    return exists ? endlessRun(question, task) : {};
  },
};
