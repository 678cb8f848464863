// The edges in a step of the machine whose origin is one of some ports. Other origins only open and shut gates for them.
import { triggersOf } from '../../../circuit/running-run.js';
import { mayRelapse, mayWaver, reachedFrom } from '../design/triggers.js';
import { type AigLiteral, HIGH, LOW } from '../induction/aig.js';
import type { CycleModel } from './model.js';
import { BOTH, isBoth, isEither, NEITHER, type Rails, rails } from './signals.js';

export interface OwnEdges {
  readonly moves: Rails;
  /** Whether there may be more than one. */
  readonly many: AigLiteral;
}

const NONE: OwnEdges = { moves: NEITHER, many: LOW };
const ANY: OwnEdges = { moves: BOTH, many: HIGH };

export function ownEdges(model: CycleModel, origins: readonly number[]): (step: number, net: number) => OwnEdges {
  const { aig, design, timing } = model;
  const reached = reachedFrom(design, origins);

  const own = model.memory.memo(ANY, (step, net): OwnEdges => {
    if (!reached.has(net)) return NONE;
    const { isTainted, isWild } = timing.of(net);
    const [driver, output] = [design.circuit.drivers[net], design.outputs.get(net)];
    const triggers = triggersOf(design, net);
    if (triggers.length === 0 || timing.cycle.base.nets.includes(net))
      return isTainted ? ANY : { moves: model.moves(step, net), many: LOW };
    if (!isTainted && !timing.activity(net, step)) return NONE;
    const bit = output && design.bits[output.bit];
    // A latch may pass in one step what an earlier one began.
    if (bit?.latch && (isTainted || isBoth(aig, model.moves(step, net)) !== LOW)) return ANY;
    const edge =
      bit?.clock &&
      !bit.latch &&
      bit.clock.to !== null &&
      !(((bit.set.support | bit.reset.support) >> bit.clock.pin) & 1)
        ? bit.clock
        : null;
    const pushes = triggers.map((trigger) => {
      const { moves } = own(step, trigger);
      return edge && trigger === bit?.inputs[edge.pin].net ? moves[edge.to ?? 1] : isEither(aig, moves);
    });
    const any = aig.or(...pushes);
    if (any === LOW) return NONE;
    const wavers = bit && (mayWaver(bit, output) || mayRelapse(design, bit, output));
    const many = aig.or(aig.twoOf(pushes), wavers ? any : LOW, ...triggers.map((trigger) => own(step, trigger).many));
    // An edge that has come through something unknown may arrive in any later step, so nothing of this step masks it.
    const isTimely = (input: number): boolean => !isWild && !timing.of(input).isTainted;
    const moves =
      driver.kind === 'gate' ? model.excited(step, net, (input) => own(step, input).moves, isTimely) : rails(() => any);
    if (isTainted) return { moves, many };
    const all = model.moves(step, net);
    return { moves: rails((to) => aig.and(moves[to], all[to])), many: aig.and(many, isBoth(aig, all)) };
  });
  return own;
}
