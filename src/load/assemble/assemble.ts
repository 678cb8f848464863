// From the flattened design and its delays to the circuit.
import type { Notices } from '../../base/notices.js';
import type { Span } from '../../base/time.js';
import type { Circuit } from '../../circuit/circuit.js';
import { ArcMaker } from '../delays/arcs.js';
import type { Annotations } from '../delays/delay-table.js';
import type { LibertyDelays } from '../delays/liberty-delays.js';
import { Tally } from '../delays/tally.js';
import type { Timebase } from '../delays/timebase.js';
import { excuseUnloaded } from '../delays/unloaded.js';
import { type Bridge, Drivers } from '../netlist/drivers.js';
import type { Flat, Leaf } from '../netlist/flat.js';
import { Nets } from '../netlist/nets.js';
import { findSupplies } from '../netlist/supplies.js';
import { CircuitBuilder } from './build.js';
import type { Elaboration } from './elaborate.js';
import { type Directory, directoryOf, lookupOf, makeDistinct } from './lookup.js';

/** The links of the ports of inner modules that have a wire delay, each with the nodes at its two ends. */
function delayedLinks(flat: Flat, annotations: Annotations, arcs: ArcMaker): Map<number, Bridge> {
  const bridges = new Map<number, Bridge>();
  for (const scope of annotations.sdfFiles > 0 ? flat.scopes.slice(1) : []) {
    let link = scope.firstLink;
    for (const { direction, nets } of scope.module.ports) {
      for (const end = link + nets.length; link < end; link++) {
        const wire = flat.wireOfLink(link);
        if (flat.outer[link] === flat.inner[link] || !arcs.wireSpans(wire)) continue;
        const [from, to] =
          direction === 'output' ? [flat.inner[link], flat.outer[link]] : [flat.outer[link], flat.inner[link]];
        bridges.set(link, { kind: 'bridge', from, to, wire });
      }
    }
  }
  return bridges;
}

/** The circuit, with its times still in femtoseconds. */
export function assemble(
  { nets: joined, supplies, annotations }: Elaboration,
  fallback: Span | undefined,
  timebase: Timebase,
  notices: Notices,
  tables?: LibertyDelays,
): { circuit: Circuit; tally: Tally; built: CircuitBuilder; directory: Directory } {
  const { flat } = joined;
  const tally = new Tally((leaf: Leaf, pin: number): string => {
    const netName = leaf.cell.kind === 'primitive' && built.names[built.netOfRoot[nets.onPin(leaf, pin)]];
    return netName || leaf.cell.pins[pin].name;
  });
  const arcs = new ArcMaker(annotations, fallback, timebase, tally, notices, tables);
  const links = delayedLinks(flat, annotations, arcs);
  const nets = links.size > 0 ? new Nets(flat, new Set(links.keys())) : joined;
  const bridges = [...links.values()].map((bridge) => ({
    ...bridge,
    from: nets.root[bridge.from],
    to: nets.root[bridge.to],
  }));
  const bits = flat.portBits(flat.top);
  const sources = new Drivers(nets, nets === joined ? supplies : findSupplies(nets), bits, bridges);
  const built: CircuitBuilder = new CircuitBuilder({ nets, sources, arcs, checks: annotations.checks, notices });
  const { names, drivers, inputs, outputs, ports, cutCells, blocks } = built.build(bits);
  makeDistinct(names, nets);
  const { name } = flat.top.module;
  const directory = directoryOf(built, nets);
  const circuit = {
    name,
    tickFs: 1,
    names,
    drivers,
    inputs,
    outputs,
    ports,
    cutCells,
    blocks,
    ...lookupOf(directory, built),
  };
  // The gates of a tri-state bus are not in the circuit yet.
  const onBuses = built.buses.flatMap((bus) => [
    bus.net,
    ...bus.drivers.flatMap(({ data, enable }) => [...data.inputs, ...enable.inputs]),
  ]);
  excuseUnloaded(circuit, onBuses, tally, ({ leaf, to }) => built.netOfRoot[nets.onPin(leaf, to)]);
  return { circuit, tally, built, directory };
}
