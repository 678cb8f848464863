// Where paths end, and what is asked of them there: at output ports, at the pins of flip-flops and latches, and at gates
// on a clock.
import { BITS, type Bit, opposite } from '../../base/expression.js';
import { cofactor } from '../../base/logic.js';
import { append } from '../../base/maps.js';
import type { CutCell, CutPin, Gate, TimingCheck } from '../circuit.js';
import type { ClockArrival } from './clock-arrivals.js';
import { cellFactors } from './derates.js';
import { type PortReference, referencesOf } from './start-points.js';
import { derateAt, type PathSide, SIDES, settingKey } from './timing-constraints.js';
import type { TracedClocks } from './traced-clocks.js';

export type PathCheckKind = 'setup' | 'hold' | 'recovery' | 'removal' | 'gatingSetup' | 'gatingHold';

export const SIDE_OF: Readonly<Record<PathCheckKind, PathSide>> = {
  setup: 'max',
  hold: 'min',
  recovery: 'max',
  removal: 'min',
  gatingSetup: 'max',
  gatingHold: 'min',
};

/** What one clock edge needs of one edge of an end point. */
export interface EndCheck {
  readonly kind: PathCheckKind;
  readonly to: Bit;
  /** How long before the clock edge a late edge must come, or how long after it an early one. */
  readonly marginFs: number;
  /** `null` at an output with no delay, which is captured by the clock that launches it. */
  readonly capture: PortReference | null;
  /** At the set-up check of a latch, `capture` closes it and this opens it. */
  readonly opening?: ClockArrival;
}

export interface EndPoint {
  readonly name: string;
  readonly point: number;
  readonly kind: 'port' | 'pin' | 'gate';
  readonly cell?: CutCell;
  readonly checks: readonly EndCheck[];
  /** A data pin that the files give no set-up time. */
  readonly lacksSetup?: boolean;
}

const UNCLOCKED: PortReference = { edge: null, min: 0, max: 0, way: null };

const referenceTo = (way: ClockArrival): PortReference => ({ edge: way.edge, min: way.min, max: way.max, way });

const pinNameOf = ({ instance }: CutCell, { name }: CutPin): string => name.slice(instance.length + 1);

/** The first time that the SDC sets in one of these scopes. */
export function settingIn(
  traced: TracedClocks,
  setting: Parameters<typeof settingKey>[0],
  scopes: readonly (number | string | null)[],
  side: PathSide,
  to: Bit,
): number | undefined {
  const { settings } = traced.graph.timing;
  for (const scope of settings.size > 0 ? scopes : []) {
    const fs = settings.get(settingKey(setting, scope, side, to));
    if (fs !== undefined) return fs;
  }
  return undefined;
}

function portEnd(traced: TracedClocks, name: string, net: number): EndPoint {
  const point = traced.graph.pointOf(net, name, true);
  const delays = traced.graph.timing.departures.get(point);
  const checks = SIDES.flatMap((side) =>
    BITS.flatMap((to): EndCheck[] => {
      const kind = side === 'max' ? 'setup' : 'hold';
      if (!delays) return [{ kind, to, marginFs: 0, capture: null }];
      return delays.flatMap((delay) => {
        const fs = delay.delayFs[to][side];
        return fs === null
          ? []
          : referencesOf(traced, delay).map((capture) => ({ kind, to, marginFs: side === 'max' ? fs : -fs, capture }));
      });
    }),
  );
  return { name, point, kind: 'port', checks };
}

/** A pin's checks. One that is given for one edge of a data pin serves the other too, and a missing set-up time is 0. */
function limitsOf({ role, checks = [] }: CutPin): TimingCheck[] {
  const given = checks.filter(({ kind }) => kind !== 'width' && kind !== 'period');
  if (role !== 'data') return given;
  return (['setup', 'hold'] as const).flatMap((kind) => {
    const own = given.filter((check) => check.kind === kind);
    if (own.length === 0 && kind === 'setup')
      return BITS.map((to) => ({ kind, to, reference: null, limitFs: { min: 0, max: 0 } }));
    const lacking = own.filter(({ to }) => own.every((other) => other.to === to));
    return [...own, ...lacking.map((check) => ({ ...check, to: opposite(check.to) }))];
  });
}

