// All that may be behind a property that does not hold, so that a baseline can tell a new cause from an old one.
//
// The witness cannot tell: a search stops at the first run that it finds, and a second cause hides behind that one. So
// the suspects are every race that may make a pulse on the net, or every source with a path that may break its limit.
import { type Bit, opposite } from '../../base/expression.js';
import { Heap } from '../../base/heap.js';
import { checkpoint } from '../../base/interrupt.js';
import { FALSE, sensitivity } from '../../base/logic.js';
import { remember } from '../../base/maps.js';
import { hullOfAll } from '../../base/spans.js';
import type { Circuit, Gate, Interval, StateFunction } from '../../circuit/circuit.js';
import { type Figure, NONE } from '../../circuit/figures.js';
import { closureOf, faninOf, orderOf, sortBy } from '../../circuit/graph.js';
import { canMove, type Stimulus } from '../../circuit/stimulus.js';
import { behindOverFilters } from '../../circuit/transport/split.js';
import type { Entry } from '../../squeeze/ledger.js';
import { Assertions } from './assertions.js';
import { functionKey, keyOf, LogicKeys } from './logic-keys.js';
import type { SideQuestions } from './side-questions.js';

/** With more suspects, or more gates that may glitch, a cone is excused only while nothing in it changes. */
const MAX_SUSPECTS = 64;
const MAX_GLITCHING = 200;

interface NetFacts {
  /** Of its logic, delays and sources. */
  readonly digest: string;
  /** The one domain that can move it; `null` for several. */
  readonly domain: string | null | undefined;
  readonly mayGlitch: boolean;
}

export class Suspects {
  private readonly circuit: Circuit;
  private readonly logic: LogicKeys;
  private readonly facts = new Map<number, NetFacts>();
  private readonly races = new Map<number, readonly string[]>();
  /** The gates that the engines have proven free of glitches. */
  private readonly safe = new Set<number>();

  private constructor(
    private readonly stimulus: Stimulus,
    nets: readonly number[],
  ) {
    const { network, sources } = stimulus;
    const { circuit } = network;
    const assertions = new Assertions(stimulus);
    this.circuit = circuit;
    this.logic = new LogicKeys(
      circuit,
      (net) => network.logicOf(net),
      (net) => {
        const source = sources.get(net);
        const { domain, trigger, plans = [] } = source ?? {};
        const shapes = plans.map(({ initial, edges }) => [initial, edges.length]);
        return [
          circuit.names[net],
          domain,
          trigger && [circuit.names[trigger.root], trigger.to],
          shapes,
          source && assertions.on(source),
        ];
      },
    );
    for (const net of sortBy(orderOf(circuit), [...closureOf(nets, (one) => network.liveInputs(one))]))
      this.facts.set(net, this.factsOf(net));
  }

  /**
   * @param pulsing Those of the nets whose pulses are at fault. The engines are asked which gates before them are safe.
   * @param known What the check itself has found, which is not asked again.
   */
  static async find(
    stimulus: Stimulus,
    nets: readonly number[],
    pulsing: readonly number[],
    known: ReadonlyMap<number, Entry>,
    side: SideQuestions,
  ): Promise<Suspects> {
    const suspects = new Suspects(stimulus, nets);
    const gates = new Set(pulsing.flatMap((net) => suspects.glitchingBefore(net)?.slice(1) ?? []));
    // Behind an over-filter a proof depends on what was asked, and the suspects must not depend on a job's share.
    const doubtful = behindOverFilters(suspects.circuit);
    const isDecided = (net: number): boolean => known.get(net)?.isOpen('glitch') === false && !doubtful.has(net);
    const asked = [...gates].filter((net) => !isDecided(net));
    const answers = await side.ask(suspects.circuit, stimulus, asked, 'glitch');
    for (const net of gates) if ((answers.get(net) ?? known.get(net))?.proven.glitch === NONE) suspects.safe.add(net);
    return suspects;
  }

  private factsOf(net: number): NetFacts {
    checkpoint();
    const { circuit, stimulus } = this;
    const [driver, source] = [circuit.drivers[net], stimulus.sources.get(net)];
    const inputs = stimulus.network.liveInputs(net).flatMap((input) => this.facts.get(input) ?? []);
    let domain: NetFacts['domain'] = source && canMove(source) ? source.domain : undefined;
    for (const input of inputs)
      if (input.domain !== undefined) domain = domain === undefined || domain === input.domain ? input.domain : null;
    const times = driver.kind === 'gate' ? driver.arcs : (source?.plans.flatMap(({ edges }) => edges) ?? []);
    const { key } = this.logic.of(net);
    const digest = keyOf(
      key,
      times.map(({ min, max }) => [min * circuit.tickFs, max * circuit.tickFs]),
      inputs.map((input) => input.digest),
    );
    const mayGlitch = inputs.some((input) => input.mayGlitch) || !this.racesAt(net, domain === null).next().done;
    return { digest, domain, mayGlitch };
  }

