// A requirement as a literal of the machine, which is true in every cycle in which it may be broken.
import { variablesOf } from '../../../base/expression.js';
import { remember } from '../../../base/maps.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { pushersOf, triggerCone } from '../design/triggers.js';
import { type AigLiteral, complement, HIGH, LOW } from '../induction/aig.js';
import { netsOf, type Obligation, originsOf, type Requirement } from '../obligations.js';
import type { CycleModel } from './model.js';
import { type OwnEdges, ownEdges } from './origins.js';
import { isBoth, isEither, type Rails, valuesOfCondition } from './signals.js';
import { hullOf } from './timing.js';
import { endsRunt } from './widths.js';

export class CycleFaults {
  private readonly byOrigins = new Map<string, (step: number, net: number) => OwnEdges>();
  private readonly kept = new Map<boolean, readonly AigLiteral[]>();

  /** @param whole The design before it was reduced, which says when nets are at rest. */
  constructor(
    readonly model: CycleModel,
    private readonly whole: RunningDesign,
  ) {}

  /** @param calm For each step, literals that are true where the requirement's net has no more than one edge. */
  of({ requirement, lead }: Obligation, calm: readonly (readonly AigLiteral[])[] = []): AigLiteral {
    const { aig, inputs, timing } = this.model;
    const nets = netsOf(requirement);
    const isLoose = originsOf(requirement) !== undefined && nets.some((net) => timing.of(net).isTainted);
    const counts = (step: number): AigLiteral =>
      aig.and(inputs.isOn[step], isLoose ? HIGH : this.counts(step, nets, lead ?? 0));
    const steps = inputs.isOn.map((_, step) => {
      const offence = aig.and(this.offence(requirement, step), complement(aig.or(...(calm[step] ?? []))));
      const runt =
        requirement.kind === 'width' && requirement.limit < Infinity
          ? endsRunt(this.model, step, requirement, counts)
          : LOW;
      return offence === LOW && runt === LOW
        ? LOW
        : aig.and(aig.or(aig.and(offence, counts(step)), runt), this.isAllowed(step, requirement.kind !== 'claim'));
    });
    return aig.or(...steps);
  }

  private latest(step: number, nets: Iterable<number>): number {
    return [...nets].reduce((most, net) => Math.max(most, this.model.timing.window(net, step)?.max ?? 0), 0);
  }

  /** Whether what a step does to these nets may come after the release. */
  private counts(step: number, nets: readonly number[], lead: number): AigLiteral {
    const { aig, design, timing, inputs } = this.model;
    const resets = design.resets.filter((reset) => this.latest(step, nets) + lead < timing.room(step, [reset]));
    return aig.and(...resets.map((reset) => inputs.isReleased(reset, step)));
  }

  /** Whether all that a step does to these nets is over before the next. */
  private comesToRest(nets: Iterable<number>): boolean {
    const { cycle } = this.model.timing;
    return cycle.steps.every((_, step) => this.latest(step, nets) < cycle.gap(step, step + 1));
  }

  /** Whether the assumptions on ports are met before a step. */
  private meetsAssumptions(step: number): AigLiteral {
    const { aig, design } = this.model;
    const usable = design.assumptions.filter(({ condition }) => this.comesToRest(variablesOf(condition)));
    return aig.and(
      ...usable.map(({ condition }) => valuesOfCondition(aig, condition, (net) => this.model.value(step, net))[1]),
    );
  }

  /** Whether the claims on state are met before a step, as far as their nets are sure to be at rest and released there. */
  private meetsClaims(step: number): AigLiteral {
    const { model } = this;
    const { aig, design } = model;
    const met = design.claims.map(({ condition }) => {
      const cone = [...triggerCone(this.whole, variablesOf(condition)), ...design.resets];
      const isRestless = (net: number): AigLiteral => {
        const port = design.ports.get(net);
        return port?.kind === 'reset'
          ? model.value(step, net)[port.active]
          : model.timing.of(net).isTainted
            ? isBoth(aig, model.value(step, net))
            : LOW;
      };
      // A net that a constant masks is missing from the reduced cone, and nothing is known of it here.
      if (
        triggerCone(design, cone).size !== triggerCone(design, [...variablesOf(condition), ...design.resets]).size ||
        !this.comesToRest(cone)
      )
        return HIGH;
      return aig.or(valuesOfCondition(aig, condition, (net) => model.value(step, net))[1], ...cone.map(isRestless));
    });
    return aig.and(...met);
  }

