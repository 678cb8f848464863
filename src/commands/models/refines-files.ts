// Reads one side of `refines`: a model, a stored abstraction or a netlist.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type SourceText } from '../../base/errors.js';
import { type Notice, Notices } from '../../base/notices.js';
import type { CoarseBlock } from '../../circuit/coarse-block.js';
import { coarseFromFile } from '../../engines/compose/stored-coarse.js';
import { type Legend, readLegend } from '../../formats/automata/legend.js';
import { participants, type TimedNetwork } from '../../formats/automata/network.js';
import type { ModelSyntax } from '../../formats/models/syntax.js';
import { readSource } from '../../load/files.js';
import { type DesignOptions, listOf, namesIn } from '../../load/options.js';
import { compileModel, withinStack } from '../../models/compile.js';
import { locationsOf, type Model } from '../../models/model.js';
import { Network } from '../../models/network.js';
import { opened } from '../../verify/refine/open.js';
import type { RefinesOptions } from './options.js';
import { readInputs } from './verify-files.js';

export type SideName = 'IMPL' | 'SPEC';

export interface ComparedModel {
  readonly role: SideName;
  readonly files: string[];
  readonly network: Network;
  /** Events that the files name, whether or not an edge has them. One that SPEC only declares is forbidden. */
  readonly declared: readonly string[];
  readonly open: readonly string[];
  readonly legend: Legend | null;
  readonly isNetlist: boolean;
  /** Its automata may filter a pulse that the design passes, so they prove nothing. */
  readonly mayFilter?: boolean;
  /** Its automata have runs that the file does not, so they refute nothing. */
  readonly isLoose?: boolean;
  /** The coarse model that a stored abstraction has, and whether it has an automaton too. */
  readonly coarse?: { readonly block: CoarseBlock; readonly isAlone: boolean };
  readonly notices: readonly Notice[];
}

type Read = Pick<ComparedModel, 'declared' | 'legend'> &
  Partial<Pick<ComparedModel, 'isNetlist' | 'mayFilter' | 'isLoose' | 'coarse' | 'notices'>> & { model: Model };

/** A folder stands for its KRONOS graphs, and commas separate files. */
function filesIn(given: string | readonly string[], role: SideName): string[] {
  const paths = listOf(given).flatMap((path) => (existsSync(path) ? [path] : namesIn([path])));
  if (paths.length === 0) throw new InputError(`no file was given for ${role}`);
  return paths.flatMap((path) => {
    if (!existsSync(path) || !statSync(path).isDirectory()) return [path];
    const graphs = readdirSync(path).filter((name) => /\.tg(\.gz)?$/i.test(name));
    if (graphs.length === 0) throw new InputError(`${path}: the folder has no .tg files`);
    return graphs.sort().map((name) => join(path, name));
  });
}

