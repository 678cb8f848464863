// What the ports did in the runs that failed in one corner, tried first in the next. It is the dear part of a failure, and it
// depends little on delays. Corners may number their nets and ticks differently, so it is kept by names and femtoseconds.
import type { Bit } from '../../../base/expression.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { longestPeriod } from '../design/periods.js';
import { RECALL_ATTEMPTS, RECALL_WEIGHT } from '../limits.js';
import type { Obligation } from '../obligations.js';
import type { Labour, Turns } from '../turns.js';
import type { SimulatedRun } from './simulator.js';
import type { PartialRun } from './stimulus.js';
import type { Witnesses } from './witnesses.js';

export interface PortScript {
  readonly initial: ReadonlyMap<string, Bit>;
  readonly stored: ReadonlyMap<string, Bit>;
  readonly firstSteps: ReadonlyMap<number, number>;
  readonly edges: readonly { readonly port: string; readonly to: Bit; readonly timeFs: number }[];
  readonly endFs: number;
}

function portScriptOf({ circuit, ports, bits }: RunningDesign, run: SimulatedRun, end: number): PortScript {
  const { names, tickFs } = circuit;
  return {
    initial: new Map([...run.initial].flatMap(([net, value]) => (ports.has(net) ? [[names[net], value]] : []))),
    stored: new Map([...run.stored].map(([bit, value]) => [bits[bit].name, value])),
    firstSteps: run.firstSteps,
    edges: run.edges
      .filter(({ net, time }) => time <= end && ports.has(net))
      .map(({ net, to, time }) => ({ port: names[net], to, timeFs: time * tickFs })),
    endFs: end * tickFs,
  };
}

function scriptIn({ circuit, ports, bits }: RunningDesign, kept: PortScript): PartialRun {
  const nets = new Map([...ports.keys()].map((net) => [circuit.names[net], net]));
  const initial = new Map([...kept.initial].map(([name, value]) => [nets.get(name) ?? -1, value]));
  const ticks = (timeFs: number): number => Math.round(timeFs / circuit.tickFs);
  return {
    nets: new Set(initial.keys()),
    initial,
    stored: new Map(bits.map(({ name }, bit) => [bit, kept.stored.get(name) ?? 0])),
    firstSteps: kept.firstSteps,
    edges: kept.edges.map(({ port, to, timeFs }) => ({ net: nets.get(port) ?? -1, to, time: ticks(timeFs) })),
    end: ticks(kept.endFs),
  };
}

function* recall(witnesses: Witnesses, obligations: readonly Obligation[], scripts: readonly PortScript[]): Labour {
  const { design } = witnesses;
  const open = obligations.filter((one) => one.isOfInterest);
  const simulator = witnesses.simulatorFor(open);
  for (const kept of scripts) {
    const scenario = { script: scriptIn(design, kept), activity: () => 0 };
    const { failures } = witnesses;
    for (let attempt = 0; attempt < RECALL_ATTEMPTS && witnesses.failures === failures; attempt++) {
      if (!open.some((one) => one.isOfInterest)) return;
      yield* witnesses.attempt(simulator, { ...scenario, until: scenario.script.end + longestPeriod(design) });
    }
  }
}

/** Tries the scripts, and adds those of new failures to them. */
export function startRecalling(
  witnesses: Witnesses,
  obligations: readonly Obligation[],
  turns: Turns,
  scripts: PortScript[],
): void {
  const places = new WeakMap<SimulatedRun, number>();
  let isRecalling = false;
  witnesses.onFailure = (run, end) => {
    if (isRecalling) return;
    const place = places.get(run) ?? scripts.length;
    places.set(run, place);
    if (end * witnesses.design.circuit.tickFs > (scripts[place]?.endFs ?? -1))
      scripts[place] = portScriptOf(witnesses.design, run, end);
  };
  function* work(known: readonly PortScript[]): Labour {
    for (const labour = recall(witnesses, obligations, known); ; ) {
      isRecalling = true;
      const { done, value } = labour.next();
      isRecalling = false;
      if (done) return;
      yield value;
    }
  }
  if (scripts.length > 0) turns.add(work([...scripts]), RECALL_WEIGHT * Math.max(1, turns.weight));
}
