// The `export` command: the watched cones as a network of timed automata, in another tool's language.

import { InputError } from '../../base/errors.js';
import type { Notice } from '../../base/notices.js';
import { checkExportable } from '../../bridge/explicit/checks.js';
import { expand, expandOpen } from '../../bridge/explicit/circuit.js';
import { withInstancesOpened } from '../../bridge/explicit/instances.js';
import { restless } from '../../bridge/explicit/ports.js';
import { expandRunning } from '../../bridge/explicit/running.js';
import type { Circuit } from '../../circuit/circuit.js';
import { ANY_EDGES } from '../../circuit/coarse-block.js';
import { stimulusOf } from '../../circuit/stimulus.js';
import { compileCone } from '../../cones/cone.js';
import { writeIf } from '../../formats/automata/if.js';
import { writeKronos } from '../../formats/automata/kronos.js';
import { headingOf } from '../../formats/automata/legend.js';
import { checkBounds } from '../../formats/automata/limits.js';
import type { TimedNetwork } from '../../formats/automata/network.js';
import { writeTChecker } from '../../formats/automata/tchecker.js';
import { writeUppaal } from '../../formats/automata/uppaal.js';
import { splitForAnyInput } from '../../load/delays/split-delays.js';
import type { DesignOptions } from '../../load/options.js';
import { holdingToStatements } from '../abstraction-option.js';
import { loadProblem, type Watched, watchedNets } from '../problem.js';
import { loadRunningProblem } from '../running/design.js';
import { type RunningOptions, refuseRunningOptions } from '../running/options.js';
import { refuseEmptyLife } from '../running/vacuity.js';
import { optionsOnInputs } from './abstract.js';

export interface ExportOptions extends DesignOptions, RunningOptions {
  to: 'tchecker' | 'uppaal' | 'if' | 'kronos';
  /** Nets, pins or globs; commas separate several. By default: the outputs, and the pins of flip-flops and latches. */
  watch?: string[];
  /** `MODULE=FILE`: each instance of the module is replaced by the abstraction that `abstract` wrote to the file. */
  abstraction?: string[];
  /** Start every domain at time 0, as edge times do. By default domains start at any offset, as glitches do. */
  aligned?: boolean;
  /** Let the inputs make any edges at any times, as an abstraction does. There are then no observers. */
  anyInput?: boolean;
}

export interface Exported {
  /** One file, or for KRONOS one for each automaton. Each has a name that is safe to write it under. */
  files: { name: string; text: string }[];
  notices: Notice[];
}

const WRITERS: Record<ExportOptions['to'], (network: TimedNetwork) => Exported['files']> = {
  tchecker: (network) => [{ name: `${network.name}.tck`, text: writeTChecker(network) }],
  uppaal: (network) => [{ name: `${network.name}.xml`, text: writeUppaal(network) }],
  if: (network) => [{ name: `${network.name}.if`, text: writeIf(network) }],
  kronos: writeKronos,
};

function exportedNets(circuit: Circuit, patterns: readonly string[] | undefined): Watched[] {
  const watched = watchedNets(circuit, patterns);
  if (watched.length === 0) throw new InputError(`${circuit.name} has no outputs`, { hint: 'Name nets with --watch.' });
  return watched;
}

function headed(network: TimedNetwork, { name, tickFs }: Circuit): TimedNetwork {
  checkBounds(network, tickFs);
  return { ...network, comments: [headingOf('circuit', name, tickFs), ...network.comments] };
}

async function runningNetwork(
  options: Omit<ExportOptions, 'to'>,
): Promise<{ network: TimedNetwork; notices: Notice[] }> {
  if (options.aligned || options.anyInput)
    throw new InputError(
      `${options.aligned ? '--aligned' : '--any-input'} is about one step, so it cannot go with --running`,
    );
  const { design, pulses, notices } = await loadRunningProblem(options);
  await refuseEmptyLife(design);
  for (const { text } of design.claims)
    notices.add('running-ignored', `--assume "${text}" is a claim on state, and is left out: it restricts no run.`);
  const watched = exportedNets(design.circuit, options.watch).map(({ name, net }) => ({
    name,
    net,
    leastWidths: new Map(pulses.levelsOf(name).map((level) => [level, pulses.leastWidth(net, level)])),
  }));
  return { network: headed(expandRunning(design, watched), design.circuit), notices: notices.list() };
}

/** The network before it is written in any language. */
export async function explicitNetwork(
  options: Omit<ExportOptions, 'to'> & Partial<ExportOptions>,
): Promise<{ network: TimedNetwork; notices: Notice[] }> {
  if (options.running) return runningNetwork(options);
  refuseRunningOptions(options);
  const [conflict] = options.anyInput ? [...optionsOnInputs(options), ...(options.aligned ? ['--aligned'] : [])] : [];
  if (conflict) throw new InputError(`--any-input lets the inputs do anything, so it cannot go with ${conflict}`);
  const { notices, blocks, ...given } = await loadProblem(options);
  // This gives the notice that says which pulses the automata filter and the wires do not.
  if (options.anyInput) splitForAnyInput(given.circuit, notices);
  const checked = options.anyInput ? holdingToStatements(given.circuit, blocks, () => ANY_EDGES) : given.circuit;
  const circuit = withInstancesOpened(checked, blocks, options.to !== 'if' && options.to !== 'kronos');
  const stimulus = circuit === given.circuit ? given.stimulus : stimulusOf(circuit, given.stimulus.constraints);
  const watched = exportedNets(circuit, options.watch);
  const compiled = compileCone(
    circuit,
    options.anyInput ? restless(circuit, stimulus) : stimulus,
    [...(options.anyInput ? circuit.inputs : []), ...watched].map(({ net }) => net),
  );
  checkExportable(compiled, watched);
  const network = options.anyInput
    ? expandOpen(compiled, watched, blocks)
    : expand(compiled, watched, options.aligned ?? false, blocks);
  return { network: headed(network, circuit), notices: notices.list() };
}

/** The watched cones as timed automata. A net's observer can reach `glitch` exactly if the net can glitch. */
export async function exportNetwork(options: ExportOptions): Promise<Exported> {
  if (!Object.hasOwn(WRITERS, options.to))
    throw new InputError(`--to ${options.to} is not tchecker, uppaal, if or kronos`);
  const { network, notices } = await explicitNetwork(options);
  return { files: WRITERS[options.to](network), notices };
}
