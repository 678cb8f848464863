import { InputError } from '../base/errors.js';
import type { Block } from '../circuit/circuit.js';

/** Which files make up a design and how to read them. Every string is as it would be typed on the command line. */
export interface DesignOptions {
  /** Structural Verilog, Verilog cell models, ISCAS `.bench`, BLIF, Yosys JSON or `.aca`. Any file may be gzipped. */
  netlists: string[];
  /** The top module, where there is a choice. */
  top?: string;
  /** Liberty files, for the functions of cells. */
  liberty?: string[];
  /** SDF files. Each arc's interval covers all of them. */
  sdf?: string[];
  /**
   * The instance that the SDF was written for, or the path that the SDF gives to the top module.
   * `FILE=PATH` places one file.
   */
  sdfScope?: string | string[];
  /** CSV files of delays. They override SDF, and later rows win. */
  delays?: string | string[];
  /** Works out from Liberty's tables the delay of each arc that nothing annotates. */
  libertyDelays?: boolean;
  /** `L:U`, or one time, for the arcs that nothing annotates. */
  defaultDelay?: string;
  /** A share such as `10%` by which every delay interval widens. */
  margin?: string;
  /** A CSV file that says what the inputs do. */
  stimulus?: string;
  /** An SDC file: clocks, port delays, constants, exceptions and margins. */
  sdc?: string;
  /** `NAME=VALUE`: what the SDC reads as `$::env(NAME)`. It never sees the real environment. */
  sdcEnv?: string[];
  /** Boolean conditions that the inputs meet before and after a run. */
  assume?: string[];
  /** The most free input ports that change in a run. */
  maxChanges?: number;
  /** Input ports and cut outputs that are a domain of their own. */
  async?: string[];
  /** Each entry names, separated by commas, input ports and cut outputs whose domains are one. */
  related?: string[];
  /** Modules, cells or instances (names or globs) whose outputs are unknown and whose insides are not read. */
  blackBox?: string[];
  /** Verilog macros, as `NAME` or `NAME=TEXT`. */
  define?: string[];
  /** Codes of notices not to give. */
  silence?: string[];
  /** Codes of notices that are errors. */
  fatal?: string[];
}

/** The ports of a module that a stored abstraction stands for, bit by bit, as in `a[0]`. */
export interface BlockInterface extends Pick<Block, 'coarse' | 'assumes'> {
  inputs: string[];
  outputs: string[];
  /** All of them in their declared order, for connections by position. */
  ports?: string[];
  tickFs: number;
  /** The widest input pulse that the abstraction may filter although the block passes it. */
  filteredFs?: number;
}

/** The names in a repeatable option whose values may hold several, separated by commas. */
export function namesIn(values: readonly string[] = []): string[] {
  return values
    .flatMap((value) => value.split(','))
    .map((name) => name.trim())
    .filter((name) => name !== '');
}

export function listOf(value: string | readonly string[] | undefined): readonly string[] {
  return typeof value === 'string' ? [value] : (value ?? []);
}

/** Runs `read`, and says in any error which option was being read. */
export function inOption<T>(option: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${option}: ${error.message}`, { hint: error.hint }) : error;
  }
}
