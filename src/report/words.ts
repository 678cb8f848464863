// The pieces that every text report is made of.

import { someOf } from '../base/errors.js';
import { remember } from '../base/maps.js';
import type { Assumption, Bound, FigureReport, PathStep } from '../results/nets.js';

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

/** Columns as wide as their widest cell. Those from `numbersFrom` on are set right. */
export function table(rows: readonly (readonly string[])[], numbersFrom = Infinity): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column < numbersFrom ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd());
}

/** Sections with an empty line between them. A name cannot send the terminal a control character. */
export function page(sections: readonly (readonly string[])[]): string {
  const lines = sections
    .filter(({ length }) => length > 0)
    .map((section) => section.map((line) => line.replace(/\p{Cc}/gu, '?')).join('\n'));
  return `${lines.join('\n\n')}\n`;
}

export const boundText = (bound: Bound | undefined): string =>
  bound === null || bound === undefined ? '-' : String(bound);

export const isExact = ({ proven, witnessed }: Omit<FigureReport, 'witness'>): boolean => proven === witnessed;

/** The value where it is exact; otherwise the range that it lies in, or the proven side alone. */
export function figureText(figure: Omit<FigureReport, 'witness'> | undefined, side: 'least' | 'most'): string {
  if (!figure || isExact(figure)) return boundText(figure?.proven);
  const { proven, witnessed } = figure;
  if (proven === 'unbounded') return proven;
  if (witnessed === null) return `${side === 'most' ? '<=' : '>='}${proven}`;
  return side === 'most' ? `${witnessed}..${proven}` : `${proven}..${witnessed}`;
}

export const RANGE_NOTE =
  '  a..b: the true figure lies between a witnessed run and a proven bound. Single numbers are exact.';

export const edgeWord = (to: number): string => (to ? 'rises' : 'falls');

/** The cells along a path, without its source and its wire delays. */
export function viaText(path: readonly PathStep[]): string {
  const cells = path.slice(1, -1).flatMap(({ instance, wire }) => (instance === null || wire ? [] : [instance]));
  if (path.some(({ skipped }) => skipped)) return `through ${['other cells', ...cells.slice(-2)].join(', ')}`;
  if (cells.length === 0) return 'directly';
  return `through ${(cells.length > 6 ? [...cells.slice(0, 2), `${cells.length - 4} more`, ...cells.slice(-2)] : cells).join(', ')}`;
}

const ASSUMED: Record<Assumption['code'], string> = {
  'simultaneous-inputs': 'these free inputs really move together',
  'cut-cell':
    'these cells move once, on a clean clock edge, with no set or reset acting and no data passing an open latch',
  'hazard-free-cell': 'these cells have no hazard inside',
  'zero-arc': 'the arcs of these cells that are given as zero really take no time',
  abstraction: 'these instances keep to their stored abstractions, behind which no run is sought',
  'one-edge': 'each edge of these clocks can be judged alone',
  'trust-timing': 'these cells meet their set-up and hold times',
  'storage-arc': "the set, reset and data arcs that these cells lack are as long as their clock's",
  assume: 'what --assume says is true',
  hold: 'these nets are held',
  'stated-output': 'these outputs of cells do only what the stimulus says',
  related: 'these are on one time base, as --related says',
  'max-changes': 'no more free inputs change than --max-changes says',
  'min-hold': 'these inputs keep each value as long as --min-hold says',
};

/** More contradictions than this are left to the JSON. */
const MAX_REASONS = 8;

/** What the user typed is shown in full, since a proof is no better than any part of it. */
const TYPED: readonly Assumption['code'][] = ['assume', 'related', 'min-hold'];

export function assumptionText({ code, names, more, contradicted }: Assumption): string {
  const listed = TYPED.includes(code) ? names.join('; ') : someOf(names, names.length, 4);
  return `${ASSUMED[code]}: ${listed}${more ? ', among others' : ''} [${code}${contradicted ? ', CONTRADICTED' : ''}]`;
}

export const contradictionsOf = (assumes: readonly Assumption[]): string[] =>
  assumes.flatMap(({ contradicted }) => contradicted ?? []);

/** The CSV columns for what the user asserted, and for what contradicts an assumption. */
export const ASSUMPTION_COLUMNS: readonly (readonly [string, (row: { assumes: Assumption[] }) => string])[] = [
  ['asserted', ({ assumes }) => assumes.flatMap(assertedText).join('; ')],
  ['contradicted', ({ assumes }) => contradictionsOf(assumes).join('; ')],
];

function assertedText({ code, names }: Assumption): string[] {
  const isUsers = TYPED.includes(code) || code === 'hold' || code === 'stated-output' || code === 'max-changes';
  return isUsers ? names.map((name) => `${code} ${name}`) : [];
}

/** Every assumption once, with all the names that any net lists under it. */
export function assumptionsSection(lists: readonly (readonly Assumption[])[]): string[] {
  const names = new Map<Assumption['code'], Set<string>>();
  const reasons = new Map<Assumption['code'], Set<string>>();
  const cut = new Set<Assumption['code']>();
  for (const { code, names: own, more, contradicted } of lists.flat()) {
    if (more) cut.add(code);
    for (const name of own) remember(names, code, () => new Set()).add(name);
    for (const reason of contradicted ?? []) remember(reasons, code, () => new Set()).add(reason);
  }
  if (names.size === 0) return [];
  const linesOf = (code: Assumption['code'], all: ReadonlySet<string>): string[] => {
    const contradicted = reasons.has(code) ? [...(reasons.get(code) ?? [])] : undefined;
    const left = (contradicted?.length ?? 0) - MAX_REASONS;
    return [
      `  ${assumptionText({ code, names: [...all], contradicted, ...(cut.has(code) ? { more: true } : {}) })}`,
      ...(contradicted ?? []).slice(0, MAX_REASONS).map((reason) => `      but ${reason}`),
      ...(left > 0 ? [`      and ${counted(left, 'more reason')}: --watch a net to see its own`] : []),
    ];
  };
  return [
    'The proofs assume that',
    ...[...names].flatMap(([code, all]) => linesOf(code, all)),
    ...(reasons.size > 0
      ? ['  A contradicted proof may not hold of the real design: --running follows its clocks, resets and latches.']
      : []),
  ];
}
