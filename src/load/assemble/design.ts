// From files and options to a circuit and the constraints on its inputs.
import { InputError } from '../../base/errors.js';
import { Notices } from '../../base/notices.js';
import type { Circuit } from '../../circuit/circuit.js';
import { withBlockModels } from '../../circuit/coarse-driver.js';
import type { Constraints } from '../../circuit/constraints.js';
import type { Counts } from '../../circuit/counts.js';
import { markFilteringBlocks } from '../../circuit/transport/blocks.js';
import { sourceWidths } from '../../circuit/transport/pulses.js';
import { parseStimulus } from '../../formats/constraints/stimulus.js';
import { constraintsOf } from '../constraints/constraints.js';
import { resolveSdc } from '../constraints/sdc.js';
import { readSdc } from '../constraints/sdc-reader.js';
import { resolveStimulus } from '../constraints/stimulus.js';
import { LibertyDelays } from '../delays/liberty-delays.js';
import { Loads } from '../delays/loads.js';
import { addDriverDelays } from '../delays/port-drivers.js';
import { splitAndReport } from '../delays/split-delays.js';
import type { Tally } from '../delays/tally.js';
import { parseDefaultDelay, Timebase } from '../delays/timebase.js';
import { readSource } from '../files.js';
import type { Flat } from '../netlist/flat.js';
import type { BlockInterface, DesignOptions } from '../options.js';
import { assemble } from './assemble.js';
import { joinBuses } from './buses.js';
import { elaborate } from './elaborate.js';
import type { Directory } from './lookup.js';

export type { BlockInterface, DesignOptions } from '../options.js';

export interface Design {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly notices: Notices;
  readonly counts: Counts;
  /** When this thread had it, by `performance.now()`. */
  readonly readAt: number;
}

/** With all that another thread needs in order to do without the files. */
export interface WholeDesign extends Design {
  readonly directory: Directory;
}

/** A design that may still lack delays, with the first few arcs that were assumed or are missing. */
export interface DesignReading extends WholeDesign {
  readonly tally: Tally;
  /** The ports that were taken for supplies. */
  readonly supplies: readonly string[];
  /** How many instances each type of cell has. */
  readonly cellTypes: ReadonlyMap<string, number>;
}

type Blocks = ReadonlyMap<string, BlockInterface>;

function cellTypesOf({ leaves }: Flat): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { cell } of leaves) if (cell.kind !== 'unknown') counts.set(cell.name, (counts.get(cell.name) ?? 0) + 1);
  return counts;
}

function countsOf(
  { inputs, outputs, drivers, cutCells }: Circuit,
  cellTypes: ReadonlyMap<string, number>,
  { arcs, assumed, missing }: Tally,
): Counts {
  let [gates, wires] = [0, 0];
  for (const driver of drivers) {
    if (driver.kind === 'gate' && driver.role === 'wire') wires++;
    else if (driver.kind === 'gate' && driver.type !== 'constant') gates++;
  }
  const cells = [...cellTypes.values()].reduce((sum, count) => sum + count, 0);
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

async function read(options: DesignOptions, blocks: Blocks, missing: 'refuse' | 'count'): Promise<DesignReading> {
  if (options.netlists.length === 0) throw new InputError('no netlist was given');
  const notices = new Notices(options);
  const timebase = new Timebase(options.margin);
  const fallback = options.defaultDelay === undefined ? undefined : parseDefaultDelay(options.defaultDelay);
  const rows = options.stimulus === undefined ? undefined : parseStimulus(readSource(options.stimulus));

  const elaboration = await elaborate(options, blocks, notices);
  const { annotations, nets, libraries } = elaboration;
  const timePower = libraries.files[0]?.timePower;
  const sdc = options.sdc === undefined ? undefined : readSdc(nets, options.sdc, options, timePower);
  const loads = new Loads(nets, libraries, sdc?.portSettings ?? []);
  const tables = options.libertyDelays ? new LibertyDelays(loads, annotations) : undefined;
  tables?.addChecks();
  addDriverDelays(loads, annotations, notices);
  const { circuit, tally, built, directory } = assemble(elaboration, fallback, timebase, notices, tables);
  if (missing === 'refuse') tally.refuseMissing(!tables);
  tables?.report(notices);
  tally.report(notices, fallback, annotations.sdfFiles > 0);

  const environment = resolveSdc(circuit, nets.flat, options.sdc, timePower, notices, options);
  const stimulus = resolveStimulus(circuit, rows, notices);
  const constraints = constraintsOf(circuit, options, stimulus, environment, timebase);
  for (const { row, window } of rows?.rows ?? [])
    annotations.noteTime(window?.max ?? 0, () => rows?.table.position(row, 'latest'));
  for (const { module } of circuit.blocks) timebase.divide(blocks.get(module)?.tickFs ?? 0);
  const tickFs = timebase.finish(annotations.longest.locate);
  joinBuses(built.buses, built, constraints, notices);
  const cellTypes = cellTypesOf(nets.flat);
  const signals = new Set(circuit.ports);
  const supplies = nets.flat.portBits(nets.flat.top).flatMap(({ name }) => (signals.has(name) ? [] : [name]));
  const modelled = withBlockModels({ ...circuit, tickFs }, blocks);
  const widthsOf = sourceWidths(modelled, constraints);
  const marked = markFilteringBlocks(modelled, (module) => blocks.get(module)?.filteredFs, widthsOf);
  return {
    circuit: splitAndReport(marked, widthsOf, notices),
    constraints,
    notices,
    directory,
    tally,
    supplies,
    cellTypes,
    counts: countsOf(circuit, cellTypes, tally),
    readAt: performance.now(),
  };
}

/** As `loadDesign`, but an arc with no delay is counted and takes no time. */
export function readDesign(options: DesignOptions): Promise<DesignReading> {
  return read(options, new Map(), 'count');
}

/** Gives a design, which it may `read` or have from elsewhere. */
export type DesignSupplier = (read: () => Promise<WholeDesign>) => Promise<Design>;

/** A symbol survives a spread of the options, and stays out of JSON. */
const SUPPLIER = Symbol('supplier');

/** `loadDesign` goes through the supplier when it is given these options, or `{ ...options }`. */
export function withSupplier<T extends DesignOptions>(options: T, supplier: DesignSupplier): T {
  return { ...options, [SUPPLIER]: supplier };
}

/** An instance of a module named in `blocks` becomes a `Block`, whether or not the module is defined. */
export async function loadDesign(
  options: DesignOptions & { readonly [SUPPLIER]?: DesignSupplier },
  blocks: Blocks = new Map(),
): Promise<Design> {
  const whole = (): Promise<WholeDesign> => read(options, blocks, 'refuse');
  const { circuit, constraints, notices, counts, readAt } = await (options[SUPPLIER]?.(whole) ?? whole());
  return { circuit, constraints, notices, counts, readAt };
}
