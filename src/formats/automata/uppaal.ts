// Writes UPPAAL's `.xml`. Each event is a broadcast channel, and each automaton a template with one instance.
import { type Automaton, labelled, participants, type TimedNetwork } from './network.js';
import { assignments, blockComment, conjunction, oneLine } from './text.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const escaped = (text: string): string => text.replace(/[&<>]/g, (character) => ENTITIES[character]);
const element = (tag: string, text: string): string => `<${tag}>${escaped(text)}</${tag}>`;
const label = (kind: string, text: string): string => text && `<label kind="${kind}">${escaped(text)}</label>`;

/** The distance between locations, which stand on a square grid so that the editor shows them apart. */
const SPACING = 200;

function templateOf({ name, comment, clocks, locations, edges }: Automaton, index: number): string[] {
  const id = (location: number): string => `id${index}_${location}`;
  const columns = Math.ceil(Math.sqrt(locations.length));
  return [
    '  <template>',
    `    ${element('name', name)}`,
    `    ${element('declaration', [blockComment([comment]), ...clocks.map((clock) => `clock ${clock};`)].join('\n'))}`,
    ...locations.map((location, at) => {
      const place = `x="${SPACING * (at % columns)}" y="${SPACING * Math.floor(at / columns)}"`;
      const invariant = label('invariant', conjunction(location.invariant, ' && '));
      return `    <location id="${id(at)}" ${place}>${element('name', location.name)}${invariant}</location>`;
    }),
    `    <init ref="${id(0)}"/>`,
    ...edges.map((edge) => {
      const { from, to, event, sends, guard } = edge;
      const labels = [
        label('guard', conjunction(guard, ' && ')),
        label('synchronisation', event + (sends ? '!' : '?')),
        label('assignment', assignments(edge, ' = ').join(', ')),
      ];
      return `    <transition><source ref="${id(from)}"/><target ref="${id(to)}"/>${labels.join('')}</transition>`;
    }),
    '  </template>',
  ];
}

export function writeUppaal(network: TimedNetwork): string {
  const places = labelled(network);
  const queries = network.queries.map(({ label: wanted, meaning }) => {
    const at = (places.get(wanted) ?? []).map(({ automaton, location }) => `${automaton}.${location}`);
    return { formula: `E<> ${at.join(' || ') || 'false'}`, meaning: `If it holds, ${oneLine(meaning)}.` };
  });
  const declarations = [
    blockComment([...network.comments, ...queries.map(({ formula, meaning }) => `Ask: ${formula}. ${meaning}`)]),
    ...[...participants(network).keys()].map((event) => `broadcast chan ${event};`),
  ];
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<nta>',
    `  ${element('declaration', declarations.join('\n'))}`,
    ...network.automata.flatMap(templateOf),
    `  ${element('system', `system ${network.automata.map(({ name }) => name).join(', ')};`)}`,
    '  <queries>',
    ...queries.map(
      ({ formula, meaning }) => `    <query>${element('formula', formula)}${element('comment', meaning)}</query>`,
    ),
    '  </queries>',
    '</nta>',
    '',
  ].join('\n');
}
