// Gathers what the HTML report draws of a net: its witnesses along their causal chains, and its cone.

import type { Circuit } from '../../circuit/circuit.js';
import { FIGURES, type Figure } from '../../circuit/figures.js';
import { faninOf } from '../../circuit/graph.js';
import type { Picture, PictureGate, PictureRun } from '../../results/pictures.js';
import type { Entry, Evidence } from '../../squeeze/ledger.js';
import { chainTo, type Describer } from './describe.js';

/** The rows of a run and the gates of a schematic. A report of many nets gives each fewer. */
const roomFor = (nets: number): number => (nets > 4000 ? 20 : 36);

/** The stages of the proof that had the largest, if any figure of the net rests on stages. */
function stagesOf({ net, grounds }: Entry, drawn: readonly number[]): Picture['stages'] {
  const sizeOf = (figure: Figure): number => grounds[figure]?.stages?.largestBehind(net) ?? 0;
  const figure = FIGURES.reduce((best, other) => (sizeOf(other) > sizeOf(best) ? other : best), 'last');
  const log = grounds[figure]?.stages;
  if (!log || sizeOf(figure) === 0) return undefined;
  return { figure, outputs: drawn.map((gate) => log.stageOf(gate)?.gates.at(-1)?.net ?? -1) };
}

export class Pictures {
  private readonly gates = new Map<number, PictureGate>();
  private readonly room: number;

  /** @param circuit The user's own, without the monitors that the session may have. */
  constructor(
    private readonly circuit: Circuit,
    private readonly describer: Describer,
    total: number,
  ) {
    this.room = roomFor(total);
  }

  private isWire(net: number): boolean {
    const driver = this.circuit.drivers[net];
    return driver.kind === 'gate' && driver.role === 'wire';
  }

  private gate(net: number): PictureGate {
    const { circuit } = this;
    let gate = this.gates.get(net);
    if (!gate) {
      const driver = circuit.drivers[net];
      const cell = driver.kind === 'cut' ? circuit.cutCells[driver.cell] : driver.kind === 'gate' ? driver : null;
      const beforeWire = (input: number): number =>
        this.isWire(input) ? beforeWire(faninOf(circuit, input)[0]) : input;
      gate = {
        net,
        name: circuit.names[net],
        type: this.isWire(net) ? 'wire' : (cell?.type ?? driver.kind),
        instance: cell?.instance ?? '',
        inputs: faninOf(circuit, net).map(beforeWire),
      };
      this.gates.set(net, gate);
    }
    return gate;
  }

  private run(figure: Figure, evidence: Evidence, shown: readonly number[]): PictureRun {
    const { edges, initial } = evidence.run;
    const own = evidence.edges;
    const width = (k: number): number => edges[own[k + 1]].time - edges[own[k]].time;
    let pulse = 0;
    for (let k = 1; k + 1 < own.length && figure !== 'glitch'; k++)
      if (figure === 'widest' ? width(k) > width(pulse) : width(k) < width(pulse)) pulse = k;
    const ends = figure === 'last' ? own.slice(-1) : figure === 'first' ? own.slice(0, 1) : own.slice(pulse, pulse + 2);
    const most = Math.floor(this.room / ends.length);
    const places = ends.map((end) => {
      const chain = chainTo(evidence, end).filter((edge) => {
        const { net } = edges[edge];
        return net < this.circuit.names.length && (shown.includes(net) || !this.isWire(net));
      });
      return chain.length > most ? [chain[0], -1, ...chain.slice(2 - most)] : chain;
    });
    const moved = places.flat().filter((edge) => edge >= 0);
    const chained = moved.sort((a, b) => a - b).map((edge) => edges[edge].net);
    const rows = new Map(
      [...chained.filter((net) => !shown.includes(net)), ...shown].map((net): [number, PictureRun['rows'][0]] => [
        net,
        { net, initial: initial.get(net) ?? 0, edges: [] },
      ]),
    );
    for (const { net, to, time } of edges) {
      const row = rows.get(net);
      if (row?.edges.push(this.describer.time(time)) === 1) row.initial = to ? 0 : 1;
    }
    return {
      figure,
      // The run does not say what a gate that never moves holds.
      rows: [...rows.values()].filter((row) => row.edges.length > 0 || initial.has(row.net)),
      chains: places.map((chain) =>
        chain.map((edge) => (edge < 0 ? [-1, 0] : [edges[edge].net, this.describer.time(edges[edge].time)])),
      ),
    };
  }

  /** The runs behind these figures, and the gates on their chains and nearest to the nets shown. */
  of(entry: Entry, figures: readonly Figure[], shown: readonly number[]): Picture {
    const runs = figures.flatMap((figure) => {
      const evidence = entry.evidence[figure];
      return evidence ? [this.run(figure, evidence, shown)] : [];
    });
    const near = new Set([...shown, ...(runs[0]?.rows ?? []).map(({ net }) => net)]);
    for (const net of near) for (const input of this.gate(net).inputs) if (near.size < this.room) near.add(input);
    for (const { rows } of runs) for (const { net } of rows) near.add(net);
    return { runs, gates: [...near].map((net) => this.gate(net)), stages: stagesOf(entry, [...near]) };
  }
}