/** TChecker's `event:` and KRONOS's `#sync`, which the readers drop if no edge has the event. */
function declaredIn({ text }: SourceText): string[] {
  const bare = text.replace(/\/\*[\s\S]*?\*\//g, ' ');
  const lists = [
    ...text.matchAll(/^[ \t]*event[ \t]*:[ \t]*([\w.$]+)/gm),
    ...bare.matchAll(/#sync\s([\w\s,]*)(?=#|\b(?:state|loc)\s*:)/g),
  ];
  return lists.flatMap(([, list]) => list.match(/[\w.$]+/g) ?? []);
}

function fromSyntax(syntax: ModelSyntax): Read {
  const { model } = compileModel(syntax);
  const sources = [...new Set(locationsOf(model).map(({ place }) => place.source))];
  const written = syntax.declarations.flatMap((one) =>
    one.kind === 'template' ? one.edges.flatMap(({ event }) => event ?? []) : [],
  );
  return {
    model,
    declared: [...sources.flatMap(declaredIn), ...[...model.channels, ...written].flatMap((name) => name.split(' '))],
    legend: sources.map(({ text }) => readLegend(text)).find(Boolean) ?? null,
  };
}

async function fromNetwork(network: TimedNetwork): Promise<Read> {
  const { modelWithEvents } = await import('../../bridge/to-model.js');
  const { model } = compileModel(modelWithEvents(network.automata));
  return { model, declared: [...participants(network).keys()], legend: network.legend ?? null };
}

async function fromAbstraction(source: SourceText, role: SideName): Promise<Read> {
  const [{ parseAbstraction }, { eventsOf, portsOf }, { modelOf }] = await Promise.all([
    import('../../formats/stored/abstraction-reader.js'),
    import('../../bridge/explicit/block.js'),
    import('../../bridge/block-model.js'),
  ]);
  const abstraction = parseAbstraction(source);
  const isAlone = abstraction.states.length === 0;
  if (isAlone && role === 'IMPL') {
    const { standaloneNetwork } = await import('../blocks/standalone.js');
    return { ...(await fromNetwork(standaloneNetwork(abstraction))), isLoose: true };
  }
  const block = abstraction.coarse && coarseFromFile(abstraction.coarse, abstraction.inputs, abstraction.tickFs);
  const model = modelOf(abstraction, { source, offset: 0 });
  const notes = locationsOf(model).flatMap(({ edges }) => edges.map(({ note }) => note));
  const legend: Legend = {
    kind: 'abstraction',
    tickFs: abstraction.tickFs,
    ports: portsOf(abstraction),
    anyInput: true,
  };
  return {
    model,
    declared: [...eventsOf(abstraction).values(), ...notes],
    legend,
    coarse: block && { block, isAlone },
  };
}

/** Whether inputs that do anything can make a pulse which the wires pass, and their automata do not. */
async function filtersPulses(options: DesignOptions): Promise<boolean> {
  const [{ loadDesign }, { splitForAnyInput }] = await Promise.all([
    import('../../load/assemble/design.js'),
    import('../../load/delays/split-delays.js'),
  ]);
  const { circuit } = await loadDesign(options);
  const split = splitForAnyInput(circuit, new Notices());
  return split.filters !== undefined || split.circuit.names.length > circuit.names.length;
}

async function fromNetlists(options: DesignOptions): Promise<Read> {
  const [{ explicitNetwork }, { optionsOnInputs }] = await Promise.all([
    import('../blocks/export.js'),
    import('../blocks/abstract.js'),
  ]);
  const anyInput = optionsOnInputs(options).length === 0;
  const { network, notices } = await explicitNetwork({ ...options, anyInput });
  const mayFilter = anyInput && (await filtersPulses(options));
  return { ...(await fromNetwork(network)), isNetlist: true, mayFilter, notices };
}

async function read(files: string[], role: SideName, options: RefinesOptions): Promise<Read> {
  const json = files.length === 1 && /\.json(\.gz)?$/i.test(files[0]) ? readSource(files[0]) : null;
  if (json && (role === 'SPEC' || /"kind"\s*:\s*"abstraction"/.test(json.text))) return fromAbstraction(json, role);
  const { model, promela, netlists, queries } = await readInputs(files);
  if (promela) throw new InputError(`${role} is in Promela, which only verify reads`);
  if (queries) throw new InputError(`${role} has a file of queries, and refines takes none`);
  if (model && netlists.length === 0) return fromSyntax(model);
  if (model) throw new InputError(`${role} has both a netlist and a model`, { hint: 'Give one or the other.' });
  if (role === 'IMPL') return fromNetlists({ ...options, netlists });
  throw new InputError(`${netlists[0]}: SPEC cannot be a netlist`, {
    hint: 'IMPL comes first. To compare two circuits, give what abstract or export --any-input writes for this one.',
  });
}

export async function readSubject(role: SideName, options: RefinesOptions): Promise<ComparedModel> {
  const files = filesIn(role === 'IMPL' ? options.impl : options.spec, role);
  const { model: closed, declared, isNetlist = false, notices = [], ...rest } = await read(files, role, options);
  if (closed.priorities) {
    const hint = 'Which move goes first would depend on what the surroundings offer.';
    throw new InputError(`${role} has priorities, which refines does not support`, { hint });
  }
  const { model, open } = withinStack(() => opened(closed));
  const network = withinStack(() => new Network(model));
  return { ...rest, role, files, network, declared: [...new Set(declared)], open, isNetlist, notices };
}
