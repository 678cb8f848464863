// A trace of the machine as a script for the ports, with each cycle as long as it can be.
import type { Bit } from '../../../base/expression.js';
import type { SignalEdge } from '../../../circuit/run.js';
import type { Aig, AigLiteral } from '../induction/aig.js';
import type { AigTrace } from '../induction/ic3.js';
import type { Suspect } from '../questions.js';
import type { PartialRun } from '../runs/stimulus.js';
import { sourcesBehind } from '../runs/suspects.js';
import type { CycleModel } from './model.js';
import { isBoth, isEither } from './signals.js';

/** The values of the literals in each step of a trace. */
export function* valuesAlong(
  aig: Aig,
  trace: AigTrace,
  literals: readonly AigLiteral[],
): Generator<(literal: AigLiteral) => Bit> {
  const seen = new Set<number>();
  const registers = [];
  for (let next = [...literals]; next.length > 0; ) {
    const found = aig.coneOf(next, seen).flatMap((node) => aig.registers.get(node) ?? []);
    registers.push(...found);
    next = found.map((register) => register.next());
  }
  const nodes = [...seen].sort((a, b) => a - b);
  const values = new Uint8Array(aig.left.length);
  const read = (literal: AigLiteral): Bit => (values[literal >> 1] ^ (literal & 1)) as Bit;
  for (const { literal, initial } of registers) values[literal >> 1] = initial ?? Number(trace[0].has(literal >> 1));
  for (const inputs of trace) {
    for (const node of nodes) {
      if (aig.left[node] >= 0) values[node] = read(aig.left[node]) & read(aig.right[node]);
      else if (!aig.registers.has(node)) values[node] = Number(inputs.has(node));
    }
    yield read;
    const after = registers.map((register) => read(register.next()));
    for (const [k, { literal }] of registers.entries()) values[literal >> 1] = after[k];
  }
}

/** @param ports Those that the script is to have, as far as the machine knows them. */
export function scriptOf(
  { aig, inputs, storage, timing }: CycleModel,
  trace: AigTrace,
  ports: readonly number[],
): PartialRun {
  const { cycle } = timing;
  const known = ports.filter((net) => inputs.ports.has(net) && !timing.of(net).isWild);
  const literals = [
    ...known.flatMap((net) => inputs.valuesOf(net).map(([, one]) => one)),
    ...storage.registers.values(),
  ];
  const [initial, stored] = [new Map<number, Bit>(), new Map<number, Bit>()];
  const edges: SignalEdge[] = [];
  let now = 0;
  for (const read of valuesAlong(aig, trace, literals)) {
    const portAt = (net: number, step: number): Bit => read(inputs.valuesOf(net)[step][1]);
    if (now === 0) {
      for (const net of known) initial.set(net, portAt(net, 0));
      for (const [bit, literal] of storage.registers) if (literals.includes(literal)) stored.set(bit, read(literal));
    }
    for (const [step, { after, edges: ticks }] of cycle.steps.entries()) {
      now += cycle.base.nets.length > 1 ? Math.round((after.min + after.max) / 2) : after.max;
      edges.push(...ticks.map((edge) => ({ ...edge, time: now })));
      for (const net of known) {
        const to = portAt(net, step + 1);
        if (to !== portAt(net, step)) edges.push({ net, to, time: now + (timing.window(net, step, to)?.min ?? 0) });
      }
    }
  }
  return {
    nets: new Set([...known, ...cycle.base.nets]),
    firstSteps: new Map([[cycle.index ?? -1, cycle.first]]),
    initial,
    stored,
    edges: edges.sort((a, b) => a.time - b.time),
    end: now,
  };
}

/** The state from which the last cycle of a trace makes the net move twice, and the sources that move with it. */
export function suspectAlong(model: CycleModel, trace: AigTrace, net: number): Suspect | undefined {
  const { aig, design, inputs } = model;
  const sources = sourcesBehind(design, net);
  const steps = inputs.isOn.map((_, step) => ({
    twice: isBoth(aig, model.moves(step, net)),
    values: sources.map((source) => model.value(step, source)[1]),
    moves: sources.map((source) => isEither(aig, model.moves(step, source))),
  }));
  let suspect: Suspect | undefined;
  for (const read of valuesAlong(
    aig,
    trace,
    steps.flatMap(({ twice, values, moves }) => [twice, ...values, ...moves]),
  )) {
    const step = steps.find(({ twice }) => read(twice));
    const racers = sources.filter(
      (source, k) => step && read(step.moves[k]) && design.ports.get(source)?.kind !== 'clock',
    );
    suspect = step && { net, racers, state: new Map(sources.map((source, k) => [source, read(step.values[k])])) };
  }
  return suspect;
}
