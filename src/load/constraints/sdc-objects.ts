// The ports, pins, nets and cells that an SDC file can name, and the patterns that match them.
import { isGlob, matchesGlob } from '../../base/glob.js';
import { remember } from '../../base/maps.js';
import { isSupply } from '../../formats/netlists/cell.js';
import { FIRST_NET } from '../../formats/netlists/netlist.js';
import { cutGroups } from '../netlist/cuts.js';
import type { InstanceScope, Leaf } from '../netlist/flat.js';
import type { Nets } from '../netlist/nets.js';

/** A `boundary` is a pin of an instance of a module, and a `module` is such an instance. Each `net` is a root. */
export type SdcObject = { readonly name: string } & (
  | { readonly kind: 'port'; readonly direction: string; readonly net: number }
  | {
      readonly kind: 'pin';
      readonly direction: string;
      readonly net: number;
      readonly leaf: Leaf;
      readonly pin: number;
    }
  | { readonly kind: 'boundary'; readonly direction: string; readonly net: number; readonly scope: InstanceScope }
  | { readonly kind: 'net'; readonly net: number; readonly scope: InstanceScope }
  | { readonly kind: 'cell'; readonly leaf: Leaf }
  | { readonly kind: 'module'; readonly scope: InstanceScope }
  | { readonly kind: 'clock' | 'clock-family' | 'lib-cell' | 'design' }
  | { readonly kind: 'lib-pin'; readonly type: string; readonly pin: string }
);

export type SdcPin = SdcObject & { kind: 'pin' };

const slashesIn = (text: string): number => text.split('/').length - 1;

/** The name of a bus stands for its bits. */
const namesBit = (pattern: string, name: string): boolean =>
  matchesGlob(pattern, name) || (name.endsWith(']') && matchesGlob(pattern, name.replace(/\[\d+\]$/, '')));

export class SdcObjects {
  readonly ports: readonly (SdcObject & { kind: 'port' })[];
  private readonly portNamed: ReadonlyMap<string, SdcObject>;
  private readonly parents = new Map<string, readonly InstanceScope[]>();

  /** @param spend Told the number of names that a search goes through. */
  constructor(
    readonly nets: Nets,
    private readonly spend: (names: number) => void,
  ) {
    const { flat, root } = nets;
    this.ports = flat
      .portBits(flat.top)
      .map(({ name, port, link }) => ({ kind: 'port', name, direction: port.direction, net: root[flat.inner[link]] }));
    this.portNamed = new Map(this.ports.map((port) => [port.name, port]));
  }

  /** The instances of modules that something with this path is in, the top module first. */
  scopesOf(path: string): readonly InstanceScope[] {
    const { top, instances, scopes } = this.nets.flat;
    const cut = scopes.length > 1 ? path.lastIndexOf('/') : -1;
    return remember(this.parents, path.slice(0, cut + 1), () => {
      if (cut < 0) return [top];
      const parent = instances.get(path.slice(0, cut));
      return [...this.scopesOf(path.slice(0, cut)), ...(parent && 'module' in parent ? [parent] : [])];
    });
  }

  /** Its name within its module. */
  localName(path: string): string {
    return path.slice(this.scopesOf(path).at(-1)?.prefix.length);
  }

  /** A wildcard stays within one level of the hierarchy. With `anyLevel`, that may be any level. */
  private fits(pattern: string, path: string, anyLevel: boolean): boolean {
    if (anyLevel) return namesBit(pattern, pattern.includes('/') ? path : this.localName(path));
    return namesBit(pattern, path) && this.scopesOf(path).length <= slashesIn(pattern) + 1;
  }

  findPorts(pattern: string): SdcObject[] {
    const exact = this.portNamed.get(pattern);
    if (exact) return [exact];
    this.spend(this.ports.length);
    return this.ports.filter(({ name }) => namesBit(pattern, name));
  }

  findCells(pattern: string, anyLevel = false): SdcObject[] {
    const { instances } = this.nets.flat;
    const isExact = !anyLevel && !isGlob(pattern);
    if (!isExact) this.spend(instances.names().length);
    const paths = isExact
      ? [instances.get(pattern) ? pattern : pattern.replaceAll('.', '/')]
      : instances.names().filter((path) => this.fits(pattern, path, anyLevel));
    return paths.flatMap((name): SdcObject[] => {
      const found = instances.get(name);
      if (!found) return [];
      return ['cell' in found ? { kind: 'cell', name, leaf: found } : { kind: 'module', name, scope: found }];
    });
  }

