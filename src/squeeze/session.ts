// What the engines of one analysis share.

import type { Budget } from '../base/budget.js';
import type { Random } from '../base/random.js';
import type { Circuit } from '../circuit/circuit.js';
import { type Figure, NONE } from '../circuit/figures.js';
import type { Stimulus } from '../circuit/stimulus.js';
import { type Cone, compileCone, type Node } from '../cones/cone.js';
import type { StoredBlock } from '../engines/compose/block-instance.js';
import type { StagedProof } from '../engines/compose/staged.js';
import type { Encoding } from '../engines/sat/encoding.js';
import type { SolverMaker } from '../engines/sat/solver.js';
import { BY_STATIC_TIMING, Entry, Ledger } from './ledger.js';
import { FIRST_ALLOWANCE, LARGE_NODES, MAX_KEPT_NODES } from './limits.js';
import { traitsOf } from './traits.js';

export interface Request {
  readonly circuit: Circuit;
  readonly stimulus: Stimulus;
  readonly blocks?: ReadonlyMap<string, StoredBlock>;
  readonly nets: readonly number[];
  readonly figures: readonly Figure[];
  readonly behaviours: boolean;
  /** Whether a safe net must say if logic alone keeps it so, and if not, what margin it has. */
  readonly reasons: boolean;
  readonly margins?: boolean;
  /** The share of the usual work that each level gets. */
  readonly scale?: number;
  readonly engine: 'auto' | 'exact' | 'staged';
  readonly stageSize?: number;
  /** Cones that hold more nodes than this are worked on group by group. */
  readonly largeFrom?: number;
  readonly budget: Budget;
  readonly random: Random;
  /** A witness of a pulse that has no bound is at least this wide. */
  readonly far?: number;
  /** Whether a figure is known well enough, so that no more work goes into it. */
  suffices?(entry: Entry, figure: Figure): boolean;
}

/** One way of improving the ledger. */
export interface Turn {
  /** Works on these figures, more at each level. False when no later level would do anything either. */
  round(level: number, figures: readonly Figure[]): boolean;
  dispose?(): void;
}

export class Session {
  readonly ledger: Ledger;
  readonly entries: readonly Entry[];
  /** The cones of all the watched nets that have no loop and nothing opaque. */
  readonly cone: Cone;
  /** Whether most nets have free inputs, and the design is too large for all its open cones to be worked on at once. */
  readonly isLarge: boolean;
  /** The latest staged proof with one gate in a stage and all domains at 0, which guides the search. */
  guide: StagedProof | null = null;
  private readonly cones = new Map<Entry, Cone>();
  private keptNodes = 0;
  private readonly reachedBy: Int32Array;
  private readonly sizes = new Map<Entry, number>();

  constructor(
    readonly request: Request,
    readonly newSolver: SolverMaker,
  ) {
    const { circuit, stimulus } = request;
    const nets = [...new Set(request.nets)];
    const { traits, cone } = traitsOf(circuit, stimulus, nets);
    this.cone = cone;
    const plain = traits.filter(({ opaque, loop }) => opaque === null && loop === null);
    this.isLarge =
      request.engine === 'auto' &&
      cone.nodes.length > (request.largeFrom ?? LARGE_NODES) &&
      2 * plain.filter(({ free }) => free).length > plain.length;
    this.reachedBy = new Int32Array(cone.nodes.length).fill(-1);
    this.ledger = new Ledger(circuit.names, request.behaviours);
    this.entries = nets.map((net, at) => new Entry(net, traits[at]));
    for (const entry of this.entries) {
      this.ledger.entries.set(entry.net, entry);
      if (entry.traits.opaque !== null || entry.traits.loop !== null) continue;
      const arrival = stimulus.arrivals.of(entry.net);
      this.ledger.prove(
        entry,
        { bounds: arrival ? { first: 0 - arrival.min, last: arrival.max } : { last: NONE } },
        false,
        BY_STATIC_TIMING,
      );
      if (!arrival) this.ledger.prove(entry, { bounds: { glitch: NONE } }, true, BY_STATIC_TIMING);
    }
  }

  allowanceAt(level: number): number {
    return FIRST_ALLOWANCE * (this.request.scale ?? 1) * 3 ** level;
  }

  /** Those of the figures that still need work on a net. */
  openFigures(entry: Entry, figures: readonly Figure[]): Figure[] {
    if (entry.traits.opaque !== null || entry.unstable) return [];
    return figures.filter((figure) => entry.isOpen(figure) && !this.request.suffices?.(entry, figure));
  }

  /** The nets in `cone` that still need work on one of the figures. */
  open(figures: readonly Figure[]): Entry[] {
    return this.entries.filter((entry) => entry.traits.loop === null && this.openFigures(entry, figures).length > 0);
  }

  nodeOf(entry: Entry): Node {
    return this.cone.nodeOf(entry.net);
  }

  /** The cones of some nets. Those of single nets are kept, as long as they are not too many. */
  compile(entries: readonly Entry[]): Cone {
    const only = entries.every((entry) => entry === entries[0]) ? entries[0] : null;
    const known = only && this.cones.get(only);
    if (known) return known;
    const nets = entries.map(({ net }) => net);
    const cone = compileCone(this.request.circuit, this.request.stimulus, nets);
    if (only && this.keptNodes + cone.nodes.length <= MAX_KEPT_NODES) {
      this.keptNodes += cone.nodes.length;
      this.cones.set(only, cone);
    }
    return cone;
  }

  /** The number of gates that can matter to a net. */
  sizeOf(entry: Entry): number {
    let size = this.sizes.get(entry);
    if (size === undefined) {
      const members = entry.traits.loop === null ? this.coneOf(entry) : this.compile([entry]).nodes;
      size = members.reduce((gates, { gate }) => gates + Number(gate !== null), 0);
      this.sizes.set(entry, size);
    }
    return size;
  }

  /** In no order. Marking by the entry's net makes this several times faster than a set, over thousands of cones. */
  private coneOf(entry: Entry): Node[] {
    const members = [this.nodeOf(entry)];
    for (let k = 0; k < members.length; k++) {
      for (const input of members[k].live) {
        if (this.reachedBy[input.index] !== entry.net) members.push(input);
        this.reachedBy[input.index] = entry.net;
      }
    }
    return members;
  }

  /** Lets a formula use that these nets make at most one edge. */
  tellSafeNets(encoding: Encoding): void {
    for (const node of encoding.nodes)
      if (this.ledger.entries.get(node.net)?.proven.glitch === NONE) encoding.assumeSafe(node);
  }

  /** The nets whose last edge may still turn out to be the design's settle time. */
  critical(): Set<Entry> {
    const reached = this.entries.reduce((latest, { witnessed }) => Math.max(latest, witnessed.last), NONE);
    return new Set(this.open(['last']).filter(({ proven }) => proven.last > reached));
  }
}
