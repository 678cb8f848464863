// Models of the cells that Yosys and the FPGA tools instantiate without defining them. The vendors' own models are
// behavioural, so these also stand in for those.
import type { Definition } from '../formats/netlist.js';
import { parseVerilog } from '../formats/verilog/definitions.js';
import { Preprocessor } from '../formats/verilog/preprocessor.js';
import { fpgaModel } from './built-in-fpga.js';
import { yosysModel } from './built-in-yosys.js';

const definitions = new Map<string, Definition | undefined>();

export function builtInModel(type: string): Definition | undefined {
  if (!definitions.has(type)) {
    const body = type.startsWith('$') ? yosysModel(type) : fpgaModel(type);
    // Yosys's cells of a whole word are one gate for each bit. All the others are single cells.
    const marker = /^\$(?!_|lut$)/.test(type) ? '' : '`celldefine\n';
    const text = `${marker}module \\${type} ${body}\nendmodule`;
    definitions.set(
      type,
      body ? parseVerilog({ file: `(the built-in model of ${type})`, text }, new Preprocessor())[0] : undefined,
    );
  }
  return definitions.get(type);
}
