// A stage that is an instance of a stored abstraction: its automaton is run against the rows of its inputs.
//
// An input clock is the age of an input's edge, and that edge has a variable already. So a guard is a bound between
// those variables and the present, and the automaton adds no variable but the output's edges. Invariants are not
// needed: a run ends only at rest, and each guard on the way there holds the deadline.
import { Exhausted } from '../../base/budget.js';
import type { Bit } from '../../base/expression.js';
import { Heap } from '../../base/heap.js';
import { scaleOf } from '../../circuit/coarse-block.js';
import { absorb } from '../../zones/stamps/union.js';
import { admits, clear, constrain, elapse, embed, project, type Zone } from '../../zones/stamps/zone.js';
import type { Outcome } from '../abstract/stage/cluster.js';
import { forEachJoin, type StepSetting } from '../abstract/stage/project.js';
import type { Row } from '../abstract/stage/rows.js';
import { NOW, ORIGIN } from '../zone-graph/zone-graph.js';
import { MAX_ZONES, STEP_WORK, TRY_WORK } from './limits.js';
import type { StoredBlock, StoredStep } from './stored-block.js';

export type { StoredBlock } from './stored-block.js';

/** The discrete part of a run so far. */
interface InstanceState {
  readonly state: number;
  /** For each port, the variable of its next edge. */
  readonly next: readonly number[];
  /** For each clock, the variable of its event. */
  readonly events: readonly number[];
  /** The output's edges, whose variables are the last. */
  readonly count: number;
}

/** All the runs for one choice of rows. */
class InstanceRuns {
  private readonly waiting = new Map<string, Zone[]>();
  private readonly queue = new Heap<{ point: InstanceState; key: string }>();
  /** For each port, the variables of its first edge and after its last. */
  private readonly firsts: number[];
  private readonly ends: number[];
  private readonly start: number;

  /** @param netOf For each input port, its place in `from`. */
  constructor(
    private readonly block: StoredBlock,
    private readonly output: number,
    private readonly scale: number,
    private readonly netOf: readonly number[],
    private readonly from: readonly Row[],
    private readonly setting: StepSetting,
  ) {
    const bases = [NOW + 1];
    for (const { zone } of from) bases.push(bases[bases.length - 1] + zone.size - 1);
    this.firsts = netOf.map((net) => bases[net]);
    this.ends = netOf.map((net) => bases[net + 1]);
    this.start = block.rests.get(netOf.map((net) => from[net].initial).join('')) as number;
  }

  /** @param edges A zone over the origin and the inputs' edges. */
  run(edges: Zone): Outcome[] | 'outrun' {
    const { block, setting } = this;
    const first = clear(setting.pool.take(edges.size + 1));
    embed(edges, first, 1);
    for (const stamp of this.pending(this.firsts)) constrain(first, NOW, stamp, 0);
    this.enter({ state: this.start, next: this.firsts, events: [], count: 0 }, first);
    const outcomes: Outcome[] = [];
    for (let item = this.queue.pop(); item; item = this.queue.pop()) {
      const { point, key } = item;
      const zones = this.waiting.get(key) as Zone[];
      this.waiting.delete(key);
      const { atRest, steps } = block.states[point.state];
      if (atRest && this.pending(point.next).length === 0)
        outcomes.push(...zones.map((zone) => this.outcome(point, zone)));
      // A net on several ports gives its edge to one after the other, with nothing in between.
      const behind = point.next.findIndex((next, port) => next < point.next[this.netOf.indexOf(this.netOf[port])]);
      for (const step of steps) {
        if (behind >= 0 ? step.port !== behind : !this.isDue(point, step.port)) continue;
        for (const zone of zones) if (this.take(point, step, zone) === 'outrun') return 'outrun';
      }
      for (const zone of zones) setting.pool.give(zone);
    }
    // Every input has some run. An automaton that shows none says nothing.
    return outcomes.length > 0 ? outcomes : 'outrun';
  }

  private pending(next: readonly number[]): number[] {
    return next.filter((variable, port) => variable < this.ends[port]);
  }

  private isDue({ next }: InstanceState, port: number): boolean {
    if (port < 0 || port >= next.length) return true;
    return next[port] < this.ends[port] && this.netOf.indexOf(this.netOf[port]) === port;
  }

