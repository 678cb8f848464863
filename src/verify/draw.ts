// Drawings of a model and of its zone graph, laid out by Graphviz.
import { InputError } from '../base/errors.js';
import { laidOut, quoted } from '../base/graphviz.js';
import { test } from '../models/conditions.js';
import { type Edge, edgesOf, locationsOf, type Model } from '../models/model.js';
import type { Network } from '../models/network.js';
import { ZERO } from '../models/terms.js';
import { transitionText, zoneLines } from './core/describe.js';
import type { Limits } from './core/limits.js';
import { graphFor } from './core/reach.js';
import { NO_NODE, Store } from './core/store.js';
import { MAX_DRAWN_NODES, MAX_LINE, MAX_PARTS } from './limits.js';

/** A label of DOT in which all of the lines stay text. */
function label(lines: readonly string[]): string {
  const short = lines.filter(Boolean).map((line) => (line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)}…` : line));
  return `label=${quoted(...short.map((line) => line.replace(/\s/g, ' ')))}`;
}

function syncText({ channels }: Model, { sync }: Edge): string {
  if (!sync) return '';
  const mark = { send: '!', broadcast: '!', receive: '?', join: '' }[sync.role];
  return (sync.channel.op === 'constant' ? channels[sync.channel.value] : sync.name) + mark;
}

function modelLines(model: Model): string[] {
  const parts = locationsOf(model).length + edgesOf(model).length;
  if (parts > MAX_PARTS)
    throw new InputError(`the model has ${parts} locations and edges, and a drawing at most ${MAX_PARTS}`);
  return model.processes.flatMap(({ name, locations }, p) => [
    `subgraph cluster${p} { ${label([name])}; color=gray`,
    ...locations.flatMap(({ name: own, text, urgency, labels, initial, edges }, l) => [
      `n${p}_${l} [${label([own, text, urgency === 'none' ? '' : urgency, labels.join(', ')])} peripheries=${initial ? 2 : 1}]`,
      ...edges.map(
        (edge) =>
          `n${p}_${l} -> n${p}_${edge.to} [${label([edge.note, edge.text[0], syncText(model, edge), edge.text[1]])}]`,
      ),
    ]),
    '}',
  ]);
}

/** The graph with no zone dropped for a larger one, so that every arrow leads where its move does. */
function zoneGraphLines(network: Network, limits: Limits): string[] {
  const { model } = network;
  const graph = graphFor(network, test(ZERO));
  const [store, node] = [new Store(graph, limits), graph.blank()];
  const lines: string[] = [];
  const refuseLarge = (): void => {
    if (store.count <= MAX_DRAWN_NODES && lines.length <= MAX_PARTS) return;
    throw new InputError(`the zone graph is too large to draw: the limit is ${MAX_DRAWN_NODES} nodes`, {
      hint: 'Use --draw model.',
    });
  };
  for (const state of network.initial()) {
    graph.roots(state, (root) => store.intern(root, NO_NODE, NO_NODE, () => false) < 0);
    refuseLarge();
  }
  const roots = store.count;
  const isVariable = (slot: number): boolean => !model.processes.some((process) => process.slot === slot);
  for (let from = 0; from < store.count; from++) {
    store.load(from, node);
    const locations = model.processes.map(({ name, slot, locations }) => `${name}.${locations[node.state[slot]].name}`);
    const values = model.slots.flatMap(({ name }, slot) => (isVariable(slot) ? [`${name} = ${node.state[slot]}`] : []));
    const text = label([locations.join(' '), values.join(', '), ...zoneLines(model, node)]);
    lines.push(`n${from} [${text} peripheries=${from < roots ? 2 : 1}]`);
    graph.successors(node, (next, ordinal, { edges }) => {
      const to = store.intern(next, from, ordinal, () => false);
      lines.push(`n${from} -> n${to} [${label([transitionText(model, node.state, edges)])}]`);
      return false;
    });
    refuseLarge();
  }
  return lines;
}

export async function draw(network: Network, what: 'model' | 'zones', limits: Limits): Promise<string> {
  const lines = what === 'model' ? modelLines(network.model) : zoneGraphLines(network, limits);
  const font = 'fontname="Helvetica" fontsize=11';
  const style = [`graph [${font}]`, `node [${font} shape=box style=rounded]`, `edge [${font} color=gray40]`];
  return laidOut(['digraph model {', ...style, ...lines, '}'].join('\n'), 'svg');
}
