// The discrete steps of a cluster: which gates, storage cells and ports can move in a state.
import { type Bit, evaluate, variablesOf } from '../../../base/expression.js';
import type { NetCondition } from '../../../circuit/running.js';
import type { FactMonitor } from './facts.js';
import {
  type ClusterBase,
  type ClusterBit,
  type ClusterGate,
  type ClusterNet,
  type ClusterNetwork,
  type ClusterPort,
  type ClusterSwitch,
  type ClusterTimer,
  STEP_MODES,
} from './network.js';
import { react, store } from './reactions.js';
import { type ClusterState, ClusterStep, ORIGIN, pinsAt } from './step.js';
import type { ClusterWatch } from './watch.js';

const stepFrom = (state: ClusterState): ClusterStep => new ClusterStep(state.slice());

export class ClusterSteps {
  private readonly assumptions: readonly NetCondition[];

  constructor(
    readonly network: ClusterNetwork,
    readonly watch: ClusterWatch,
    private readonly facts: FactMonitor,
  ) {
    this.assumptions = network.design.assumptions.filter(({ condition }) =>
      variablesOf(condition).every((net) => network.nets.has(net)),
    );
  }

  /** Whether the assumptions on ports hold, as they must for time to pass. */
  isAllowed(state: ClusterState): boolean {
    return this.assumptions.every(({ condition }) =>
      evaluate(condition, (net) => state[this.network.net(net).at] as Bit),
    );
  }

  from(state: ClusterState): ClusterStep[] {
    const { network, watch } = this;
    const steps: ClusterStep[] = [];
    for (const gate of network.gates) {
      if (state[gate.timer.at] === 0) continue;
      steps.push(...(state[gate.timer.at] === gate.leaking ? this.leak(state, gate) : this.finish(state, gate)));
    }
    for (const bit of network.bits.values()) {
      for (const output of bit.outputs) if (state[output.timer.at]) steps.push(...this.finish(state, output));
      if (bit.rules.free) steps.push(...this.waver(state, bit));
    }
    for (const base of network.bases) steps.push(...this.tick(state, base));
    for (const port of network.ports) steps.push(...this.movePort(state, port));
    if (!state[watch.counting] && watch.lead > 0) {
      const step = stepFrom(state).guard(network.life, network.design.resetTime - watch.lead);
      step.state[watch.counting] = 1;
      steps.push(step);
    }
    for (const step of steps) watch.onState(step);
    if (watch.lasting !== null && state[watch.age.at]) {
      steps.push(Object.assign(stepFrom(state).guard(watch.age, watch.lasting), { offends: true }));
    }
    return steps;
  }

  /** The step that only stops a timer. */
  without(state: ClusterState, timer: ClusterTimer): ClusterStep {
    const step = stepFrom(state);
    step.stop(timer);
    this.watch.renumber(step.state);
    return step;
  }

  /** What follows from the last reset's release, or from power-on where there is none. */
  release(step: ClusterStep): void {
    step.stop(this.network.life);
    step.state[this.watch.counting] = 1;
    for (const { held, motion } of this.network.ports) if (held && motion.waits) step.start(held, 1);
  }

  /** The switch of an excited gate or output. */
  private finish(state: ClusterState, { output, timer }: ClusterSwitch): ClusterStep[] {
    const step = stepFrom(state).guard(timer, timer.modes[state[timer.at] - 1].min);
    [step.origin, step.mark] = [state[timer.at + 1], state[timer.at + 2]];
    step.stop(timer);
    return this.move(step, output);
  }

  /** A gate that passes on a pulse which it ought to filter may do anything until its delay is over. */
  private leak(state: ClusterState, { rules, reads, output, timer }: ClusterGate): ClusterStep[] {
    const steps = this.move(Object.assign(stepFrom(state), { origin: ORIGIN.unknown }), output);
    return rules.value(pinsAt(state, reads)) === state[output.at] ? [...steps, this.without(state, timer)] : steps;
  }

  /** The data of a free bit may move within its hold time. */
  private waver(state: ClusterState, bit: ClusterBit): ClusterStep[] {
    const { rules, sampled, reads, at } = bit;
    if (!sampled || !state[sampled.at] || rules.dataHold === 0 || rules.forced(pinsAt(state, reads)) !== 0) return [];
    const step = stepFrom(state).guard(sampled, 0, rules.dataHold);
    store(step, bit, state[at] ^ 1, pinsAt(state, reads), null);
    return [step];
  }

  private tick(state: ClusterState, { base, timer }: ClusterBase): ClusterStep[] {
    const mode = state[timer.at];
    const index = Math.floor((mode - 1) / STEP_MODES.count);
    const left = base.steps[index].edges.filter(({ net, to }) => state[this.network.net(net).at] !== to);
    return left.flatMap(({ net, to }) => {
      const clock = this.network.net(net);
      const step = stepFrom(state).guard(timer, timer.modes[mode - 1].min);
      const next = left.length > 1 ? index : (index + 1) % base.steps.length;
      step.start(timer, next * STEP_MODES.count + (left.length > 1 ? STEP_MODES.begun : STEP_MODES.later));
      if (clock.phase) {
        if (state[clock.phase.at]) step.guard(clock.phase, clock.phase.modes[to ^ 1].min);
        step.start(clock.phase, to + 1);
      }
      step.origin = this.watch.originAt(clock);
      return this.move(step, clock);
    });
  }

  private movePort(state: ClusterState, port: ClusterPort): ClusterStep[] {
    const { life, design, ports } = this.network;
    const { output, behaviour, motion, held, windows, released } = port;
    const isRelease = released >= 0 && !state[released];
    const isEarly = state[life.at] !== 0;
    if (!isRelease && ((behaviour.kind === 'reset' && !behaviour.warm) || (motion.waits && isEarly))) return [];
    const ways = motion.kind === 'free' ? [stepFrom(state)] : [];
    for (const [{ delay }, timer] of windows) {
      const { min, max } = delay[state[output.at] ^ 1];
      if (state[timer.at]) ways.push(this.without(state, timer).guard(timer, min, max));
    }
    return ways.flatMap((step) => {
      if (held && state[held.at]) step.guard(held, motion.hold);
      if (held) step.start(held, 1);
      if (isRelease) step.guard(life, design.resetTime).state[released] = 1;
      step.origin = this.watch.originAt(output);
      const steps = this.move(step, output);
      const isLast = isRelease && ports.every((other) => other.released < 0 || step.state[other.released]);
      if (isLast) for (const one of steps) this.release(one);
      return steps;
    });
  }

  private move(step: ClusterStep, net: ClusterNet): ClusterStep[] {
    step.state[net.at] ^= 1;
    if (!this.facts.allows(step.state, net.net)) return [];
    step.moved = net;
    this.watch.onEdge(step, net);
    return react(step, net);
  }
}
