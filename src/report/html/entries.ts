// A report's nets or properties as the rows of the page's table, those that need attention first.

import type { Assumption, BehaviourReport, Bound, CheckReport, NetReport, Report } from '../../results/nets.js';
import type { Picture } from '../../results/pictures.js';
import { causeLines, isContradicted, verdictText } from '../glitches.js';
import { methodLines } from '../methods.js';
import { byVerdict, changeText, findingText, propertyName, remarksOf } from '../properties.js';
import { findingLines } from '../running.js';
import { SLACK_CHECKS } from '../slack.js';
import { inOrderOfConcern, ROLES } from '../text.js';
import { assumptionText, boundText, contradictionsOf, figureText, isExact } from '../words.js';
import type { PageRow, Status, TableCell } from './model.js';

export interface PageEntry extends PageRow {
  name: string;
  lines: string[];
  assumes: Assumption[];
  behaviours?: BehaviourReport[];
  picture?: Picture;
}

export interface Entries {
  /** Titles of the columns, and whether each holds numbers. The second is the verdict. */
  columns: [string, boolean][];
  entries: PageEntry[];
  /** What each status is called. */
  words: Record<Status, string>;
  /** The net of each entry; none in a check. */
  nets: NetReport[];
}

const STATUS = { yes: 'bad', fails: 'bad', unknown: 'open', no: 'good', holds: 'good' } as const;

const numeric = (text: string, bound: Bound | undefined): TableCell => [
  text,
  bound === 'unbounded' ? 1e300 : (bound ?? -1e300),
];

function timingVerdict({ lastEdge, neverSettles, slack }: NetReport): [Status, string] {
  if (neverSettles) return ['bad', 'never settles'];
  const slacks = SLACK_CHECKS.flatMap((check) => slack?.[check] ?? []);
  if (slacks.some(({ witnessed }) => (witnessed ?? 0) < 0)) return ['bad', 'negative slack'];
  if (slacks.some(({ proven }) => (proven ?? 0) < 0)) return ['open', 'slack may be negative'];
  if (lastEdge?.proven === 'unbounded') return ['open', 'no bound'];
  return ['good', lastEdge && isExact(lastEdge) ? 'exact' : 'bounded'];
}

function linesOf(net: NetReport, unit: string): string[] {
  const { glitch, lastEdge, topological, staticPath, unknown, assumes } = net;
  const last = `last edge: ${figureText(lastEdge, 'most')} ${unit}; static timing says ${boundText(topological?.latest)}`;
  return [
    ...findingLines(net.running),
    ...(glitch?.cause && !net.running ? causeLines(net, [], glitch.cause, unit).map((line) => line.trim()) : []),
    ...(lastEdge ? [lastEdge.proven === null ? 'no run has an edge' : last] : []),
    ...(staticPath?.provenFalse ? ["static timing's worst path is false"] : []),
    ...(unknown ? [unknown] : []),
    ...methodLines(net),
    ...assumes.map((assumption) => `assumes that ${assumptionText(assumption)}`),
    ...contradictionsOf(assumes).map((reason) => `but ${reason}`),
  ];
}

function ofNets(report: Report): Entries {
  const nets = inOrderOfConcern(report.nets);
  const figure = (key: 'firstEdge' | 'lastEdge' | 'narrowestPulse' | 'widestPulse', side: 'least' | 'most') =>
    [(net: NetReport) => net[key], (net: NetReport) => numeric(figureText(net[key], side), net[key]?.proven)] as const;
  const slack = (key: 'setup' | 'hold') =>
    [
      (net: NetReport) => net.slack?.[key],
      ({ slack: own }: NetReport) => numeric(figureText(own?.[key] ?? undefined, 'least'), own?.[key]?.proven),
    ] as const;
  const all: (readonly [string, (net: NetReport) => unknown, (net: NetReport) => TableCell])[] = [
    ['first edge', ...figure('firstEdge', 'least')],
    ['last edge', ...figure('lastEdge', 'most')],
    [
      'static last',
      (net) => net.topological,
      (net) => numeric(boundText(net.topological?.latest), net.topological?.latest),
    ],
    ['narrowest pulse', ...figure('narrowestPulse', 'least')],
    ['widest pulse', ...figure('widestPulse', 'most')],
    ['set-up slack', ...slack('setup')],
    ['hold slack', ...slack('hold')],
  ];
  const figures = all.filter(([title, has]) => nets.some(has) && !(report.running && title === 'widest pulse'));
  const entries = nets.map((net): PageEntry => {
    const { name, role, glitch, assumes, behaviours, picture } = net;
    const [status, verdict] = glitch ? [STATUS[glitch.verdict], verdictText(net)] : timingVerdict(net);
    const cells = [name, verdict, ROLES[role], ...figures.map(([, , cellOf]) => cellOf(net))];
    return {
      name,
      status: status === 'good' && isContradicted(net) ? 'open' : status,
      cells,
      lines: linesOf(net, report.timeUnit),
      assumes,
      behaviours: behaviours ?? undefined,
      picture,
    };
  });
  return {
    columns: [
      ['net', false],
      ['verdict', false],
      ['kind', false],
      ...figures.map(([title]): [string, boolean] => [title, true]),
    ],
    entries,
    words: nets[0]?.glitch
      ? { bad: 'Can glitch', open: 'Undecided', good: 'Safe' }
      : { bad: 'Fails timing', open: 'Undecided', good: 'Settles' },
    nets,
  };
}

function ofProperties({ properties }: CheckReport): Entries {
  const compared = properties.some(({ change }) => change);
  const entries = byVerdict(properties)
    .flat()
    .map((one): PageEntry => {
      const { verdict, assumes, picture } = one;
      const [name, finding] = [propertyName(one), findingText(one)];
      const cells = [name, verdict, finding, ...(compared ? [changeText(one)] : [])];
      return {
        name,
        status: STATUS[verdict],
        cells,
        lines: [finding, ...remarksOf(one)].filter(Boolean),
        assumes,
        picture,
      };
    });
  return {
    columns: ['property', 'verdict', 'finding', ...(compared ? ['change'] : [])].map((title) => [title, false]),
    entries,
    words: { bad: 'Fails', open: 'Undecided', good: 'Holds' },
    nets: [],
  };
}

export const entriesOf = (report: Report | CheckReport): Entries =>
  'nets' in report ? ofNets(report) : ofProperties(report);
