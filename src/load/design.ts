// From files and options to a circuit and the constraints on its inputs.
import { errorAt, InputError } from '../base/errors.js';
import { Notices } from '../base/notices.js';
import type { Circuit, Constraints } from '../circuit/circuit.js';
import { type DelayFile, parseDelays } from '../formats/delays.js';
import { designOfSdf, timedTypesOfSdf } from '../formats/sdf/survey.js';
import { parseStimulus } from '../formats/stimulus.js';
import { annotateCsv, annotateWritten } from './annotate-csv.js';
import { annotateSdf } from './annotate-sdf.js';
import { ArcMaker } from './arcs.js';
import { CircuitBuilder } from './build.js';
import { constraintsOf } from './constraints.js';
import { readLibraries, readNetlists } from './definitions.js';
import { Annotations } from './delay-table.js';
import { type Bridge, Drivers } from './drivers.js';
import { readSource } from './files.js';
import type { Flat, Leaf } from './flat.js';
import { flatten } from './flatten.js';
import { Library } from './library.js';
import { lookupOf, makeDistinct } from './lookup.js';
import { Nets } from './nets.js';
import { type BlockInterface, type DesignOptions, listOf, namesIn } from './options.js';
import { resolveSdc } from './sdc.js';
import { type PlacedSdf, placeSdf } from './sdf-names.js';
import { resolveStimulus } from './stimulus.js';
import { checkUnknowns, findSupplies } from './supplies.js';
import { Tally } from './tally.js';
import { parseDefaultDelay, Timebase } from './timebase.js';
import { chooseTop } from './top.js';

export type { BlockInterface, DesignOptions } from './options.js';

export interface Counts {
  readonly inputs: number;
  readonly outputs: number;
  /** Instances after flattening, less those that were dropped. */
  readonly cells: number;
  /** One for each output of a combinational cell. Wire delays are counted apart. */
  readonly gates: number;
  readonly wires: number;
  /** Flip-flops and latches. */
  readonly sequential: number;
  /** Pairs of an input and an output pin that need a delay: the sum of the next three. */
  readonly arcs: number;
  readonly annotated: number;
  /** Those that took the default delay, for some edge or condition at least. */
  readonly assumed: number;
  readonly missing: number;
}

export interface Design {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly notices: Notices;
  readonly counts: Counts;
}

/** A design that may still lack delays, with the first few arcs that were assumed or are missing. */
export interface Reading extends Design {
  readonly tally: Tally;
  /** How many instances each type of cell has. */
  readonly cellTypes: ReadonlyMap<string, number>;
}

type Blocks = ReadonlyMap<string, BlockInterface>;

async function elaborate(
  options: DesignOptions,
  blocks: Blocks,
  sdf: readonly PlacedSdf[],
  csv: readonly DelayFile[],
  notices: Notices,
) {
  const modules = await readNetlists(options, notices);
  const { cells, timePower } = readLibraries(options.liberty ?? [], notices);
  const blackBoxes = namesIn(options.blackBox);
  const timedTypes = (): Set<string> => new Set(sdf.flatMap(({ source }) => timedTypesOfSdf(source)));
  const timedNames = new Set(csv.flatMap(({ rows }) => rows.map(({ target }) => target)));
  const library = new Library({ cells, modules, blocks, blackBoxes, timedTypes, timedNames }, notices);
  const isLeaf = (name: string): boolean => cells.has(name) || blocks.has(name) || blackBoxes.includes(name);
  const designs = sdf.flatMap(({ source, scope }) => (scope === undefined ? (designOfSdf(source) ?? []) : []));
  const definition = chooseTop(modules, { named: options.top, isLeaf, designs }, notices);
  const top = definition.elaborate();
  if ('pins' in top) throw errorAt(definition, `${top.name} is a primitive, so it cannot be the top module`);
  if (top.paths.length > 0)
    notices.add('netlist-ignored', `The specify block of the top module ${top.name} is not used.`);
  const nets = new Nets(flatten(top, library, notices));
  library.checkBlackBoxes(() => [
    ...nets.flat.leaves.map(({ cell }) => cell.name),
    ...modules.keys(),
    ...nets.flat.instances.names(),
  ]);
  const supplies = findSupplies(nets);
  const dropped = checkUnknowns(nets, supplies, () => library.knownCells(), notices);
  return { nets, supplies, dropped, timePower };
}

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

