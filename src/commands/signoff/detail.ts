// What a finding shows of its pins: the most telling of them, and what its run does there.
import type { FaultyPin, FindingDetail } from '../../results/signoff.js';
import { isMadeUp } from '../../survey/names.js';
import type { Teller } from '../running/teller.js';
import type { SurveyedCorner } from './corner.js';
import type { RuledDemand } from './judge.js';

function widthOf({ ruling: { failure } }: RuledDemand): number {
  if (!failure || failure.fault.kind === 'two-changes' || failure.edges.length < 2) return Infinity;
  const [from, until] = failure.edges.map((edge) => failure.life.run.edges[edge].time);
  return until - from;
}

/** Of two pins, a finding shows one with a suspect, else a port, whose name is known, else the narrower pulse. */
export function isMoreTelling(one: RuledDemand, other: RuledDemand, ports: ReadonlySet<string>): boolean {
  const rank = ({ ruling, demand }: RuledDemand): number =>
    (ruling.suspect ? 2 : 0) + Number(ports.has(demand.pins[0].name));
  return rank(one) === rank(other) ? widthOf(one) < widthOf(other) : rank(one) > rank(other);
}

/** The pins that a run shows to be at fault. One of a cell that a tool has named also gets the name of its register. */
function faultyPinsOf({ problem, survey }: SurveyedCorner, { demand, ruling: { failure } }: RuledDemand): FaultyPin[] {
  const { circuit, bits } = problem.design;
  const moved = failure?.edges.map((edge) => failure.life.run.edges[edge].net) ?? [];
  const shown = demand.kind === 'one-change' ? demand.pins.filter(({ net }) => moved.includes(net)) : demand.pins;
  // Each net comes once before any comes again: two pins on one net are at fault only if no other net is.
  const firsts = shown.filter(({ net }, k) => shown.findIndex((one) => one.net === net) === k);
  return [...new Set([...firsts, ...shown])].slice(0, demand.kind === 'one-change' ? 2 : 1).map(({ name: pin }) => {
    const cell = circuit.cutCells.findIndex(({ pins }) => pins.some(({ name }) => name === pin));
    const output = bits.find((bit) => bit.cell === cell)?.outputs[0];
    const register = output === undefined ? undefined : survey.names.of(output);
    return register && isMadeUp(circuit.cutCells[cell].instance) && !isMadeUp(register) ? { pin, register } : { pin };
  });
}

export function detailOf(corner: SurveyedCorner, teller: Teller, one: RuledDemand, hasPicture: boolean): FindingDetail {
  const { demand, ruling } = one;
  const { circuit } = corner.problem.design;
  const from = corner.survey.crossings.find((crossing) => crossing.from.ports === demand.origins)?.from.name;
  const detail = {
    corner: corner.name,
    demand: demand.kind,
    ...(from === undefined ? {} : { from }),
    ...teller.finding(ruling),
    ...(ruling.failure ? { at: faultyPinsOf(corner, one) } : {}),
    ...(ruling.verdict === 'unknown' ? { unknown: ruling.reason ?? 'the budget ended' } : {}),
    ...(hasPicture ? { picture: teller.picture(ruling) } : {}),
  };
  if (!ruling.failure || widthOf(one) === Infinity) return detail;
  const { to } = ruling.failure.life.run.edges[ruling.failure.edges[0]];
  const [{ name: pin }] = demand.pins;
  const checks = circuit.cutCells.flatMap(({ pins }) => pins.find(({ name }) => name === pin)?.checks ?? []);
  const needsFs = checks.find((check) => check.kind === 'width' && check.to === to)?.limitFs.max;
  const least = 'leastWidth' in ruling.question ? ruling.question.leastWidth : 0;
  const needs = needsFs === undefined ? null : teller.time(needsFs / circuit.tickFs);
  return {
    ...detail,
    pulse: { pin, width: teller.time(widthOf(one)), least: least > 0 ? teller.time(least) : null, needs },
  };
}
