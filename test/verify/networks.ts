// Seeded random networks as plain data, and their text in TChecker's and UPPAAL's formats.
import type { Random } from '../../src/base/random.js';

/** `x - y op bound`; a `y` of -1 leaves it out. With `plusV`, the variable is added to the bound. */
export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, k) => make(k));

export interface Atom {
  x: number;
  y: number;
  op: '<' | '<=' | '==' | '>=' | '>';
  bound: number;
  plusV?: boolean;
}

export interface RandomEdge {
  from: number;
  to: number;
  guard: Atom[];
  /** The value that the one variable must have, and what happens to it. */
  needs: number | null;
  sets: number | 'next' | null;
  /** `clock = from + value`, in order; a `from` of -1 leaves it out. */
  resets: { clock: number; from: number; value: number }[];
  event: string;
  sends: boolean;
}

export interface RandomProcess {
  locations: { invariant: Atom[]; urgency: '' | 'urgent' | 'committed' }[];
  edges: RandomEdge[];
}

/** In UPPAAL's form the events are channels: `a` is binary, `b` is broadcast and `u` is urgent. */
export interface RandomNetwork {
  format: 'tck' | 'xta';
  clocks: number;
  diagonals: boolean;
  plain: boolean;
  processes: RandomProcess[];
  vectors: { process: number; event: string; weak: boolean }[][];
}

export const VALUES = 3;
const LARGEST = 3;

export function randomAtom(
  random: Random,
  { clocks, diagonals, plain }: Pick<RandomNetwork, 'clocks' | 'diagonals' | 'plain'>,
): Atom {
  const x = random.below(clocks);
  const op = random.pick(['<', '<=', '==', '>=', '>'] as const);
  if (diagonals && random.chance(0.4)) {
    return { x, y: (x + 1 + random.below(clocks - 1)) % clocks, op, bound: random.below(4) - 1 };
  }
  return !plain && random.chance(0.1)
    ? { x, y: -1, op, bound: random.below(2), plusV: true }
    : { x, y: -1, op, bound: random.below(LARGEST + 1) };
}

/** @param plain Keeps to what TChecker accepts and is sure to finish on: no diagonals, and no variable in a bound. */
export function randomNetwork(random: Random, plain = false): RandomNetwork {
  const format = plain || random.chance(0.5) ? 'tck' : 'xta';
  const diagonals = !plain && random.chance(0.3);
  const shape = { diagonals, plain, clocks: random.chance(diagonals ? 0.1 : 0.4) ? 3 : 2 };
  const count = 1 + random.below(3);
  const vectors = (format === 'tck' && count > 1 ? ['a', 'b'] : []).map((event) => {
    const parts = times(count, (process) => ({ process, event, weak: event === 'b' && random.chance(0.7) }));
    return random.chance(0.5) ? parts.reverse() : parts;
  });
  const processes = times(count, (): RandomProcess => {
    const size = 2 + random.below(count === 1 ? 4 : 2);
    const locations = times(size, (index): RandomProcess['locations'][number] => {
      const upper: Atom = {
        x: random.below(shape.clocks),
        y: -1,
        op: random.pick(['<', '<=']),
        bound: 1 + random.below(LARGEST),
      };
      const invariant = random.chance(0.45)
        ? [index > 0 && random.chance(0.15) ? randomAtom(random, shape) : upper]
        : [];
      return { invariant, urgency: random.chance(0.12) ? random.pick(['urgent', 'committed']) : '' };
    });
    const edges = times(size + random.below(4), (index): RandomEdge => {
      const event =
        count > 1 && random.chance(0.4) ? random.pick(format === 'xta' ? ['a', 'b', 'b', 'u'] : ['a', 'b']) : 'tau';
      const bare = plain && event === 'b';
      const resets = times(random.below(3), () => {
        const from = !plain && random.chance(0.12) ? random.below(shape.clocks) : -1;
        return {
          clock: random.below(shape.clocks),
          from,
          value: random.chance(0.15) && (from < 0 || !diagonals) ? 1 : 0,
        };
      });
      return {
        from: index % size,
        to: index < size && random.chance(0.7) ? (index + 1) % size : random.below(size),
        guard: bare || event === 'u' ? [] : times(random.below(3), () => randomAtom(random, shape)),
        needs: !bare && random.chance(0.15) ? random.below(VALUES) : null,
        sets: random.chance(0.25) ? random.pick([0, 1, 'next']) : null,
        ...{ resets, event, sends: random.chance(0.5) },
      };
    });
    return { locations, edges };
  });
  return { format, ...shape, processes, vectors };
}

