// The joint behaviours of a report: as text, as Aldebaran's `.aut`, as Graphviz's DOT, and as SVG.
import { InputError } from '../base/errors.js';
import { laidOut, quoted } from '../base/graphviz.js';
import type { JointGraph, JointState, JointTransition } from '../results/joint.js';
import type { Report } from '../results/nets.js';
import { counted, edgeWord, table } from './words.js';

export type JointFormat = 'aut' | 'dot' | 'svg';

/** Layout takes too long beyond this, and nobody could read the picture. */
export const MAX_DRAWN_TRANSITIONS = 300;
/** The text report lists no more than this. */
const MAX_LISTED = 40;
/** One for each net, dark enough for white paper. A page has its own, by class. */
const COLOURS = ['#0a62b8', '#b85000', '#17693a', '#8a3ab0', '#b3261e', '#56616d'];
/** A state names its nets up to this many characters, and otherwise shows just their values. */
const MAX_STATE_LABEL = 24;

const valuesText = ({ nets }: JointGraph, { values }: JointState): string =>
  nets.map((name, net) => `${name}=${values[net]}`).join(' ');
const valueAfter = ({ states }: JointGraph, { to, net }: JointTransition): number => states[to].values[net];
const edgeText = (graph: JointGraph, step: JointTransition): string =>
  `${graph.nets[step.net]}${valueAfter(graph, step) ? '+' : '-'}`;
const windowText = ({ earliest, latest }: JointTransition): string => `[${earliest}, ${latest}]`;
const namesNets = (graph: JointGraph): boolean => valuesText(graph, graph.states[0]).length <= MAX_STATE_LABEL;

export function jointSummary({ method, states, transitions }: JointGraph): string {
  const kind =
    method === 'exact' ? 'Exact: some run has each order.' : 'From stages: no order is missing, but some may be false.';
  return `${counted(states.length, 'state')}, ${counted(transitions.length, 'transition')}. ${kind}`;
}

export function jointLegend(graph: JointGraph, unit: string): string[] {
  return [
    `An arrow is a rise (+) or a fall (-), with its window in ${unit}.`,
    'A run begins at a dot, and can end in a shaded state.',
    ...(namesNets(graph) ? [] : [`A state has the values of ${graph.nets.join(', ')}.`]),
  ];
}

export function jointSection({ joint }: Report): string[] {
  const title = 'The orders in which they can move';
  if (!joint) return [];
  if ('unknown' in joint) return [title, `  Unknown: ${joint.unknown}.`];
  if (joint.transitions.length > MAX_LISTED)
    return [title, `  ${jointSummary(joint)}`, '  To see them, use --to aut, dot or svg, or --html.'];
  const rows = joint.states.flatMap((state, place) => {
    const steps = joint.transitions
      .filter(({ from }) => from === place)
      .map(
        (step) =>
          `${joint.nets[step.net]} ${edgeWord(valueAfter(joint, step))} in ${windowText(step)}, to ${step.to + 1}`,
      );
    const head = [`${place + 1}`, state.starts ? 'start' : '', valuesText(joint, state)];
    return [...steps, ...(state.rests ? ['rests'] : [])].map((step, k) => [...(k > 0 ? ['', '', ''] : head), step]);
  });
  return [title, `  ${jointSummary(joint)}`, ...table(rows)];
}

/** State 0 picks the first values, and the graph's own states follow. The format has no way to escape a quote. */
function autOf(graph: JointGraph): string {
  const line = (from: number, text: string, to: number): string =>
    `(${from}, "${text.replace(/\p{Cc}/gu, '?').replaceAll('"', "'")}", ${to})`;
  const { states, transitions } = graph;
  const lines = [
    ...states.flatMap((state, k) => (state.starts ? line(0, `start ${valuesText(graph, state)}`, k + 1) : [])),
    ...transitions.map((step) => line(step.from + 1, `${edgeText(graph, step)} ${windowText(step)}`, step.to + 1)),
    ...states.flatMap(({ rests }, k) => (rests ? line(k + 1, 'rest', k + 1) : [])),
  ];
  return [`des (0, ${lines.length}, ${states.length + 1})`, ...lines, ''].join('\n');
}

/** @param heading The lines above the graph. */
export function dotOf(graph: JointGraph, heading: readonly string[]): string {
  const stateLines = (state: JointState, k: number): string[] => [
    `  ${k + 1} [label=${quoted(namesNets(graph) ? valuesText(graph, state) : state.values.join(''))}${state.rests ? ', style="rounded,filled", class=rests' : ''}];`,
    ...(state.starts
      ? [`  start${k + 1} [shape=point, width=0.1, fillcolor=black];`, `  start${k + 1} -> ${k + 1};`]
      : []),
  ];
  const stepLine = (step: JointTransition): string => {
    const colour = step.net % COLOURS.length;
    const text = quoted(`${edgeText(graph, step)} ${windowText(step)}`);
    return `  ${step.from + 1} -> ${step.to + 1} [label=${text}, color="${COLOURS[colour]}", fontcolor="${COLOURS[colour]}", class=net${colour}];`;
  };
  return [
    'digraph joint {',
    `  graph [label="${heading.map((line) => `${quoted(line).slice(1, -1)}\\l`).join('')}", labelloc=t, labeljust=l, rankdir=LR, nodesep=0.22, ranksep=0.25, pad=0.15, fontname=Courier, fontsize=12];`,
    '  node [shape=box, style=rounded, fillcolor="#e2edf8", height=0.3, width=0.4, margin="0.12,0.05", fontname=Courier, fontsize=12];',
    '  edge [arrowsize=0.7, fontname=Courier, fontsize=12];',
    ...graph.states.flatMap(stateLines),
    `  { rank=source; ${graph.states.flatMap(({ starts }, k) => (starts ? `start${k + 1};` : [])).join(' ')} }`,
    ...graph.transitions.map(stepLine),
    '}',
    '',
  ].join('\n');
}

/** What `analyze --to` prints. The report must have been made with the option `joint`. */
export async function formatJoint({ joint, design, timeUnit, nets }: Report, to: JointFormat): Promise<string> {
  if (!['aut', 'dot', 'svg'].includes(to)) throw new InputError(`--to ${to} is not aut, dot or svg`);
  if (!joint) throw new InputError('this report has no joint behaviours', { hint: 'Make it with analyze --joint.' });
  if ('unknown' in joint) throw new InputError(`the joint behaviours are unknown: ${joint.unknown}`);
  if (to === 'aut') return autOf(joint);
  const { length } = joint.transitions;
  if (to === 'svg' && length > MAX_DRAWN_TRANSITIONS) {
    throw new InputError(`the graph has ${length} transitions, and at most ${MAX_DRAWN_TRANSITIONS} can be drawn`, {
      hint: 'Watch fewer nets, or write --to dot and lay it out with another tool.',
    });
  }
  const codes = nets.flatMap(({ assumes }) =>
    assumes.map(({ code, contradicted }) => `${code}${contradicted ? ' (CONTRADICTED)' : ''}`),
  );
  const assumed = codes.length > 0 ? [`It assumes: ${[...new Set(codes)].join(', ')}.`] : [];
  const dot = dotOf(joint, [`${design}: ${jointSummary(joint)}`, ...jointLegend(joint, timeUnit), ...assumed, ' ']);
  return to === 'dot' ? dot : laidOut(dot, 'svg');
}
