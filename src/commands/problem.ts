// A design as the engines need it: the circuit, what its sources may do, and the nets to watch.
import { InputError, someOf } from '../base/errors.js';
import type { Notices } from '../base/notices.js';
import type { Circuit, NamedNet } from '../circuit/circuit.js';
import { orderOf } from '../circuit/graph.js';
import type { Stimulus } from '../circuit/stimulus.js';
import type { StoredBlock } from '../engines/compose/block-instance.js';
import { admitsSomeVector } from '../engines/sat/rules.js';
import { loadDesign } from '../load/assemble/design.js';
import { matchNets } from '../load/names.js';
import { type DesignOptions, namesIn } from '../load/options.js';
import type { NetReport } from '../results/nets.js';
import { MAX_PATH_TICKS } from '../squeeze/limits.js';
import { loadAbstractions, withAbstractions } from './abstraction-option.js';

export interface Problem {
  readonly circuit: Circuit;
  readonly stimulus: Stimulus;
  readonly notices: Notices;
  /** The stored abstraction of each module that has one. */
  readonly blocks: ReadonlyMap<string, StoredBlock>;
  readonly gates: number;
  /** When the design had been read, by `performance.now()`. */
  readonly readAt: number;
}

export interface Watched extends NamedNet {
  readonly role: NetReport['role'];
}

export async function loadProblem(options: DesignOptions & { abstraction?: string[] }): Promise<Problem> {
  const blocks = await loadAbstractions(options.abstraction);
  const design = await loadDesign(options, blocks);
  const { constraints, notices, counts, readAt } = design;
  const { circuit, stimulus } = withAbstractions(design, blocks);
  const { loopOf } = orderOf(circuit);
  const offLoop = [...constraints.initial.keys()].filter((net) => loopOf[net] < 0).map((net) => circuit.names[net]);
  if (offLoop.length > 0) {
    throw new InputError(
      `${options.stimulus}: the stimulus gives an initial value to ${someOf(offLoop)}, which the inputs decide`,
      {
        hint: 'Only an input, a cut output or a net on a loop can be given a value.',
      },
    );
  }
  const tooLong = circuit.names.findIndex((_, net) => {
    const latest = stimulus.arrivals.latestOf(net);
    return latest > MAX_PATH_TICKS && latest < Infinity;
  });
  if (tooLong >= 0) {
    throw new InputError(
      `the longest path to ${circuit.names[tooLong]} has more than 2^41 ticks of ${circuit.tickFs} fs`,
      {
        hint: 'Give the delays and the margin with fewer digits, so that the tick is larger.',
      },
    );
  }
  if (!(await admitsSomeVector(stimulus))) {
    const given = constraints.assumptions.map(({ text }) => `--assume "${text}"`);
    if (constraints.maxChanges < Infinity) given.push(`--max-changes ${constraints.maxChanges}`);
    throw new InputError(`no input vector satisfies ${[...given, 'the stimulus'].join(' and ')}`, {
      hint: 'With no run at all, every net would seem safe. An assumption must hold both before and after the inputs change.',
    });
  }
  return { circuit, stimulus, notices, blocks, gates: counts.gates, readAt };
}

/** The nets that the patterns name, or by default the outputs and the pins of the cut cells. */
export function watchedNets(circuit: Circuit, patterns: readonly string[] = []): Watched[] {
  const usual: Watched[] = [
    ...circuit.outputs.map((output): Watched => ({ ...output, role: 'output' })),
    ...circuit.cutCells.flatMap(({ pins }) => pins.map(({ name, net, role }) => ({ name, net, role }))),
  ];
  if (patterns.length === 0) return usual;
  const roles = new Map(usual.map(({ name, role }) => [name, role]));
  const names = patterns.flatMap((pattern) => (circuit.find(pattern) === undefined ? namesIn([pattern]) : [pattern]));
  if (names.length === 0) throw new InputError('--watch names no net');
  const found = new Map(names.flatMap((name) => matchNets(circuit, name)).map(({ name, net }) => [name, net]));
  return [...found].map(([name, net]) => ({ name, net, role: roles.get(name) ?? 'net' }));
}
