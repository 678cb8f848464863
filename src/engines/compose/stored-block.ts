// A stored abstraction in the form in which it is run.
import type { Block, CellAssumption } from '../../circuit/circuit.js';
import {
  type BlockAbstraction,
  type Difference,
  readCondition,
  settlingOrder,
} from '../../formats/stored/abstraction.js';
import { coarseOfAutomaton } from './automaton-arcs.js';
import { coarseFromFile } from './stored-coarse.js';

export interface StoredStep {
  /** An index into the inputs and then the outputs, or -1. */
  readonly port: number;
  readonly guard: readonly Difference[];
  readonly clocks: readonly (number | null)[];
  readonly to: number | 'outrun';
}

export interface StoredState {
  readonly outputs: string;
  readonly atRest: boolean;
  /** Every step but an input's edge leads to a higher rank. */
  readonly rank: number;
  readonly steps: readonly StoredStep[];
}

/** It has the fields of the loader's `BlockInterface`. */
export interface StoredBlock extends Pick<Block, 'coarse' | 'assumes'> {
  readonly file: BlockAbstraction;
  readonly inputs: string[];
  readonly outputs: string[];
  readonly ports: string[];
  readonly tickFs: number;
  readonly filteredFs: number | undefined;
  readonly maxEvents: number;
  readonly separate: BlockAbstraction['separate'];
  /** None, where there is only the coarse model. */
  readonly states: readonly StoredState[];
  /** The state at rest for each value of the inputs. */
  readonly rests: ReadonlyMap<string, number>;
}

export function storedBlock(abstraction: BlockAbstraction): StoredBlock {
  const { inputs, outputs, ports, tickFs, maxEvents, separate, filters } = abstraction;
  const portOf = new Map([...inputs, ...outputs].map((name, port) => [name, port]));
  const rests = new Map<string, number>();
  const states = abstraction.states.map((state, index) => {
    if (state.events === 0) rests.set(state.inputs, index);
    return { outputs: state.outputs, atRest: state.events === 0, rank: 0, steps: [] as StoredStep[] };
  });
  for (const [rank, state] of settlingOrder(abstraction).entries()) states[state].rank = rank;
  for (const { from, to, edge, guard, clocks } of abstraction.transitions) {
    const port = edge === null ? -1 : (portOf.get(edge.slice(0, -1)) as number);
    states[from].steps.push({ port, guard: readCondition(guard) ?? [], clocks, to });
  }
  const filteredFs = filters === 'any' ? Infinity : filters && filters * tickFs;
  const assumedAt = (name: string): CellAssumption[] =>
    (abstraction.assumes ?? []).flatMap(({ output, code, names }) =>
      output === name ? names.map((cell): CellAssumption => [code, cell]) : [],
    );
  return {
    file: abstraction,
    coarse: abstraction.coarse ? coarseFromFile(abstraction.coarse, inputs, tickFs) : coarseOfAutomaton(abstraction),
    assumes: outputs.map(assumedAt),
    inputs: [...inputs],
    outputs: [...outputs],
    ports: [...ports],
    tickFs,
    filteredFs,
    maxEvents,
    separate,
    states,
    rests,
  };
}
