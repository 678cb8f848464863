// The slack in a text report.
import type { NetReport, Report } from '../results/nets.js';
import type { LaunchSlack, Slack, SlackCheck, SlackEdge } from '../results/slack.js';
import { boundText, figureText, table } from './words.js';

const CHECK_NAMES: Readonly<Record<SlackCheck, string>> = {
  setup: 'Set-up',
  hold: 'Hold',
  recovery: 'Recovery',
  removal: 'Removal',
  gatingSetup: 'Gating set-up',
  gatingHold: 'Gating hold',
  pulseWidth: 'Pulse width',
  minPeriod: 'Period',
};

export const SLACK_CHECKS = Object.keys(CHECK_NAMES) as SlackCheck[];

function slackCells(slack: Slack | null | undefined): string[] {
  return slack ? [boundText(slack.static), figureText(slack, 'least')] : ['-', '-'];
}

const edgeText = (edge: SlackEdge | null): string => (edge ? `${edge.clock} ${edge.edge}` : 'none');

/** The edges behind a check's least true slack. */
function edgesText({ slack }: NetReport, check: SlackCheck): string {
  const provenOf = ({ proven }: LaunchSlack): number => proven ?? Number.MAX_VALUE;
  const [worst] = (slack?.launches ?? [])
    .filter((one) => one.check === check)
    .sort((a, b) => provenOf(a) - provenOf(b));
  if (!worst) return '-';
  const { launch, capture, relation, rule, borrowed } = worst;
  if (rule === 'delay') return `delay of ${relation}`;
  return `${edgeText(launch)} to ${edgeText(capture)}, ${relation}${borrowed ? `, borrows ${borrowed}` : ''}`;
}

export function slackSummary({ nets, timeUnit, notices }: Report): string[][] {
  const lines = SLACK_CHECKS.flatMap((check) => {
    const slacks = nets.flatMap(({ slack }) => slack?.[check] ?? []);
    const worst = (side: keyof Slack): number =>
      slacks.reduce((least, slack) => Math.min(least, slack[side] ?? Infinity), Infinity);
    if (slacks.length === 0) return [];
    const proven = worst('proven') === Infinity ? 'no edge' : `${worst('proven')} ${timeUnit} proven`;
    const topological = slacks.some((slack) => slack.static === null) ? 'has no bound' : `says ${worst('static')}`;
    return [[`${CHECK_NAMES[check]} slack`, `${proven}; static timing ${topological}`]];
  });
  const withheld = notices.find(({ code }) => code === 'slack-withheld')?.count;
  return withheld
    ? [
        ...lines,
        ['Slack withheld', `at ${withheld} ${withheld === 1 ? 'pin or port' : 'pins and ports'}; see the notices`],
      ]
    : lines;
}

const marked = ({ name, slack }: NetReport): string => (slack?.crossesDomains ? `${name} *` : name);

export function slackSection({ nets }: Report): string[] {
  const provenOf = (slack: Slack | null | undefined): number => slack?.proven ?? Number.MAX_VALUE;
  const timed = nets
    .filter(({ slack }) => slack?.setup || slack?.hold)
    .sort((a, b) => provenOf(a.slack?.setup) - provenOf(b.slack?.setup));
  const others = nets
    .flatMap((net) =>
      SLACK_CHECKS.slice(2).flatMap((check) => (net.slack?.[check] ? [{ net, check, slack: net.slack[check] }] : [])),
    )
    .sort((a, b) => provenOf(a.slack) - provenOf(b.slack));
  const rows = timed.map((net) => [
    marked(net),
    String(net.slack?.period),
    ...slackCells(net.slack?.setup),
    ...slackCells(net.slack?.hold),
    edgesText(net, 'setup'),
  ]);
  const otherRows = others.map(({ net, check, slack }) => [
    marked(net),
    CHECK_NAMES[check].toLowerCase(),
    ...slackCells(slack),
    edgesText(net, check),
  ]);
  const sections = [
    [
      'Slack, worst first',
      ['pin', 'period', 'static set-up', 'true set-up', 'static hold', 'true hold', 'set-up edges'],
      rows,
    ],
    ['Other checks, worst first', ['pin', 'check', 'static slack', 'true slack', 'edges'], otherRows],
  ] as const;
  const crosses = [...timed, ...others.map(({ net }) => net)].some(({ slack }) => slack?.crossesDomains);
  return [
    ...sections
      .filter(([, , body]) => body.length > 0)
      .flatMap(([title, head, body], at) => [...(at > 0 ? [''] : []), title, ...table([[...head], ...body], 1)]),
    ...(crosses ? ['  *: another clock, or an input that is not on this clock, feeds the pin.'] : []),
  ];
}
