// The words for a design that runs from power-on.
import { someOf } from '../base/errors.js';
import type { RunningFault, RunningFinding, RunningSetting, RunStory, StoryStep } from '../results/running.js';
import { counted, edgeWord } from './words.js';

const CHOICES = {
  setup: 'its set-up or recovery time is broken',
  hold: 'its hold or removal time is broken',
  both: 'its set and reset are both active',
};

/** A difference of two printed times, without the noise of floating point. */
const apart = (from: number, until: number): number =>
  Number((until - from).toFixed(9 - Math.max(0, Math.ceil(Math.log10(until / 1e6)))));

const valuesText = (values: RunStory['start']): string => values.map(({ net, value }) => `${net}=${value}`).join(' ');

function stepText(step: StoryStep): string {
  if ('net' in step) return `${step.net} ${edgeWord(step.to)}${step.fault ? '   <--' : ''}`;
  if ('cell' in step) return `${step.cell} stores ${step.stores}: ${CHOICES[step.why]}`;
  const cycles = step.cycles.map(([clock, count]) => `${counted(count, 'cycle')} of ${clock}`);
  return `(${[...cycles, ...(step.changes > 0 ? [`${counted(step.changes, 'change')} not shown`] : [])].join(', ')})`;
}

export function storyLines({ start, steps }: RunStory): string[] {
  const rows = [
    ['0', `power-on${start.length > 0 ? `: ${valuesText(start)}` : ''}`],
    ...steps.map((step) => ['cycles' in step ? '' : String(step.time), stepText(step)]),
  ];
  const width = Math.max(...rows.map(([time]) => time.length));
  return rows.map(([time, text]) => `  ${time.padStart(width)}  ${text}`);
}

/** What goes wrong, in one sentence. */
function faultText({ kind, edges, at, racers }: RunningFault): string {
  const [first, second = first] = edges;
  const edgeText = ({ net, to, time }: RunningFault['edges'][number]): string => `${net} ${edgeWord(to)} at ${time}`;
  if (kind === 'edge') return edgeText(first);
  if (kind === 'two-changes') return `${edgeText(first)} and ${edgeText(second)}, from one edge of a port`;
  if (kind === 'condition' || kind === 'claim')
    return `it is ${kind === 'claim' ? 'false' : 'true'} from ${first?.time ?? 'power-on'}`;
  const pulse = `${first.net} is ${first.to ? 'high' : 'low'} for ${apart(first.time, second.time)} from ${first.time}`;
  const made = at === first.net ? '' : `; made at ${at}`;
  return `${pulse} (a ${kind})${made}${racers.length > 1 ? `; a race of ${someOf(racers)}` : ''}`;
}

/** The run that shows a fault, or the state from which one may come. */
export function findingLines(finding: RunningFinding | undefined): string[] {
  const { fault, suspect } = finding ?? {};
  if (fault)
    return [
      faultText(fault),
      ...(fault.story.start.length + fault.story.steps.length > 0 ? storyLines(fault.story) : []),
    ];
  if (!suspect) return [];
  const state = suspect.state.length > 0 ? `, from ${valuesText(suspect.state)}` : '';
  const race = suspect.racers.length > 0 ? ` of ${someOf(suspect.racers)}` : '';
  return [`suspect: a race${race} at ${suspect.at}${state}; no run was found that gets there`];
}

/** What the design was taken to do, as rows of a title and a sentence. */
export function settingRows({ clocks, resets, resetTime, hold, claims }: RunningSetting): string[][] {
  const clockTexts = clocks.map(
    ({ name, net, high, low, jitter }) =>
      `${name}${net === null ? ' (virtual)' : ''} high ${high} low ${low} jitter ${jitter}`,
  );
  const resetTexts = resets.map(({ net, active, warm }) => `${net}=${active}${warm ? ' (warm)' : ''}`);
  return [
    ['Clocks', clockTexts.join('; ')],
    [
      'Resets',
      resets.length > 0
        ? `${resetTexts.join(', ')}, released from ${resetTime}`
        : 'none: every state at power-on counts',
    ],
    ['Free inputs', `keep each value for ${hold}, unless --min-hold names them`],
    ...claims.map(({ text, proven }) => ['Claim', `${text}: ${proven ? 'proven' : 'undecided, and assumed'}`]),
  ];
}
