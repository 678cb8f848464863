// What the proofs about a net rest on.
import { checkpoint } from '../../base/interrupt.js';
import { append, remember } from '../../base/maps.js';
import type { Contradiction } from '../../circuit/contradictions/scope.js';
import { isTimeFigure } from '../../circuit/figures.js';
import { faninOf, nearestBy, orderBy, orderOf } from '../../circuit/graph.js';
import { sketchesOf } from '../../circuit/sketches.js';
import { canMove, type Source, type Stimulus } from '../../circuit/stimulus.js';
import { cellAssumptionsAt } from '../../compile/cell-assumptions.js';
import type { Assumption } from '../../results/nets.js';
import type { Entry } from '../../squeeze/ledger.js';
import type { Request } from '../../squeeze/session.js';
import { Assertions } from './assertions.js';
import type { Contradictions } from './contradictions.js';
import { INTERRUPTED_NAMES, INTERRUPTIBLE_NETS, LISTED_CONE_NETS, LISTED_NAMES } from './limits.js';

type Listed = readonly [code: Assumption['code'], name: string];

interface NameList {
  readonly names: readonly Listed[];
  readonly isCut: boolean;
  /** The most names; Infinity for a list that must be whole. */
  readonly room: number;
}

interface NetLists {
  readonly listed: readonly NameList[];
  readonly ports: NameList;
}

const ORDER: readonly Assumption['code'][] = [
  'simultaneous-inputs',
  'cut-cell',
  'hazard-free-cell',
  'zero-arc',
  'abstraction',
  'one-edge',
  'assume',
  'hold',
  'stated-output',
  'related',
  'max-changes',
];

/** The lists that grow with a cone. What the user has asserted is always listed in full. */
const CELL_LISTS: readonly Assumption['code'][] = ['cut-cell', 'hazard-free-cell', 'zero-arc', 'abstraction'];

/** A port moves on its own, and a cell with its root. */
const leaderOf = ({ net, trigger }: Source): number => trigger?.root ?? net;

/** Lists the assumptions of watched nets. Each net is judged once, and a cone is walked only where it has something. */
export class Assumptions {
  private readonly assertions: Assertions;
  private readonly inputs: (readonly number[])[] = [];
  /** What is listed in one walk, by net; the most names; and for each net, one behind it that has something, or -1. */
  private readonly lists: { own: Map<number, Listed[]>; room: number; nearest: Int32Array }[];
  private readonly room: number;
  private readonly prepared = new Map<number, NetLists>();
  /** For each net, a source behind it that shares its domain, or -1. */
  private readonly nearestShared: Int32Array;
  private readonly visitedFor: Int32Array;
  private walks = 0;

  constructor(
    private readonly stimulus: Stimulus,
    private readonly question: Pick<Request, 'nets' | 'figures'>,
    private readonly contradictions?: Contradictions,
    private readonly isInterrupted = (): boolean => false,
  ) {
    const { circuit } = stimulus.network;
    this.assertions = new Assertions(stimulus);
    const order = orderBy(circuit.drivers.length, this.inputsOf);
    const listed: [number, Listed][] = [];
    for (const net of order.nets) {
      checkpoint();
      for (const one of this.listedAt(net)) listed.push([net, one]);
    }
    const shared = new Set(this.groupsOf(stimulus.sources.keys()).flatMap((group) => group.map(({ net }) => net)));
    const size = sketchesOf(circuit, question.nets).reduce((sum, cone) => sum + cone.size, 0);
    this.room = size > LISTED_CONE_NETS ? LISTED_NAMES : Infinity;
    const cut = this.room < Infinity ? CELL_LISTS : [];
    this.lists = [
      ...cut.map((code) => ({ codes: [code], room: this.room })),
      { codes: ORDER.filter((code) => !cut.includes(code)), room: Infinity },
    ].map(({ codes, room }) => {
      const own = new Map<number, Listed[]>();
      for (const [net, one] of listed) if (codes.includes(one[0])) append(own, net, one);
      return { own, room, nearest: nearestBy(order, (net) => own.has(net)) };
    });
    this.nearestShared = nearestBy(order, (net) => shared.has(net));
    this.visitedFor = new Int32Array(circuit.drivers.length);
    // Done now, it comes out of the engines' time, and the report follows Ctrl-C at once.
    const withPorts = !question.figures.every(isTimeFigure);
    for (const net of cut.length > 0 || circuit.drivers.length >= INTERRUPTIBLE_NETS ? new Set(question.nets) : [])
      this.prepared.set(net, this.findFor(net, withPorts));
  }

  /** The inputs that can matter to a net, a cell's clock among them, and the held ones that mask the rest. */
  private readonly inputsOf = (net: number): readonly number[] => {
    const { network } = this.stimulus;
    const [live, all] = [network.timingInputs(net), faninOf(network.circuit, net)];
    this.inputs[net] ??=
      live.length >= all.length
        ? live
        : all.filter((input) => live.includes(input) || network.held(input) !== undefined);
    return this.inputs[net];
  };

