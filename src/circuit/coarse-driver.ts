// The coarse models in a circuit.
import type { Block, Circuit } from './circuit.js';
import { type CoarseBlock, onNets, scaleOf } from './coarse-block.js';

/** The output of a coarse model that drives a net. */
export interface CoarseDriver {
  readonly block: CoarseBlock;
  readonly output: number;
  /** The nets on the block's inputs. */
  readonly inputs: readonly number[];
  /** Ticks of the circuit in one of the block. */
  readonly scale: number;
}

export function coarseDriverOf({ drivers, blocks, tickFs }: Circuit, net: number): CoarseDriver | undefined {
  const driver = drivers[net];
  if (driver.kind !== 'block') return undefined;
  const { coarse, inputs, outputs } = blocks[driver.block];
  return coarse && { block: coarse, output: outputs.indexOf(net), inputs, scale: scaleOf(coarse, tickFs) };
}

/** Gives each instance what its module's abstraction has for it. */
export function withBlockModels(
  circuit: Circuit,
  models: ReadonlyMap<string, Pick<Block, 'coarse' | 'assumes'>>,
): Circuit {
  const isConstant = (net: number): boolean => {
    const driver = circuit.drivers[net];
    return driver.kind === 'gate' && driver.inputs.length === 0;
  };
  const blocks = circuit.blocks.map((block): Block => {
    const { coarse, assumes } = models.get(block.module) ?? {};
    return { ...block, coarse: coarse && onNets(coarse, block.inputs, isConstant), assumes };
  });
  return { ...circuit, blocks };
}
