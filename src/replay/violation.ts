import type { Circuit } from '../circuit/circuit.js';

/** A run breaks a rule of the model. */
export class IllegalRun extends Error {
  /** @param edge The place in the run of the edge at fault. */
  constructor(
    message: string,
    readonly edge?: number,
  ) {
    super(message);
  }
}

export function timeText(circuit: Circuit, ticks: number): string {
  return `${(ticks * circuit.tickFs) / 1e6} ns`;
}
