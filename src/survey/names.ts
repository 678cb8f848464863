// The designer's names for registers and nets. Synthesis numbers its cells anew each time, but keeps the name of the net
// that a register drives.

import { pinLogic } from '../base/logic.js';
import { append, remember } from '../base/maps.js';
import type { Circuit } from '../circuit/circuit.js';

/** What Yosys, OpenROAD, ABC and the commercial tools call the nets and cells that they make. */
const MADE_UP = /(^|[./])(_\w*\d+_|n_?\d+|N\d+|new_n\d+_?|net\d+|(clk|delay)net_.*|FE_.*|CTS_\d+)(\[\d+\])?$|[$#]/;
/** `r[3]`, `r<3>`, `r(3)` and `r_3_`, each perhaps with the `_reg` that synthesis adds. */
const BIT_OF_BUS = /^(.+?)(?:_reg)?(?:\[\d+\]|<\d+>|\(\d+\)|_\d+_)$/;

/** A flattened design and one that keeps its hierarchy differ in their separators. */
const dotted = (name: string): string => name.replaceAll('/', '.');
const shortestFirst = (a: string, b: string): number =>
  a.split('.').length - b.split('.').length || a.length - b.length || (a < b ? -1 : 1);

export class DesignerNames {
  private readonly aliases = new Map<number, string[]>();
  /** The buffers and inverters that read each net. */
  private readonly copies = new Map<number, { net: number; inverts: boolean }[]>();
  private readonly ports: ReadonlySet<string>;
  private readonly known = new Map<number, string[]>();

  constructor(private readonly circuit: Circuit) {
    this.ports = new Set(circuit.ports);
    for (const { name, net } of circuit.namedNets())
      if (this.ports.has(name) || !MADE_UP.test(name)) append(this.aliases, net, dotted(name));
    for (const [net, driver] of circuit.drivers.entries()) {
      if (driver.kind === 'gate' && driver.inputs.length === 1)
        append(this.copies, driver.inputs[0], { net, inverts: driver.logic !== pinLogic(0) });
    }
  }

  private namesBehind(start: number, throughInverters: boolean): string[] {
    const nets = new Set([start]);
    for (const net of nets)
      for (const copy of this.copies.get(net) ?? []) if (throughInverters || !copy.inverts) nets.add(copy.net);
    return [...nets].flatMap((net) => this.aliases.get(net)?.toSorted(shortestFirst) ?? []);
  }

  /** The best comes first: a port, which every synthesis keeps, then the nearest name, then the cell's. */
  allOf(net: number): readonly string[] {
    return remember(this.known, net, () => {
      const { drivers, cutCells, names } = this.circuit;
      const driver = drivers[net];
      if (driver.kind === 'input') return [names[net]];
      const same = this.namesBehind(net, false);
      const ports = same.filter((name) => this.ports.has(name)).sort(shortestFirst);
      const own = driver.kind === 'cut' ? dotted(cutCells[driver.cell].instance) : names[net];
      const cell = MADE_UP.test(own) ? [] : [own.replace(/_reg(?=$|\[|_\d+_$)/, '')];
      return [...new Set([...ports, ...same, ...cell, ...this.namesBehind(net, true), own])];
    });
  }

  of(net: number): string {
    return this.allOf(net)[0];
  }

  /** For a run or a drawing: a register's name, else the net's own if the designer gave it, else its gate's. */
  shown(net: number): string {
    const [driver, own] = [this.circuit.drivers[net], this.circuit.names[net]];
    if (driver.kind === 'cut') return this.of(net);
    return driver.kind === 'gate' && driver.role === 'cell' && MADE_UP.test(own) ? driver.instance : own;
  }

  /** The bus that a storage output is a bit of, if any. A port may gather unrelated bits, so other names come first. */
  busOf(net: number): string | undefined {
    const bits = this.allOf(net).filter((name) => BIT_OF_BUS.test(name) && !MADE_UP.test(name));
    return (bits.find((name) => !this.ports.has(name)) ?? bits[0])?.replace(BIT_OF_BUS, '$1');
  }
}

/** `count` for `count[3]`. */
export const registerOf = (name: string): string => (MADE_UP.test(name) ? name : name.replace(BIT_OF_BUS, '$1'));

/** Whether a tool made the name, so that it tells the designer nothing. */
export const isMadeUp = (name: string): boolean => MADE_UP.test(name);
