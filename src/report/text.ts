// Reports as text. Each leads with the answer.
import type { Replay } from '../analysis/replay.js';
import type { CheckReport, NetReport, PropertyReport, Report } from '../analysis/report.js';
import { causesSection, glitchSummary, isFragile, verdictText } from './glitches.js';
import { behavioursSection, pathSections, settleSummary, slackSection, slackSummary } from './times.js';
import {
  assumptionsSection,
  assumptionText,
  boundText,
  counted,
  edgeWord,
  figureText,
  page,
  RANGE_NOTE,
  table,
} from './words.js';

const ROLES: Record<NetReport['role'], string> = {
  clock: 'clock',
  async: 'set/reset',
  output: 'output',
  data: 'data',
  net: 'net',
};
const VERDICT_ORDER = ['yes', 'unknown', 'no'];

/** Pins that cannot take a glitch first, and within each kind what needs attention first. */
function inOrderOfConcern(nets: readonly NetReport[]): NetReport[] {
  const rank = (net: NetReport): number =>
    10 * (isFragile(net) ? 0 : net.role === 'data' ? 2 : 1) +
    2 * VERDICT_ORDER.indexOf(net.glitch?.verdict ?? 'no') +
    (net.glitch?.reason === 'logic' ? 1 : 0);
  const latest = ({ lastEdge }: NetReport): number =>
    lastEdge?.proven === 'unbounded' ? Number.MAX_VALUE : (lastEdge?.proven ?? -1);
  return nets.toSorted((a, b) => (a.glitch ? rank(a) - rank(b) : latest(b) - latest(a)));
}

function netsSection({ nets }: Report): string[] {
  if (nets.length === 0)
    return ['No net is watched: the design has no output and no flip-flop. Name some with --watch.'];
  const { glitch, lastEdge } = nets[0];
  const columns: (readonly [string, (net: NetReport) => string])[] = [
    ['net', ({ name }) => name],
    ['kind', ({ role }) => ROLES[role]],
  ];
  if (glitch) columns.push(['verdict', verdictText]);
  const numbersFrom = columns.length;
  if (lastEdge) {
    columns.push(
      ['first edge', (net) => figureText(net.firstEdge, 'least')],
      ['last edge', (net) => (net.neverSettles ? 'never' : figureText(net.lastEdge, 'most'))],
      ['static first', ({ topological }) => boundText(topological?.earliest)],
      ['static last', ({ topological }) => boundText(topological?.latest)],
    );
  }
  if (glitch)
    columns.push(
      ['narrowest', (net) => figureText(net.narrowestPulse, 'least')],
      ['widest', (net) => figureText(net.widestPulse, 'most')],
    );
  if (glitch && !lastEdge) columns.push(['pulse', (net) => net.glitch?.cause?.polarity ?? '-']);
  const rows = inOrderOfConcern(nets).map((net) => columns.map(([, cellOf]) => cellOf(net)));
  const hasRange = rows.some((row) => row.slice(numbersFrom).some((cell) => cell.includes('..')));
  return [
    'Every watched net',
    ...table([columns.map(([title]) => title), ...rows], numbersFrom),
    ...(hasRange ? [RANGE_NOTE] : []),
  ];
}

function unknownSection({ nets }: Report): string[] {
  const byReason = new Map<string, string[]>();
  for (const { name, unknown } of nets) if (unknown) byReason.set(unknown, [...(byReason.get(unknown) ?? []), name]);
  const lines = [...byReason].map(
    ([reason, names]) => `  ${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ''}: ${reason}`,
  );
  return lines.length > 0 ? ['Unknown', ...lines] : [];
}

export function formatReport(report: Report): string {
  const { design, nets, stats, timeUnit } = report;
  const hasGlitches = nets.some(({ glitch }) => glitch);
  const summary = [...(hasGlitches ? glitchSummary(report) : []), ...settleSummary(report), ...slackSummary(report)];
  return page([
    [
      `${design}: ${counted(stats.gates, 'gate')}, ${counted(nets.length, 'net')} watched, times in ${timeUnit}`,
      ...(summary.length > 0 ? table(summary) : []),
    ],
    causesSection(report),
    unknownSection(report),
    ...pathSections(report),
    slackSection(report),
    netsSection(report),
    behavioursSection(report),
    assumptionsSection(nets.map(({ assumes }) => assumes)),
  ]);
}

function propertyLines({
  property,
  target,
  limit,
  verdict,
  figure,
  vacuous,
  assumes,
  unknown,
  witness,
}: PropertyReport): string[] {
  const sides = figure && [
    `proven ${figure.proven ?? 'to have no edge'}`,
    `a run reaches ${boundText(figure.witnessed)}`,
  ];
  const found = vacuous
    ? ', only because there is no pulse'
    : sides
      ? `: ${verdict === 'unknown' ? sides.join(', ') : sides[verdict === 'holds' ? 0 : 1]}`
      : '';
  return [
    `  ${(verdict === 'holds' ? verdict : verdict.toUpperCase()).padEnd(8)}${property} ${target}${limit === null ? '' : ` ${limit}`}${found}`,
    ...(unknown ? [`          ${unknown}`] : []),
    ...(witness ? [`          witness: ${witness}`] : []),
    ...assumes.map((assumption) => `          assumes that ${assumptionText(assumption)}`),
  ];
}

export function formatCheck({ design, properties, timeUnit }: CheckReport): string {
  const groups = (['fails', 'unknown', 'holds'] as const).map((verdict) =>
    properties.filter((one) => one.verdict === verdict),
  );
  const [fail, unknown, hold] = groups.map(({ length }) => length);
  return page([
    [
      `${design}: ${counted(properties.length, 'property', 'properties')}: ${hold} hold, ${fail} fail, ${unknown} unknown; times in ${timeUnit}`,
    ],
    groups.flat().flatMap(propertyLines),
  ]);
}

export function formatReplay({ design, violation, waveforms, timeUnit }: Replay, file: string): string {
  if (violation)
    return page([
      [`${file}${violation.line === null ? '' : `:${violation.line}`}: not a run of ${design}: ${violation.message}`],
    ]);
  const rows = waveforms.map(({ name, initial, edges }) => [
    name,
    edges.length > 0
      ? edges.map((time, k) => `${edgeWord((initial ^ (k + 1)) & 1)} at ${time}`).join(', ')
      : `stays at ${initial}`,
  ]);
  return page([[`${file} is a legal run of ${design}; times in ${timeUnit}`, ...(rows.length > 0 ? table(rows) : [])]]);
}
