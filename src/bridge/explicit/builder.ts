// Builds explicit automata from step functions, and trims a network to what its events can reach.
import { InputError } from '../../base/errors.js';
import {
  type Automaton,
  type ClockBound,
  type ExplicitEdge,
  type ExplicitLocation,
  edgesFrom,
} from '../../formats/automata/network.js';

/** An edge to a state. By default it receives its event. */
export interface Successor<S> extends Partial<Pick<ExplicitEdge, 'sends' | 'guard' | 'resets' | 'copies'>> {
  readonly event: string;
  readonly to: S;
}

export interface Steps<S> {
  /** States with one name are one location. */
  nameOf(state: S): string;
  invariantOf?(state: S): ClockBound[];
  labelsOf?(state: S): string[];
  stepsOf(state: S): Successor<S>[];
}

export interface StepFunctions<S> extends Steps<S>, Pick<Automaton, 'name' | 'comment' | 'clocks'> {
  readonly initial: S;
}

export const MAX_LOCATIONS = 50_000;

export const atMost = (clock: string, bound: number): ClockBound[] => [{ clock, relation: '<=', bound }];
export const atLeast = (clock: string, bound: number): ClockBound[] =>
  bound > 0 ? [{ clock, relation: '>=', bound }] : [];

export function unfold<S>(behaviour: StepFunctions<S>): Automaton {
  const { name, comment, clocks } = behaviour;
  const states: S[] = [];
  const locations: ExplicitLocation[] = [];
  const indices = new Map<string, number>();
  const indexOf = (state: S): number => {
    const key = behaviour.nameOf(state);
    const known = indices.get(key);
    if (known !== undefined) return known;
    if (states.length === MAX_LOCATIONS) {
      throw new InputError(`the automaton ${name} would have more than ${MAX_LOCATIONS} locations`, {
        hint: 'No other tool would get through it. Split wide gates, or for an abstraction lower --max-events.',
      });
    }
    indices.set(key, states.length);
    locations.push({
      name: key,
      invariant: behaviour.invariantOf?.(state) ?? [],
      labels: behaviour.labelsOf?.(state) ?? [],
    });
    return states.push(state) - 1;
  };
  indexOf(behaviour.initial);
  const edges: ExplicitEdge[] = [];
  for (let from = 0; from < states.length; from++) {
    for (const { event, to, sends = false, guard = [], resets = [], copies } of behaviour.stepsOf(states[from])) {
      edges.push({ from, to: indexOf(to), event, sends, guard, resets, copies });
    }
  }
  return { name, comment, clocks, locations, edges };
}

/**
 * Drops the edges that receive an event which nothing sends, since a rendezvous with no partner would be taken alone,
 * and the locations behind them. A location with a label stays, so that a query can name it.
 */
export function trim(automata: readonly Automaton[]): Automaton[] {
  const leaving = automata.map(edgesFrom);
  const reached = automata.map(() => new Set<number>());
  const sent = new Set<string>();
  const blocked = new Map<string, [number, number][]>();
  const queue = automata.map((_, automaton): [number, number] => [automaton, 0]);
  for (const [automaton, location] of queue) {
    if (reached[automaton].has(location)) continue;
    reached[automaton].add(location);
    for (const { event, sends, to } of leaving[automaton][location]) {
      const waiting = blocked.get(event) ?? [];
      waiting.push([automaton, to]);
      blocked.set(event, waiting);
      if (sends) sent.add(event);
      if (sent.has(event)) for (const target of waiting.splice(0)) queue.push(target);
    }
  }
  return automata.map((automaton, k) => {
    const kept = [...automaton.locations.keys()].filter(
      (at) => reached[k].has(at) || automaton.locations[at].labels.length > 0,
    );
    const places = new Map(kept.map((at, place) => [at, place]));
    const edges = automaton.edges
      .filter(({ from, event }) => reached[k].has(from) && sent.has(event))
      .map((edge) => ({ ...edge, from: places.get(edge.from) as number, to: places.get(edge.to) as number }));
    return { ...automaton, locations: kept.map((at) => automaton.locations[at]), edges };
  });
}
