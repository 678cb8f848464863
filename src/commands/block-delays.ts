// The pin-to-pin delays of stored abstractions, for the clocks that pass through them.
import { remember } from '../base/maps.js';
import { hullOf, hullOfAll } from '../base/spans.js';
import type { Span } from '../base/time.js';
import type { Circuit } from '../circuit/circuit.js';
import type { CoarseBlock } from '../circuit/coarse-block.js';
import type { StoredBlock, StoredStep } from '../engines/compose/stored-block.js';

type BlockDelay = [fall: Span, rise: Span];

/** Every clock of a guard is the age of an input's edge, so the step comes that long after one. In the block's ticks. */
function ageAt({ guard }: StoredStep): Span {
  const lower = guard.filter(({ clock }) => clock < 0).map(({ bound }) => 0 - bound);
  const upper = guard.filter(({ minus }) => minus < 0).map(({ bound }) => bound);
  return { min: Math.max(0, ...lower), max: Math.min(...upper) };
}

/** By output; `null` where some edge has no bound. */
function delaysOf({ inputs, outputs, states, tickFs }: StoredBlock): (BlockDelay | null)[] {
  const ages = outputs.map((): (Span | undefined)[] => []);
  for (const state of states) {
    for (const step of state.steps) {
      const output = step.port - inputs.length;
      const to = 1 - Number(state.outputs[output]);
      if (output >= 0) ages[output][to] = hullOf(ages[output][to], ageAt(step));
    }
  }
  // The two bounds may be those of different events, so the lower one can be the greater.
  const inFs = ({ min, max }: Span = { min: 0, max: 0 }): Span => ({
    min: Math.min(min, max) * tickFs,
    max: Math.max(min, max) * tickFs,
  });
  return ages.map(([fall, rise]) =>
    fall?.max === Infinity || rise?.max === Infinity ? null : [inFs(fall), inFs(rise)],
  );
}

function delaysOfArcs({ outputs, tickFs }: CoarseBlock): BlockDelay[] {
  const inFs = (arcs: readonly Span[]): Span => {
    const { min, max } = hullOfAll(arcs) ?? { min: 0, max: 0 };
    return { min: min * tickFs, max: max * tickFs };
  };
  return outputs.map(({ edges: [fall, rise] }) => [inFs(fall.arcs), inFs(rise.arcs)]);
}

/** For each output of an instance that has a bound: how long after an edge of an input it falls and rises. */
export function blockDelaysOf(circuit: Circuit, stored: ReadonlyMap<string, StoredBlock>): Map<number, BlockDelay> {
  const byModule = new Map<string, (BlockDelay | null)[]>();
  const delays = new Map<number, BlockDelay>();
  for (const { module, outputs, coarse } of circuit.blocks) {
    const block = stored.get(module) as StoredBlock;
    const byArcs = (): BlockDelay[] => (coarse ? delaysOfArcs(coarse) : []);
    const own = block.states.length > 0 ? remember(byModule, module, () => delaysOf(block)) : byArcs();
    for (const [output, delay] of own.entries()) if (delay) delays.set(outputs[output], delay);
  }
  return delays;
}
