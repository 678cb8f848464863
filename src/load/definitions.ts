import { parseBench } from '../formats/bench.js';
import type { Definition } from '../formats/netlist.js';
import { readSource } from './files.js';
import type { DesignOptions } from './options.js';

export async function readNetlists({ netlists }: DesignOptions): Promise<Map<string, Definition>> {
  return new Map(netlists.flatMap((file) => parseBench(readSource(file))).map((found) => [found.name, found]));
}
