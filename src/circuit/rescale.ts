import type { Circuit, Constraints, Driver, Interval } from './circuit.js';

/**
 * The same design in a tick that is `factor` times finer. Each delay widens by `widening` of those `factor` parts,
 * so 100 and 15 are a margin of 15% with nothing lost to rounding. The windows of the inputs do not widen.
 */
export function rescale(
  circuit: Circuit,
  constraints: Constraints,
  factor: number,
  widening = 0,
): { circuit: Circuit; constraints: Constraints } {
  const scaled = <T extends Interval>(interval: T, by: number): T => ({
    ...interval,
    min: interval.min * Math.max(0, factor - by),
    max: interval.max * (factor + by),
  });
  const drivers = circuit.drivers.map((driver): Driver => {
    if (driver.kind === 'gate') return { ...driver, arcs: driver.arcs.map((arc) => scaled(arc, widening)) };
    if (driver.kind !== 'cut') return driver;
    return { ...driver, delay: [scaled(driver.delay[0], widening), scaled(driver.delay[1], widening)] };
  });
  const plans = new Map(
    [...constraints.plans].map(([net, given]) => [
      net,
      given.map((plan) => ({ ...plan, edges: plan.edges.map((edge) => scaled(edge, 0)) })),
    ]),
  );
  return { circuit: { ...circuit, tickFs: circuit.tickFs / factor, drivers }, constraints: { ...constraints, plans } };
}