  private listedAt(net: number): Listed[] {
    const { network, sources } = this.stimulus;
    const driver = network.circuit.drivers[net];
    if (driver.kind === 'gate') return cellAssumptionsAt(this.stimulus, net);
    if (driver.kind === 'block')
      return [['abstraction', network.circuit.blocks[driver.block].instance], ...cellAssumptionsAt(this.stimulus, net)];
    const source = sources.get(net);
    const cell =
      driver.kind === 'cut' && network.statedOutputOf(net) === undefined ? network.circuit.cutCells[driver.cell] : null;
    return [
      ...(cell && cell.type !== 'bus' ? [['cut-cell', cell.instance] as const] : []),
      ...(source ? this.assertions.on(source) : []),
    ];
  }

  private isFreePort(source: Source): boolean {
    return this.stimulus.network.circuit.drivers[source.net].kind === 'input' && source.plans.length > 1;
  }

  /** The moving sources of each domain in which a free port has to keep time with something other than its own cells. */
  private groupsOf(nets: Iterable<number>): Source[][] {
    const domains = new Map<string, Source[]>();
    for (const net of nets) {
      const source = this.stimulus.sources.get(net);
      if (source && canMove(source)) append(domains, source.domain, source);
    }
    return [...domains.values()].filter(
      (group) =>
        group.some((source) => this.isFreePort(source)) &&
        group.some((source) => leaderOf(source) !== leaderOf(group[0])),
    );
  }

  /** Of the nets behind one that lead to a net in `nearest`, those that pass a test: the `most` nearest, in topological order. */
  private behind(net: number, nearest: Int32Array, test: (net: number) => boolean, most: number): number[] {
    const walk = ++this.walks;
    const nets = nearest[net] < 0 ? [] : [net];
    const found: number[] = [];
    this.visitedFor[net] = walk;
    for (const member of nets) {
      if (test(member) && found.push(member) >= most) break;
      for (const input of this.inputsOf(member)) {
        if (nearest[input] >= 0 && this.visitedFor[input] !== walk) nets.push(input);
        this.visitedFor[input] = walk;
      }
    }
    const { rank } = orderOf(this.stimulus.network.circuit);
    const { sources } = this.stimulus;
    const place = (member: number): number => rank[member] - (sources.has(member) ? rank.length : 0);
    return found.sort((a, b) => place(a) - place(b));
  }

  /** The free ports behind a net that have to keep time with other sources. One more than the room shows that it is full. */
  private simultaneousPorts(net: number): Source[] {
    const { sources } = this.stimulus;
    const within = (most: number): Source[] =>
      this.groupsOf(this.behind(net, this.nearestShared, (member) => sources.has(member), most))
        .flat()
        .filter((source) => this.isFreePort(source));
    const near = within(2 * this.room);
    return near.length > this.room || this.room === Infinity ? near : within(Infinity);
  }

  private findFor(net: number, withPorts: boolean): NetLists {
    const upTo = (room: number, all: readonly Listed[]): NameList => ({
      names: all.slice(0, room),
      isCut: all.length > room,
      room,
    });
    const listed = this.lists.map(({ own, room, nearest }) => {
      const nets = this.behind(net, nearest, (member) => own.has(member), room + 1);
      return upTo(
        room,
        nets.flatMap((member) => own.get(member) ?? []),
      );
    });
    const { names } = this.stimulus.network.circuit;
    const ports = (withPorts ? this.simultaneousPorts(net) : []).map(
      (port): Listed => ['simultaneous-inputs', names[port.net]],
    );
    return { listed, ports: upTo(this.room, ports) };
  }

  /** @param more The contradictions of the question itself, beside those of the net. */
  of(entry: Entry, figures = this.question.figures, more: readonly Contradiction[] = []): Assumption[] {
    if (entry.traits.opaque !== null) return [];
    const names = new Map<Assumption['code'], Set<string>>();
    const list = (code: Assumption['code'], name: string): void =>
      void remember(names, code, () => new Set()).add(name);
    const cut = new Set<Assumption['code']>();
    const isTimed = !figures.every(isTimeFigure) && !entry.safeByLogic;
    const { listed, ports } = this.prepared.get(entry.net) ?? this.findFor(entry.net, isTimed);
    for (const { names: found, isCut, room } of isTimed ? [...listed, ports] : listed) {
      const kept = room < Infinity && this.isInterrupted() ? found.slice(0, INTERRUPTED_NAMES) : found;
      for (const [code, name] of kept) list(code, name);
      if (isCut || kept.length < found.length) cut.add(found[0][0]);
    }
    const reasons = new Map<Assumption['code'], string[]>();
    for (const { kind, name, reason } of [...(this.contradictions?.of(entry.net, figures) ?? []), ...more]) {
      const code = kind === 'next-edge' || kind === 'pulse' ? 'one-edge' : 'cut-cell';
      list(code, name);
      append(reasons, code, reason);
    }
    return ORDER.filter((code) => names.has(code)).map((code) => ({
      code,
      names: [...(names.get(code) ?? [])],
      ...(cut.has(code) ? { more: true as const } : {}),
      ...(reasons.has(code) ? { contradicted: reasons.get(code) } : {}),
    }));
  }
}
