// The orders in which some signals of a stage can move, as a deterministic graph with times. A state is all that the
// stage can be doing after one sequence of watched edges, so hidden edges and their interleavings leave no trace.
import { type Effort, Exhausted } from '../../base/budget.js';
import type { Bit } from '../../base/expression.js';
import { remember } from '../../base/maps.js';
import { hullOf } from '../../base/spans.js';
import type { Interval } from '../../circuit/circuit.js';
import type { Node } from '../../cones/cone.js';
import type { Stage } from '../../cones/stage.js';
import type { ZonePool } from '../../zones/stamps/pool.js';
import { absorb } from '../../zones/stamps/union.js';
import type { Zone } from '../../zones/stamps/zone.js';
import { checkMemory } from '../zone-graph/sweep.js';
import { ORIGIN, type StageLocation, StageZoneGraph } from '../zone-graph/zone-graph.js';
import { MAX_STATES, STEP_WORK, ZONES_APART } from './limits.js';

export interface OrderState {
  /** Of the watched nets. */
  readonly values: readonly Bit[];
  /** Whether a run can begin here, and end here. */
  starts: boolean;
  rests: boolean;
  /** By the place of a net among the watched: when its next edge can be the next of all, and the state after it. */
  readonly steps: Map<number, { readonly to: OrderState; readonly window: Interval }>;
}

/**
 * `exact` loses nothing. `zones` joins the zones of a location where they are many. `locations` also joins the states
 * that have the same locations, whatever order led to them.
 */
export type Joining = 'exact' | 'zones' | 'locations';

/** Zones by location. */
type Situation = Map<string, { readonly place: StageLocation; readonly zones: Zone[] }>;

const textOf = ({ size, cells, at }: Zone): string => cells.subarray(at, at + size * size).join();

export class OrderSearch {
  private readonly graph: StageZoneGraph;
  private readonly signals: readonly number[];
  private readonly starts = new Map<string, Situation>();

  constructor(
    stage: Stage,
    watched: readonly Node[],
    private readonly joining: Joining,
    pool: ZonePool,
    private readonly effort: Effort,
  ) {
    this.graph = new StageZoneGraph(stage, { output: -1, edges: 0, inputs: false }, pool);
    this.signals = watched.map((node) => stage.signalOf(node));
  }

  /** Adds a start: see `StageZoneGraph.start`. */
  add(words: readonly number[], edges: Zone): void {
    const { place, zone } = this.graph.start(words, edges);
    this.enter(
      remember(this.starts, this.valuesAt(place).join(''), (): Situation => new Map()),
      place,
      zone,
    );
  }

  private valuesAt({ words }: StageLocation): Bit[] {
    return this.signals.map((signal) => (words[signal] & 1) as Bit);
  }

  /** False if the situation held the zone already. */
  private enter(situation: Situation, place: StageLocation, zone: Zone): boolean {
    const { zones } = remember(situation, place.words.join(), () => ({ place, zones: [] }));
    this.effort.spend(STEP_WORK + (4 + zones.length * zone.size) * zone.size ** 2);
    checkMemory(this.graph, 0);
    const isNew = absorb(zones, zone, this.joining === 'exact' ? Infinity : ZONES_APART);
    if (!isNew) this.graph.pool.give(zone);
    return isNew;
  }

  /** Makes every hidden edge, and gathers what each watched edge then leads to. */
  private expand(situation: Situation): Map<number, { next: Situation; window: Interval }> {
    const { graph } = this;
    const steps = new Map<number, { next: Situation; window: Interval }>();
    const waiting = [...situation.values()].flatMap(({ place, zones }) => zones.map((zone) => ({ place, zone })));
    for (const { place, zone } of waiting) {
      // A zone that a later one has taken in need not be followed.
      if (!situation.get(place.words.join())?.zones.includes(zone)) continue;
      for (const [signal, slot] of place.slots.entries()) {
        if (slot < 0 || !graph.enables(place, signal, zone)) continue;
        const move = graph.move(place, signal);
        const after = { place: move.to, zone: graph.apply(move, zone) };
        const net = this.signals.indexOf(signal);
        if (net < 0) {
          if (this.enter(situation, after.place, after.zone)) waiting.push(after);
          continue;
        }
        const [min, max] = graph.timeOf(move, zone, ORIGIN);
        const step = remember(steps, net, () => ({ next: new Map(), window: { min, max } }));
        step.window = hullOf(step.window, { min, max });
        this.enter(step.next, after.place, after.zone);
      }
    }
    return steps;
  }

  private keyOf(situation: Situation): string {
    const parts = [...situation].map(([words, { zones }]) =>
      this.joining === 'locations' ? words : `${words}:${zones.map(textOf).sort().join(';')}`,
    );
    const key = parts.sort().join(' ');
    this.effort.spend(30 * key.length);
    return key;
  }

  /** The states, each before all that it leads to. Throws `Exhausted` if they are too many, or never end. */
  run(): OrderState[] {
    const states: OrderState[] = [];
    const stateOf = (situation: Situation): { state: OrderState; situation: Situation } => {
      const [{ place }] = situation.values();
      const state = { values: this.valuesAt(place), starts: false, rests: false, steps: new Map() };
      if (states.push(state) > MAX_STATES) throw new Exhausted();
      return { state, situation };
    };
    let layer = [...this.starts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, situation]) => stateOf(situation));
    for (const state of states) state.starts = true;
    while (layer.length > 0) {
      const later = new Map<string, (typeof layer)[0]>();
      for (const { state, situation } of layer) {
        for (const [net, { next, window }] of [...this.expand(situation)].sort(([a], [b]) => a - b)) {
          const known = remember(later, this.keyOf(next), () => stateOf(next));
          for (const { place, zones } of known.situation === next ? [] : next.values())
            for (const zone of zones) this.enter(known.situation, place, zone);
          state.steps.set(net, { to: known.state, window });
        }
        for (const { place, zones } of situation.values()) {
          state.rests ||= place.stamps.length === 0;
          for (const zone of zones) this.graph.pool.give(zone);
        }
      }
      layer = [...later.values()];
    }
    return states;
  }
}

/**
 * Joins the states from which the same orders follow, whatever their times, and gives each step the hull of its
 * windows. This is the staged paper's minimisation.
 * @param states Each before all that it leads to, and so are those returned.
 */
export function minimised(states: readonly OrderState[]): OrderState[] {
  const classes = new Map<string, { readonly state: OrderState; readonly id: number }>();
  const classOf = new Map<OrderState, { readonly state: OrderState; readonly id: number }>();
  for (const state of states.toReversed()) {
    const { values, rests } = state;
    const future = [...state.steps].map(([net, { to }]) => `${net}>${classOf.get(to)?.id}`);
    const own = remember(classes, `${values.join('')} ${rests} ${future}`, () => ({
      state: { values, starts: false, rests, steps: new Map() },
      id: classes.size,
    }));
    classOf.set(state, own);
    own.state.starts ||= state.starts;
    for (const [net, { to, window }] of state.steps) {
      const known = own.state.steps.get(net);
      own.state.steps.set(net, { to: classOf.get(to)?.state as OrderState, window: hullOf(known?.window, window) });
    }
  }
  return [...classes.values()].map(({ state }) => state).reverse();
}
