// A circuit in shared memory. Every thread walks the one graph there, and makes its own small object for each driver.
import { choose, FALSE, type Logic, pinLogic, TRUE } from '../../base/logic.js';
import { remember } from '../../base/maps.js';
import { type SharedStrings, sharedFloats, sharedInts, sharedStrings, stringsIn } from '../../base/shared-memory.js';
import type { Arc, Circuit, Driver, Gate } from '../../circuit/circuit.js';
import { adoptOrder, orderOf, type TopologicalOrder } from '../../circuit/graph.js';
import { splitInto, unsplit } from '../../circuit/transport/split.js';

export type CircuitData = Omit<Circuit, 'find' | 'namedNets' | 'pins'>;

export interface PackedCircuit {
  readonly order: TopologicalOrder;
  readonly names: SharedStrings;
  /** By net, for a plain gate: its instance, or nothing where that is the net's name. */
  readonly instances: SharedStrings;
  /** A row for each net: whether it is a cell, a wire or other; and a plain gate's type, function and list of arcs. */
  readonly gates: Int32Array;
  /** A row for each node of the gates' functions, after its two branches: its pin, and those branches. */
  readonly logic: Int32Array;
  /** A row for each arc, and where each list of arcs ends. */
  readonly arcs: Float64Array;
  readonly arcEnds: Int32Array;
  readonly types: readonly string[];
  /** The other fields, and the drivers that are no plain gates, as JSON, which is decoded faster than a message. */
  readonly rest: SharedStrings;
}

/** How the circuit before `splitDelays` differs: it has fewer nets, and other drivers on some. */
type ReplacedDrivers = { readonly nets: number; readonly drivers: readonly (readonly [net: number, Driver])[] } | null;

interface Remainder extends Omit<CircuitData, 'names' | 'drivers'> {
  readonly others: readonly Driver[];
  readonly replaced: ReplacedDrivers;
}

const [CELL, WIRE, OTHER] = [0, 1, 2];
const [GATE_ROW, LOGIC_ROW, ARC_ROW] = [4, 3, 6];
/** The fields of a gate that has none of the optional ones. */
const PLAIN_FIELDS = 7;

const isPlainGate = (driver: Driver): driver is Gate =>
  driver.kind === 'gate' && driver.instance !== '' && Object.keys(driver).length === PLAIN_FIELDS;

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** JSON has no functions and no infinite numbers. This puts them back, in place, where `packCircuit` left their marks. */
function restore(value: Record<string, unknown>, functions: readonly Logic[]): unknown {
  if ('logicAt' in value) return functions[value.logicAt as number];
  if ('numberText' in value) return Number(value.numberText);
  for (const key in value) if (isObject(value[key])) value[key] = restore(value[key], functions);
  return value;
}

/** Numbers the functions and the lists of arcs, which many gates share. */
class GateTables {
  readonly logic: number[] = [];
  readonly arcs: number[] = [];
  readonly arcEnds: number[] = [];
  private readonly functions = new Map([FALSE, TRUE].map((constant) => [constant, constant.id]));
  private readonly lists = new Map<readonly Arc[], number>();

  placeOfLogic(logic: Logic): number {
    return remember(this.functions, logic, () => {
      this.logic.push(logic.pin, this.placeOfLogic(logic.low), this.placeOfLogic(logic.high));
      return this.functions.size;
    });
  }

  placeOfArcs(arcs: readonly Arc[]): number {
    return remember(this.lists, arcs, () => {
      for (const { pin, pinTo, outTo, when, min, max, lastFs } of arcs) {
        const edges = 4 * pin + 2 * pinTo + outTo;
        this.arcs.push(edges, this.placeOfLogic(when), min, max, lastFs?.min ?? Number.NaN, lastFs?.max ?? Number.NaN);
      }
      return this.arcEnds.push(this.arcs.length) - 1;
    });
  }
}

function replacedIn(circuit: Circuit): ReplacedDrivers {
  const { drivers } = unsplit(circuit);
  if (drivers === circuit.drivers) return null;
  const nets = [...drivers.keys()].filter((net) => drivers[net] !== circuit.drivers[net]);
  return { nets: drivers.length, drivers: nets.map((net) => [net, drivers[net]]) };
}

