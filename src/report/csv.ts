// Reports as CSV (RFC 4180): one row for each net, property or finding.
import type { Assumption, CheckReport, NetReport, PropertyReport, Report } from '../results/nets.js';
import type { RunningFinding } from '../results/running.js';
import type { Finding, SignoffReport } from '../results/signoff.js';
import { SLACK_CHECKS } from './slack.js';
import { ASSUMPTION_COLUMNS } from './words.js';

type CsvField = string | number | null | undefined;
type Column<T> = readonly [string, (row: T) => CsvField];

/** A spreadsheet takes text that starts with one of these for a formula, unless an apostrophe goes before it. */
const FORMULA = /^[\s=+\-@']/;

function cellText(cell: CsvField): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // Some spreadsheets split on a semicolon or a tab too.
  const text = cell.replace(FORMULA, "'$&");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const codesOf = ({ assumes }: { assumes: Assumption[] }): string => assumes.map(({ code }) => code).join(' ');

const sides = (name: string, key: 'firstEdge' | 'lastEdge' | 'narrowestPulse' | 'widestPulse'): Column<NetReport>[] => [
  [`${name}_proven`, (net) => net[key]?.proven],
  [`${name}_witnessed`, (net) => net[key]?.witnessed],
];

/** Every command has all the columns, so that one script reads them all. */
const NETS: readonly Column<NetReport>[] = [
  ['net', ({ name }) => name],
  ['role', ({ role }) => role],
  ['glitch', ({ glitch }) => glitch?.verdict],
  ['kind', ({ glitch }) => glitch?.kind],
  ['reason', ({ glitch }) => glitch?.reason],
  ['margin', ({ glitch }) => glitch?.margin],
  ['static_first', ({ topological }) => topological?.earliest],
  ['static_last', ({ topological }) => topological?.latest],
  ...sides('first', 'firstEdge'),
  ...sides('last', 'lastEdge'),
  ...sides('narrowest', 'narrowestPulse'),
  ...sides('widest', 'widestPulse'),
  ['setup_static', ({ slack }) => slack?.setup?.static],
  ['setup_proven', ({ slack }) => slack?.setup?.proven],
  ['hold_static', ({ slack }) => slack?.hold?.static],
  ['hold_proven', ({ slack }) => slack?.hold?.proven],
  ['assumes', codesOf],
  ['unknown', ({ unknown }) => unknown],
  ['witness', ({ glitch, lastEdge }) => glitch?.witness ?? lastEdge?.witness],
];

const PROPERTIES: readonly Column<PropertyReport>[] = [
  ['property', ({ property }) => property],
  ['target', ({ target }) => target],
  ['limit', ({ limit }) => limit],
  ['verdict', ({ verdict }) => verdict],
  ['proven', ({ figure }) => figure?.proven],
  ['witnessed', ({ figure }) => figure?.witnessed],
  ['change', ({ change }) => change],
  ['assumes', codesOf],
  ['unknown', ({ unknown }) => unknown],
  ['witness', ({ witness }) => witness],
];

const FURTHER_SLACKS = SLACK_CHECKS.filter((check) => check !== 'setup' && check !== 'hold').flatMap((check) =>
  (['static', 'proven'] as const).map(
    (side): Column<NetReport> => [
      `${check.replace(/[A-Z]/, (capital) => `_${capital.toLowerCase()}`)}_${side}`,
      ({ slack }) => slack?.[check]?.[side],
    ],
  ),
);

const METHODS: readonly Column<NetReport>[] = [
  ['glitch_method', ({ glitch }) => glitch?.method],
  ['first_method', ({ firstEdge }) => firstEdge?.method],
  ['last_method', ({ lastEdge }) => lastEdge?.method],
  ['narrowest_method', ({ narrowestPulse }) => narrowestPulse?.method],
  ['widest_method', ({ widestPulse }) => widestPulse?.method],
];

const RUNNING: readonly Column<{ running?: RunningFinding }>[] = [
  ['narrowest_high', ({ running }) => running?.narrowestHigh?.proven],
  ['narrowest_low', ({ running }) => running?.narrowestLow?.proven],
  ['fault', ({ running }) => running?.fault?.kind],
];

const FINDINGS: readonly Column<Finding>[] = [
  ['finding', ({ id }) => id],
  ['reason', ({ waiver }) => waiver?.reason],
  ['check', ({ check }) => check],
  ['verdict', ({ verdict }) => verdict],
  ['pins', ({ pins }) => pins.length],
  ['first_pin', ({ pins }) => pins[0]],
  ['corners', ({ corners }) => corners.join(' ')],
  ['width', ({ pulse }) => pulse?.width],
  ['needs', ({ pulse }) => pulse?.needs],
  ['mends', ({ mends }) => mends.map(({ text }) => text).join('; ')],
  ['witness', ({ witness }) => witness],
];

function csvOf<T>(columns: readonly Column<T>[], rows: readonly T[]): string {
  const lines = [
    columns.map(([title]) => title),
    ...rows.map((row) => columns.map(([, cellOf]) => cellText(cellOf(row)))),
  ];
  return lines.map((cells) => `${cells.join(',')}\n`).join('');
}

/** What `--format csv` prints. */
export function formatCsv(report: Report | CheckReport | SignoffReport): string {
  const unit = ['unit', () => report.timeUnit] as const;
  if ('findings' in report) return csvOf([...FINDINGS, unit], report.findings);
  // New columns go last, so that a script that counts them keeps working.
  const last = [unit, ...ASSUMPTION_COLUMNS, ...(report.running ? RUNNING : [])];
  return 'nets' in report
    ? csvOf([...NETS, ...last, ...FURTHER_SLACKS, ...METHODS], report.nets)
    : csvOf([...PROPERTIES, ...last], report.properties);
}
