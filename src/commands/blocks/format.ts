// An abstraction as the text of a file.
import { InputError } from '../../base/errors.js';
import { explicitAbstraction } from '../../bridge/explicit/block.js';
import { checkBounds } from '../../formats/automata/limits.js';
import type { TimedNetwork } from '../../formats/automata/network.js';
import { writeTChecker } from '../../formats/automata/tchecker.js';
import { writeUppaal } from '../../formats/automata/uppaal.js';
import { type BlockAbstraction, writeAbstraction } from '../../formats/stored/abstraction.js';
import { writeAut, writeDot, writeSvg } from '../../formats/stored/abstraction-graphs.js';
import { standaloneNetwork } from './standalone.js';

export type AbstractionFormat = 'json' | 'aut' | 'dot' | 'svg' | 'tchecker' | 'uppaal';

function networkOf(abstraction: BlockAbstraction, diagonals: boolean): TimedNetwork {
  const network =
    abstraction.states.length > 0 ? explicitAbstraction(abstraction, diagonals) : standaloneNetwork(abstraction);
  checkBounds(network, abstraction.tickFs);
  return network;
}

const WRITERS: Record<AbstractionFormat, (abstraction: BlockAbstraction) => string | Promise<string>> = {
  json: writeAbstraction,
  aut: writeAut,
  dot: writeDot,
  svg: writeSvg,
  // TChecker's searches refuse a bound between two clocks.
  tchecker: (abstraction) => writeTChecker(networkOf(abstraction, false)),
  uppaal: (abstraction) => writeUppaal(networkOf(abstraction, true)),
};

/** The text of a file that holds an abstraction. Only `json` can be read back. */
export async function formatAbstraction(
  abstraction: BlockAbstraction,
  to: AbstractionFormat = 'json',
): Promise<string> {
  if (!Object.hasOwn(WRITERS, to)) throw new InputError(`--to ${to} is not json, aut, dot, svg, tchecker or uppaal`);
  return WRITERS[to](abstraction);
}
