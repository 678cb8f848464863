// Finds the circuit's nets by name. The index is built on first use, as many runs never need it.
import { remember } from '../../base/maps.js';
import type { CellPin, Circuit, NamedNet } from '../../circuit/circuit.js';
import type { Cell, Pin } from '../../formats/netlists/cell.js';
import { FIRST_NET, type Module } from '../../formats/netlists/netlist.js';
import { NameIndex } from '../netlist/name-index.js';
import type { Nets } from '../netlist/nets.js';
import type { CircuitBuilder } from './build.js';

/** An escaped name can spell a bit of a bus, or the path of another net or of a pin. The later one then gets a number. */
export function makeDistinct(names: string[], { flat }: Nets): void {
  const modules = new Set(flat.scopes.map(({ module }) => module));
  const mayClash = ({ nets }: Module): boolean => {
    const bits = new NameIndex<true>();
    return nets.some((name) => name.includes('/') || (name.endsWith(']') && !bits.add(name, true)));
  };
  if (![...modules].some(mayClash)) return;
  const taken = new NameIndex<number>();
  for (const [net, name] of names.entries()) {
    for (let copy = 2; !taken.add(names[net], net); copy++) names[net] = `${name}#${copy}`;
  }
}

/** What names beyond the circuit's own lead to its nets. It is plain data, so the parsed files need not be kept. */
export interface Directory {
  /** The instances of modules, the top one first. Net `k` of one's module is the node `base + k`. */
  readonly scopes: readonly { readonly prefix: string; readonly base: number; readonly nets: readonly string[] }[];
  /** -1 where there is none, here and in `netOfPin`. */
  readonly netOfNode: Int32Array;
  readonly cells: readonly { name: string; isListed: boolean; pins: readonly Pick<Pin, 'name' | 'direction'>[] }[];
  /** The instances of cells that have a net on some pin. */
  readonly paths: readonly string[];
  /** A row for each of those: its place in `cells`, where its pins start in `netOfPin`, and 1 if it can be named. */
  readonly leaves: Int32Array;
  readonly netOfPin: Int32Array;
}

const LEAF_ROW = 3;

export function directoryOf({ netOfRoot, netOfSlot }: CircuitBuilder, nets: Nets): Directory {
  const { flat, root } = nets;
  const netOfNode = root.map((node) => netOfRoot[node]);
  const netOfPin = netOfSlot.slice();
  const places = new Map<Cell, number>();
  const paths: string[] = [];
  const leaves: number[] = [];
  for (const leaf of flat.leaves) {
    const { cell, slot } = leaf;
    let hasNet = false;
    for (let pin = 0; pin < cell.pins.length; pin++) {
      if (netOfPin[slot + pin] < 0) netOfPin[slot + pin] = netOfRoot[nets.onPin(leaf, pin)];
      hasNet ||= netOfPin[slot + pin] >= 0;
    }
    if (!hasNet) continue;
    paths.push(leaf.path);
    const place = remember(places, cell, () => places.size);
    leaves.push(place, slot, leaf.instance.name || cell.storage.length > 0 ? 1 : 0);
  }
  return {
    scopes: flat.scopes.map(({ prefix, base, module }) => ({ prefix, base, nets: module.nets })),
    netOfNode,
    cells: [...places.keys()].map(({ name, kind, storage, pins }) => ({
      name,
      isListed: kind !== 'primitive' || storage.length > 0,
      pins: pins.map((pin) => ({ name: pin.name, direction: pin.direction })),
    })),
    paths,
    leaves: Int32Array.from(leaves),
    netOfPin,
  };
}

function indexOfNodes({ scopes }: Directory): NameIndex<number> {
  const index = new NameIndex<number>();
  for (const { prefix, base, nets } of scopes)
    for (let local = FIRST_NET; local < nets.length; local++) index.add(prefix + nets[local], base + local);
  return index;
}

function indexOfLeaves({ paths, leaves }: Directory): NameIndex<number> {
  const index = new NameIndex<number>();
  for (const [leaf, path] of paths.entries()) if (leaves[LEAF_ROW * leaf + 2]) index.add(path, LEAF_ROW * leaf);
  return index;
}

export function lookupOf(
  directory: Directory,
  { names, inputs, outputs, ports: declared }: Pick<Circuit, 'names' | 'inputs' | 'outputs' | 'ports'>,
): Pick<Circuit, 'find' | 'namedNets' | 'pins'> {
  const { scopes, netOfNode, cells, paths, leaves, netOfPin } = directory;
  const ends = new Map(outputs.map(({ name, net }) => [name, net]));
  let nodes: NameIndex<number> | undefined;
  let rows: NameIndex<number> | undefined;
  let own: NameIndex<number> | undefined;
  let indexed = 0;
  const existing = (net: number): number | undefined => (net >= 0 ? net : undefined);

  function exactly(name: string): number | undefined {
    nodes ??= indexOfNodes(directory);
    const node = nodes.get(name);
    const net = ends.get(name) ?? (node === undefined ? undefined : existing(netOfNode[node]));
    if (net !== undefined || !/[/#']/.test(name)) return net;
    rows ??= indexOfLeaves(directory);
    const cut = name.lastIndexOf('/');
    const [row, pinName] = [rows.get(name.slice(0, Math.max(cut, 0))), name.slice(cut + 1)];
    const pin = row === undefined ? -1 : cells[leaves[row]].pins.findLastIndex((one) => one.name === pinName);
    if (row !== undefined && pin >= 0) return existing(netOfPin[leaves[row + 1] + pin]);
    // Tri-state buses add nets after the first names are looked up.
    own ??= new NameIndex();
    for (; indexed < names.length; indexed++) own.add(names[indexed], indexed);
    return own.get(name);
  }

  return {
    // Users may write a name as Verilog escapes it, or with the dots of a simulator's paths.
    find: (name) => exactly(name) ?? exactly(name.replace(/^\\| /g, '')) ?? exactly(name.replaceAll('.', '/')),
    *pins(): Iterable<CellPin> {
      for (const [leaf, path] of paths.entries()) {
        const cell = cells[leaves[LEAF_ROW * leaf]];
        for (const [pin, { name, direction }] of cell.isListed ? cell.pins.entries() : []) {
          if (direction !== 'input' && direction !== 'output' && direction !== 'inout') continue;
          const net = netOfPin[leaves[LEAF_ROW * leaf + 1] + pin];
          if (net >= 0) yield { name: `${path}/${name}`, net, instance: path, type: cell.name, direction };
        }
      }
    },
    *namedNets(): Iterable<NamedNet> {
      yield* inputs;
      yield* outputs;
      const ports = new Set(declared);
      for (const { prefix, base, nets } of scopes) {
        for (let local = FIRST_NET; local < nets.length; local++) {
          const [name, net] = [prefix + nets[local], netOfNode[base + local]];
          if (net >= 0 && !ports.has(name)) yield { name, net };
        }
      }
    },
  };
}
