// Forward reachability over a zone graph, keeping only the zones that no other covers.
import { unlessExhausted } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { Heap } from '../base/heap.js';
import { Fault } from '../models/evaluate.js';
import type { State } from '../models/model.js';
import type { Move } from '../models/system.js';
import { FaultyRun, type Task } from './engine.js';
import { Priority } from './order.js';
import { NONE, Store } from './store.js';
import { Rows } from './tables.js';
import type { Symbolic, ZoneGraph } from './zone-graph.js';

export function noStart(): InputError {
  const hint = 'With no run at all, every model would seem safe. The invariants must hold when all clocks are 0.';
  return new InputError('the model has no initial state', { hint });
}

/** Adds the way that led to it to a fault of the model. Any other error is left as it is. */
export function blamed(
  error: unknown,
  graph: ZoneGraph,
  way: () => { initial: State; moves: readonly Move[] },
): unknown {
  if (!(error instanceof Fault)) return error;
  const { system, attempted } = graph;
  // A run that is too long to show leaves the fault as it is.
  const known = unlessExhausted(way);
  if (!known) return error;
  return new FaultyRun(error, { ...known, system, end: attempted?.guard ?? [], ending: 'reached' }, attempted);
}

/** The marks of a node: whether it has been expanded, and how far along the order of the search it is. */
const [EXPANDED, PROGRESS] = [0, 1];

export class Search {
  readonly store: Store;
  private readonly waiting = new Heap<number>();
  private readonly priority: Priority;
  private readonly marks = new Rows(2);
  private readonly source: Symbolic;
  /** The node that is being expanded or looked at. */
  private current = NONE;

  /** @param isGoal Is asked about each node as it is stored. */
  constructor(
    readonly graph: ZoneGraph,
    private readonly task: Task,
    private readonly isGoal: (node: Symbolic) => boolean = () => false,
  ) {
    this.store = new Store(graph, task.limits);
    this.priority = new Priority(task.network.model, task.order);
    this.source = graph.blank();
  }

  private readonly visit = (symbolic: Symbolic, ordinal = NONE, move?: Move): boolean => {
    const { store, marks, current } = this;
    const node = store.addUncovered(symbolic, current, ordinal);
    if (node === NONE) return false;
    marks.add();
    this.current = node;
    if (this.isGoal(symbolic)) return true;
    this.current = current;
    const late = store.displaced !== NONE && marks.get(store.displaced, EXPANDED) === 1;
    const progress = move ? marks.get(current, PROGRESS) + this.priority.advance(move) : 0;
    marks.set(node, PROGRESS, progress);
    this.waiting.push(this.priority.key(node, progress, late), node);
    return false;
  };

  /** Expands nodes until the limits are due for a look. True if it found a goal. */
  private work(): boolean {
    const { graph, store, waiting, source } = this;
    const { limits } = this.task;
    while (waiting.least !== Infinity && !limits.due) {
      this.current = waiting.pop() as number;
      if (!store.load(this.current, source)) continue;
      this.marks.set(this.current, EXPANDED, 1);
      limits.visited++;
      if (graph.successors(source, this.visit)) return true;
    }
    return false;
  }

  /** The first goal, or `NONE` once the whole graph has been seen. */
  async run(): Promise<number> {
    const { graph, store, task } = this;
    try {
      for (const state of graph.system.initial()) {
        if (graph.roots(state, this.visit)) return this.current;
        if (task.limits.due) await task.limits.look();
      }
      if (store.count === 0) throw noStart();
      while (this.waiting.least !== Infinity) {
        if (this.work()) return this.current;
        await task.limits.look();
      }
      return NONE;
    } catch (error) {
      throw this.current === NONE ? error : blamed(error, graph, () => store.pathTo(this.current));
    }
  }

  /** The nodes that are kept, one after another in the same object. */
  *nodes(): Iterable<[number, Symbolic]> {
    const symbolic = this.graph.blank();
    for (let node = 0; node < this.store.count; node++) if (this.store.load(node, symbolic)) yield [node, symbolic];
  }
}
