// A netlist with a model as its environment: which nets the model names, which it drives, and what may go wrong.

import { errorAt, InputError, someOf, suggest } from '../../base/errors.js';
import { append } from '../../base/maps.js';
import type { Notice } from '../../base/notices.js';
import { describeTime, FS_PER_UNIT, type TimeUnit } from '../../base/time.js';
import { type Joined, joinCircuit, type Wire } from '../../bridge/environment.js';
import { checkExportable } from '../../bridge/explicit/checks.js';
import { automataOf } from '../../bridge/explicit/circuit.js';
import { withInstancesOpened } from '../../bridge/explicit/instances.js';
import type { Circuit, NamedNet } from '../../circuit/circuit.js';
import { ANY_EDGES } from '../../circuit/coarse-block.js';
import { type Source, type Stimulus, stimulusOf } from '../../circuit/stimulus.js';
import { type Cone, compileCone } from '../../cones/cone.js';
import { countsOfSource } from '../../engines/compose/statements.js';
import { slugOf } from '../../formats/automata/text.js';
import type { QuerySyntax } from '../../formats/models/query.js';
import { type ModelSyntax, partsIn } from '../../formats/models/syntax.js';
import { splitForAnyInput } from '../../load/delays/split-delays.js';
import type { DesignOptions } from '../../load/options.js';
import type { Compiled } from '../../models/compile.js';
import type { Network } from '../../models/network.js';
import { holdingToStatements } from '../abstraction-option.js';
import { timeUnitOf } from '../options.js';
import { loadProblem } from '../problem.js';
import type { VerifyOptions } from './options.js';
import type { CircuitDoubts } from './verify-doubts.js';

export const EDGE_NAME = /^(?:rise|fall)_/;

/** The nets that a model and its queries name, and those among them whose edges they name. */
function namedNets(
  circuit: Circuit,
  model: ModelSyntax | null,
  queries: readonly QuerySyntax[],
): { nets: NamedNet[]; withEdges: Set<number> } {
  const bySlug = new Map<string, number[]>();
  for (const { name, net } of circuit.namedNets()) append(bySlug, slugOf(name), net);
  const find = (name: string): number | undefined => {
    const nets = [...new Set(bySlug.get(name))];
    return circuit.find(name) ?? (nets.length === 1 ? nets[0] : undefined);
  };
  const [names, withEdges] = [new Map<number, string>(), new Set<number>()];
  const channels = new Set(
    model?.declarations.flatMap((one) => (one.kind === 'variable' && one.type.kind === 'channel' ? [one.name] : [])),
  );
  for (const part of partsIn([model, queries])) {
    const written = 'event' in part ? (part.event?.split(' ') ?? []) : part.kind === 'name' ? [part.name] : [];
    for (const word of written) {
      const name = find(word) === undefined ? word.replace(EDGE_NAME, '') : word;
      const net = find(name);
      if (net === undefined && EDGE_NAME.test(word) && ('event' in part || channels.has(word))) {
        // Left as an event of the model's own, it would do nothing to the circuit, and all might seem well.
        throw errorAt(part.place, `${circuit.name} has no net ${name}`, suggest(name, bySlug.keys()));
      }
      if (net === undefined) continue;
      const other = names.get(net) ?? name;
      if (other !== name) throw new InputError(`${other} and ${name} are one net`, { hint: 'Use one name for it.' });
      names.set(net, name);
      if (name !== word) withEdges.add(net);
    }
  }
  // With nothing named, the whole circuit is explored.
  if (names.size === 0) for (const { name, net } of circuit.outputs) names.set(net, name);
  return { nets: [...names].map(([net, name]) => ({ net, name })), withEdges };
}

/** Gives each driven source a rise and a fall, so that the gates behind it get all their edges. */
function withDriven(stimulus: Stimulus, driven: ReadonlySet<number>): Stimulus {
  const pulse = [0, 1].map(() => ({ min: 0, max: 0 }));
  const others = [...stimulus.sources.values()].filter(({ net }) => !driven.has(net));
  const sources = new Map<number, Source>(others.map((source) => [source.net, source]));
  for (const net of driven) {
    const initials = new Set(stimulus.constraints.plans.get(net)?.map(({ initial }) => initial) ?? [0 as const]);
    const plans = [...initials].map((initial) => ({ initial, edges: pulse }));
    sources.set(net, { net, plans, domain: others[0]?.domain ?? '', counted: false, trigger: null, twin: null });
  }
  return { ...stimulus, sources };
}

