// For each obligation, a literal of the beat machine that is true where delays could make a beat break it.
import { remember } from '../../../base/maps.js';
import { triggersOf } from '../../../circuit/running-run.js';
import { automatonOf } from '../../../compile/gate-automaton.js';
import {
  blurred,
  definite,
  isBoth,
  isEither,
  NEITHER,
  type Rails,
  rails,
  valuesFor,
  valuesOfCondition,
} from '../cycles/signals.js';
import { triggerCone } from '../design/triggers.js';
import { type AigLiteral, complement, HIGH, LOW } from '../induction/aig.js';
import { netsOf, type Obligation, originsOf, type Requirement } from '../obligations.js';
import type { Labour } from '../turns.js';
import type { BeatMachine } from './machine.js';

class BeatEdges {
  /** The values that each net may have within a beat, whatever the delays. */
  readonly during = new Map<number, Rails>();
  /** By origins: whether each net may fall and rise by an edge of theirs. */
  private readonly moves = new Map<string, Map<number, Rails>>();

  constructor(private readonly machine: BeatMachine) {}

  /** @param wavers Whether a storage cell may do anything while its clock may glitch. */
  *of(
    origins: readonly number[] | undefined,
    nets: readonly number[],
    wavers: boolean,
  ): Labour<(net: number) => Rails> {
    const { machine, during } = this;
    const moves = remember(this.moves, `${origins} ${wavers}`, () => new Map());
    const cone = triggerCone(machine.design, nets);
    const order = machine.order.filter((net) => cone.has(net));
    yield* machine.sweep(order, (net) => during.set(net, this.valuesOf(net)));
    const movesOf = (net: number): Rails => moves.get(net) ?? NEITHER;
    yield* machine.sweep(order, (net) => {
      const bit = machine.design.bits[machine.design.outputs.get(net)?.bit ?? -1];
      const glitches = wavers && bit?.clock ? isBoth(machine.aig, movesOf(bit.inputs[bit.clock.pin].net)) : LOW;
      moves.set(net, blurred(machine.aig, this.edgesOf(net, origins, movesOf), glitches));
    });
    return movesOf;
  }

  private ends(net: number): Rails {
    const { aig, before, after } = this.machine;
    return rails((value) => aig.or(definite(before[net])[value], definite(after[net])[value]));
  }

  readonly mayBe = (net: number): Rails => this.during.get(net) ?? this.ends(net);

  private valuesOf(net: number): Rails {
    const { aig, design } = this.machine;
    const driver = design.circuit.drivers[net];
    return driver.kind === 'gate'
      ? valuesFor(aig, driver.logic, (pin) => this.mayBe(driver.inputs[pin]))
      : this.ends(net);
  }

  private edgesOf(net: number, origins: readonly number[] | undefined, movesOf: (net: number) => Rails): Rails {
    const { aig, design, before, after } = this.machine;
    const driver = design.circuit.drivers[net];
    if (driver.kind !== 'gate') {
      if (design.ports.has(net) && origins?.includes(net) === false) return NEITHER;
      const pushes = triggersOf(design, net).map((trigger) => isEither(aig, movesOf(trigger)));
      const isOwn = origins && pushes.length > 0 ? aig.or(...pushes) : HIGH;
      return rails((to) => aig.and(isOwn, complement(definite(before[net])[to]), definite(after[net])[to]));
    }
    const { inputs } = driver;
    return rails((to) =>
      aig.or(
        ...automatonOf(driver)
          .ways(to)
          .filter(({ pin }) => movesOf(inputs[pin]).some(Boolean))
          .map(({ pin, pinTo, side }) => {
            const sides = inputs.flatMap((other, k) =>
              (side.care >> k) & 1 ? [this.mayBe(other)[(side.values >> k) & 1]] : [],
            );
            return aig.and(aig.and(...sides), movesOf(inputs[pin])[pinTo]);
          }),
      ),
    );
  }
}

/** @param isSure Whether to leave out nets that only a glitch could move. */
function goalOf(
  { aig, before, after }: BeatMachine,
  requirement: Requirement,
  mayBe: (net: number) => Rails,
  movesOf: (net: number) => Rails,
  isSure: boolean,
): AigLiteral {
  const atRest = (net: number): Rails => definite(after[net]);
  switch (requirement.kind) {
    case 'claim':
      return valuesOfCondition(aig, requirement.condition, atRest)[0];
    case 'never':
      return valuesOfCondition(aig, requirement.condition, requirement.duration === undefined ? mayBe : atRest)[1];
    case 'no-edge':
      return isEither(aig, movesOf(requirement.net));
    case 'one-change': {
      const moves = (net: number): AigLiteral =>
        aig.and(
          isEither(aig, movesOf(net)),
          isSure ? aig.choose(before[net], complement(after[net]), after[net]) : HIGH,
        );
      return aig.twoOf(requirement.nets.map(moves));
    }
    default:
      return isBoth(aig, movesOf(requirement.net));
  }
}

/** Each has two: the likelier to show in a run, and the wider. */
export function* goalsOf(
  machine: BeatMachine,
  obligations: readonly Obligation[],
): Labour<Map<Obligation, AigLiteral[]>> {
  const edges = new BeatEdges(machine);
  const goals = new Map<Obligation, AigLiteral[]>();
  const keyOf = ({ requirement }: Obligation): string => `${originsOf(requirement)}`;
  for (const key of new Set(obligations.map(keyOf))) {
    const group = obligations.filter((one) => keyOf(one) === key);
    const nets = group.flatMap(({ requirement }) => netsOf(requirement));
    const origins = originsOf(group[0].requirement);
    const movesOf = yield* edges.of(origins, nets, false);
    // Crossings are asked about by the thousand, and all would seem in reach whenever one clock may glitch.
    const widely = origins ? movesOf : yield* edges.of(origins, nets, true);
    for (const one of group) {
      const wide = goalOf(machine, one.requirement, edges.mayBe, widely, false);
      goals.set(one, [goalOf(machine, one.requirement, edges.mayBe, movesOf, true), wide]);
    }
  }
  return goals;
}