/** From here on the circuit itself uses the shared graph too. */
export function packCircuit(circuit: Circuit): PackedCircuit {
  const { names, drivers, find, namedNets, pins, ...fields } = circuit;
  const own = orderOf(circuit);
  const [first, inputs, nets, rank, loopOf] = [own.fanin.first, own.fanin.nets, own.nets, own.rank, own.loopOf].map(
    sharedInts,
  );
  const order = { fanin: { first, nets: inputs }, nets, rank, loops: own.loops, loopOf };
  adoptOrder(circuit, order);
  const tables = new GateTables();
  const types = new Map<string, number>();
  const gates = new Int32Array(GATE_ROW * drivers.length).fill(OTHER);
  const others: Driver[] = [];
  const instances = drivers.map((driver, net) => {
    if (!isPlainGate(driver)) {
      others.push(driver);
      return '';
    }
    const at = GATE_ROW * net;
    gates[at] = driver.role === 'wire' ? WIRE : CELL;
    gates[at + 1] = remember(types, driver.type, () => types.size);
    gates[at + 2] = tables.placeOfLogic(driver.logic);
    gates[at + 3] = tables.placeOfArcs(driver.arcs);
    return driver.instance === names[net] ? '' : driver.instance;
  });
  const marked = (_: string, value: unknown): unknown => {
    if (typeof value === 'number') return Number.isFinite(value) ? value : { numberText: String(value) };
    return isObject(value) && 'support' in value ? { logicAt: tables.placeOfLogic(value as unknown as Logic) } : value;
  };
  const rest = JSON.stringify({ ...fields, others, replaced: replacedIn(circuit) } satisfies Remainder, marked);
  return {
    order,
    names: sharedStrings(names),
    instances: sharedStrings(instances),
    gates: sharedInts(gates),
    logic: sharedInts(tables.logic),
    arcs: sharedFloats(tables.arcs),
    arcEnds: sharedInts(tables.arcEnds),
    types: [...types.keys()],
    rest: sharedStrings([rest]),
  };
}

function functionsOf({ logic }: PackedCircuit): Logic[] {
  const functions = [FALSE, TRUE];
  for (let at = 0; at < logic.length; at += LOGIC_ROW)
    functions.push(choose(pinLogic(logic[at]), functions[logic[at + 2]], functions[logic[at + 1]]));
  return functions;
}

function arcListsOf({ arcs, arcEnds }: PackedCircuit, functions: readonly Logic[]): Arc[][] {
  let at = 0;
  return Array.from(arcEnds, (end) => {
    const list = new Array<Arc>((end - at) / ARC_ROW);
    for (let k = 0; at < end; k++, at += ARC_ROW) {
      const edges = arcs[at];
      list[k] = {
        pin: edges >> 2,
        pinTo: edges & 2 ? 1 : 0,
        outTo: edges & 1 ? 1 : 0,
        when: functions[arcs[at + 1]],
        min: arcs[at + 2],
        max: arcs[at + 3],
        lastFs: Number.isNaN(arcs[at + 4]) ? undefined : { min: arcs[at + 4], max: arcs[at + 5] },
      };
    }
    return list;
  });
}

/** @param withLookup Adds the methods that find nets by name. */
export function unpackCircuit(packed: PackedCircuit, withLookup: (data: CircuitData) => Circuit): Circuit {
  const { order, gates, types } = packed;
  const { first, nets } = order.fanin;
  const functions = functionsOf(packed);
  const arcLists = arcListsOf(packed, functions);
  const rest = restore(JSON.parse(stringsIn(packed.rest)[0]), functions);
  const { others, replaced, ...fields } = rest as Remainder;
  const names = stringsIn(packed.names);
  let taken = 0;
  const drivers = stringsIn(packed.instances).map((instance, net): Driver => {
    const at = GATE_ROW * net;
    if (gates[at] === OTHER) return others[taken++];
    const inputs = new Array<number>(first[net + 1] - first[net]);
    for (let pin = 0; pin < inputs.length; pin++) inputs[pin] = nets[first[net] + pin];
    return {
      kind: 'gate',
      role: gates[at] === WIRE ? 'wire' : 'cell',
      instance: instance || names[net],
      type: types[gates[at + 1]],
      inputs,
      logic: functions[gates[at + 2]],
      arcs: arcLists[gates[at + 3]],
    };
  });
  const whole = { ...fields, names, drivers };
  if (replaced) {
    whole.names = names.slice(0, replaced.nets);
    whole.drivers = drivers.slice(0, replaced.nets);
    for (const [net, driver] of replaced.drivers) whole.drivers[net] = driver;
  }
  const circuit = replaced ? splitInto(withLookup(whole), names, drivers) : withLookup(whole);
  adoptOrder(circuit, order);
  return circuit;
}
