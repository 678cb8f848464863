// What the HTML report draws of a fault in a running design: the last cycles before it, and the cells near it.
import type { Bit } from '../../base/expression.js';
import type { RunningDesign } from '../../circuit/running.js';
import { sourcesOfNet } from '../../circuit/running-run.js';
import { beforeWires } from '../../load/names.js';
import type { Picture, PictureGate, PictureRun } from '../../results/pictures.js';
import { castOf, pathTo } from './story.js';
import type { FaultyLife } from './witness.js';

const MAX_GATES = 24;
/** The cycles that are drawn before the first origin of the fault, of the slowest clock that is drawn. */
const CYCLES = 2;

function gateOf(design: RunningDesign, net: number): PictureGate {
  const { circuit } = design;
  const driver = circuit.drivers[net];
  const cell = driver.kind === 'cut' ? circuit.cutCells[driver.cell] : driver.kind === 'gate' ? driver : null;
  const inputs = design.ports.has(net) ? [] : sourcesOfNet(design, net).map((input) => beforeWires(circuit, input));
  const name = circuit.names[net];
  return { net, name, type: cell?.type ?? driver.kind, instance: cell?.instance ?? '', inputs };
}

function runOf(design: RunningDesign, faulty: FaultyLife, timeOf: (ticks: number) => number): PictureRun {
  const { run, edgesOf, initial } = faulty.life;
  const chains = faulty.edges.map((edge) => pathTo(design, faulty, edge));
  const chained = chains.flat().sort((a, b) => a - b);
  const moved = chained.map((edge) => run.edges[edge].net);
  const clocks = design.clocks.filter(({ net }) => edgesOf.has(net)).slice(0, CYCLES + 1);
  const period = Math.max(0, ...clocks.map(({ phases }) => phases[0] + phases[1]));
  const from = Math.max(0, (run.edges[chained[0]]?.time ?? 0) - CYCLES * period);
  const last = chained.at(-1) ?? -1;
  const others = [...clocks.map(({ net }) => net), ...castOf(design, faulty.nets), ...moved];
  const nets = new Set([...others.filter((net) => !faulty.nets.includes(net)), ...faulty.nets]);
  return {
    figure: 'glitch',
    ...{ from: timeOf(from) },
    rows: [...nets].map((net) => {
      const edges = (edgesOf.get(net) ?? []).filter((edge) => edge <= last).map((edge) => run.edges[edge]);
      const start = edges.findLast(({ time }) => time < from)?.to ?? (initial.get(net) as Bit);
      return { net, initial: start, edges: edges.filter(({ time }) => time >= from).map(({ time }) => timeOf(time)) };
    }),
    chains: chains.map((chain) => chain.map((edge) => [run.edges[edge].net, timeOf(run.edges[edge].time)])),
  };
}

export function pictureOf(
  design: RunningDesign,
  nets: readonly number[],
  faulty: FaultyLife | undefined,
  timeOf: (ticks: number) => number,
): Picture {
  const runs = faulty ? [runOf(design, faulty, timeOf)] : [];
  const near = new Set([...nets, ...runs.flatMap(({ rows }) => rows.map(({ net }) => net))]);
  for (const net of near) for (const input of gateOf(design, net).inputs) if (near.size < MAX_GATES) near.add(input);
  return { runs, gates: [...near].map((net) => gateOf(design, net)) };
}
