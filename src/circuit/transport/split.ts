// A wire filters no pulse, and a cell with a pulse limit none that is wider than it. Every engine knows only gates that
// filter, so such a delay is split wherever a pulse that is narrower than it can arrive.
import { BITS } from '../../base/expression.js';
import { pinLogic, TRUE } from '../../base/logic.js';
import { remember } from '../../base/maps.js';
import { reachedFrom, reversed } from '../adjacency.js';
import type { Arc, Circuit, Driver, Gate } from '../circuit.js';
import { coneOf, orderOf } from '../graph.js';
import { MAX_DESIGN_PARTS, MAX_PARTS, PARTS_FOR_SEARCH } from './limits.js';
import { delaysOf, type EdgeDelays, sharedTime, shorten, slices } from './parts.js';
import { ANY_WIDTH, afterGate, afterTransport, functionWidths, ONE_EDGE, type PulseWidths } from './pulses.js';

const BUFFER = pinLogic(0);
const originals = new WeakMap<Circuit, Circuit>();

export const isWire = (driver: Driver): boolean => driver.kind === 'gate' && driver.role === 'wire';
const passesPulses = (driver: Driver): boolean =>
  driver.kind === 'gate' && (driver.role === 'wire' || driver.pulseLimitFs !== undefined);

/** The longest delay that cannot filter a pulse this wide. One of a single tick may pass or be filtered. */
const below = (width: number): number => (width > 1 ? width - 1 : width);

/** A gate as a first gate with its function, and the buffers behind it. */
interface Chain {
  readonly arcs: readonly Arc[];
  readonly buffers: readonly EdgeDelays[];
  readonly widths: PulseWidths;
}

class DelaySplitter {
  readonly names: string[];
  readonly drivers: Driver[];
  isChanged = false;
  /** How many more buffers there is room for. */
  room = MAX_DESIGN_PARTS;
  private readonly isBehindMark: Uint8Array;
  private readonly widths: PulseWidths[];
  private readonly bufferArcs = new Map<string, readonly Arc[]>();
  private taken: Set<string> | undefined;
  private fastestCell: number | undefined;

  /** @param isSparing Whether to split only what a proof can use, and only while there is room. */
  constructor(
    private readonly circuit: Circuit,
    private readonly isSparing: boolean,
  ) {
    this.isBehindMark = new Uint8Array(circuit.drivers.length);
    this.names = [...circuit.names];
    this.drivers = [...circuit.drivers];
    // On a loop, a net is read before it has been worked out.
    this.widths = circuit.drivers.map(() => ANY_WIDTH);
  }

  visit(net: number, widthsOf: (net: number) => PulseWidths): void {
    const gate = this.circuit.drivers[net];
    if (gate.kind !== 'gate') {
      this.widths[net] = widthsOf(net);
      return;
    }
    const before = functionWidths(gate, this.widths);
    this.widths[net] = afterGate(before, gate.arcs);
    if (this.isSparing && gate.inputs.some((input) => this.isBehindMark[input])) this.isBehindMark[net] = 1;
    if (!before || !passesPulses(gate)) return;
    const limit = Math.floor((gate.pulseLimitFs ?? 0) / this.circuit.tickFs);
    const delays = delaysOf(gate.arcs);
    if (sharedTime(delays) === 0 || BITS.every((to) => delays[to].max <= Math.max(limit, below(before[to])))) return;
    const exact = this.isBehindMark[net] ? null : exactChain(gate, before, limit);
    if (exact && (!this.isSparing || exact.buffers.length <= this.room)) {
      this.widths[net] = exact.widths;
      this.replace(net, gate, exact, false);
    } else {
      this.isBehindMark[net] = Number(this.isSparing);
      this.replace(net, gate, this.isSparing ? { arcs: gate.arcs, buffers: [] } : this.partialChain(gate, limit), true);
    }
  }

  /** A wire is not worth buffers that are shorter than any pulse that a cell of the design can make. */
  private partialChain(gate: Gate, limit: number): Pick<Chain, 'arcs' | 'buffers'> {
    this.fastestCell ??= this.circuit.drivers.reduce(
      (least, driver) =>
        driver.kind === 'gate' && driver.role === 'cell'
          ? driver.arcs.reduce((time, { min }) => (min > 0 ? Math.min(time, min) : time), least)
          : least,
      Infinity,
    );
    const worthwhile = gate.role === 'wire' && this.fastestCell < Infinity ? this.fastestCell : 0;
    const width = Math.max(limit, worthwhile, Math.ceil(sharedTime(delaysOf(gate.arcs)) / PARTS_FOR_SEARCH));
    const first = shorten(gate.arcs, width);
    return first ? { arcs: first.arcs, buffers: slices(first.rest, width) } : { arcs: gate.arcs, buffers: [] };
  }

  private replace(
    net: number,
    gate: Gate,
    { arcs, buffers }: Pick<Chain, 'arcs' | 'buffers'>,
    isPartial: boolean,
  ): void {
    let part: Gate = { ...gate, arcs };
    for (const [k, delays] of buffers.entries()) {
      this.names.push(this.freshName(`${this.circuit.names[net]}#part${k + 1}`));
      const input = this.drivers.push({ ...part, partOf: net }) - 1;
      part = { ...gate, inputs: [input], logic: BUFFER, arcs: this.arcsOf(delays) };
    }
    this.drivers[net] = isPartial ? { ...part, overFilters: true } : part;
    this.isChanged = true;
    this.room -= buffers.length;
  }

