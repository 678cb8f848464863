// Signs off some of the pins of one corner: their verdicts first, then causes, mends and margins in the time that is left.
import type { Budget } from '../../base/budget.js';
import { append } from '../../base/maps.js';
import type { Assumption } from '../../results/nets.js';
import type { PinOutcome, SignoffSetting } from '../../results/signoff.js';
import type { Race } from '../../survey/survey.js';
import { timeUnitOf } from '../options.js';
import type { RunningProblem } from '../running/design.js';
import { Teller, type WitnessSink } from '../running/teller.js';
import { questionsOf, type SurveyedCorner } from './corner.js';
import { detailOf, isMoreTelling } from './detail.js';
import { findInheritance } from './inheritance.js';
import { type AskedDemand, type KnownRuns, type RuledDemand, ruleInOrder } from './judge.js';
import { MAX_MENDED } from './limits.js';
import { findMargins } from './margins.js';
import { Mender } from './mends.js';
import { ONLY_CORNER, type SignoffOptions } from './options.js';
import { structureOf } from './setting.js';

export interface CornerWork {
  readonly races: readonly Race[];
  readonly budget: Budget;
  readonly folder: WitnessSink | null;
  readonly known: KnownRuns;
}

export interface CornerResult {
  readonly outcomes: PinOutcome[];
  readonly setting: SignoffSetting;
  readonly assumes: Assumption[];
}

export const witnessName = (id: string, corner: string): string =>
  `${id.slice(id.indexOf(':') + 1).replaceAll('[*]', '-bits')}${corner === ONLY_CORNER ? '' : `-${corner}`}`;

/** Registers go by the designer's names. So does a gate's net if it has one, and otherwise by its cell's. */
function inDesignersNames({ problem, survey }: SurveyedCorner): RunningProblem {
  const { circuit } = problem.design;
  const names = circuit.names.map((_, net) => survey.names.shown(net));
  const bits = problem.design.bits.map((bit) => ({
    ...bit,
    name: bit.outputs.length > 0 ? names[bit.outputs[0]] : bit.name,
  }));
  return { ...problem, design: { ...problem.design, bits, circuit: { ...circuit, names } } };
}

export async function signOffCorner(
  corner: SurveyedCorner,
  work: CornerWork,
  options: SignoffOptions,
): Promise<CornerResult> {
  const { problem, survey, name } = corner;
  const { races, budget, folder } = work;
  const all = races.flatMap((race) =>
    race.demands.map((demand): AskedDemand => ({ race, demand, questions: questionsOf(problem, demand) })),
  );
  const { ruled, claims } = await ruleInOrder(problem.design, all, budget, work.known);
  const plain = new Teller(problem, timeUnitOf(options), folder);
  plain.takeClaims(claims);
  const proven = ruled.filter(({ ruling }) => ruling.verdict === 'holds');

  const inheritance = await findInheritance(corner, ruled, budget);
  const groups = new Map<string, RuledDemand[]>();
  for (const one of ruled.filter(({ ruling }) => ruling.verdict !== 'holds')) {
    const under = inheritance.get(one);
    append(groups, JSON.stringify([one.race.id, one.ruling.verdict, under?.race.id, under?.alone]), one);
  }
  const common = ({ id, check }: Race, demands: readonly AskedDemand[]): Omit<PinOutcome, 'verdict'> => {
    const pins = [...new Set(demands.flatMap(({ demand }) => demand.pins.map((pin) => pin.name)))];
    return { id, check, corner: name, pins, racers: [], witness: null, mends: [] };
  };
  const outcomes: PinOutcome[] = [];
  const told = inDesignersNames(corner);
  const ports = new Set(problem.design.circuit.ports);
  let mended = 0;
  for (const group of groups.values()) {
    const worst = group.reduce((best, one) => (isMoreTelling(one, best, ports) ? one : best));
    const { race, ruling } = worst;
    const under = inheritance.get(worst);
    const own = all.filter((one) => one.race === race);
    const isMended = ruling.failure && !under && mended++ < MAX_MENDED;
    outcomes.push({
      ...common(race, group),
      verdict: ruling.verdict,
      racers: race.racers.map((names) => [...names]),
      ...(under ? { under: { id: under.race.id, alone: under.alone } } : {}),
      // A teller leaves out a run that it has told before, and each finding must stand alone.
      detail: detailOf(corner, new Teller(told, plain.unit), worst, options.pictures ?? false),
      witness: plain.witness(
        witnessName(race.id, name),
        under ? `${race.check}-${outcomes.length}` : race.check,
        ruling.failure,
      ),
      mends: isMended && ruling.failure ? await new Mender(survey, race, own, ruling.failure, budget).find() : [],
    });
  }

  const margins = await findMargins(problem.design, proven, budget);
  const passes = new Map<string, RuledDemand[]>();
  for (const one of proven) append(passes, `${one.race.id} ${margins.get(one)}`, one);
  for (const pass of passes.values()) {
    const margin = margins.get(pass[0]);
    outcomes.push({ ...common(pass[0].race, pass), verdict: 'holds', ...(margin === undefined ? {} : { margin }) });
  }
  return {
    outcomes,
    setting: { ...plain.setting(), resetsFound: corner.resetsFound, ...structureOf(survey) },
    assumes: plain.assumes(proven.flatMap(({ rulings }) => rulings)),
  };
}
