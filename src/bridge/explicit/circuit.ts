// The cones of some nets as explicit timed automata, for other tools: one for each source and each gate, an observer
// for each watched net, and those that start a run.
import { valueAfter } from '../../base/expression.js';
import type { NamedNet } from '../../circuit/circuit.js';
import type { Source } from '../../circuit/stimulus.js';
import { type Cone, liveCone, movingDomains, type Node } from '../../cones/cone.js';
import { ANY_INPUT, portLine } from '../../formats/automata/legend.js';
import type { Automaton, LabelQuery, TimedNetwork } from '../../formats/automata/network.js';
import { Identifiers, slugOf } from '../../formats/automata/text.js';
import { atLeast, atMost, type Successor, trim, unfold } from './builder.js';
import { gateAutomaton } from './gate.js';
import { type Abstractions, blockAutomata } from './instances.js';
import { Opening } from './opening.js';
import { legendPorts, restlessAutomaton } from './ports.js';
import { inRuleOrder, vectorDiagram } from './vectors.js';

/** Picks a vector that keeps the rules, waits for the gates to find their values, and sends `go`, all at time 0. */
function setupAutomaton(cone: Cone, opening: Opening): Automaton {
  // Sources with one plan come first: they need no step, but the rules may ask about them.
  const ordered = inRuleOrder(cone.sources);
  const fixed = ordered.filter(({ plans }) => plans.length === 1);
  const diagram = vectorDiagram(cone.stimulus, [...fixed, ...ordered.filter(({ plans }) => plans.length > 1)]);
  const sent = opening.steps.filter(({ kind }) => kind === 'plan' || kind === 'go');
  const steps = opening.stepsFor(sent, []);
  return unfold<{ done: number; node: number }>({
    name: 'setup',
    comment: 'Picks what each source does, and sends go once every gate is stable.',
    clocks: ['elapsed'],
    initial: { done: 0, node: 0 },
    nameOf: ({ done, node }) => (done < steps.length ? `opening${done}_${node}` : 'running'),
    invariantOf: ({ done }) => (done < steps.length ? atMost('elapsed', 0) : []),
    labelsOf: ({ done }) => (done < steps.length ? [] : ['running']),
    stepsOf({ done, node }) {
      const step = steps.at(done);
      if (!step) return [];
      const choices =
        step.kind === 'plan' ? diagram[fixed.length + done][node] : step.events.map((_, plan) => ({ plan, to: 0 }));
      return choices.map(({ plan, to }) => ({
        event: step.events[plan].name,
        sends: step.kind === 'plan' || step.kind === 'go',
        to: { done: done + 1, node: to },
      }));
    },
  });
}

/** Lets a domain's windows start at any moment. */
function domainAutomaton(domain: string, slug: string): Automaton {
  return unfold<'opening' | 'waiting' | 'started'>({
    name: `domain_${slug}`,
    comment: `Starts the domain ${domain} at any moment.`,
    clocks: [],
    initial: 'opening',
    nameOf: (state) => state,
    stepsOf(state) {
      if (state === 'opening') return [{ event: 'go', to: 'waiting' }];
      return state === 'waiting' ? [{ event: `start_${slug}`, sends: true, to: 'started' }] : [];
    },
  });
}

/** `plan` is -1 until it is picked, and `made` counts the edges from -1, which is before the domain starts. */
interface SourceState {
  readonly plan: number;
  readonly made: number;
}

function sourceAutomaton(node: Node, { plans }: Source, opening: Opening, name: string, start: string): Automaton {
  const clock = `x_${opening.slug(node)}`;
  const windowOf = ({ plan, made }: SourceState) => (made < 0 ? undefined : plans[plan].edges.at(made));
  return unfold<SourceState>({
    name: `source_${opening.slug(node)}`,
    comment: `The source ${name}.`,
    clocks: [clock],
    initial: { plan: plans.length > 1 ? -1 : 0, made: -1 },
    nameOf(state) {
      const { plan, made } = state;
      if (made < 0) return plan < 0 ? 'opening' : `plan${plan}`;
      return windowOf(state) ? `plan${plan}_edge${made + 1}` : `holds${valueAfter(plans[plan].initial, made)}`;
    },
    invariantOf(state) {
      // An edge must come in time for all those after it.
      const left = windowOf(state) ? plans[state.plan].edges.slice(state.made) : [];
      return left.length > 0
        ? atMost(
            clock,
            left.reduce((least, { max }) => Math.min(least, max), Infinity),
          )
        : [];
    },
    stepsOf(state): Successor<SourceState>[] {
      const { plan, made } = state;
      if (plan < 0)
        return opening.stepsAbout(node)[0].events.map(({ name }, k) => ({ event: name, to: { plan: k, made } }));
      const to = { plan, made: made + 1 };
      if (made < 0) return [{ event: start, resets: [clock], to }];
      const window = windowOf(state);
      const event = opening.edgeEvent(node, valueAfter(plans[plan].initial, made + 1));
      return window ? [{ event, sends: true, guard: atLeast(clock, window.min), to }] : [];
    },
  });
}

const OBSERVED = ['quiet', 'moved', 'glitch'];