  findPins(pattern: string, anyLevel = false): SdcObject[] {
    const cut = pattern.lastIndexOf(pattern.includes('/') ? '/' : '.');
    if (cut < 0 && !pattern.startsWith('*')) return [];
    const [owner, own] = cut < 0 ? ['*', pattern] : [pattern.slice(0, cut), pattern.slice(cut + 1)];
    return this.findCells(owner, anyLevel).flatMap((cell) =>
      this.pinsOf(cell).filter(({ name }) => namesBit(own, cut < 0 ? name : name.slice(cell.name.length + 1))),
    );
  }

  findNets(pattern: string, anyLevel = false): SdcObject[] {
    const { flat, root } = this.nets;
    const netAt = (name: string, node: number): SdcObject => ({
      kind: 'net',
      name,
      net: root[node],
      scope: this.scopesOf(name).at(-1) ?? flat.top,
    });
    for (const name of anyLevel ? [] : [pattern, pattern.replaceAll('.', '/')]) {
      const node = flat.nodeNamed(name);
      if (node !== undefined) return [netAt(name, node)];
    }
    const found: SdcObject[] = [];
    this.spend(flat.nodes);
    flat.forEachNode((node, prefix, name) => {
      if (this.fits(pattern, prefix + name, anyLevel)) found.push(netAt(prefix + name, node));
    });
    return found;
  }

  /** The types of cell that the design uses. A library's name before the slash is not checked. */
  findLibCells(pattern: string): SdcObject[] {
    const { leaves } = this.nets.flat;
    this.spend(leaves.length);
    return [...new Set(leaves.map(({ cell }) => cell.name))]
      .filter((name) => matchesGlob(pattern.slice(pattern.lastIndexOf('/') + 1), name))
      .map((name) => ({ kind: 'lib-cell', name }));
  }

  findLibPins(pattern: string): SdcObject[] {
    const cut = pattern.lastIndexOf('/');
    return this.findLibCells(pattern.slice(0, Math.max(cut, 0))).flatMap(({ name: type }) =>
      this.cellsOfType(type)[0]
        .leaf.cell.pins.filter(({ name }) => matchesGlob(pattern.slice(cut + 1), name))
        .map(({ name: pin }): SdcObject => ({ kind: 'lib-pin', name: `${type}/${pin}`, type, pin })),
    );
  }

  cellsOfType(type: string): (SdcObject & { kind: 'cell' })[] {
    return this.nets.flat.leaves.flatMap((leaf) =>
      leaf.cell.name === type ? [{ kind: 'cell', name: leaf.path, leaf }] : [],
    );
  }

  pinAt(leaf: Leaf, pin: number): SdcPin {
    const { name, direction } = leaf.cell.pins[pin];
    return { kind: 'pin', name: `${leaf.path}/${name}`, direction, net: this.nets.onPin(leaf, pin), leaf, pin };
  }

  /** The signal pins of a cell or of an instance of a module, or those of cells on a net. */
  pinsOf(object: SdcObject): SdcObject[] {
    const { flat, root } = this.nets;
    if (object.kind === 'cell') {
      const { leaf } = object;
      return leaf.cell.pins.flatMap((pin, at) =>
        isSupply(pin) || pin.direction === 'internal' ? [] : this.pinAt(leaf, at),
      );
    }
    if (object.kind === 'module') {
      const { scope } = object;
      return flat.portBits(scope).map(({ name, port: { direction }, link }) => ({
        kind: 'boundary',
        name: scope.prefix + name,
        direction,
        net: root[flat.inner[link]],
        scope,
      }));
    }
    return 'net' in object ? this.pinsOn(object.net) : [];
  }

  pinsOn(net: number): SdcPin[] {
    const pins: SdcPin[] = [];
    if (net >= FIRST_NET) this.nets.forEachPin(net, (leaf, pin) => pins.push(this.pinAt(leaf, pin)));
    return pins;
  }

  /** The pins of a storage cell in these roles. Its set and reset pins count as `async`. */
  storagePins(leaf: Leaf, role: 'clock' | 'data' | 'async' | 'output'): SdcPin[] {
    if (leaf.cell.storage.length === 0) return [];
    if (role === 'output')
      return leaf.cell.pins.flatMap(({ direction }, pin) => (direction === 'output' ? this.pinAt(leaf, pin) : []));
    return cutGroups(leaf.cell)[0].pins.flatMap((pin) => (pin.role === role ? this.pinAt(leaf, pin.pin) : []));
  }
}