function unitsPerTick({ tickFs }: Circuit, unit: TimeUnit): number {
  if (tickFs % FS_PER_UNIT[unit] === 0) return tickFs / FS_PER_UNIT[unit];
  const finer = (['ns', 'ps'] as const).find((name) => tickFs % FS_PER_UNIT[name] === 0) ?? 'fs';
  throw new InputError(`the delays come in steps of ${describeTime(tickFs)}, but the model counts whole ${unit}`, {
    hint: `Pass --time-unit ${finer}, and write the model's times in ${finer}.`,
  });
}

function checkVerifiable(cone: Cone, nets: readonly NamedNet[]): void {
  try {
    checkExportable(cone, nets);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace('export', 'verify')) : error;
  }
}

export async function inEnvironment(
  options: VerifyOptions & DesignOptions,
  model: ModelSyntax | null,
  queries: readonly QuerySyntax[],
): Promise<{ compiled: Compiled; network: Network; notices: Notice[] } & CircuitDoubts> {
  const { notices, blocks, ...given } = await loadProblem(options);
  // A model can send pulses of any width, and the wires have been split only for those of the stimulus.
  const mayDrive = [...namedNets(given.circuit, model, queries).withEdges].some((net) =>
    given.stimulus.sources.has(net),
  );
  const { circuit: split, filters } = mayDrive
    ? splitForAnyInput(given.circuit, notices)
    : { ...given, filters: undefined };
  const circuit = withInstancesOpened(split, blocks);
  const stimulus = circuit === given.circuit ? given.stimulus : stimulusOf(circuit, given.stimulus.constraints);
  const scale = unitsPerTick(circuit, timeUnitOf(options));
  const { nets, withEdges } = namedNets(circuit, model, queries);
  if (nets.length === 0) throw new InputError(`the model names no net of ${circuit.name}, and that has no outputs`);
  const nameOf = ({ net }: { net: number }): string => circuit.names[net];
  const targets = nets.map(({ net }) => net);

  const join = (driven: ReadonlySet<number>): Joined & { left: Source[]; isAbstracted: boolean } => {
    const cone = compileCone(circuit, withDriven(stimulus, driven), targets);
    checkVerifiable(cone, nets);
    const { nodes, opening, automata } = automataOf(cone, targets, false, blocks);
    const wires = nodes.map((node): Wire => {
      const [step] = opening.stepsAbout(node).filter(({ kind }) => kind !== 'stable');
      const name = nets.find(({ net }) => net === node.net)?.name;
      const edges = [opening.edgeEvent(node, 0), opening.edgeEvent(node, 1)] as const;
      const driver = driven.has(node.net) ? `source_${opening.slug(node)}` : null;
      return {
        net: node.net,
        name,
        label: name ?? nameOf(node),
        edges,
        driver,
        initial: opening.initial(node) ?? 0,
        announcements: step?.events ?? [],
      };
    });
    const left = nodes.flatMap(({ net, source }) => (source && !driven.has(net) ? [source] : []));
    return {
      ...joinCircuit(automata, wires, scale, model),
      left,
      isAbstracted: nodes.some(({ gate, source }) => !gate && !source),
    };
  };
  // A source whose edges the model only listens to keeps its stimulus.
  const candidates = new Set([...withEdges].filter((net) => stimulus.sources.has(net)));
  const first = join(candidates);
  const { compiled, network, left, sent, isAbstracted } =
    first.sent.size === candidates.size ? first : join(first.sent);
  const checked = holdingToStatements(split, blocks, (net) =>
    sent.has(net) ? ANY_EDGES : countsOfSource(stimulus.sources.get(net)),
  );
  if (checked !== split)
    checkVerifiable(compileCone(checked, stimulusOf(checked, stimulus.constraints), targets), nets);

  const assumed = [...sent].filter((net) => stimulus.assumed.has(net));
  if (assumed.length > 0)
    throw new InputError(`--assume names ${someOf(assumed.map((net) => circuit.names[net]))}, which the model drives`);
  const cut = left.filter(({ net }) => circuit.drivers[net].kind === 'cut' && !stimulus.constraints.plans.has(net));
  if (cut.length > 0 && sent.size > 0) {
    throw new InputError(
      `${someOf(cut.map(nameOf))}: a flip-flop or latch has no automaton to follow the model's many edges`,
      {
        hint: 'Let the model drive its output, as it does an input, or say what that does in --stimulus.',
      },
    );
  }
  const free = left.filter(({ net }) => !stimulus.constraints.plans.has(net)).map(nameOf);
  if (free.length > 0 && model) {
    notices.add(
      'free-input',
      `The model does not drive ${someOf(free)}: each starts at either value and changes at most once.`,
    );
  }
  return { compiled, network, notices: notices.list(), mayFilter: filters !== undefined, isAbstracted };
}