function observerAutomaton(node: Node, opening: Opening, name: string, slug: string): Automaton {
  return unfold<number>({
    name: `watch_${slug}`,
    comment: `Counts the edges of ${name}, up to two.`,
    clocks: [],
    initial: 0,
    nameOf: (count) => OBSERVED[count],
    labelsOf: (count) => (count === 2 ? ['glitch', `glitch_${slug}`] : []),
    stepsOf: (count) => [0, 1].map((to) => ({ event: opening.edgeEvent(node, to), to: Math.min(count + 1, 2) })),
  });
}

/** The automata of a node that is no source. */
function driversOf(
  cone: Cone,
  node: Node,
  nodes: readonly Node[],
  opening: Opening,
  blocks: Abstractions,
): Automaton[] {
  if (!node.gate) return blockAutomata(cone.circuit, node, nodes, opening, blocks);
  return [gateAutomaton(node, opening, ({ net }) => cone.circuit.names[net])];
}

/**
 * The same cones, with sources that make any edges at any times, and no observers.
 * @param cone Compiled for a stimulus that `restless` has made.
 */
export function expandOpen(cone: Cone, watched: readonly NamedNet[], blocks: Abstractions = new Map()): TimedNetwork {
  const { circuit } = cone;
  const nameOf = ({ net }: Node): string => circuit.names[net];
  const nodes = liveCone([...circuit.inputs, ...watched].map(({ net }) => cone.nodeOf(net)));
  const opening = new Opening(cone, nodes, nameOf);
  const automata = nodes.flatMap((node) =>
    node.source ? restlessAutomaton(node, opening, nameOf(node)) : driversOf(cone, node, nodes, opening, blocks),
  );
  const ports = legendPorts(cone, nodes, opening, watched);
  return {
    name: `circuit_${slugOf(circuit.name)}`,
    comments: [ANY_INPUT, ...ports.map(portLine)],
    legend: { kind: 'circuit', tickFs: circuit.tickFs, ports, anyInput: true },
    automata: trim([setupAutomaton(cone, opening), ...automata]),
    queries: [],
  };
}

/** The automata that make the runs of some nets. */
export interface ConeAutomata {
  /** The nodes that can matter to those nets, in topological order. */
  readonly nodes: readonly Node[];
  readonly opening: Opening;
  /** The first is `setup`. */
  readonly automata: readonly Automaton[];
}

/**
 * Every node that the nets depend on must be a gate, a source, or an output that `withInstancesOpened` has left.
 * @param aligned Whether every domain starts at time 0, as for edge times, and not at any offset, as for glitches.
 */
export function automataOf(
  cone: Cone,
  nets: readonly number[],
  aligned: boolean,
  blocks: Abstractions = new Map(),
): ConeAutomata {
  const nameOf = ({ net }: Node): string => cone.circuit.names[net];
  const nodes = liveCone(nets.map((net) => cone.nodeOf(net)));
  const opening = new Opening(cone, nodes, nameOf);
  const moving = movingDomains(nodes);
  const slugs = new Identifiers();
  const domains = new Map(aligned || moving.length < 2 ? [] : moving.map((name) => [name, slugs.fresh(name)]));
  const automata = [setupAutomaton(cone, opening), ...[...domains].map((pair) => domainAutomaton(...pair))];
  for (const node of nodes) {
    const slug = node.source && domains.get(node.source.domain);
    if (!node.source) automata.push(...driversOf(cone, node, nodes, opening, blocks));
    else automata.push(sourceAutomaton(node, node.source, opening, nameOf(node), slug ? `start_${slug}` : 'go'));
  }
  return { nodes, opening, automata: trim(automata) };
}

/** The automata of the watched nets, with an observer and a query for each. */
export function expand(
  cone: Cone,
  watched: readonly NamedNet[],
  aligned: boolean,
  blocks?: Abstractions,
): TimedNetwork {
  const { circuit } = cone;
  const { nodes, opening, automata } = automataOf(
    cone,
    watched.map(({ net }) => net),
    aligned,
    blocks,
  );
  const slugs = new Identifiers();
  const queries: LabelQuery[] = watched.length > 1 ? [{ label: 'glitch', meaning: 'some watched net can glitch' }] : [];
  const observers = watched.map(({ name, net }) => {
    const slug = slugs.fresh(name);
    queries.push({ label: `glitch_${slug}`, meaning: `${name} can glitch` });
    return observerAutomaton(cone.nodeOf(net), opening, name, slug);
  });
  const comments = [];
  if (movingDomains(nodes).length > 1) {
    comments.push(
      aligned
        ? 'Every domain starts at time 0, so glitches between unrelated signals are left out.'
        : 'Each domain starts at any moment.',
    );
  }
  if (nodes.some(({ gate, source }) => !gate && !source))
    comments.push(
      'An abstraction has more runs than its block, so a label that is reached shows no run of the design.',
    );
  if (cone.hasLoop) comments.push('A verdict counts only if the location running of setup can be reached.');
  const ports = legendPorts(cone, nodes, opening, watched);
  return {
    name: `circuit_${slugOf(circuit.name)}`,
    comments: [...comments, ...ports.map(portLine)],
    legend: { kind: 'circuit', tickFs: circuit.tickFs, ports, anyInput: false },
    automata: trim([...automata, ...observers]),
    queries,
  };
}
