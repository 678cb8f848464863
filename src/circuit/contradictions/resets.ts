// Which sets and resets act: those that the stimulus or a declared clock asserts, and those that depend on their own cell.
import { BITS, type Bit, opposite } from '../../base/expression.js';
import { checkpoint } from '../../base/interrupt.js';
import { FALSE, type Logic, sensitivity, TRUE } from '../../base/logic.js';
import { remember } from '../../base/maps.js';
import type { StateFunction } from '../circuit.js';
import { hasEdgeTo } from '../constraints.js';
import { orderBy } from '../graph.js';
import type { Arising, ClockedScope } from './scope.js';

/** A longer chain of flip-flops behind a constant is taken for logic, and not for a reset synchroniser. */
const MAX_SYNCHRONISER = 8;

/** Whether a flip-flop stores a constant, or what another such stage holds. */
function isSynchroniserStage(scope: ClockedScope, output: number): boolean {
  for (let [net, stage] = [output, 0]; stage < MAX_SYNCHRONISER; stage++) {
    if (!scope.isCellOutput(net) || scope.cellOf(net).latch) return false;
    const data = scope.dataInputs(net).filter((input) => scope.network.held(input) === undefined);
    if (data.length !== 1) return data.length === 0;
    net = scope.network.triggerAt(data[0], null).root;
  }
  return false;
}

/**
 * The outputs that their own set or reset depends on: at once, or through other flip-flops. A way round that passes
 * both a synchroniser's reset and other cells' is a design that can ask to be started afresh, and is left out.
 */
function selfResetting(scope: ClockedScope): number[] {
  const { circuit } = scope;
  const isFromCell = (net: number): boolean =>
    circuit.drivers[scope.network.triggerAt(net, null).root].kind !== 'input';
  const suspects = scope.outputs.filter((net) => scope.resetInputs(net).some(isFromCell));
  if (suspects.length === 0) return [];
  const stages = new Set([...scope.stimulus.sources.keys()].filter((net) => isSynchroniserStage(scope, net)));
  const throughData = (inStages: boolean): ((net: number) => readonly number[]) => {
    const known = new Map<number, readonly number[]>();
    const inputsOf = (net: number): number[] => [
      ...(stages.has(net) === inStages ? scope.resetInputs(net) : []),
      ...scope.dataInputs(net),
    ];
    return (net) =>
      scope.isCellOutput(net) ? remember(known, net, () => inputsOf(net)) : scope.network.liveInputs(net);
  };
  const found = [scope.movers, throughData(false), throughData(true)].flatMap((reads) => {
    const { loopOf } = orderBy(circuit.drivers.length, reads);
    const isOnCycle = (net: number, input: number): boolean =>
      loopOf[net] >= 0 && loopOf[input] === loopOf[net] && reads(net).includes(input);
    return suspects.filter((net) => scope.resetInputs(net).some((input) => isOnCycle(net, input)));
  });
  return [...new Set(found)];
}

/** The edges that are sure to come: those of the stimulus, of the declared clocks, and of a set or reset that acts. */
class ForcedEdges {
  readonly acting: Arising[] = [];
  private readonly acted = new Set<number>();
  /** For each net, why it may fall and why it may rise. */
  private readonly why = new Map<number, (string | undefined)[]>();
  private readonly queue: { net: number; to: Bit; why: string }[] = [];

  constructor(private readonly scope: ClockedScope) {}

  force(net: number, to: Bit, why: string): void {
    const known = this.why.get(net) ?? [];
    if (known[to] !== undefined) return;
    known[to] = why;
    this.why.set(net, known);
    this.queue.push({ net, to, why });
  }

  act(output: number, reason: string, why: string): void {
    if (this.acted.has(output)) return;
    this.acted.add(output);
    this.acting.push([output, { kind: 'reset', name: this.scope.cellOf(output).instance, reason }]);
    for (const to of BITS) this.force(output, to, why);
  }

  follow(): void {
    const { scope } = this;
    for (const { net, to, why } of this.queue) {
      checkpoint();
      for (const reader of scope.readersOf(net)) {
        const driver = scope.circuit.drivers[reader];
        if (driver.kind === 'cut') {
          if (this.moves(reader, net, to))
            this.act(reader, `${why} makes the set or reset of ${scope.cellOf(reader).instance} act`, why);
          continue;
        }
        const passes = (outTo: Bit): boolean =>
          driver.kind !== 'gate' ||
          sensitivity(scope.network.logicOf(reader), driver.inputs.indexOf(net), to, outTo) !== FALSE;
        for (const outTo of BITS) if (passes(outTo)) this.force(reader, outTo, why);
      }
    }
  }

  /** A release moves no flip-flop, unless the opposite of the two is active too. It lets a latch follow its data. */
  private moves(output: number, net: number, to: Bit): boolean {
    const { scope } = this;
    const bit = scope.bitOf(output);
    if (!bit) return scope.resetInputs(output).includes(net);
    const logicOf = (part: StateFunction | null): Logic => (part ? scope.network.underHeld(part) : FALSE);
    const isStated = (part: StateFunction | null): boolean =>
      logicOf(part) === TRUE || (logicOf(part) !== FALSE && Boolean(part?.inputs.some((input) => this.why.has(input))));
    return [bit.set, bit.reset].some((part, k, both) => {
      const pin = part?.inputs.indexOf(net) ?? -1;
      const takesTo = (value: Bit): boolean => pin >= 0 && sensitivity(logicOf(part), pin, to, value) !== FALSE;
      const { latch, clock } = scope.cellOf(output);
      return takesTo(1) || (takesTo(0) && ((latch && clock !== null) || isStated(both[opposite(k as Bit)])));
    });
  }
}

export function actingResets(scope: ClockedScope): Arising[] {
  const { circuit, network, stimulus } = scope;
  if (scope.outputs.every((net) => scope.resetInputs(net).length === 0)) return [];
  const edges = new ForcedEdges(scope);
  for (const net of selfResetting(scope)) {
    const { instance } = scope.cellOf(net);
    edges.act(net, `the set or reset of ${instance} depends on its own output`, `${instance}, which resets itself,`);
  }
  for (const net of scope.nets) {
    const stated = network.statedOutputOf(net) ?? net;
    const clock = network.held(net) === undefined ? network.roots.get(net)?.[0]?.clock : undefined;
    if (!stimulus.constraints.stated.has(stated)) {
      if (clock) for (const to of BITS) edges.force(net, to, `the clock ${clock.name}`);
      continue;
    }
    for (const to of BITS) {
      if (network.givenPlans(net)?.some((plan) => hasEdgeTo(plan, to)))
        edges.force(net, to, `the stimulus of ${circuit.names[stated]}`);
    }
  }
  edges.follow();
  return edges.acting;
}
