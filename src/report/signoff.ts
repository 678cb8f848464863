// A sign-off in words. It leads with the findings.
import { someOf } from '../base/errors.js';
import type { Finding, SignoffReport } from '../results/signoff.js';
import { provenanceSection } from './provenance.js';
import { findingLines, settingRows, storyLines } from './running.js';
import { assumptionsSection, counted, page, table } from './words.js';

/** More passes by timing than this are left to the JSON and the page. */
const MAX_PASSES = 10;

const listed = (names: readonly string[], most = 4): string => someOf(names, names.length, most);
const hasCorners = ({ corners }: SignoffReport): boolean => corners.join() !== 'default';

export function signoffTitle({ design, shard, findings, pins }: SignoffReport): string {
  const count = (verdict: Finding['verdict']): number => findings.filter((one) => one.verdict === verdict).length;
  const parts = [
    ...(count('fails') > 0 ? [`${counted(count('fails'), 'finding')} to mend`] : []),
    ...(count('unknown') > 0 ? [`${counted(count('unknown'), 'finding')} undecided`] : []),
  ];
  const clean = pins.proven + pins.waived > 0 ? 'clean' : 'nothing to check';
  const waived = count('waived') > 0 ? `, ${count('waived')} waived` : '';
  return `${design}${shard ? `, shard ${shard.index} of ${shard.count}` : ''}: ${parts.join(', ') || clean}${waived}`;
}

export function pinsText(report: SignoffReport): string {
  const { pins, corners, timeUnit } = report;
  const counts = Object.entries(pins).flatMap(([word, count]) =>
    count > 0 || word === 'proven' ? [`${count.toLocaleString('en-US')} ${word}`] : [],
  );
  const where = hasCorners(report) ? ` in ${counted(corners.length, 'corner')}` : '';
  return `${counted(pins.proven + pins.failed + pins.unknown + pins.waived, 'pin')}${where}: ${counts.join(', ')}; times in ${timeUnit}`;
}

/** What happens, in one sentence. */
export function happening(finding: Finding, unit: string): string {
  const { check, demand, fault, from, pins, pulse, unknown, at = [] } = finding;
  if (!fault) return `${listed(pins, 1)}: neither proven nor refuted, as ${unknown}`;
  const [first, second] = fault.edges;
  const [one, other] = at.map(({ pin, register }) => (register ? `${pin} (${register})` : pin));
  if (demand === 'one-change')
    return `one edge of ${from} moves both ${one ?? first.net} and ${other ?? second?.net ?? 'another pin on that net'}, so a register on another clock can catch a value that was never sent`;
  if (demand === 'no-edge')
    return `${from} can move the enable of a clock gate, at ${one ?? pins[0]}, at any moment of the gated clock`;
  const kind = { clock: 'clock', reset: 'set or reset', crossing: `crossing from ${from}` }[check];
  return `the ${kind} at ${one ?? pulse?.pin} has a ${first.to ? 'high' : 'low'} pulse of ${pulse?.width} ${unit} (a ${fault.kind})`;
}

/** Rows of a title and a sentence. */
export function findingRows(finding: Finding, report: SignoffReport): string[][] {
  const { fault, pulse, racers, pins, inherited, undecided, corners, corner, mends, waiver, witness } = finding;
  const [heirs, unit] = [new Set(inherited), report.timeUnit];
  const needs = [
    ...(pulse?.needs ? [`the cell needs ${pulse.needs} ${unit}`] : []),
    ...(pulse?.least && pulse.least !== pulse.needs ? [`below ${pulse.least} ${unit} a pulse is a runt`] : []),
  ];
  const where = (some: readonly string[]): string =>
    some.length < corners.length ? ` (proven in ${some.join(', ')})` : '';
  const rows: [string, string | false | undefined][] = [
    ['waived', waiver?.reason],
    ['width', needs.join('; ')],
    ['race', fault && fault.racers.length > 1 ? listed(fault.racers) : listed(racers)],
    ['made at', pulse && fault?.at],
    ['suspect', !fault && findingLines(finding)[0]?.replace('suspect: ', '')],
    [
      'corners',
      hasCorners(report) && `${corners.join(', ')}${corners.length > 1 && fault ? `; the run is of ${corner}` : ''}`,
    ],
    ['pins', listed(pins.filter((pin) => !heirs.has(pin)))],
    ['and so', inherited.length > 0 && listed(inherited)],
    ['undecided', fault && undecided.length > 0 && listed(undecided)],
    ...mends.map((mend, k): [string, string] => [k === 0 ? 'mend' : 'or', `${mend.text}${where(mend.corners)}`]),
    ['witness', witness ?? false],
  ];
  return rows.flatMap(([title, text]) => (text ? [[title, text]] : []));
}

export const runLines = ({ fault }: Finding): string[] => (fault?.story.steps.length ? storyLines(fault.story) : []);

function findingSection(finding: Finding, report: SignoffReport): string[] {
  const { verdict, id } = finding;
  const rows = findingRows(finding, report).filter(
    ([title]) => verdict !== 'waived' || title === 'waived' || title === 'pins',
  );
  const run = verdict === 'waived' ? [] : runLines(finding);
  return [
    `${verdict === 'waived' ? verdict : verdict.toUpperCase()}  ${id}`,
    `  ${happening(finding, report.timeUnit)}`,
    ...table(rows),
    ...(run.length > 0 ? ['  the run from power-on', ...run.map((line) => `  ${line}`)] : []),
  ];
}

/** What was found in the design, as rows of a title and a sentence. */
export function foundRows(report: SignoffReport): string[][] {
  const { setting } = report;
  const several = (title: string, lines: readonly string[]): string[][] =>
    (lines.length > 0 ? lines : ['none']).map((line, k) => [k === 0 ? title : '', line]);
  const found =
    setting.resetsFound && setting.resets.length > 0 ? '; each forces a set or reset pin (--reset overrides this)' : '';
  return [
    ...(hasCorners(report) ? [['Corners', report.corners.join(', ')]] : []),
    ...settingRows(setting).map(([title, text]) => [title, title === 'Resets' ? text + found : text]),
    ...several(
      'Domains',
      setting.domains.map(({ name, cells }) => `${name}: ${counted(cells, 'cell')}`),
    ),
    ...several(
      'Crossings',
      setting.crossings.map(({ from, to, pins }) => `${from} to ${to}: ${counted(pins, 'pin')}`),
    ),
  ];
}

/** With a heading. */
export function timingRows(report: SignoffReport): string[][] {
  const rows = report.byTiming.map(({ id, pins, margin, corner }) => [
    id,
    listed(pins, 2),
    `${margin > 0 ? `${100 * margin}%` : 'none proven'}${hasCorners(report) ? ` (${corner})` : ''}`,
  ]);
  return rows.length > 0 ? [['race', 'pins', 'margin'], ...rows] : [];
}

export const TIMING_TITLE = 'Proven by timing alone, and how much wider every delay may be';

export function formatSignoff(report: SignoffReport): string {
  const passes = timingRows(report);
  const left = passes.length - 1 - MAX_PASSES;
  return page([
    [signoffTitle(report), `  ${pinsText(report)}`],
    ...report.findings.map((finding) => findingSection(finding, report)),
    ['What was found', ...table(foundRows(report))],
    passes.length > 0
      ? [TIMING_TITLE, ...table(passes.slice(0, MAX_PASSES + 1)), ...(left > 0 ? [`  and ${left} more`] : [])]
      : [],
    assumptionsSection([report.assumes]),
    provenanceSection(report.provenance),
  ]);
}
