// One corner of a design, read and surveyed, and the questions that its pins raise.

import { someOf } from '../../base/errors.js';
import { Notices } from '../../base/notices.js';
import { findResets } from '../../survey/resets.js';
import { type PinDemand, Survey } from '../../survey/survey.js';
import type { RunningQuestion } from '../running/ask.js';
import { loadForRunning, type RunningProblem, runningProblemOf } from '../running/design.js';
import { glitchQuestions } from '../running/questions.js';
import type { Corner, SignoffOptions } from './options.js';

export interface SurveyedCorner {
  readonly name: string;
  readonly problem: RunningProblem;
  readonly survey: Survey;
  /** The plain resets, as `--reset` takes them. */
  readonly reset: SignoffOptions['reset'];
  /** Whether the resets were found, and not given. */
  readonly resetsFound: boolean;
}

/** What the checks cannot see must not pass in silence. */
function noteBlindSpots({ design, live }: Survey, notices: Notices): void {
  const { drivers, cutCells } = design.circuit;
  const isUnknown = live.spread((net) => (drivers[net].kind === 'opaque' ? 1n : 0n));
  const blind = cutCells.flatMap(({ pins, clock }) =>
    pins.filter(({ role, net }) => role === 'data' && (isUnknown[net] || !clock)),
  );
  if (blind.length > 0) {
    const names = someOf(blind.map(({ name }) => name));
    const message = `No crossing is looked for at ${names}: a black box or the like feeds each, or its cell has no clock pin.`;
    notices.add('unchecked-crossing', message, blind.length);
  }
}

/** @param earlier Another corner of the same design, whose resets are this one's too. */
export async function surveyCorner(
  { name, files }: Corner,
  options: SignoffOptions,
  earlier?: SurveyedCorner,
): Promise<SurveyedCorner> {
  const loaded = await loadForRunning({ ...options, ...files });
  const resetsFound = !options.reset?.length && !options.warmReset?.length;
  const find = (): string[] => {
    const { design } = runningProblemOf({ ...loaded, notices: new Notices() }, options);
    return [...findResets(design)].map(([net, level]) => `${design.circuit.names[net]}=${level}`);
  };
  const reset = earlier?.reset ?? (resetsFound ? find() : options.reset);
  const problem = runningProblemOf(loaded, { ...options, reset });
  const generated = loaded.constraints.timing.clocks.flatMap(({ master, nets }) => (master ? nets : []));
  const survey = new Survey(problem.design, generated);
  noteBlindSpots(survey, problem.notices);
  return { name, problem, survey, reset, resetsFound };
}

/** The demand is met if each of these holds. */
export function questionsOf(problem: RunningProblem, { kind, pins, origins }: PinDemand): RunningQuestion[] {
  const [{ net }] = pins;
  if (kind === 'no-glitch') return glitchQuestions(problem, pins[0]);
  if (kind === 'no-hazard') return [{ kind: 'glitch', net, leastWidth: 0, origins }];
  if (kind === 'no-edge') return [{ kind, net, origins }];
  const all = pins.map((pin) => pin.net);
  const nets = [...new Set(all)];
  // Two pins on one net move together whenever it moves.
  const shared = nets.filter((one) => all.indexOf(one) !== all.lastIndexOf(one));
  return [
    ...(nets.length > 1 ? [{ kind, nets, origins }] : []),
    ...shared.map((one): RunningQuestion => ({ kind: 'no-edge', net: one, origins })),
  ];
}
