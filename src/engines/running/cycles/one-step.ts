// The windows of a machine cannot order every race, and the exact engine of one step knows nothing of states. Together they can:
// induction finds a cycle in which a net may glitch, the exact engine shows that those edges make no glitch at the real delays,
// and induction goes on without them.
import { Effort, unlessExhausted } from '../../../base/budget.js';
import { BITS, type Bit } from '../../../base/expression.js';
import type { Circuit, Driver } from '../../../circuit/circuit.js';
import { type Constraints, finalOf, openPlans, type Plan } from '../../../circuit/constraints.js';
import { coneOf, orderOf } from '../../../circuit/graph.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { NO_TIMING_CONSTRAINTS } from '../../../circuit/static/timing-constraints.js';
import { stimulusOf } from '../../../circuit/stimulus.js';
import { compileCone } from '../../../cones/cone.js';
import { exploreExactly } from '../../exact/exact.js';
import { mayLeak } from '../design/triggers.js';
import { type AigLiteral, complement } from '../induction/aig.js';
import type { AigTrace } from '../induction/ic3.js';
import { LARGEST_STEP_CONE, NET_WORK, ONE_STEP_WORK } from '../limits.js';
import type { Labour } from '../turns.js';
import type { CycleModel } from './model.js';
import { valuesAlong } from './scripts.js';
import { isBoth } from './signals.js';

const NO_CONSTRAINTS: Constraints = {
  plans: new Map(),
  stated: new Set(),
  windowed: new Set(),
  initial: new Map(),
  assumptions: [],
  maxChanges: Infinity,
  async: [],
  related: [],
  relatedTexts: [],
  clocks: [],
  timing: NO_TIMING_CONSTRAINTS,
};

/** Whether a gate that may pass what its automaton filters can get a pulse that narrow, if the cone's sources have one edge each. */
function mayBeTested({ circuit }: RunningDesign, nets: readonly number[]): boolean {
  const narrowest = new Map<number, number>();
  return nets.some((net) => {
    const driver = circuit.drivers[net];
    if (driver.kind !== 'gate') return false;
    const [min, max] = [Math.min(...driver.arcs.map((arc) => arc.min)), Math.max(...driver.arcs.map((arc) => arc.max))];
    const given = driver.inputs.length === 1 ? (narrowest.get(driver.inputs[0]) ?? Infinity) : 0;
    narrowest.set(net, Math.max(min, given - (max - min)));
    return mayLeak(driver) && given <= max;
  });
}

/** The gates among these nets as a circuit of their own, whose inputs are the other nets. Each net's number is its place. */
function circuitOf({ name, tickFs, names, drivers }: Circuit, nets: readonly number[]): Circuit {
  const places = new Map(nets.map((net, place) => [net, place]));
  const own = nets.map((net): Driver => {
    const driver = drivers[net];
    return driver.kind === 'gate'
      ? { ...driver, inputs: driver.inputs.map((input) => places.get(input) as number) }
      : { kind: 'input' };
  });
  const lookups = { find: () => undefined, namedNets: () => [], pins: () => [] };
  const parts = { inputs: [], outputs: [], ports: [], cutCells: [], blocks: [] };
  return { name, tickFs, names: nets.map((net) => names[net]), drivers: own, ...parts, ...lookups };
}

/** The gates in front of a net, whose sources the machine drives. */
export class OneStepCone {
  /** For each step, literals that are true where the net is known to have no more than one edge. */
  readonly calm: AigLiteral[][];
  private readonly circuit: Circuit;
  private readonly sources: readonly number[];

  private constructor(
    private readonly model: CycleModel,
    private readonly target: number,
    private readonly nets: readonly number[],
    private readonly isOver: () => boolean,
  ) {
    const { circuit } = model.design;
    this.circuit = circuitOf(circuit, nets);
    this.sources = nets.filter((net) => circuit.drivers[net].kind !== 'gate');
    this.calm = model.timing.cycle.steps.map(() => []);
  }

