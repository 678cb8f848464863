// Writes KRONOS's `.tg`: one file for each automaton. KRONOS composes them on the labels that they share.
import { type Automaton, edgesFrom, type TimedNetwork } from './network.js';
import { blockComment, conjunction } from './text.js';

export interface NamedText {
  readonly name: string;
  readonly text: string;
}

function graphOf(automaton: Automaton, heading: readonly string[]): string {
  const { name, comment, clocks, locations, edges } = automaton;
  const leaving = edgesFrom(automaton);
  return [
    blockComment([...heading, comment]),
    `#states ${locations.length}`,
    `#trans ${edges.length}`,
    `#clocks ${clocks.length}`,
    ...clocks,
    ...locations.flatMap((location, at) => [
      '',
      `state: ${at}`,
      `prop: ${[`${location.name}_of_${name}`, ...location.labels].join(' ')}`,
      `invar: ${conjunction(location.invariant, ' and ') || 'true'}`,
      'trans:',
      ...leaving[at].map(
        ({ to, event, guard, resets }) =>
          `${conjunction(guard, ' and ') || 'true'} => ${event}; reset{${resets.join(' ')}}; goto ${to}`,
      ),
    ]),
    '',
  ].join('\n');
}

/** The first file has the network's comments and queries. */
export function writeKronos({ comments, queries, automata }: TimedNetwork): NamedText[] {
  const heading = [
    ...comments,
    ...queries.map(({ label, meaning }) => `Ask: init impl ab (not ${label}). If it is false, ${meaning}.`),
  ];
  return automata.map((automaton, at) => {
    const name = `${automaton.name}.tg`;
    const first = `File ${name}, ${at + 1} of ${automata.length} to be composed.`;
    return { name, text: graphOf(automaton, [first, ...(at === 0 ? heading : [])]) };
  });
}
