// Things the user should know that do not stop a run. docs/notices.md explains each code.
import { InputError, suggest } from './errors.js';

export const NOTICE_CODES: Readonly<Record<string, string>> = {
  'top-module': 'The top module was chosen among several.',
  'duplicate-definition': 'A module or cell is defined twice; the first definition is used.',
  'netlist-ignored': 'Part of a netlist lies outside the model.',
  'width-mismatch': 'A connection is not as wide as its port.',
  'positional-pins': 'A Liberty cell is connected by position, so the order of its pins is a guess.',
  'port-expression': 'An operator in a port connection is a gate with no delay.',
  'wide-gate': 'A gate with too many pins was split.',
  'built-in-cell': 'A cell that no file defines took its built-in model.',
  'delayed-copy': 'An undriven net of a model, named as the delayed copy of a pin, was taken for that pin.',
  'dropped-cell': 'An unknown cell with no signal pin was dropped.',
  'power-pin': 'A pin that its cell does not declare was taken for a supply.',
  'black-box': 'The outputs of a cell with no function are unknown.',
  'tri-state': 'A tri-state net is unknown.',
  'several-drivers': 'A net with several drivers is unknown.',
  undriven: 'A net with no driver is unknown.',
  'clock-gate': 'A cell was split into a cut latch and a gate.',
  'default-delay': 'Arcs took the default delay.',
  'missing-delay': 'Arcs have no delay.',
  'netlist-delay': 'Arcs that the SDF leaves out took the delay written in the netlist.',
  'point-delays': 'Every interval is a point.',
  'negative-delay': 'A negative time became zero.',
  'reversed-delay': 'A minimum is above its maximum; the interval covers both.',
  'partial-delay': 'A triple lacks its minimum or its maximum.',
  'increment-only': 'An INCREMENT has no delay to add to.',
  'wire-delay': 'A wire delay is missing for one edge or in one corner, and counts as zero there.',
  'unknown-condition': 'A condition reads something other than the pins of its cell.',
  'unused-arc': 'Delays were given for arcs that the model does not have.',
  'pulse-limit': 'Pulse limits are outside the model.',
  retain: 'A RETAIN time lowered the minimum of its arc.',
  'timing-check': 'Timing checks other than set-up and hold are not checked.',
  'sdf-ignored': 'SDF entries lie outside the model or the design.',
  'inside-block': 'Delays inside an abstracted block or a black box were passed over.',
  'csv-ignored': 'A CSV column is not used.',
  'stimulus-glob': 'A glob in the stimulus was read in one of two possible ways.',
  'sdc-ignored': 'SDC commands were left aside.',
  'sdc-name': 'The SDC names something that the design lacks.',
  loop: 'The design has a combinational loop.',
  'no-stable-state': 'No stable state fits the stimulus.',
  'unknown-net': 'A watched net depends on something unknown.',
  budget: 'The budget ended before every answer was exact.',
  'lost-job': 'A job died, and its nets were done again with less work.',
  'abstraction-bound': 'A bound rests on a stored abstraction.',
  'free-input': 'The model does not drive an input, so it changes at most once.',
  vacuous: 'A verdict rests on leaving out runs in which time stops.',
  'no-check': 'The SDF has no set-up time for a pin.',
  'no-clock': 'No clock is known for a cut cell.',
};

export interface Notice {
  readonly code: string;
  /** The message of the first occurrence. */
  readonly message: string;
  readonly count: number;
}

function codesOf(option: string, given: readonly string[] = []): Set<string> {
  const codes = given.flatMap((list) => list.split(',')).map((code) => code.trim());
  const known = Object.keys(NOTICE_CODES);
  for (const code of codes) {
    if (known.includes(code)) continue;
    const hint = suggest(code, known, `The codes are: ${known.join(', ')}.`);
    throw new InputError(`${option}: no notice has the code "${code}"`, { hint });
  }
  return new Set(codes);
}

export class Notices {
  private readonly seen = new Map<string, { code: string; message: string; count: number }>();
  private readonly silenced: Set<string>;
  private readonly fatal: Set<string>;

  constructor(options: { silence?: readonly string[]; fatal?: readonly string[] } = {}) {
    this.silenced = codesOf('--silence', options.silence);
    this.fatal = codesOf('--fatal', options.fatal);
  }

  /** A message that is costly to make can be a function: it is called for the first occurrence only. */
  add(code: string, message: string | (() => string), count = 1): void {
    const earlier = this.seen.get(code);
    if (earlier) {
      earlier.count += count;
      return;
    }
    const text = typeof message === 'string' ? message : message();
    if (this.fatal.has(code))
      throw new InputError(text, { hint: `This notice is an error because of --fatal ${code}.` });
    this.seen.set(code, { code, message: text, count });
  }

  has(code: string): boolean {
    return this.seen.has(code);
  }

  list(): Notice[] {
    return [...this.seen.values()].filter(({ code }) => !this.silenced.has(code)).map((notice) => ({ ...notice }));
  }
}
