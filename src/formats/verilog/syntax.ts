// Verilog as it is written, before parameters have values and buses have widths.
import type { Place } from '../../base/errors.js';
import type { Bit } from '../../base/expression.js';

/** A string is a name and a number a plain decimal: most terms of a netlist are one of the two. */
export type Term =
  | string
  | number
  | { readonly op: 'based' | 'real' | 'string'; readonly text: string }
  | { readonly op: 'index'; readonly base: Term; readonly index: Term }
  | { readonly op: 'slice'; readonly base: Term; readonly left: Term; readonly mode: string; readonly right: Term }
  | { readonly op: 'concat'; readonly count: Term; readonly parts: readonly Term[] }
  | { readonly op: 'triple'; readonly parts: readonly Term[] }
  | { readonly op: 'call'; readonly name: string; readonly parts: readonly Term[] }
  | { readonly op: 'unary'; readonly symbol: string; readonly operand: Term }
  | { readonly op: 'binary'; readonly symbol: string; readonly parts: readonly Term[] }
  | { readonly op: 'choice'; readonly test: Term; readonly yes: Term; readonly no: Term };

export type Range = readonly [left: Term, right: Term];

/** Ports or parameters, by name or (`names` is `null`) by position. A `null` value is left empty. */
export interface Arguments {
  readonly names: readonly string[] | null;
  readonly values: readonly (Term | null)[];
}

export type Statement =
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'if'; readonly test: Term; readonly yes: Statement; readonly no: Statement }
  | {
      readonly kind: 'case';
      readonly subject: Term;
      readonly arms: readonly { readonly labels: readonly Term[]; readonly body: Statement }[];
    }
  | { readonly kind: 'delayed'; readonly delay: Arguments; readonly body: Statement }
  | { readonly kind: 'set'; readonly target: Term; readonly value: Term; readonly blocking: boolean };

export interface Declaration extends Place {
  readonly kind: 'declare';
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout' | null;
  /** `wire`, `reg`, `supply1` and the like; empty where only a direction is given. */
  readonly type: string;
  readonly signed: boolean;
  readonly range: Range | null;
  /** The range after the name. */
  readonly words: Range | null;
}

export interface Instantiation extends Place, Arguments {
  readonly kind: 'instance';
  readonly type: string;
  /** Whether `type` is one of Verilog's own gates. */
  readonly isGate: boolean;
  readonly name: string;
  readonly range: Range | null;
  /** What follows `#`: parameters for a module, delays for a primitive. */
  readonly hash: Arguments | null;
}

export interface Process extends Place {
  readonly kind: 'always';
  /** Empty where it is sensitive to levels. */
  readonly edges: readonly { readonly to: Bit; readonly signal: Term }[];
  readonly body: Statement;
}

export interface SpecifyPath extends Place {
  readonly kind: 'path';
  readonly from: readonly Term[];
  readonly to: readonly Term[];
  /** `=>` joins bits in step, and `*>` each with each. */
  readonly parallel: boolean;
  readonly edge: Bit | null;
  readonly when: Term | null;
  readonly ifNone: boolean;
  readonly delay: Arguments;
}

export interface GenerateBlock {
  readonly label: string;
  readonly items: readonly Item[];
}

export type Item =
  | Declaration
  | Instantiation
  | Process
  | SpecifyPath
  | (Place &
      (
        | {
            readonly kind: 'parameter';
            readonly name: string;
            readonly range: Range | null;
            readonly value: Term;
            readonly isLocal: boolean;
          }
        | { readonly kind: 'defparam'; readonly instance: string; readonly name: string; readonly value: Term }
        | { readonly kind: 'assign'; readonly target: Term; readonly value: Term; readonly delay: Arguments | null }
        | { readonly kind: 'if'; readonly test: Term; readonly yes: GenerateBlock; readonly no: GenerateBlock | null }
        | {
            readonly kind: 'for';
            readonly name: string;
            readonly start: Term;
            readonly test: Term;
            readonly step: Term;
            readonly body: GenerateBlock;
          }
        | { readonly kind: 'remark'; readonly code: string; readonly message: string }
      ));

export interface ModuleSyntax extends Place {
  readonly name: string;
  /** The power of ten that takes its delays to femtoseconds. */
  readonly timePower: number;
  readonly ports: { readonly name: string; readonly value: Term | null; readonly place: Place }[];
  readonly items: Item[];
  readonly uses: Set<string>;
}
