// Joins the explicit automata of a circuit to a model. To the model, a net `n` is a Boolean that it can read, and two
// broadcast channels or events, `rise_n` and `fall_n`: it sends them on an input, and may receive them on any net.
import { errorAt, type Place } from '../base/errors.js';
import type { Automaton, ClockBound, TimedNetwork } from '../formats/automata/network.js';
import {
  assignment,
  binaryOf,
  type Declaration,
  type EdgeSyntax,
  type Expr,
  type ModelSyntax,
  NOTHING,
  numberAt,
  plainTemplate,
  type Statement,
  type TemplateSyntax,
  variableOf,
} from '../formats/models/syntax.js';
import { type Compiled, compileModel } from '../models/compile.js';
import { edgesOf, type Model, type State } from '../models/model.js';
import { Network } from '../models/network.js';
import { subterms, type Term } from '../models/terms.js';

/** A net of the circuit, and the events by which its automata know it. */
export interface Wire {
  readonly net: number;
  /** What the model calls it, if it does; and what a trace calls it. */
  readonly name: string | undefined;
  readonly label: string;
  readonly edges: readonly [fall: string, rise: string];
  /** The automaton that the model takes the place of. */
  readonly driver: string | null;
  /** Its value at the start, unless one of the announcements gives another. */
  readonly initial: number;
  readonly announcements: readonly { readonly name: string; readonly value: number }[];
}

export interface Joined {
  readonly compiled: Compiled;
  readonly network: Network;
  /** The nets that the model drives. */
  readonly sent: ReadonlySet<number>;
}

const place: Place = { source: { file: 'the circuit', text: '' }, offset: 0 };
const named = (name: string): Expr => ({ kind: 'name', name, place });
const channelsOf = ({ label }: Wire): string[] => [`fall_${label}`, `rise_${label}`];
/** The circuit's own names must not meet the model's, and no model can write this one by accident. */
const hidden = (name: string): string => `${name} `;
const variableName = ({ name, label }: Wire): string => name ?? hidden(label);

/** What an event of the circuit is called here, and what it does to the values of nets. */
type Events = (event: string) => { channel: string; effect: Statement };

function templateOf({ name, clocks, locations, edges }: Automaton, events: Events, scale: number): TemplateSyntax {
  const expr = (bounds: readonly ClockBound[]): Expr | null =>
    bounds
      .map(({ clock, minus, relation, bound }) => {
        const left = minus ? binaryOf('-', named(clock), named(minus)) : named(clock);
        return binaryOf(relation, left, numberAt(bound * scale, place));
      })
      .reduce<Expr | null>((all, one) => (all ? binaryOf('&&', all, one) : one), null);
  const text = (bounds: readonly ClockBound[]): string =>
    bounds.map(({ clock, relation, bound }) => `${clock} ${relation} ${bound * scale}`).join(' && ');
  const template = plainTemplate(
    { name: name === 'setup' ? 'circuit' : name, place },
    locations.map(({ name: own, invariant }, index) => ({
      ...{ name: own, place, initial: index === 0, urgency: 'none', labels: [] },
      ...{ invariant: expr(invariant), text: text(invariant) },
    })),
    edges.map(({ from, to, event, sends, guard, resets }): EdgeSyntax => {
      const { channel, effect } = events(event);
      const body = [...resets.map((clock) => assignment(named(clock), numberAt(0, place))), sends ? effect : NOTHING];
      return {
        ...{ from, to, place, select: [], event: null, guard: expr(guard), update: { kind: 'block', body } },
        sync: { channel: named(channel), role: sends ? 'send' : 'receive' },
        text: [text(guard), resets.map((clock) => `${clock} = 0`).join(', ')],
      };
    }),
  );
  return {
    ...template,
    declarations: clocks.map((clock) => variableOf({ name: clock, place }, { kind: 'clock', place })),
  };
}

/** Stands in for a driven source, and keeps its value. */
function portOf(wire: Wire, events: Events): TemplateSyntax {
  const location = {
    name: 'driven',
    place,
    initial: true,
    urgency: 'none',
    labels: [],
    invariant: null,
    text: '',
  } as const;
  const edges = wire.edges.map(events).map(({ channel, effect }): EdgeSyntax => {
    const sync = { channel: named(channel), role: 'receive' } as const;
    return { from: 0, to: 0, place, select: [], event: null, guard: null, sync, update: effect, text: ['', ''] };
  });
  return plainTemplate({ name: wire.driver ?? '', place }, [location], edges);
}

/** Drops the model's own declarations of the circuit's channels, and turns its events for them into channels. */
function adapted(model: ModelSyntax, wires: readonly Wire[]): ModelSyntax {
  const owners = new Map(
    wires.filter(({ name }) => name).flatMap((wire) => channelsOf(wire).map((name) => [name, wire])),
  );
  const edgeOf = (edge: EdgeSyntax): EdgeSyntax => {
    const [name] = edge.event?.split(' ').filter((label) => owners.has(label)) ?? [];
    if (name === undefined) return edge;
    const vectors = model.vectors.filter((parts) => parts.some(({ event }) => event === name));
    const drives = owners.get(name)?.driver !== null;
    if (
      name !== edge.event ||
      vectors.some((parts) => parts.some(({ event }) => event !== name) || (drives && parts.length > 1))
    ) {
      throw errorAt(
        edge.place,
        `${name} is an edge of the circuit, so it cannot be synchronised with other events too`,
      );
    }
    return {
      ...edge,
      event: null,
      sync: { channel: { kind: 'name', name, place: edge.place }, role: drives ? 'send' : 'receive' },
    };
  };
  const declarations = model.declarations.flatMap((declaration): Declaration[] => {
    if (declaration.kind === 'template') return [{ ...declaration, edges: declaration.edges.map(edgeOf) }];
    const { name, place: at } = declaration;
    if (wires.some((wire) => wire.name === name))
      throw errorAt(at, `${name} is a net of the circuit`, 'Give this another name.');
    if (!owners.has(name)) return [declaration];
    const type = declaration.kind === 'variable' ? declaration.type : null;
    if (type?.kind === 'channel' && type.broadcast && !type.urgent) return [];
    throw errorAt(at, `${name} is an edge of the circuit`, 'Declare it as a broadcast chan, or not at all.');
  });
  return {
    ...model,
    declarations,
    vectors: model.vectors.filter((parts) => !parts.some(({ event }) => owners.has(event))),
  };
}

