import { InputError } from '../../base/errors.js';
import { describeTime } from '../../base/time.js';
import type { TimedNetwork } from './network.js';

/** These tools keep a bound and its strictness in 32 bits, and add two of them. */
const MAX_BOUND = 2 ** 29;

/** Refuses a network whose constants another tool would wrap around. */
export function checkBounds({ automata }: TimedNetwork, tickFs: number): void {
  for (const { name, locations, edges } of automata) {
    const bounds = [...locations.flatMap(({ invariant }) => invariant), ...edges.flatMap(({ guard }) => guard)];
    const large = bounds.find(({ bound }) => Math.abs(bound) >= MAX_BOUND);
    if (!large) continue;
    throw new InputError(
      `${name} has a bound of ${large.bound} ticks of ${describeTime(tickFs)}, and other tools take less than 2^29`,
      { hint: 'Give the delays, the windows and the margin with fewer digits, so that the tick is larger.' },
    );
  }
}
