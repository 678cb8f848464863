// The flat circuit that every engine works on. Nets are numbers, and times are whole ticks unless a field says otherwise.
import type { Bit } from '../base/expression.js';
import type { Logic } from '../base/logic.js';
import type { Span } from '../base/time.js';
import type { CoarseBlock } from './coarse-block.js';

/** A closed interval of ticks. */
export interface Interval {
  readonly min: number;
  readonly max: number;
}

/** The delay of a gate when `pin` going to `pinTo` excites it towards `outTo`. Arcs that overlap are covered. */
export interface Arc extends Interval {
  readonly pin: number;
  readonly pinTo: Bit;
  readonly outTo: Bit;
  /** The condition on the pins' values after the change; `TRUE` where there is none. */
  readonly when: Logic;
  /**
   * What is left if a repeated IOPATH replaces the one before it, as in OpenSTA; only where that differs. In
   * femtoseconds, with the margin applied.
   */
  readonly lastFs?: Span;
}

/** Every transition that `logic` can make has at least one arc. A constant is a gate with no inputs. */
export interface Gate {
  readonly kind: 'gate';
  /** `wire` is the buffer that stands for a wire delay. */
  readonly role: 'cell' | 'wire';
  /** The instance's path, or the driven net's name where the gate has none. */
  readonly instance: string;
  readonly type: string;
  /** Distinct nets, at most `MAX_PINS`: pin `p` of `logic` and `arcs` reads `inputs[p]`. */
  readonly inputs: readonly number[];
  readonly logic: Logic;
  readonly arcs: readonly Arc[];
  /** It filters no pulse wider than this, in femtoseconds: 0 for a transport delay. A wire's limit is always 0. */
  readonly pulseLimitFs?: number;
  /** Set on the buffers that `splitDelays` adds: the net whose delay this is a part of. That net's own gate comes last. */
  readonly partOf?: number;
  /** It may filter a pulse that the design passes, so no proof that rests on its delays holds. */
  readonly overFilters?: boolean;
  /** Its cell has a moving pin, such as a multiplexer's select, that only ties have taken out of `logic`. */
  readonly tiedSelect?: true;
}

export interface InputPort {
  readonly kind: 'input';
}

/** An output of a flip-flop or latch. */
export interface CutOutput {
  readonly kind: 'cut';
  /** Its cell's index in `Circuit.cutCells`. */
  readonly cell: number;
  /** Which of the cell's stored bits it shows, and whether it shows the complement. */
  readonly bit: number;
  readonly inverted: boolean;
  /** From the clock pin's edge to this net's fall and rise. */
  readonly delay: readonly [fall: Interval, rise: Interval];
  /** Every delay that the files give from a pin of the cell to this net: clock, data, set and reset alike. */
  readonly arcs: readonly StorageArc[];
}

/** A delay through a flip-flop or latch, over all conditions. It is in femtoseconds, with the margin applied. */
export interface StorageArc {
  /** The cell's own name for the input pin, such as `RESET_B`. */
  readonly pin: string;
  readonly outTo: Bit;
  readonly delayFs: Span;
}

/** An output of an instance that a stored abstraction stands for. */
export interface BlockOutput {
  readonly kind: 'block';
  /** Its instance's index in `Circuit.blocks`. */
  readonly block: number;
  /** The abstraction may filter a pulse that the block passes, so no proof that rests on its delays holds. */
  readonly overFilters?: boolean;
}

/** A net that may do anything: behind a black box, a tri-state bus, or no driver at all. */
export interface Opaque {
  readonly kind: 'opaque';
  /** Completes "this net is ...", as in "driven by black box u7". */
  readonly reason: string;
}

export type Driver = Gate | InputPort | CutOutput | BlockOutput | Opaque;

export interface CutPin {
  /** `instance/pin`. */
  readonly name: string;
  /** The net after the pin's wire delay. */
  readonly net: number;
  /** `clock` covers a latch's enable, and `async` a set or reset. */
  readonly role: 'clock' | 'async' | 'data';
  readonly checks?: readonly TimingCheck[];
}