  /** What may make a pulse at a net: a pair of edges on its gate's pins that static timing allows, or the net itself. */
  private *racesAt(net: number, isSkewed: boolean): Generator<unknown> {
    const { network, arrivals, sources } = this.stimulus;
    const gate = this.circuit.drivers[net];
    if (gate.kind !== 'gate' || orderOf(this.circuit).loopOf[net] >= 0) {
      if (sources.get(net)?.plans.some(({ edges }) => edges.length > 1) ?? true) yield this.logic.of(net).key;
      return;
    }
    const { inputs, arcs } = gate;
    const logic = network.logicOf(net);
    const usable = (inputs.length > 1 ? arcs : []).filter(
      ({ pin, pinTo, outTo }) => sensitivity(logic, pin, pinTo, outTo) !== FALSE && arrivals.of(inputs[pin], pinTo),
    );
    const edgeOn = (one: number, to: Bit): [string, Bit] => {
      const { key, inverted } = this.logic.of(one);
      return [key, inverted ? opposite(to) : to];
    };
    for (const first of usable) {
      for (const second of usable.filter(({ pin, outTo }) => pin !== first.pin && outTo !== first.outTo)) {
        const [from, until] = [first, second].map(({ pin, pinTo }) => arrivals.of(inputs[pin], pinTo) as Interval);
        if (isSkewed || from.min + first.min <= until.max)
          yield [
            edgeOn(net, first.outTo),
            edgeOn(inputs[first.pin], first.pinTo),
            edgeOn(inputs[second.pin], second.pinTo),
          ];
      }
    }
  }

  /** `null` if they are too many. */
  private racesBefore(net: number): string[] | null {
    const nets = this.glitchingBefore(net);
    const races = new Set<string>();
    for (const one of nets ?? []) {
      const keysOf = (): string[] =>
        [...this.racesAt(one, this.facts.get(one)?.domain === null)].map((race) => `race ${keyOf(race)}`);
      for (const key of remember(this.races, one, keysOf)) races.add(key);
      if (races.size > MAX_SUSPECTS) return null;
    }
    return nets && [...races];
  }

  /** The net, and those whose pulses may reach it; `null` if they are too many. */
  private glitchingBefore(net: number): number[] | null {
    const nets = new Set([net]);
    for (const member of nets) {
      for (const input of this.stimulus.network.liveInputs(member))
        if (this.facts.get(input)?.mayGlitch && !this.safe.has(input)) nets.add(input);
      if (nets.size > MAX_GLITCHING) return null;
      checkpoint();
    }
    return [...nets];
  }

  /** The sources with a path to the net that scores above the limit; `null` if they are too many. */
  private startsOf(net: number, figure: 'first' | 'last', limit: number): string[] | null {
    const { circuit, stimulus } = this;
    const { rank } = orderOf(circuit);
    const scoreOf = (span: Interval | null): number => (!span ? NONE : figure === 'last' ? span.max : 0 - span.min);
    const onward = new Map([[net, 0]]);
    const queue = new Heap<number>();
    const starts: string[] = [];
    for (let at: number | undefined = net; at !== undefined && starts.length <= MAX_SUSPECTS; at = queue.pop()) {
      checkpoint();
      const driver = circuit.drivers[at];
      if (driver.kind !== 'gate' || orderOf(circuit).loopOf[at] >= 0) starts.push(`from ${circuit.names[at]}`);
      else {
        for (const input of stimulus.network.liveInputs(at)) {
          const score =
            (onward.get(at) as number) +
            scoreOf(hullOfAll(driver.arcs.filter(({ pin }) => driver.inputs[pin] === input)));
          if (!(scoreOf(stimulus.arrivals.of(input)) + score > limit)) continue;
          if (!onward.has(input)) queue.push(0 - rank[input], input);
          onward.set(input, Math.max(score, onward.get(input) ?? score));
        }
      }
    }
    return starts.length > MAX_SUSPECTS ? null : starts;
  }

  digestOf(net: number): string {
    return (this.facts.get(net) as NetFacts).digest;
  }

  /** What may make the net score above the limit on this figure. */
  of(net: number, figure: Figure, limit: number): string[] {
    const found = figure === 'first' || figure === 'last' ? this.startsOf(net, figure, limit) : this.racesBefore(net);
    if (!found) return [`cone ${this.digestOf(net)}`];
    // With no limit, any change of the logic may be a new way to move the net.
    return figure === 'first' && limit === NONE ? [...found, `logic ${this.logic.of(net).key}`] : found;
  }
}

const lifeKeys = new WeakMap<Circuit, LogicKeys>();

/** The suspect of a property of a running design: all the logic behind the nets, through every flip-flop and latch. */
export function lifeSuspects(circuit: Circuit, nets: readonly number[]): string[] {
  const { drivers, names, cutCells } = circuit;
  const keys = remember(
    lifeKeys,
    circuit,
    () =>
      new LogicKeys(
        circuit,
        (net) => (drivers[net] as Gate).logic,
        (net) => names[net],
      ),
  );
  const stateKey = (part: StateFunction | null): unknown =>
    part && [functionKey(part.logic), part.bits, part.inputs.map((net) => keys.of(net))];
  const cells: string[] = [];
  closureOf(nets, (net) => {
    const driver = drivers[net];
    if (driver.kind !== 'cut') return faninOf(circuit, net);
    const { latch, clock, pins, bits = [] } = cutCells[driver.cell];
    const functions = bits.flatMap(({ next, set, reset }) => [next, set, reset]);
    cells.push(
      keyOf(names[net], driver.inverted, latch, clock && [keys.of(clock.net), clock.to], functions.map(stateKey)),
    );
    return [...pins.map((pin) => pin.net), ...functions.flatMap((part) => part?.inputs ?? [])];
  });
  return [
    `logic ${keyOf(
      nets.map((net) => keys.of(net)),
      cells.sort(),
    )}`,
  ];
}
