// The `abstract` command: a model that stands for a block under any input, or under what is stated of its inputs.

import { Budget, unlessExhausted } from '../../base/budget.js';
import { InputError } from '../../base/errors.js';
import { append } from '../../base/maps.js';
import { Notices } from '../../base/notices.js';
import { ANY_EDGES, type EdgeCounts } from '../../circuit/coarse-block.js';
import { closureOf } from '../../circuit/graph.js';
import { stimulusOf } from '../../circuit/stimulus.js';
import { unsplit } from '../../circuit/transport/split.js';
import { cellAssumptionsAt } from '../../compile/cell-assumptions.js';
import type { Cone } from '../../cones/cone.js';
import { MAX_BYTES, MAX_INPUTS, MAX_LINKS } from '../../engines/abstract/block/limits.js';
import { automatonOfBlock, type BlockAutomaton, smallAutomatonOf } from '../../engines/abstract/block/pipeline.js';
import { openBlock, wholeCone } from '../../engines/abstract/block/whole-stage.js';
import { coarseModelOf } from '../../engines/abstract/coarse/pipeline.js';
import { countsOfPlans } from '../../engines/compose/statements.js';
import { coarseToFile } from '../../engines/compose/stored-coarse.js';
import { loadSolver } from '../../engines/sat/solver.js';
import { type BlockAbstraction, type BlockAssumption, canOutrun } from '../../formats/stored/abstraction.js';
import { loadDesign } from '../../load/assemble/design.js';
import { splitForAnyInput } from '../../load/delays/split-delays.js';
import type { DesignOptions } from '../../load/options.js';
import { holdingToStatements, type LoadedDesign, loadAbstractions, takeUpAbstractions } from '../abstraction-option.js';

export type { BlockAbstraction } from '../../formats/stored/abstraction.js';
export { type AbstractionFormat, formatAbstraction } from './format.js';

/** The options that say what the inputs do, and their names on the command line. */
const ON_INPUTS = {
  stimulus: '--stimulus',
  sdc: '--sdc',
  assume: '--assume',
  maxChanges: '--max-changes',
  async: '--async',
  related: '--related',
} as const;

export interface AbstractOptions extends Omit<DesignOptions, Exclude<keyof typeof ON_INPUTS, 'stimulus'>> {
  /**
   * `automaton` lists every order of the inputs' edges, and `coarse` keeps the logic and windows from port to port.
   * By default, the second, and also the first if the block is small or if `maxEvents` or `minimise` is given.
   */
  form?: 'automaton' | 'coarse';
  /** `MODULE=FILE`: each instance of the module inside the block is replaced by that abstraction. */
  abstraction?: string[];
  /**
   * The most input events that may be alive at once; past that the abstraction allows everything. By default there is
   * no bound if the block is small, and otherwise the highest that keeps the automaton to a few megabytes.
   */
  maxEvents?: number;
  /** Which states are merged. Default `rigid`. */
  minimise?: BlockAbstraction['minimisation'];
  /** Seconds, counted once the files are read, after which it is an error not to have finished. Default 60. */
  budget?: number;
}

/** The flags of those that were given. */
export const optionsOnInputs = (options: Partial<DesignOptions>): string[] =>
  Object.entries(ON_INPUTS).flatMap(([key, flag]) =>
    [options[key as keyof typeof ON_INPUTS] ?? []].flat().length > 0 ? [flag] : [],
  );

const NO_AUTOMATON: BlockAutomaton = {
  separate: [],
  minimisation: 'rigid',
  maxEvents: 0,
  stats: { clocks: 0, states: 0, statesBeforeMinimising: 0 },
  states: [],
  transitions: [],
};

/** The form that the options call for, if any. */
function formOf({ form, maxEvents, minimise, stimulus, abstraction }: AbstractOptions): AbstractOptions['form'] {
  if (form !== undefined && !['automaton', 'coarse'].includes(form))
    throw new InputError(`--form ${form} is not automaton or coarse`);
  const [forAutomaton] = [
    ...(form === 'automaton' ? ['--form automaton'] : []),
    ...(maxEvents === undefined ? [] : ['--max-events']),
    ...(minimise === undefined ? [] : ['--minimise']),
  ];
  const [forCoarse] = [
    ...(form === 'coarse' ? ['--form coarse'] : []),
    ...(stimulus === undefined ? [] : ['--stimulus']),
    ...(abstraction?.length ? ['--abstraction'] : []),
  ];
  if (forAutomaton && forCoarse)
    throw new InputError(`${forAutomaton} is for the automaton, and ${forCoarse} for the coarse model`);
  return forAutomaton ? 'automaton' : forCoarse ? 'coarse' : undefined;
}

function checkOptions(options: AbstractOptions & DesignOptions): void {
  const [flag] = optionsOnInputs({ ...options, stimulus: undefined });
  if (flag) {
    throw new InputError(`abstract does not take ${flag}: an abstraction holds for inputs that move at any time`, {
      hint: `Give ${flag} to the command that uses the abstraction. --stimulus can hold an input, or limit its edges.`,
    });
  }
  const { maxEvents = 1, minimise = 'rigid', budget = 1 } = options;
  if (!Number.isSafeInteger(maxEvents) || maxEvents < 1)
    throw new InputError('--max-events must be a whole number, 1 or more');
  if (!['rigid', 'bisimulation'].includes(minimise))
    throw new InputError(`--minimise ${minimise} is not rigid or bisimulation`);
  if (!(budget >= 0)) throw new InputError('--budget must be a number of seconds, 0 or more');
}

