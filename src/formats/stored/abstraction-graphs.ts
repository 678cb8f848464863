// A stored abstraction as a graph: Aldebaran's `.aut`, Graphviz's DOT, and SVG.
import { InputError } from '../../base/errors.js';
import { laidOut, quoted } from '../../base/graphviz.js';
import { describeTime } from '../../base/time.js';
import { oneLine } from '../automata/text.js';
import { type AbstractTransition, type BlockAbstraction, canOutrun, type StoredCondition } from './abstraction.js';
import { arcsOf, captionOf, type DrawnArc } from './coarse-graphs.js';

/** Layout takes minutes beyond this, and nobody could read the picture. */
const MAX_DRAWN = 400;

/** What a transition does to the clocks, such as `c0:=c1 c1:=0`. */
function updateOf({ clocks }: AbstractTransition): string {
  return clocks.flatMap((was, clock) => (was === clock ? [] : `c${clock}:=${was === null ? 0 : `c${was}`}`)).join(' ');
}

const labelOf = (transition: AbstractTransition): string =>
  [transition.edge ?? 'tau', transition.guard && `[${transition.guard}]`, updateOf(transition)]
    .filter(Boolean)
    .join(' ');

/** One short line for each clock and each difference, such as `4<=c0<=8`. */
const linesOf = (condition: StoredCondition): string[] =>
  condition.replace(/(?<!-)\b(c\d+)>=(\d+) && \1<=/g, '$2<=$1<=').split(' && ');

/** The arcs, where the coarse model is all that there is. */
const arcsIn = ({ states, coarse, outputs }: BlockAbstraction): DrawnArc[] | undefined =>
  coarse && states.length === 0 ? arcsOf(coarse, outputs) : undefined;

/** The state that allows everything, if there is one, is the last. */
export function writeAut(abstraction: BlockAbstraction): string {
  const { inputs, outputs, states, transitions } = abstraction;
  const outrun = states.length;
  const line = (from: number, label: string, to: number): string =>
    // The format has no way to escape a quote.
    `(${from}, "${oneLine(label).replaceAll('"', "'")}", ${to})`;
  const arcs = arcsIn(abstraction)?.map(({ from, to, ages }) => `${to} [${from} ${ages}]`);
  if (arcs) {
    const loops = [...inputs.flatMap((name) => [`${name}+`, `${name}-`]), ...arcs].map((label) => line(0, label, 0));
    return [`des (0, ${loops.length}, 1)`, ...loops, ''].join('\n');
  }
  const lines = transitions.map((step) => line(step.from, labelOf(step), step.to === 'outrun' ? outrun : step.to));
  const anything = canOutrun(abstraction) ? [...inputs, ...outputs].flatMap((port) => [`${port}+`, `${port}-`]) : [];
  lines.push(...anything.map((edge) => line(outrun, edge, outrun)));
  return [`des (0, ${lines.length}, ${outrun + (canOutrun(abstraction) ? 1 : 0)})`, ...lines, ''].join('\n');
}

const quotedLines = (...lines: string[]): string => quoted(...lines.filter(Boolean).map(oneLine));

function dotOfArcs(abstraction: BlockAbstraction, arcs: readonly DrawnArc[]): string {
  const edges = [...new Set(arcs.flatMap(({ from, to }) => [from, to]))];
  const places = new Map(edges.map((edge, place) => [edge, place]));
  return [
    'digraph abstraction {',
    `  graph [label=${quotedLines(...captionOf(abstraction))}, labelloc=t, rankdir=LR, fontsize=11, fontname=Courier];`,
    '  node [shape=box, style=rounded, fontname=Courier, fontsize=11];',
    '  edge [fontname=Courier, fontsize=10];',
    ...edges.map((edge, place) => `  ${place} [label=${quotedLines(edge)}];`),
    ...arcs.map(({ from, to, ages }) => `  ${places.get(from)} -> ${places.get(to)} [label=${quotedLines(ages)}];`),
    '}',
    '',
  ].join('\n');
}

export function writeDot(abstraction: BlockAbstraction): string {
  const arcs = arcsIn(abstraction);
  if (arcs) return dotOfArcs(abstraction, arcs);
  const { design, tickFs, inputs, outputs, states, transitions } = abstraction;
  const isInput = new Set(inputs.flatMap((name) => [`${name}+`, `${name}-`]));
  const valuesOf = (names: readonly string[], values: string): string =>
    names.map((name, port) => `${name}=${values[port]}`).join(' ');
  const styleOf = ({ edge }: AbstractTransition): string =>
    edge === null
      ? ', style=dotted'
      : isInput.has(edge)
        ? ', style=dashed'
        : ', color="#0b5cad", fontcolor="#0b5cad", penwidth=2';
  const title = quotedLines(
    `${design}, in ticks of ${describeTime(tickFs)}`,
    'c0 is the age of the oldest live event. Dashed: an input moves. Bold: an output moves. Shaded: at rest.',
  );
  return [
    'digraph abstraction {',
    `  graph [label=${title}, labelloc=t, nodesep=0.4, fontsize=11, fontname=Courier];`,
    '  node [shape=box, style=rounded, fontname=Courier, fontsize=11];',
    '  edge [fontname=Courier, fontsize=10];',
    ...states.map((state, k) => {
      const label = quotedLines(
        `${k}: ${valuesOf(inputs, state.inputs)} ${valuesOf(outputs, state.outputs)}`,
        ...linesOf(state.invariant),
      );
      return `  ${k} [label=${label}${state.events === 0 ? ', style="rounded,filled", fillcolor="#dddddd"' : ''}];`;
    }),
    ...(canOutrun(abstraction) ? ['  outrun [label="outrun\\nanything may happen", shape=octagon, style=solid];'] : []),
    ...transitions.map(
      (step) =>
        `  ${step.from} -> ${step.to} [label=${quotedLines(step.edge ?? 'tau', ...linesOf(step.guard), updateOf(step))}${styleOf(step)}];`,
    ),
    '}',
    '',
  ].join('\n');
}

export async function writeSvg(abstraction: BlockAbstraction): Promise<string> {
  const arcs = arcsIn(abstraction);
  const { length } = arcs ?? abstraction.transitions;
  if (length > MAX_DRAWN) {
    throw new InputError(
      `the abstraction has ${length} ${arcs ? 'arcs' : 'transitions'}, and at most ${MAX_DRAWN} can be drawn`,
      {
        hint: `${arcs ? 'Write' : 'Lower --max-events, or write'} --to dot and lay it out with another tool.`,
      },
    );
  }
  return laidOut(writeDot(abstraction), 'svg');
}