  private arcsOf(delays: EdgeDelays): readonly Arc[] {
    return remember(this.bufferArcs, delays.flatMap(({ min, max }) => [min, max]).join(), () =>
      BITS.map((to) => ({ pin: 0, pinTo: to, outTo: to, when: TRUE, min: delays[to].min, max: delays[to].max })),
    );
  }

  private freshName(wanted: string): string {
    this.taken ??= new Set(this.circuit.names.filter((name) => name.includes('#part')));
    let name = wanted;
    while (this.taken.has(name)) name += '#';
    return name;
  }
}

/** The chain with just the runs of a gate whose function has pulses this narrow, if there is one. */
function exactChain(gate: Gate, before: NonNullable<PulseWidths>, limit: number): Chain | null {
  const narrowest = Math.min(...before);
  const first = shorten(gate.arcs, Math.max(limit, below(narrowest)));
  // A pin that is left with less than the limit could no longer filter what the cell does.
  const isShort = ({ max }: Arc, k: number): boolean => narrowest <= limit && max < Math.min(limit, gate.arcs[k].max);
  if (!first || first.arcs.some(isShort)) return null;
  // A buffer that no pulse within its limit can reach is a transport delay from its input on.
  const isTransport = gate.inputs.length === 1 && narrowest > limit;
  const passed = isTransport ? before : (afterGate(before, first.arcs) ?? before);
  const width = below(Math.min(...passed));
  if (sharedTime(first.rest) > width * MAX_PARTS) return null;
  const widths = afterTransport(passed, isTransport ? delaysOf(gate.arcs) : first.rest);
  return { arcs: first.arcs, buffers: slices(first.rest, width), widths };
}

/** A quick test that nearly every ASIC passes throughout: a wire is shorter than any delay of the gate that drives it. */
function isPlainlyWhole({ drivers }: Circuit, driver: Driver, widthsOf: (net: number) => PulseWidths): boolean {
  if (driver.kind !== 'gate' || !passesPulses(driver)) return true;
  if (driver.role !== 'wire') return false;
  const source = drivers[driver.inputs[0]];
  let narrowest = source.kind === 'gate' ? Infinity : Math.min(...(widthsOf(driver.inputs[0]) ?? ONE_EDGE));
  if (source.kind === 'gate') for (const { min } of source.arcs) narrowest = Math.min(narrowest, min);
  return driver.arcs.every(({ max }) => max < narrowest);
}

/** Nets in topological order. A cell's own delay bounds its pulses whatever it reads, so a loop's cells go first. */
function* inSplittingOrder(circuit: Circuit, nets: Iterable<number>): Iterable<number> {
  const { loops, loopOf } = orderOf(circuit);
  for (const net of nets) {
    const loop = loopOf[net] < 0 ? undefined : loops[loopOf[net]];
    if (!loop) yield net;
    else if (net === loop[0])
      for (const wires of [false, true]) yield* loop.filter((member) => isWire(circuit.drivers[member]) === wires);
  }
}

/**
 * The same circuit, in which no gate filters a pulse that the design passes, or else is marked `overFilters`. Nets keep
 * their numbers and their arrivals, and new ones come last. `widthsOf` gives the pulses of the nets that no gate drives.
 */
export function splitDelays(given: Circuit, widthsOf: (net: number) => PulseWidths): Circuit {
  const circuit = unsplit(given);
  if (circuit.drivers.every((driver) => isPlainlyWhole(circuit, driver, widthsOf))) return circuit;
  let splitter = new DelaySplitter(circuit, false);
  for (const net of inSplittingOrder(circuit, orderOf(circuit).nets))
    if (splitter.room >= 0) splitter.visit(net, widthsOf);
  if (splitter.room < 0) {
    // Clocks and resets have the first claim on the room.
    const pins = circuit.cutCells.flatMap((cell) => cell.pins.flatMap(({ net, role }) => (role === 'data' ? [] : net)));
    splitter = new DelaySplitter(circuit, true);
    for (const net of inSplittingOrder(circuit, new Set([...coneOf(circuit, pins), ...orderOf(circuit).nets])))
      splitter.visit(net, widthsOf);
  }
  return splitter.isChanged ? splitInto(circuit, splitter.names, splitter.drivers) : circuit;
}

/** The circuit with the nets that splitting its delays gave. */
export function splitInto(circuit: Circuit, names: readonly string[], drivers: readonly Driver[]): Circuit {
  const split = { ...circuit, names, drivers };
  originals.set(split, circuit);
  return split;
}

/** The circuit that `splitDelays` made this one from, or this one. */
export function unsplit(circuit: Circuit): Circuit {
  return originals.get(circuit) ?? circuit;
}

/** The nets whose gates or blocks may filter a pulse that the design passes. */
export function overFilteredNets({ drivers }: Circuit): number[] {
  const nets: number[] = [];
  drivers.forEach((driver, net) => {
    if ((driver.kind === 'gate' || driver.kind === 'block') && driver.overFilters) nets.push(net);
  });
  return nets;
}

const behindMarks = new WeakMap<Circuit, ReadonlySet<number>>();

/** Those nets and all that depend on them: the ones for which a proof by timing does not hold. */
export function behindOverFilters(circuit: Circuit): ReadonlySet<number> {
  return remember(behindMarks, circuit, () => {
    const marked = overFilteredNets(circuit);
    if (marked.length === 0) return new Set();
    const { fanin, nets } = orderOf(circuit);
    return new Set(reachedFrom(reversed(fanin, nets), marked));
  });
}