/** What a cell needs of one of its pins. Checks that differ only in their condition or corner are covered by one. */
export interface TimingCheck {
  readonly kind: 'setup' | 'hold' | 'recovery' | 'removal' | 'width' | 'period';
  /** The edge of the checked pin; for `width` and `period`, the one that starts the pulse or the cycle. */
  readonly to: Bit;
  /** The cell's own name for the pin that it is checked against, and that pin's edge if the file gives one. */
  readonly reference: { readonly pin: string; readonly to: Bit | null } | null;
  /** The least and the greatest limit that the files give, in femtoseconds. It may be negative. */
  readonly limitFs: Span;
  /** The last value of the triple as written, which OpenSTA takes; only where that is not `limitFs.max`. */
  readonly lastFs?: number;
}

/**
 * A function of nets and of a cell's own bits. Pin `p` of `logic` reads the net `inputs[p]`, and pin
 * `inputs.length + i` reads `CutCell.bits[bits[i]]`. The nets are distinct, and are those after the wire delays.
 */
export interface StateFunction {
  readonly inputs: readonly number[];
  readonly bits: readonly number[];
  readonly logic: Logic;
}

/** What one bit of a flip-flop or latch does. A set or reset overrides `next`. */
export interface StoredBit {
  /**
   * What it takes at a triggering edge, or follows while the latch is open, with enables and scan. `null` where the
   * contents are not known, as in a RAM: it may then take either value, at any time while a latch is open, and a run
   * that picks one may not be real.
   */
  readonly next: StateFunction | null;
  /** While true, they force it to 1 and to 0. They read no bits, and are `null` where the cell has none. */
  readonly set: StateFunction | null;
  readonly reset: StateFunction | null;
  /** What its plain and its inverted outputs show while both are true; `null` for either value. */
  readonly whenBoth: readonly [plain: Bit | null, inverted: Bit | null];
  /** Its value at power-on, where the netlist or the device gives one. */
  readonly initial: Bit | null;
  /** Why these fields do not cover all that the model does. The bit may then change at any time. */
  readonly unpredictable?: string;
}

/** A flip-flop or a latch. A cell with several clocks is one of these for each, and the first has the other pins. */
export interface CutCell {
  readonly instance: string;
  readonly type: string;
  readonly latch: boolean;
  /** The net on the clock pin and the value that triggers or opens the cell (`null`: either), if it has such a pin. */
  readonly clock: { readonly net: number; readonly to: Bit | null } | null;
  /** Its input pins. */
  readonly pins: readonly CutPin[];
  /**
   * By `CutOutput.bit`; those that no output shows come last. With no clock, a latch's bit is only set and reset, and
   * a flip-flop's takes `next` on a clock that the file does not name. Without this field, every bit is unpredictable.
   */
  readonly bits?: readonly StoredBit[];
}

/** An instance of a module that a stored abstraction stands for; the nets are in the order of the module's ports. */
export interface Block {
  readonly instance: string;
  readonly module: string;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** Its coarse model, if it has one that holds with these nets. */
  readonly coarse?: CoarseBlock;
  /** By output: what the abstraction rests on. */
  readonly assumes?: readonly (readonly CellAssumption[])[];
}

/** What a proof takes on trust of a cell. Inside a block, the cell's path starts at the block. */
export type CellAssumption = readonly [code: 'hazard-free-cell' | 'zero-arc', cell: string];

export interface NamedNet {
  readonly name: string;
  readonly net: number;
}

/** A signal pin of a cell. Its name is `instance/pin`, and its net is the one after its wire delay. */
export interface CellPin extends NamedNet {
  readonly instance: string;
  readonly type: string;
  readonly direction: 'input' | 'output' | 'inout';
}

export interface Circuit {
  readonly name: string;
  /** Femtoseconds in a tick. */
  readonly tickFs: number;
  /** One distinct name for each net. The net behind a wire delay is named after its pin or port. */
  readonly names: readonly string[];
  readonly drivers: readonly Driver[];
  /** The input ports, less the supplies. */
  readonly inputs: readonly NamedNet[];
  /** The output ports, each after its wire delay. */
  readonly outputs: readonly NamedNet[];
  /** The names in `inputs` and `outputs`, in the order in which the top module declares them. */
  readonly ports: readonly string[];
  readonly cutCells: readonly CutCell[];
  readonly blocks: readonly Block[];
  /** The net with this name or alias, or the net on this pin (`u1/D`). An output port's name is the port's end. */
  find(name: string): number | undefined;
  /** The nets that a user can name, under every alias, for matching globs. */
  namedNets(): Iterable<NamedNet>;
  /** The connected pins of every cell that has names for them. */
  pins(): Iterable<CellPin>;
}
