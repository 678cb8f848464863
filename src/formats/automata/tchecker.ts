// Writes TChecker's `.tck`.
import { type Automaton, participants, type TimedNetwork } from './network.js';
import { assignments, conjunction, oneLine } from './text.js';

const comment = (text: string): string => `# ${oneLine(text)}`;

function attributes(pairs: readonly (readonly [key: string, value: string])[], initial = false): string {
  const given = pairs.filter(([, value]) => value !== '').map(([key, value]) => `${key}: ${value}`);
  return `{${[...(initial ? ['initial:'] : []), ...given].join(' : ')}}`;
}

function processOf({ name, comment: about, clocks, locations, edges }: Automaton): string[] {
  return [
    '',
    comment(about),
    `process:${name}`,
    ...clocks.map((clock) => `clock:1:${clock}`),
    ...locations.map(({ name: location, invariant, labels }, at) => {
      const pairs = [['invariant', conjunction(invariant, ' && ')] as const, ['labels', labels.join(',')] as const];
      return `location:${name}:${location}${attributes(pairs, at === 0)}`;
    }),
    ...edges.map((edge) => {
      const { from, to, event, guard } = edge;
      const update = assignments(edge, '=').join('; ');
      const pairs = [['provided', conjunction(guard, ' && ')] as const, ['do', update] as const];
      return `edge:${name}:${locations[from].name}:${locations[to].name}:${event}${attributes(pairs)}`;
    }),
  ];
}

export function writeTChecker(network: TimedNetwork): string {
  const events = [...participants(network)];
  return [
    ...network.comments.map(comment),
    ...network.queries.map(({ label, meaning }) =>
      comment(`Ask: tck-reach -a covreach -l ${label} FILE. If it is reachable, ${meaning}.`),
    ),
    `system:${network.name}`,
    '',
    ...events.map(([event]) => `event:${event}`),
    ...network.automata.flatMap(processOf),
    '',
    ...events
      .filter(([, automata]) => automata.length > 1)
      .map(([event, automata]) => `sync:${automata.map(({ name }) => `${name}@${event}`).join(':')}`),
    '',
  ].join('\n');
}
