// Writes Verimag's IF, in its first version, whose processes meet on gates. IF has no invariants: a `delayable`
// transition must be taken before its guard ends, and a `lazy` one need never be.
import { type Automaton, labelled, participants, type TimedNetwork } from './network.js';
import { blockComment, conjunction } from './text.js';

/** An invariant is the deadline of the edges that its location sends, or if it sends none, of those that it awaits. */
function processOf({ name, comment, clocks, locations, edges }: Automaton): string[] {
  const sending = new Set(edges.filter(({ sends }) => sends).map(({ from }) => from));
  const transitions = edges.map(({ from, to, event, sends, guard, resets }) => {
    const deadline = sends || !sending.has(from) ? locations[from].invariant : [];
    const condition = conjunction([...guard, ...deadline], ' and ');
    return [
      `  from ${locations[from].name} ${deadline.length > 0 ? 'delayable' : 'lazy'}`,
      ...(condition ? [`if ${condition}`] : []),
      `sync ${event}`,
      ...(resets.length > 0 ? [`do ${resets.map((clock) => `${clock} := 0`).join(', ')}`] : []),
      `to ${locations[to].name};`,
    ].join(' ');
  });
  const [{ name: first }] = locations;
  return [
    '',
    blockComment([comment]),
    `process ${name};`,
    ...(clocks.length > 0 ? ['var', `  ${clocks.join(', ')} : clock;`] : []),
    'state',
    ...locations.map((location, at) => `  ${location.name}${at === 0 ? ' :init' : ''};`),
    'transition',
    // The grammar wants a transition, even of a process that never moves.
    ...(transitions.length > 0 ? transitions : [`  from ${first} lazy if false to ${first};`]),
  ];
}

/** Read from the left, each process meets those before it on the gates that it shares with them. */
function composition({ automata }: TimedNetwork): string[] {
  const earlier = new Set<string>();
  return automata.map(({ name, edges }, at) => {
    const own = new Set(edges.map(({ event }) => event));
    const shared = [...own].filter((event) => earlier.has(event));
    for (const event of own) earlier.add(event);
    return at === 0 ? `  ${name}` : `  ${shared.length > 0 ? `|[${shared.join(', ')}]|` : '|||'} ${name}`;
  });
}

export function writeIf(network: TimedNetwork): string {
  const places = labelled(network);
  const queries = network.queries.map(({ label, meaning }) => {
    const at = (places.get(label) ?? []).map(({ automaton, location }) => `${automaton} in state ${location}`);
    return `Ask whether a run reaches ${at.join(' or ')}. If one does, ${meaning}.`;
  });
  const gates = [...participants(network).keys()].map((event) => `  ${event};`);
  return [
    blockComment([...network.comments, ...queries]),
    `system ${network.name};`,
    ...(gates.length > 0 ? ['', 'gate', ...gates] : []),
    '',
    'sync',
    ...composition(network),
    'end;',
    ...network.automata.flatMap(processOf),
    '',
  ].join('\n');
}
