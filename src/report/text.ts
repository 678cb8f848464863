// Reports as text. Each leads with the answer.

import { append } from '../base/maps.js';
import type { CheckReport, NetReport, Report } from '../results/nets.js';
import type { Replay } from '../results/replay.js';
import { causesSection, glitchSummary, isContradicted, isFragile, verdictText } from './glitches.js';
import { jointSection } from './joint.js';
import { methodsSection } from './methods.js';
import { byVerdict, isFault, propertyLines } from './properties.js';
import { provenanceSection } from './provenance.js';
import { findingLines, settingRows } from './running.js';
import { RUNNING_COLUMNS, runningSections } from './running-nets.js';
import { slackSection, slackSummary } from './slack.js';
import { behavioursSection, pathSections, settleSummary } from './times.js';
import { assumptionsSection, boundText, counted, edgeWord, figureText, page, RANGE_NOTE, table } from './words.js';

export const ROLES: Record<NetReport['role'], string> = {
  clock: 'clock',
  async: 'set/reset',
  output: 'output',
  data: 'data',
  net: 'net',
};
const VERDICT_ORDER = ['yes', 'unknown', 'no'];

/** Pins that cannot take a glitch first, and within each kind what needs attention first. */
export function inOrderOfConcern(nets: readonly NetReport[]): NetReport[] {
  const rank = (net: NetReport): number =>
    10 * (isFragile(net) ? 0 : net.role === 'data' ? 2 : 1) +
    2 *
      VERDICT_ORDER.indexOf(
        isContradicted(net) && net.glitch?.verdict !== 'yes' ? 'unknown' : (net.glitch?.verdict ?? 'no'),
      ) +
    (net.glitch?.reason === 'logic' ? 1 : 0);
  const latest = ({ lastEdge }: NetReport): number =>
    lastEdge?.proven === 'unbounded' ? Number.MAX_VALUE : (lastEdge?.proven ?? -1);
  return nets.toSorted((a, b) => (a.glitch ? rank(a) - rank(b) : latest(b) - latest(a)));
}

function netsSection({ nets, running }: Report): string[] {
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
  if (running) columns.push(...RUNNING_COLUMNS);
  else if (glitch)
    columns.push(
      ['narrowest', (net) => figureText(net.narrowestPulse, 'least')],
      ['widest', (net) => figureText(net.widestPulse, 'most')],
    );
  if (glitch && !lastEdge && !running) columns.push(['pulse', (net) => net.glitch?.cause?.polarity ?? '-']);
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
  for (const { name, unknown } of nets) if (unknown) append(byReason, unknown, name);
  const lines = [...byReason].map(
    ([reason, names]) => `  ${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ''}: ${reason}`,
  );
  return lines.length > 0 ? ['Unknown', ...lines] : [];
}

/** The answer, as rows of a title and a sentence. */
export function summaryOf(report: Report): string[][] {
  const hasGlitches = report.nets.some(({ glitch }) => glitch);
  return [
    ...(hasGlitches ? glitchSummary(report) : []),
    ...settleSummary(report),
    ...slackSummary(report),
    ...(report.running ? settingRows(report.running) : []),
  ];
}

export function titleOf(report: Report | CheckReport): string {
  const { design, stats, timeUnit, shard } = report;
  const name = shard ? `${design}, shard ${shard.index} of ${shard.count}` : design;
  if ('nets' in report)
    return `${name}: ${counted(stats.gates, 'gate')}, ${counted(report.nets.length, 'net')} watched, times in ${timeUnit}`;
  const { properties } = report;
  const [fail, unknown, hold] = byVerdict(properties).map(({ length }) => length);
  const compared = properties.some(({ change }) => change)
    ? `; ${properties.filter(isFault).length} worse than the baseline`
    : '';
  return `${name}: ${counted(properties.length, 'property', 'properties')}: ${hold} hold, ${fail} fail, ${unknown} unknown${compared}; times in ${timeUnit}`;
}

export function formatReport(report: Report): string {
  const { nets } = report;
  const summary = summaryOf(report);
  return page([
    [titleOf(report), ...(summary.length > 0 ? table(summary) : [])],
    ...(report.running ? runningSections(report) : [causesSection(report)]),
    unknownSection(report),
    ...pathSections(report),
    slackSection(report),
    netsSection(report),
    behavioursSection(report),
    jointSection(report),
    methodsSection(nets),
    assumptionsSection(nets.map(({ assumes }) => assumes)),
    provenanceSection(report.provenance),
  ]);
}

export const formatCheck = (report: CheckReport): string =>
  page([
    [titleOf(report), ...(report.running ? table(settingRows(report.running)) : [])],
    byVerdict(report.properties).flat().flatMap(propertyLines),
    provenanceSection(report.provenance),
  ]);

export function formatReplay({ design, violation, waveforms, fault, timeUnit }: Replay, file: string): string {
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
  const shown = fault ? findingLines({ fault }).map((line) => `  ${line}`) : rows.length > 0 ? table(rows) : [];
  return page([[`${file} is a legal run of ${design}; times in ${timeUnit}`, ...shown]]);
}