export const atomText = ({ x, y, op, bound, plusV }: Atom): string =>
  `x${x}${y < 0 ? '' : ` - x${y}`} ${op} ${bound}${plusV ? ' + v' : ''}`;

const guardText = ({ guard, needs }: RandomEdge): string =>
  [...(needs === null ? [] : [`v == ${needs}`]), ...guard.map(atomText)].join(' && ');

const updates = ({ sets, resets }: RandomEdge): string[] => [
  ...(sets === null ? [] : [`v = ${sets === 'next' ? `(v + 1) % ${VALUES}` : sets}`]),
  ...resets.map(({ clock, from, value }) => `x${clock} = ${from < 0 ? '' : `x${from} + `}${value}`),
];

const clockNames = (count: number): string[] => Array.from({ length: count }, (_, x) => `x${x}`);

function tcheckerText({ clocks, processes, vectors }: RandomNetwork): string[] {
  const braces = (pairs: [string, string | boolean][]): string =>
    `{${pairs.flatMap(([key, value]) => (value ? [`${key}:${value === true ? '' : value}`] : [])).join(' : ')}}`;
  return [
    ...['system:random', 'event:tau', 'event:a', 'event:b', `int:1:0:${VALUES - 1}:0:v`],
    ...clockNames(clocks).map((name) => `clock:1:${name}`),
    ...processes.flatMap(({ locations, edges }, p) => [
      `process:P${p}`,
      ...locations.map(({ invariant, urgency }, l) => {
        const text = invariant.map(atomText).join(' && ');
        return `location:P${p}:l${l}${braces([
          ['initial', l === 0],
          ['invariant', text],
          [urgency, urgency !== ''],
          ['labels', `p${p}l${l}`],
        ])}`;
      }),
      ...edges.map(
        (edge) =>
          `edge:P${p}:l${edge.from}:l${edge.to}:${edge.event}${braces([
            ['provided', guardText(edge)],
            ['do', updates(edge).join('; ')],
          ])}`,
      ),
    ]),
    ...vectors.map(
      (parts) => `sync:${parts.map(({ process, event, weak }) => `P${process}@${event}${weak ? '?' : ''}`).join(':')}`,
    ),
  ];
}

function uppaalText({ clocks, processes }: RandomNetwork): string[] {
  const part = (word: string, text: string): string => text && `${word} ${text}; `;
  return [
    `clock ${clockNames(clocks).join(', ')}; int[0,${VALUES - 1}] v; chan a; broadcast chan b; urgent chan u;`,
    ...processes.flatMap(({ locations, edges }, p) => {
      const those = (kind: string): string =>
        locations.flatMap(({ urgency }, l) => (urgency === kind ? [`l${l}`] : [])).join(', ');
      const transitions = edges.map((edge) => {
        const sync = edge.event === 'tau' ? '' : edge.event + (edge.sends ? '!' : '?');
        return `l${edge.from} -> l${edge.to} { ${part('guard', guardText(edge))}${part('sync', sync)}${part('assign', updates(edge).join(', '))}}`;
      });
      return [
        `process P${p}() { state ${locations.map(({ invariant }, l) => `l${l} { ${invariant.map(atomText).join(' && ')} }`).join(', ')};`,
        `${part('commit', those('committed'))}${part('urgent', those('urgent'))}init l0; trans`,
        `${transitions.join(',\n')}; }`,
      ];
    }),
    `system ${processes.map((_, p) => `P${p}`).join(', ')};`,
  ];
}

export const textOf = (network: RandomNetwork): string =>
  `${(network.format === 'tck' ? tcheckerText : uppaalText)(network).join('\n')}\n`;

const CLOSED = { '<': '<=', '>': '>=' } as const;
export const closedAtom = (atom: Atom): Atom =>
  atom.op === '<' || atom.op === '>' ? { ...atom, op: CLOSED[atom.op] } : atom;

/** With no strict bound. An edge that may stay out of a move loses its guard, since staying out is strict. */
export function closedNetwork(network: RandomNetwork): RandomNetwork {
  const processes = network.processes.map(({ locations, edges }) => ({
    locations: locations.map((location) => ({ ...location, invariant: location.invariant.map(closedAtom) })),
    edges: edges.map((edge) => ({ ...edge, guard: edge.event === 'b' ? [] : edge.guard.map(closedAtom) })),
  }));
  return { ...network, processes };
}
