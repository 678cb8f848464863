// How an explicit network finds a stable state to start from, with no variables and before any time passes.
//
// The opening is a fixed sequence of steps. First the `setup` automaton picks a plan for each source. Then each gate
// whose initial value is open announces it, in topological order; a gate on a loop guesses. Then each gate on a loop
// confirms that it is stable, or the run ends there. Last, `setup` sends `go`.
// The sender of each step waits for the step before, so the opening has no interleavings.
import { BITS, type Bit } from '../../base/expression.js';
import { cofactor, TRUE } from '../../base/logic.js';
import type { Cone, Node } from '../../cones/cone.js';
import { Identifiers } from '../../formats/automata/text.js';
import type { Steps, Successor } from './builder.js';
import { inRuleOrder } from './vectors.js';

export interface OpeningStep {
  /** Its place in the opening. */
  readonly index: number;
  readonly kind: 'plan' | 'value' | 'stable' | 'go';
  readonly node: Node | null;
  /** One of these happens. For a plan or a value, each has the initial value that it gives the net. */
  readonly events: readonly { readonly name: string; readonly value: Bit }[];
}

export class Opening {
  readonly steps: OpeningStep[] = [];
  private readonly slugs = new Map<Node, string>();
  private readonly known = new Map<Node, Bit>();
  private readonly own = new Map<Node, OpeningStep[]>();

  /** @param nodes In topological order. */
  constructor(cone: Cone, nodes: readonly Node[], nameOf: (node: Node) => string) {
    const identifiers = new Identifiers();
    const sources = inRuleOrder(cone.sources).map(({ net }) => cone.nodeOf(net));
    for (const node of new Set([...nodes, ...sources])) this.slugs.set(node, identifiers.fresh(nameOf(node)));
    for (const node of sources) {
      const plans = node.source?.plans ?? [];
      if (plans.every(({ initial }) => initial === plans[0].initial)) this.known.set(node, plans[0].initial);
      const events = plans.map(({ initial }, k) => ({ name: `plan${k}_${this.slug(node)}`, value: initial }));
      if (plans.length > 1) this.add('plan', node, events);
    }
    const gates = nodes.filter(({ source }) => !source);
    for (const node of gates) {
      const value = node.onLoop ? cone.stimulus.constraints.initial.get(node.net) : this.decided(node);
      const events = BITS.map((bit) => ({ name: `is${bit}_${this.slug(node)}`, value: bit }));
      if (value === undefined) this.add('value', node, events);
      else this.known.set(node, value);
    }
    for (const node of gates) if (node.onLoop) this.add('stable', node, [{ name: `ok_${this.slug(node)}`, value: 0 }]);
    this.add('go', null, [{ name: 'go', value: 0 }]);
  }

  private add(kind: OpeningStep['kind'], node: Node | null, events: OpeningStep['events']): void {
    const step = { index: this.steps.length, kind, node, events };
    this.steps.push(step);
    if (node) this.own.set(node, [...this.stepsAbout(node), step]);
  }

  /** The initial value of a gate off the loops, if the known values of its pins decide it. */
  private decided({ gate, inputs }: Node): Bit | undefined {
    if (!gate) return undefined;
    let { logic } = gate;
    for (const [pin, input] of inputs.entries()) {
      const value = this.initial(input);
      if (value !== undefined) logic = cofactor(logic, pin, value);
    }
    return logic.support !== 0 ? undefined : logic === TRUE ? 1 : 0;
  }

  /** The net's name in identifiers. */
  slug(node: Node): string {
    return this.slugs.get(node) as string;
  }

  edgeEvent(node: Node, to: number): string {
    return `${to ? 'rise' : 'fall'}_${this.slug(node)}`;
  }

  /** The value with which a net starts every run, if there is one. */
  initial(node: Node): Bit | undefined {
    return node.constant ?? this.known.get(node);
  }

  /** The steps that are about a net. */
  stepsAbout(node: Node): readonly OpeningStep[] {
    return this.own.get(node) ?? [];
  }

  /** An automaton's steps, in order: those that it sends, the one before each, and those that it receives. */
  stepsFor(sent: readonly OpeningStep[], received: readonly OpeningStep[]): OpeningStep[] {
    const previous = sent.flatMap(({ index }) => (index > 0 ? [this.steps[index - 1]] : []));
    return [...new Set([...sent, ...previous, ...received])].sort((a, b) => a.index - b.index);
  }
}

/** How many of its steps in the opening are over and what it has heard, and then a state of its own. */
type OpeningState<S> = { readonly done: number; readonly values: readonly Bit[] } | { readonly own: S };

/** An automaton that hears the initial values of some nets, announces those of its outputs, and then runs. */
export function afterOpening<S>(
  opening: Opening,
  inputs: readonly Node[],
  outputs: readonly Node[],
  running: Steps<S>,
  { announced, start }: { announced(values: readonly Bit[], output: Node): number; start(values: readonly Bit[]): S },
): Steps<OpeningState<S>> & { initial: OpeningState<S> } {
  const sent = outputs.flatMap((output) => opening.stepsAbout(output));
  const open = inputs.filter((input) => opening.initial(input) === undefined);
  const steps = opening.stepsFor(
    sent,
    open.map((input) => opening.stepsAbout(input)[0]),
  );
  const openingSteps = (done: number, values: readonly Bit[]): Successor<OpeningState<S>>[] => {
    const { node, events } = steps[done];
    const sends = sent.includes(steps[done]);
    return events
      .filter(({ value }) => !sends || value === announced(values, node as Node))
      .map(({ name, value }) => {
        const heard = values.map((old, input) => (inputs[input] === node ? value : old));
        return {
          event: name,
          sends,
          to: done + 1 < steps.length ? { done: done + 1, values: heard } : { own: start(heard) },
        };
      });
  };
  return {
    initial: { done: 0, values: inputs.map((input) => opening.initial(input) ?? 0) },
    nameOf: (state) => ('own' in state ? running.nameOf(state.own) : `opening${state.done}_${state.values.join('')}`),
    invariantOf: (state) => ('own' in state && running.invariantOf?.(state.own)) || [],
    labelsOf: (state) => ('own' in state && running.labelsOf?.(state.own)) || [],
    stepsOf: (state) =>
      'own' in state
        ? running.stepsOf(state.own).map((step) => ({ ...step, to: { own: step.to } }))
        : openingSteps(state.done, state.values),
  };
}