/** @param cells Those of the instance: it has several if it has several clocks. */
function pinEnd(traced: TracedClocks, cells: readonly CutCell[], pin: CutPin): EndPoint {
  const { graph } = traced;
  const [first] = cells;
  const point = graph.pointOf(pin.net, first.instance);
  const factors = cellFactors(graph.timing.derates, first);
  const checks = limitsOf(pin).flatMap((check) => {
    const { kind: written, to, reference } = check;
    const side: PathSide = written === 'setup' || written === 'recovery' ? 'max' : 'min';
    const kind: PathCheckKind =
      pin.role === 'async' ? (side === 'max' ? 'recovery' : 'removal') : side === 'max' ? 'setup' : 'hold';
    const marginFs = Math.round(graph.limitOf(check) * (factors[derateAt('check', false, side, to)] ?? 1));
    const against = reference && first.pins.find((other) => pinNameOf(first, other) === reference.pin);
    if (against && against.role !== 'clock') return [];
    const owners = cells.filter(({ clock }) => clock?.net === against?.net);
    return (owners.length > 0 ? owners : cells).flatMap((cell): EndCheck[] => {
      const clock = graph.clockPointOf(cell);
      if (clock === null) return [{ kind, to, marginFs, capture: { ...UNCLOCKED, edge: traced.fallback() } }];
      if (!graph.isEnabled(clock, point) || BITS.every((edge) => !graph.canMove(clock, edge))) return [];
      const arrivals = traced.atCell(cell);
      if (arrivals.length === 0) return [{ kind, to, marginFs, capture: UNCLOCKED }];
      const level = cell.clock?.to ?? null;
      const sampling = level !== null && cell.latch ? opposite(level) : level;
      const edge = (owners.length > 0 ? reference?.to : null) ?? sampling;
      const borrows = kind === 'setup' && cell.latch && edge === sampling && !graph.gatingLatches.has(cell);
      return arrivals
        .filter((way) => way.to === (edge ?? way.to))
        .map((way) => {
          const isOpening = (other: ClockArrival): boolean =>
            other.to !== way.to && other.edge === traced.edgeOf(way.edge.clock, opposite(way.edge.to));
          return {
            kind,
            to,
            marginFs,
            capture: referenceTo(way),
            opening: borrows ? arrivals.find(isOpening) : undefined,
          };
        });
    });
  });
  const lacksSetup = pin.role === 'data' && !pin.checks?.some(({ kind }) => kind === 'setup');
  return { name: pin.name, point, kind: 'pin', cell: first, checks, lacksSetup };
}

/**
 * A gate gates a clock if one value of the clock decides its output. Its other inputs must then be still while the clock has
 * the other value.
 */
function gateEnds(traced: TracedClocks, point: number, gate: Gate): EndPoint[] {
  const { graph } = traced;
  const inputs = graph.steps[point]?.inputs ?? [];
  const used = graph.inputsOf(point).filter((input) => !graph.timing.ungated.has(input));
  const clocks = used.filter((input) => traced.at(input).length > 0);
  if (clocks.length === used.length || inputs.length !== gate.inputs.length) return [];
  const logic = graph.fixed(gate.logic, inputs);
  return used.flatMap((enable): EndPoint[] => {
    const checks = (clocks.includes(enable) ? [] : clocks).flatMap((clock) => {
      const active = BITS.find((value) => cofactor(logic, inputs.indexOf(clock), opposite(value)).support === 0);
      return (active === undefined ? [] : traced.at(clock)).flatMap((way) =>
        BITS.map((to): EndCheck => {
          const kind = way.to === active ? 'gatingSetup' : 'gatingHold';
          const marginFs =
            settingIn(traced, 'gating', [enable, clock, way.edge.clock.name, null], SIDE_OF[kind], to) ?? 0;
          return { kind, to, marginFs, capture: referenceTo(way) };
        }),
      );
    });
    return checks.length > 0 ? [{ name: gate.instance, point: enable, kind: 'gate', checks }] : [];
  });
}

/** The gates between the clocks and the clock pins. An enable is named after its pin, or if that has no name, its net. */
function gatingEnds(traced: TracedClocks): EndPoint[] {
  const { graph } = traced;
  const { circuit } = graph;
  const onTheWay = new Set(circuit.cutCells.flatMap((cell) => graph.clockPointOf(cell) ?? []));
  const ends: EndPoint[] = [];
  for (const point of onTheWay) {
    const driver = circuit.drivers[point];
    if (traced.at(point).length === 0) continue;
    for (const input of graph.inputsOf(point)) onTheWay.add(input);
    if (driver?.kind === 'gate' && driver.role === 'cell') ends.push(...gateEnds(traced, point, driver));
  }
  const instances = new Set(ends.map(({ name }) => name));
  const names = new Map<string, string>();
  for (const { instance, net, name, direction } of ends.length > 0 ? circuit.pins() : [])
    if (instances.has(instance) && direction === 'input') names.set(`${net} ${instance}`, name);
  return ends.map((end) => {
    const net = graph.netOf(end.point);
    return { ...end, name: names.get(`${net} ${end.name}`) ?? circuit.names[net] };
  });
}

export function endPointsOf(traced: TracedClocks): EndPoint[] {
  const { outputs, cutCells } = traced.graph.circuit;
  const instances = new Map<string, CutCell[]>();
  for (const cell of cutCells) append(instances, cell.instance, cell);
  return [
    ...outputs.map(({ name, net }) => portEnd(traced, name, net)),
    ...[...instances.values()].flatMap((cells) =>
      cells[0].pins.flatMap((pin) => (pin.role === 'clock' ? [] : pinEnd(traced, cells, pin))),
    ),
    ...gatingEnds(traced),
  ];
}
