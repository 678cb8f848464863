// The option `--abstraction MODULE=FILE`.
import { InputError } from '../base/errors.js';
import type { Circuit } from '../circuit/circuit.js';
import type { EdgeCounts } from '../circuit/coarse-block.js';
import { type Stimulus, stimulusOf } from '../circuit/stimulus.js';
import { countsOfSource, withStatementsChecked } from '../engines/compose/statements.js';
import { type StoredBlock, storedBlock } from '../engines/compose/stored-block.js';
import type { Design } from '../load/assemble/design.js';
import { readSource } from '../load/files.js';
import { blockDelaysOf } from './block-delays.js';

export type LoadedDesign = Pick<Design, 'circuit' | 'constraints' | 'notices'>;

/** The stored abstraction of each module. */
export async function loadAbstractions(specs: readonly string[] | undefined): Promise<Map<string, StoredBlock>> {
  const blocks = new Map<string, StoredBlock>();
  for (const spec of specs ?? []) {
    const [, module, file] = /^([^=]+)=(.+)$/s.exec(spec) ?? [];
    if (module === undefined) {
      throw new InputError(`--abstraction ${spec} is not MODULE=FILE`, {
        hint: 'Name the module and the JSON that abstract printed for it, as in --abstraction adder=adder.json.',
      });
    }
    if (blocks.has(module)) throw new InputError(`--abstraction names the module ${module} twice`);
    // The reader brings a schema library, which a run with no abstraction need not wait for.
    const { parseAbstraction } = await import('../formats/stored/abstraction-reader.js');
    blocks.set(module, storedBlock(parseAbstraction(readSource(file))));
  }
  return blocks;
}

/** The circuit in which an instance is unknown unless its inputs keep to what its abstraction was told of them. */
export function holdingToStatements(
  circuit: Circuit,
  blocks: ReadonlyMap<string, StoredBlock>,
  sourceCounts: (net: number) => EdgeCounts,
): Circuit {
  return withStatementsChecked(circuit, sourceCounts, (module, input) => blocks.get(module)?.inputs[input] ?? '');
}

/** The notices of a file that are about the model itself. Each use gives its own. */
const NOT_CARRIED = ['abstraction-bound', 'abstraction-times', 'narrow-pulse'];

/** Every stored abstraction must be used. What was assumed in reading its block is then said again. */
export function takeUpAbstractions({ circuit, notices }: LoadedDesign, blocks: ReadonlyMap<string, StoredBlock>): void {
  for (const [module, { file }] of blocks) {
    if (!circuit.blocks.some((instance) => instance.module === module))
      throw new InputError(`--abstraction: ${circuit.name} has no instance of ${module}`);
    for (const { code, message, count } of file.notices)
      if (!NOT_CARRIED.includes(code)) notices.add(code, `In ${module}: ${message}`, count);
  }
}

/** The circuit and what its sources may do, once each use of an abstraction has been checked. */
export function withAbstractions(
  design: LoadedDesign,
  blocks: ReadonlyMap<string, StoredBlock>,
): { circuit: Circuit; stimulus: Stimulus } {
  const { circuit: given, constraints, notices } = design;
  takeUpAbstractions(design, blocks);
  for (const module of blocks.keys()) {
    notices.add(
      'abstraction-bound',
      `Figures behind ${module} are proven and not witnessed, for the delays that it was abstracted with. For a run, give its netlist.`,
      given.blocks.filter((block) => block.module === module).length,
    );
  }
  const stimulusFor = (circuit: Circuit): Stimulus =>
    stimulusOf(circuit, { ...constraints, blockDelaysFs: blockDelaysOf(circuit, blocks) });
  const stimulus = stimulusFor(given);
  const circuit = holdingToStatements(given, blocks, (net) => countsOfSource(stimulus.sources.get(net)));
  return { circuit, stimulus: circuit === given ? stimulus : stimulusFor(circuit) };
}
