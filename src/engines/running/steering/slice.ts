// The part of the beat machine that some goals depend on, as straight-line code for each kind of beat. The clocks are
// constants there, so a beat costs only the logic in front of the cells that it clocks.
import { remember } from '../../../base/maps.js';
import { type AigLiteral, HIGH, LOW } from '../induction/aig.js';
import type { BeatMachine } from './machine.js';

export interface BeatCode {
  /** A node and its two operands, and so on, each after its operands. */
  readonly steps: Int32Array;
  /** The registers that can change: the node of each and its next literal, and so on. */
  readonly updates: Int32Array;
  readonly goals: readonly AigLiteral[];
  /** Each node that bears on those, and the literal that has its value, and so on. */
  readonly shown: Int32Array;
}

export class MachineSlice {
  /** How many nodes have been compiled so far. */
  work = 0;
  readonly goals: AigLiteral[] = [];
  private readonly isIn: Uint8Array;
  private readonly byKind = new Map<string, BeatCode>();
  private readonly byBeat: BeatCode[] = [];
  private readonly nodes: number[] = [];
  private inOrder: Int32Array | undefined;

  constructor(readonly machine: BeatMachine) {
    this.isIn = new Uint8Array(machine.aig.left.length);
  }

  get size(): number {
    return this.nodes.length;
  }

  /** Its nodes, each after its operands. */
  get sorted(): Int32Array {
    this.inOrder ??= new Int32Array(this.nodes).sort();
    return this.inOrder;
  }

  has(literal: AigLiteral): boolean {
    return this.isIn[literal >> 1] === 1;
  }

  /** All goals are added before any code is asked for. */
  add(goal: AigLiteral): void {
    const { left, right } = this.machine.aig;
    this.goals.push(goal);
    for (const todo = [goal]; todo.length > 0; ) {
      const node = (todo.pop() as AigLiteral) >> 1;
      if (this.isIn[node]) continue;
      this.isIn[node] = 1;
      this.nodes.push(node);
      if (left[node] >= 0) todo.push(left[node], right[node]);
      else todo.push(this.machine.nextOf.get(node) ?? LOW);
    }
  }

  codeAt(beat: number): BeatCode {
    this.byBeat[beat] ??= this.codeFor(beat);
    return this.byBeat[beat];
  }

  private codeFor(beat: number): BeatCode {
    const { levels, schedule } = this.machine;
    const ends = [Math.max(0, beat - 1), beat].map((at) => schedule.beats[at].levels);
    const fixed = [...levels]
      .flatMap(([net, leaves]) => leaves.map((leaf, k) => leaf ^ (ends[k].get(net) ? 0 : 1)))
      .filter((literal) => this.has(literal));
    const counts = beat >= schedule.countsFrom;
    return remember(this.byKind, `${counts} ${fixed}`, () => this.compile(fixed, counts));
  }

  /** @param fixed The literals that are true. */
  private compile(fixed: readonly AigLiteral[], counts: boolean): BeatCode {
    const { isIn } = this;
    const { left, right } = this.machine.aig;
    const nodes = this.sorted;
    this.work += nodes.length;
    const same = new Int32Array(isIn.length);
    const of = (literal: AigLiteral): AigLiteral => same[literal >> 1] ^ (literal & 1);
    for (const node of nodes) same[node] = 2 * node;
    for (const literal of fixed) same[literal >> 1] = HIGH ^ (literal & 1);
    for (const node of nodes) {
      if (left[node] < 0) continue;
      const a = of(left[node]);
      const b = of(right[node]);
      if (a === LOW || b === LOW || a === (b ^ 1)) same[node] = LOW;
      else if (a === HIGH || a === b) same[node] = b;
      else if (b === HIGH) same[node] = a;
    }
    const updates: number[] = [];
    const isLive = new Uint8Array(isIn.length);
    for (const [node, next] of this.machine.nextOf) {
      if (!isIn[node] || of(next) === 2 * node) continue;
      updates.push(node, of(next));
      isLive[next >> 1] = 1;
    }
    for (const goal of counts ? this.goals : []) isLive[goal >> 1] = 1;
    const [steps, shown]: number[][] = [[], []];
    for (let k = nodes.length - 1; k >= 0; k--) {
      const node = nodes[k];
      if (!isLive[node]) continue;
      if (counts) shown.push(node, same[node]);
      if (left[node] < 0 || same[node] === LOW) continue;
      isLive[left[node] >> 1] = isLive[right[node] >> 1] = 1;
      if (same[node] === 2 * node) steps.push(of(right[node]), of(left[node]), node);
    }
    return {
      steps: new Int32Array(steps).reverse(),
      updates: new Int32Array(updates),
      goals: this.goals.map((goal) => (counts ? of(goal) : LOW)),
      shown: new Int32Array(shown),
    };
  }
}