  /** Whether what the user assumes has been so up to the end of a step. A claim is no help in proving claims. */
  private isAllowed(step: number, usesClaims: boolean): AigLiteral {
    const { aig, inputs } = this.model;
    return remember(this.kept, usesClaims, () => {
      const holds = [...inputs.isOn, HIGH].map((_, at) =>
        aig.and(this.meetsAssumptions(at), usesClaims ? this.meetsClaims(at) : HIGH),
      );
      const kept: AigLiteral[] = [
        holds.every((one) => one === HIGH) ? HIGH : aig.register(1, () => kept[inputs.isOn.length], true),
      ];
      for (const [at, isOn] of inputs.isOn.entries())
        kept.push(aig.and(kept[at], aig.or(complement(isOn), aig.and(holds[at], holds[at + 1]))));
      return kept;
    })[step + 1];
  }

  private edges(step: number, net: number, origins: readonly number[] | undefined): OwnEdges {
    const { model } = this;
    if (origins) return remember(this.byOrigins, `${origins}`, () => ownEdges(model, origins))(step, net);
    return { moves: model.moves(step, net), many: isBoth(model.aig, model.moves(step, net)) };
  }

  private offence(requirement: Requirement, step: number): AigLiteral {
    const { model } = this;
    const { aig } = model;
    if (requirement.kind === 'never' || requirement.kind === 'claim') {
      const value = requirement.kind === 'never' ? 1 : 0;
      const span = this.span(requirement, step);
      const may = (read: (net: number) => Rails): AigLiteral =>
        valuesOfCondition(aig, requirement.condition, read)[value];
      if (span === 'blurred') return HIGH;
      if (span === 'whole') return may((net) => model.during(step, net));
      return aig.or(
        may((net) => model.value(step, net)),
        may((net) => model.value(step + 1, net)),
      );
    }
    const edges = netsOf(requirement).map((net) => this.edges(step, net, originsOf(requirement)));
    const moves = edges.map((one) => isEither(aig, one.moves));
    if (requirement.kind === 'no-edge') return moves[0];
    // Nets with several edges are those that could pass on an origin of an earlier step.
    if (requirement.kind === 'one-change')
      return aig.or(aig.twoOf(moves), ...edges.map(({ many }, k) => aig.and(many, moves[k])));
    return aig.and(edges[0].many, isBoth(aig, edges[0].moves));
  }

  /** Which part of a step bears on a condition: its two ends, the whole of it, or more since its nets are not in step. */
  private span(requirement: Requirement & { kind: 'never' | 'claim' }, step: number): 'ends' | 'whole' | 'blurred' {
    const { design, timing } = this.model;
    const nets = netsOf(requirement);
    const window = nets.map((net) => timing.window(net, step)).reduce(hullOf, null);
    if (window && window.max >= timing.room(step, nets)) return 'blurred';
    if (requirement.kind === 'never')
      return window && window.max - window.min > (requirement.duration ?? -1) ? 'whole' : 'ends';
    // Nets that one edge moves are at rest only before it and when all that it began is over.
    const cone = new Set(nets);
    for (const net of cone)
      for (const pusher of timing.cycle.base.nets.includes(net) ? [] : pushersOf(design, net)) cone.add(pusher);
    const sources = [...cone].filter((net) => timing.activity(net, step)?.causes.size === 0);
    return sources.length > 1 || [...cone].some((net) => timing.of(net).isTainted) ? 'whole' : 'ends';
  }
}