/** As `loadDesign`, but an arc with no delay is counted and takes no time. */
export async function readDesign(
  options: DesignOptions,
  blocks: Blocks = new Map(),
  needsDelays = false,
): Promise<Reading> {
  if (options.netlists.length === 0) throw new InputError('no netlist was given');
  const notices = new Notices(options);
  const timebase = new Timebase(options.margin);
  const fallback = options.defaultDelay === undefined ? undefined : parseDefaultDelay(options.defaultDelay);
  const sdf = placeSdf(options.sdf ?? [], listOf(options.sdfScope));
  const csv = listOf(options.delays).map((file) => parseDelays(readSource(file)));
  const stimulusFile = options.stimulus === undefined ? undefined : parseStimulus(readSource(options.stimulus));
  const { nets: joined, supplies, dropped, timePower } = await elaborate(options, blocks, sdf, csv, notices);
  const { flat } = joined;

  const annotations = new Annotations(flat.leaves.length, flat.wireOfLink(flat.outer.length));
  annotateWritten(flat, annotations);
  for (const file of sdf.splice(0)) annotateSdf(file, joined, annotations, notices);
  annotateCsv(csv, joined, annotations, notices);

  const pinName = (leaf: Leaf, pin: number): string =>
    (leaf.cell.kind === 'primitive' && built.names[built.netOfRoot[nets.onPin(leaf, pin)]]) || leaf.cell.pins[pin].name;
  const tally = new Tally(pinName);
  const arcs = new ArcMaker(annotations, fallback, timebase, tally, notices);
  const links = delayedLinks(flat, annotations, arcs);
  const nets = links.size > 0 ? new Nets(flat, new Set(links.keys())) : joined;
  const bridges = [...links.values()].map((bridge) => ({
    ...bridge,
    from: nets.root[bridge.from],
    to: nets.root[bridge.to],
  }));
  const ports = flat.portBits(flat.top);
  const sources = new Drivers(nets, nets === joined ? supplies : findSupplies(nets), ports, bridges);
  const built: CircuitBuilder = new CircuitBuilder({ nets, sources, arcs, checks: annotations.checks, notices });
  const { names, drivers, inputs, outputs, cutCells } = built.build(ports);
  if (needsDelays) tally.refuseMissing();
  tally.report(notices, fallback, annotations.sdfFiles > 0);
  makeDistinct(names, nets);

  const name = flat.top.module.name;
  const untimed = {
    name,
    tickFs: 1,
    names,
    drivers,
    inputs,
    outputs,
    ports: built.ports,
    cutCells,
    blocks: built.blocks,
    ...lookupOf(built, nets),
  };
  const stimulus = resolveStimulus(untimed, stimulusFile, notices);
  const isLoadPin = (pinPath: string): boolean => {
    const found = flat.pinNamed(pinPath);
    return found ? found.leaf.cell.pins[found.pin].direction !== 'output' : flat.isInnerPort(pinPath);
  };
  const environment = resolveSdc(untimed, isLoadPin, options.sdc, timePower, notices);
  const constraints = constraintsOf(untimed, options, stimulus, environment, timebase);
  for (const { row, window } of stimulusFile?.rows ?? [])
    annotations.noteTime(window?.max ?? 0, () => stimulusFile?.table.position(row, 'latest'));
  for (const { module } of built.blocks) timebase.divide(blocks.get(module)?.tickFs ?? 0);
  const circuit = { ...untimed, tickFs: timebase.finish(annotations.longest.locate) };
  const cellTypes = new Map<string, number>();
  for (const { cell } of flat.leaves)
    if (cell.kind !== 'unknown') cellTypes.set(cell.name, (cellTypes.get(cell.name) ?? 0) + 1);
  return {
    circuit,
    constraints,
    notices,
    tally,
    cellTypes,
    counts: countsOf(circuit, flat.leaves.length - dropped, tally),
  };
}

function countsOf(
  { inputs, outputs, drivers, cutCells }: Circuit,
  cells: number,
  { arcs, assumed, missing }: Tally,
): Counts {
  let [gates, wires] = [0, 0];
  for (const driver of drivers) {
    if (driver.kind === 'gate' && driver.role === 'wire') wires++;
    else if (driver.kind === 'gate' && driver.type !== 'constant') gates++;
  }
  const annotated = arcs - assumed.count - missing.count;
  return {
    inputs: inputs.length,
    outputs: outputs.length,
    cells,
    gates,
    wires,
    sequential: cutCells.length,
    arcs,
    annotated,
    assumed: assumed.count,
    missing: missing.count,
  };
}

/** An instance of a module named in `blocks` becomes a `Block`, whether or not the module is defined. */
export function loadDesign(options: DesignOptions, blocks?: Blocks): Promise<Design> {
  return readDesign(options, blocks, true);
}