/** A circuit finds its stable state in moves that take no time. Runs start when those are over. */
class Started extends Network {
  constructor(
    model: Model,
    private readonly own: number,
    private readonly isRunning: (state: State) => boolean,
  ) {
    super(model);
  }

  override *initial(): Iterable<State> {
    const processes = this.model.processes.map((process, index) => {
      const asleep = process.locations.map((location) => ({ ...location, edges: [], urgency: 'none' as const }));
      return index < this.own ? process : { ...process, locations: asleep };
    });
    const opening = new Network({ ...this.model, processes });
    const stack = [...opening.initial()];
    for (let state = stack.pop(); state; state = stack.pop()) {
      if (this.isRunning(state)) yield state;
      for (const move of this.isRunning(state) ? [] : opening.moves(state)) {
        const next = state.slice();
        opening.apply(state, move, next);
        stack.push(next);
      }
    }
  }
}

/** The nets that the model's edges send on. It may do that for sources only, and may assign to no net. */
function drivenBy({ model, ranges }: Network, own: number, wires: readonly Wire[]): Set<number> {
  const byChannel = new Map(wires.flatMap((wire) => channelsOf(wire).map((name) => [name, wire])));
  const sent = new Set<number>();
  for (const { sync, update, place: at } of edgesOf(model).filter(({ process }) => process >= own)) {
    const writes = subterms(update).flatMap((term): Term[] =>
      term.op === 'write' && term.area === 'state' ? [term.at] : [],
    );
    const written = writes.map((slot) => wires[ranges.of(slot).min]).find(Boolean);
    if (written)
      throw errorAt(
        at,
        `this edge assigns to the net ${written.label}`,
        `To drive an input, send ${channelsOf(written).join(' and ')}.`,
      );
    const wire =
      sync?.role !== 'receive' && sync?.channel.op === 'constant'
        ? byChannel.get(model.channels[sync.channel.value])
        : undefined;
    if (wire && (!wire.driver || sync?.role === 'join')) {
      throw errorAt(
        at,
        `the model cannot drive ${wire.label} here`,
        'Send with ! on an input, and receive with ? on any net.',
      );
    }
    if (wire) sent.add(wire.net);
  }
  return sent;
}

/** @param scale Units of the model's time in a tick of the circuit. */
export function joinCircuit(
  circuit: TimedNetwork,
  wires: readonly Wire[],
  scale: number,
  model: ModelSyntax | null,
): Joined {
  const known = new Map<string, ReturnType<Events>>();
  for (const wire of wires) {
    const effect = (value: number): Statement => assignment(named(variableName(wire)), numberAt(value, place));
    for (const value of [0, 1])
      known.set(wire.edges[value], { channel: channelsOf(wire)[value], effect: effect(value) });
    for (const { name, value } of wire.announcements) known.set(name, { channel: hidden(name), effect: effect(value) });
  }
  for (const { event } of circuit.automata.flatMap(({ edges }) => edges)) {
    if (!known.has(event)) known.set(event, { channel: hidden(event), effect: NOTHING });
  }
  const events: Events = (event) => known.get(event) as ReturnType<Events>;
  const templates = circuit.automata
    .filter(({ name }) => !name.startsWith('watch_'))
    .map((automaton) => {
      const wire = wires.find(({ driver }) => driver === automaton.name);
      return wire ? portOf(wire, events) : templateOf(automaton, events, scale);
    });
  const outside = adapted(model ?? { declarations: [], system: [], vectors: [], alphabets: [], queries: [] }, wires);
  const channel = { kind: 'channel', urgent: false, broadcast: true, place } as const;
  // The nets come first, so that the slot of a net is its place among the wires.
  const declarations = [
    ...wires.map((wire) =>
      variableOf({ name: variableName(wire), place }, { kind: 'bool', place }, numberAt(wire.initial, place)),
    ),
    ...[...known.values()].map(({ channel: name }) => variableOf({ name, place }, channel)),
    ...templates,
    ...outside.declarations,
  ];
  const compiled = compileModel({ ...outside, declarations, system: [...templates, ...outside.system] });
  const { slots, channels, processes } = compiled.model;
  const shown = {
    ...compiled.model,
    slots: slots.map((slot, index) => ({ ...slot, name: wires[index]?.label ?? slot.name })),
    channels: channels.map((name) => name.trimEnd()),
  };
  const [{ slot, locations }] = processes;
  const network = new Started(shown, templates.length, (state) => locations[state[slot]].name === 'running');
  return { compiled, network, sent: drivenBy(network, templates.length, wires) };
}
