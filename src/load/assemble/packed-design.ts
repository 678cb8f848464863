// A design as it was read, in shared memory, so that only one thread reads the files.
import { type Notice, Notices } from '../../base/notices.js';
import {
  type SharedStrings,
  type SharedValue,
  sharedInts,
  sharedStrings,
  sharedValue,
  stringsIn,
  valueIn,
} from '../../base/shared-memory.js';
import type { DesignOptions } from '../options.js';
import type { Design, WholeDesign } from './design.js';
import { type Directory, lookupOf } from './lookup.js';
import { type PackedCircuit, packCircuit, unpackCircuit } from './packed-circuit.js';

export interface PackedDesign extends Pick<Directory, 'netOfNode' | 'leaves' | 'netOfPin'> {
  readonly circuit: PackedCircuit;
  readonly paths: SharedStrings;
  readonly rest: SharedValue<
    Pick<Design, 'constraints' | 'counts'> & Pick<Directory, 'scopes' | 'cells'> & { notices: readonly Notice[] }
  >;
}

/** @param notices Those that reading gave, without any that the design has had since. */
export function packDesign(design: WholeDesign, notices: readonly Notice[]): PackedDesign {
  const { circuit, constraints, counts } = design;
  const { scopes, cells, paths, netOfNode, leaves, netOfPin } = design.directory;
  return {
    circuit: packCircuit(circuit),
    paths: sharedStrings(paths),
    netOfNode: sharedInts(netOfNode),
    leaves: sharedInts(leaves),
    netOfPin: sharedInts(netOfPin),
    rest: sharedValue({ constraints, counts, scopes, cells, notices }),
  };
}

export function unpackDesign({ circuit, paths, rest, ...tables }: PackedDesign, options: DesignOptions): Design {
  const { constraints, counts, scopes, cells, notices: given } = valueIn(rest);
  const directory = { ...tables, scopes, cells, paths: stringsIn(paths) };
  const notices = new Notices(options);
  for (const { code, message, count } of given) notices.add(code, message, count);
  return {
    circuit: unpackCircuit(circuit, (data) => ({ ...data, ...lookupOf(directory, data) })),
    constraints,
    notices,
    counts,
    readAt: performance.now(),
  };
}