  /** `null` unless each step finds every gate of the cone at rest, and a proof may rest on what they filter. */
  static of(model: CycleModel, target: number, isOver: () => boolean): OneStepCone | null {
    const { design, timing } = model;
    const { rank } = orderOf(design.circuit);
    const nets = [...coneOf(design.circuit, [target])].sort((a, b) => rank[a] - rank[b]);
    const isUnfit = (net: number): boolean =>
      timing.of(net).isTainted || (timing.cycle.base.nets.includes(net) && design.circuit.drivers[net].kind === 'gate');
    if (nets.length === 1 || nets.length > LARGEST_STEP_CONE || nets.some(isUnfit) || mayBeTested(design, nets))
      return null;
    return new OneStepCone(model, target, nets, isOver);
  }

  /** Tries to show that the net does not glitch in the last cycle of a trace, nor in as many others as it can. */
  *learnFrom(trace: AigTrace): Labour<boolean> {
    const { model, sources } = this;
    const { aig } = model;
    const steps = this.calm.map((known, step) => ({
      glitches: aig.and(model.inputs.isOn[step], isBoth(aig, model.moves(step, this.target)), ...known.map(complement)),
      isUnruly: aig.or(...sources.map((net) => isBoth(aig, model.moves(step, net)))),
      values: sources.map((net) => [step, step + 1].map((at) => model.value(at, net)[1])),
    }));
    const literals = steps.flatMap(({ glitches, isUnruly, values }) => [glitches, isUnruly, ...values.flat()]);
    let found: { step: number; ends: Bit[][] }[] = [];
    for (const read of valuesAlong(aig, trace, literals)) {
      found = steps.flatMap(({ glitches, isUnruly, values }, step) =>
        read(glitches) && !read(isUnruly) ? [{ step, ends: values.map((pair) => pair.map(read)) }] : [],
      );
    }
    for (const { step, ends } of found) if (!(yield* this.learn(step, ends))) return false;
    return found.length > 0;
  }

  /** @param ends Each source's value before and after the step. */
  private *learn(step: number, ends: readonly (readonly Bit[])[]): Labour<boolean> {
    const { model, sources } = this;
    const { aig, timing } = model;
    const all = sources.map((net) => openPlans((to) => timing.window(net, step, to)));
    let plans = all.map((own, k) => own.filter((plan) => plan.initial === ends[k][0] && finalOf(plan) === ends[k][1]));
    if (plans.some(({ length }) => length === 0) || !(yield* this.isCalm(plans))) return false;
    for (const k of sources.keys()) {
      const wider = plans.with(k, all[k]);
      if (yield* this.isCalm(wider)) plans = wider;
    }
    // A source whose value the machine does not know may do what none of its plans does.
    const keeps = sources.map((net, k) => {
      const [before, after] = [model.value(step, net), model.value(step + 1, net)];
      const others = BITS.flatMap((from) =>
        BITS.filter((to) => !plans[k].some((plan) => plan.initial === from && finalOf(plan) === to)).map((to) =>
          aig.and(before[from], after[to]),
        ),
      );
      return complement(aig.or(isBoth(aig, model.moves(step, net)), ...others));
    });
    this.calm[step].push(aig.and(...keeps));
    return true;
  }

  private *isCalm(plans: readonly (readonly Plan[])[]): Labour<boolean> {
    const { circuit, nets, sources } = this;
    const constraints: Constraints = {
      ...NO_CONSTRAINTS,
      plans: new Map(sources.map((net, k) => [nets.indexOf(net), plans[k]])),
    };
    const target = nets.indexOf(this.target);
    const cone = compileCone(circuit, stimulusOf(circuit, constraints), [target]);
    const effort = new Effort(ONE_STEP_WORK, this.isOver);
    const answer = unlessExhausted(() =>
      exploreExactly(cone, cone.nodeOf(target), { skewed: false, detail: 'times' }, effort),
    );
    yield effort.spent + nets.length * 10 * NET_WORK;
    return (answer?.bounds.glitch ?? 1) < 1;
  }
}