function askedAutomatonOf(cone: Cone, options: AbstractOptions, budget: Budget): BlockAutomaton | undefined {
  const { circuit } = cone;
  const { maxEvents, minimise: minimisation = 'rigid' } = options;
  const hint = `${maxEvents === 1 ? 'Use' : 'Set a low --max-events, or use'} --form coarse.`;
  const start = `cannot make an automaton of ${circuit.name}`;
  if (circuit.inputs.length > MAX_INPUTS) {
    throw new InputError(`${start}: it has ${circuit.inputs.length} inputs, and the limit is ${MAX_INPUTS}`, {
      hint: 'It would have a state for each value of the inputs. Use --form coarse.',
    });
  }
  const found = unlessExhausted(() => automatonOfBlock(circuit, openBlock(cone), { minimisation, maxEvents, budget }));
  if (found || budget.ended) return found;
  const limits = `${MAX_LINKS.toLocaleString('en')} transitions or ${MAX_BYTES / 1e6} MB of zones`;
  throw new InputError(`${start}: it passes the fixed limit of ${limits}`, { hint });
}

/** The automaton, with the notices about it; `undefined` if the user has not asked for one and it is not small. */
function automatonPart(
  { circuit: given, constraints, notices }: LoadedDesign,
  options: AbstractOptions,
  budget: Budget,
): (BlockAutomaton & Pick<BlockAbstraction, 'filters'>) | undefined {
  const { circuit, filters } = splitForAnyInput(given, new Notices());
  const cone = wholeCone(circuit, stimulusOf(circuit, constraints));
  const found = formOf(options)
    ? askedAutomatonOf(cone, options, budget)
    : smallAutomatonOf(circuit, openBlock(cone), budget);
  if (!found) return undefined;
  if (canOutrun(found)) {
    const message = `The abstraction of ${circuit.name} says nothing of inputs that keep more than ${found.maxEvents} of their edges alive in it. --max-events sets that bound.`;
    notices.add('abstraction-bound', message);
  }
  if (filters === undefined) return found;
  splitForAnyInput(given, notices);
  return { ...found, filters };
}

function assumptionsOf({ circuit, stimulus }: Cone): BlockAssumption[] {
  return circuit.outputs.flatMap(({ name: output, net }) => {
    const cone = [...closureOf([net], stimulus.network.timingInputs)].sort((a, b) => a - b);
    const cells = new Map<BlockAssumption['code'], string[]>();
    for (const [code, cell] of cone.flatMap((member) => cellAssumptionsAt(stimulus, member))) append(cells, code, cell);
    return [...cells].map(([code, names]) => ({ output, code, names: [...new Set(names)] }));
  });
}

/** A model with every behaviour of a combinational block. As JSON, it is what `abstraction` options read. */
export async function abstract(options: AbstractOptions): Promise<BlockAbstraction> {
  checkOptions(options);
  const form = formOf(options);
  const blocks = await loadAbstractions(options.abstraction);
  const design = await loadDesign(options, blocks);
  const { constraints, notices } = design;
  takeUpAbstractions(design, blocks);
  const [decided] = constraints.initial.keys();
  if (decided !== undefined)
    throw new InputError(`${options.stimulus}: the stimulus names ${design.circuit.names[decided]}, which is no input`);
  const countsOf = (net: number): EdgeCounts => {
    const plans = constraints.plans.get(net);
    return plans ? countsOfPlans(plans) : ANY_EDGES;
  };
  if (constraints.windowed.size > 0) {
    const message =
      'The model holds for the initial values and numbers of edges in the stimulus, at any times. The stated times only choose which false paths it loses.';
    notices.add('abstraction-times', message);
  }
  const circuit = holdingToStatements(unsplit(design.circuit), blocks, countsOf);
  const cone = wholeCone(circuit, stimulusOf(circuit, constraints));
  const newSolver = await loadSolver();
  const budget = new Budget(options.budget ?? 60);
  const { states, transitions, ...heading } =
    (form === 'coarse' ? undefined : automatonPart(design, options, budget)) ?? NO_AUTOMATON;
  const stated = circuit.inputs.map(({ net }) => countsOf(net));
  const coarse = canOutrun({ transitions }) ? undefined : coarseModelOf(cone, stated, newSolver, budget);
  // A model that the clock had cut short would not repeat, so even then it is an error.
  if (budget.ended) {
    throw new InputError(`the budget of ${budget.seconds} s ended before ${circuit.name} was abstracted`, {
      hint: form === 'automaton' ? 'Raise --budget, set a low --max-events, or use --form coarse.' : 'Raise --budget.',
    });
  }
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map(({ name }) => name));
  return {
    schema: states.length > 0 ? 1 : 2,
    kind: 'abstraction',
    design: circuit.name,
    tickFs: circuit.tickFs,
    inputs,
    outputs,
    ports: circuit.ports,
    ...heading,
    // The coarse model rests on no pulse being filtered.
    notices: notices.list().filter(({ code }) => states.length > 0 || code !== 'narrow-pulse'),
    assumes: assumptionsOf(cone),
    ...(coarse && { coarse: coarseToFile(coarse, inputs) }),
    states,
    transitions,
  };
}