  private outcome({ count }: InstanceState, zone: Zone): Outcome {
    const kept = [ORIGIN];
    for (let variable = NOW + 1; variable < zone.size; variable++) kept.push(variable);
    const initial = Number(this.block.states[this.start].outputs[this.output]) as Bit;
    return { zone: project(zone, kept, this.setting.pool.take(kept.length)), from: this.from, initial, count };
  }

  /** The part of a zone in which a step can be taken. A clock grows as its event's variable falls behind `NOW`. */
  private guarded({ next, events }: InstanceState, { port, guard }: StoredStep, zone: Zone): Zone | null {
    const { pool, effort } = this.setting;
    const due = next[port] ?? NOW;
    const stamp = (clock: number): number => events[clock] ?? NOW;
    effort.spend(TRY_WORK * (guard.length + 1));
    if (!admits(zone, due, NOW, 0)) return null;
    for (const { clock, minus, bound } of guard) {
      if (!admits(zone, stamp(minus), stamp(clock), bound * this.scale)) return null;
    }
    effort.spend(STEP_WORK + (guard.length + 4) * zone.size * zone.size);
    const part = pool.clone(zone);
    const fits =
      constrain(part, due, NOW, 0) &&
      guard.every(({ clock, minus, bound }) => constrain(part, stamp(minus), stamp(clock), bound * this.scale));
    if (!fits) pool.give(part);
    return fits ? part : null;
  }

  private take(point: InstanceState, step: StoredStep, zone: Zone): 'outrun' | undefined {
    const { pool, maxEdges } = this.setting;
    const part = this.guarded(point, step, zone);
    if (!part) return undefined;
    if (step.to === 'outrun') return 'outrun';
    const { port } = step;
    const isInput = port >= 0 && port < point.next.length;
    const kept = Array.from({ length: zone.size }, (_, variable) => variable);
    if (port === point.next.length + this.output) kept.push(NOW);
    const count = point.count + kept.length - zone.size;
    if (count > maxEdges) throw new Exhausted();
    const next = isInput ? point.next.with(port, point.next[port] + 1) : point.next;
    const events = step.clocks.map((clock) => (clock === null ? point.next[port] : point.events[clock]));
    const after = project(part, kept, pool.take(kept.length));
    pool.give(part);
    const stamps = this.pending(next);
    elapse(
      after,
      NOW,
      stamps,
      stamps.map(() => 0),
      stamps.length,
    );
    this.enter({ state: step.to, next, events, count }, after);
    return undefined;
  }

  /** Points are visited in an order that no step goes against, so each has all its zones by then. */
  private enter(point: InstanceState, zone: Zone): void {
    const { states } = this.block;
    const key = `${point.state} ${point.next} ${point.events} ${point.count}`;
    let zones = this.waiting.get(key);
    if (!zones) {
      zones = [];
      this.waiting.set(key, zones);
      const delivered = point.next.reduce((sum, variable) => sum + variable, 0);
      this.queue.push(delivered * states.length + states[point.state].rank, { point, key });
    }
    this.setting.effort.spend(4 * zones.length * zone.size * zone.size);
    const before = [...zones];
    if (!absorb(zones, zone, MAX_ZONES)) this.setting.pool.give(zone);
    for (const old of before) if (!zones.includes(old)) this.setting.pool.give(old);
  }
}

/**
 * Every case of one output of a block. It is `outrun` where the abstraction says nothing: the inputs pass its bound
 * on live events, or one moving net is on two ports that must be separate.
 * Throws `Exhausted` if there are too many cases, or the output makes too many edges.
 * @param tickFs The circuit's tick, which divides the block's.
 * @param inputs The rows of each input port; one list twice where a net is on two ports.
 */
export function blockOutcomes(
  block: StoredBlock,
  output: number,
  tickFs: number,
  inputs: readonly (readonly Row[])[],
  setting: StepSetting,
): Outcome[] | 'outrun' {
  const nets = [...new Set(inputs)];
  const netOf = inputs.map((rows) => nets.indexOf(rows));
  const moves = (port: number): boolean => inputs[port].some(({ zone }) => zone.size > 1);
  if (block.separate.some(([a, b]) => netOf[a] === netOf[b] && moves(a))) return 'outrun';
  const scale = scaleOf(block, tickFs);
  const outcomes: Outcome[] = [];
  let outrun = false;
  forEachJoin(nets, setting, (from, edges) => {
    const found = outrun ? 'outrun' : new InstanceRuns(block, output, scale, netOf, from, setting).run(edges);
    if (found === 'outrun') outrun = true;
    else outcomes.push(...found);
  });
  return outrun ? 'outrun' : outcomes;
}
