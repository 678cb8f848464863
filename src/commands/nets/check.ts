// `check`: do these properties hold for every delay and every allowed input?

import { InputError } from '../../base/errors.js';
import { variablesOf } from '../../base/expression.js';
import { append } from '../../base/maps.js';
import type { Contradiction } from '../../circuit/contradictions/scope.js';
import { FIGURES, type Figure, isTimeFigure, NONE } from '../../circuit/figures.js';
import { coneOf } from '../../circuit/graph.js';
import { stimulusOf } from '../../circuit/stimulus.js';
import { type Property, type PropertyKind, parseProperties } from '../../formats/constraints/properties.js';
import { readText } from '../../load/files.js';
import { matchNets, parseCondition } from '../../load/names.js';
import type { PropertyReport } from '../../results/nets.js';
import type { Entry } from '../../squeeze/ledger.js';
import { ANY_CAUSE } from '../jobs/baseline.js';
import type { PartialReport } from '../jobs/join.js';
import { type Job, shareOf } from '../jobs/share.js';
import type { AnalyzeOptions, CommandOptions } from '../options.js';
import { loadProblem, type Problem } from '../problem.js';
import { answer, type NetAnswer } from './answer.js';
import type { Contradictions } from './contradictions.js';
import { Describer } from './describe.js';
import { explainFigure, explainNever } from './explain.js';
import { SUSPECT_SECONDS_PER_NET } from './limits.js';
import { keyOf } from './logic-keys.js';
import { withMonitor } from './never.js';
import { Pictures } from './pictures.js';
import { Suspects } from './suspects.js';
import { Timetable } from './timetable.js';

export interface CheckOptions extends Omit<AnalyzeOptions, 'watch'> {
  /** A CSV file of properties. */
  properties: string;
  /** The JSON report of an earlier check. Each property then gets a `change`. */
  baseline?: string;
}

/** One property on one net: it holds if no run scores above `limit` on any of the figures. */
interface CheckedProperty {
  readonly row: Property;
  readonly target: string;
  readonly net: number;
  /** The user's nets that a witness must cover. */
  readonly shown: readonly number[];
  readonly figures: readonly Figure[];
  readonly limit: number;
}

/** The figures of each property, and the sign that turns its limit into a score. */
const MEANINGS: Record<PropertyKind, { figures: readonly Figure[]; sign: -1 | 0 | 1 }> = {
  'no-glitch': { figures: ['glitch'], sign: 0 },
  // A net that is quiet with all domains at 0 could still give a pulse at some offset.
  'no-edge': { figures: ['first', 'glitch'], sign: 0 },
  never: { figures: ['glitch'], sign: 0 },
  'settles-by': { figures: ['last'], sign: 1 },
  'holds-until': { figures: ['first'], sign: -1 },
  'min-pulse': { figures: ['narrowest'], sign: -1 },
  'max-pulse': { figures: ['widest'], sign: 1 },
};

/** The obligations, and the design with a monitor for each `never`. */
function obligationsOf(
  problem: Problem,
  rows: readonly Property[],
): { obligations: CheckedProperty[]; monitored: Problem } {
  let { circuit } = problem;
  let { constraints } = problem.stimulus;
  const obligations = rows.flatMap((row): CheckedProperty[] => {
    const { figures, sign } = MEANINGS[row.property];
    const limit = sign === 0 ? NONE : Math.floor((sign * (row.limitFs ?? 0)) / circuit.tickFs);
    if (row.property !== 'never') {
      return matchNets(problem.circuit, row.target, row.at).map(({ name, net }) => ({
        row,
        target: name,
        net,
        shown: [net],
        figures,
        limit,
      }));
    }
    const condition = parseCondition(problem.circuit, row.target, row.at);
    const extended = withMonitor(circuit, constraints, condition, row);
    ({ circuit, constraints } = extended);
    return [{ row, target: row.target, net: extended.net, shown: variablesOf(condition), figures, limit }];
  });
  return {
    obligations,
    monitored:
      circuit === problem.circuit ? problem : { ...problem, circuit, stimulus: stimulusOf(circuit, constraints) },
  };
}

/** The figure on which the obligation is known to fail. */
function failure({ figures, limit }: CheckedProperty, entry: Entry): Figure | undefined {
  return figures.find((figure) => entry.witnessed[figure] > limit || (figure === 'last' && entry.endless));
}

function verdictOf(obligation: CheckedProperty, entry: Entry): PropertyReport['verdict'] {
  if (failure(obligation, entry)) return 'fails';
  return obligation.figures.every((figure) => entry.proven[figure] <= obligation.limit) ? 'holds' : 'unknown';
}

const basenameOf = ({ row, target }: CheckedProperty): string =>
  row.property === 'never' ? `${target} line ${row.at.line}` : target;

const isPulse = ({ figures }: CheckedProperty): boolean => figures.includes('narrowest') || figures.includes('widest');

function widthContradictions(contradictions: Contradictions | null, obligation: CheckedProperty): Contradiction[] {
  const { net, row } = obligation;
  return contradictions && isPulse(obligation)
    ? contradictions.ofWidth(net, row.property === 'min-pulse' ? row.limitFs : null)
    : [];
}

const contradictedText = (reasons: readonly string[]): string =>
  `its proof rests on a contradicted assumption: ${reasons.join('; ')}. Use --running, which follows clocks, resets and latches`;

/** Gives each property that does not hold what a later check needs in order to use this one as its baseline. */
async function addSuspects(
  { stimulus }: Problem,
  { session, contradictions, side }: NetAnswer,
  obligations: readonly CheckedProperty[],
  properties: PropertyReport[],
): Promise<void> {
  const open = obligations.filter((_, k) => properties[k].verdict !== 'holds');
  if (open.length === 0) return;
  const pulsing = open.filter(({ figures }) => !figures.every(isTimeFigure));
  for (const property of properties) if (property.verdict !== 'holds') property.suspects = [ANY_CAUSE];
  if (!contradictions) return;
  await side.timetable.attempt(async () => {
    const suspects = await Suspects.find(
      stimulus,
      open.map(({ net }) => net),
      pulsing.map(({ net }) => net),
      session.ledger.entries,
      side,
    );
    for (const [k, obligation] of obligations.entries()) {
      if (properties[k].verdict === 'holds') continue;
      const { net, figures, limit } = obligation;
      const doubts = [...contradictions.of(net, figures), ...widthContradictions(contradictions, obligation)].map(
        ({ kind, name }) => `${kind} ${name}`,
      );
      const opaque = stimulus.launches?.opaque[net] ?? -1;
      if (opaque >= 0) doubts.push(`opaque ${stimulus.network.circuit.names[opaque]}`);
      properties[k].suspects = [
        ...new Set([...figures.flatMap((figure) => suspects.of(net, figure, limit)), ...doubts]),
      ].sort();
      properties[k].digest = keyOf(suspects.digestOf(net), doubts);
    }
  });
}

/** The report on one job's share of the properties. */
export async function checkPart(options: CommandOptions, job?: Job): Promise<PartialReport> {
  if (typeof options.properties !== 'string') throw new InputError('check needs --properties FILE');
  const rows = parseProperties(await readText(options.properties), options.properties);
  if (rows.length === 0)
    throw new InputError(`${options.properties}: the file has no property, so nothing would be checked`);
  const problem = await loadProblem(options);
  const { obligations: all, monitored } = obligationsOf(problem, rows);
  const describer = new Describer(problem, options, all.map(basenameOf));
  const question = all.map(({ row, target }) => [row.property, target, row.limitFs]);
  const { shard } = shareOf(monitored, { command: 'check', nets: all.map(({ net }) => net), question }, options, job);
  const obligations = shard.places.map((place) => all[place]);
  const byNet = new Map<number, CheckedProperty[]>();
  for (const obligation of obligations) append(byNet, obligation.net, obligation);
  // Whether there is a pulse at all is settled along with its width, so that a pass can say if it is vacuous.
  const needs = (obligation: CheckedProperty, figure: Figure): boolean =>
    obligation.figures.includes(figure) || (figure === 'glitch' && isPulse(obligation));
  const timetable = new Timetable(problem, options, job);
  const forSuspects = SUSPECT_SECONDS_PER_NET * coneOf(monitored.circuit, byNet.keys()).length;
  timetable.reserveReport(shard);
  timetable.reserve(forSuspects);
  const answered = await answer(
    monitored,
    {
      nets: [...byNet.keys()],
      figures: FIGURES.filter((figure) => obligations.some((obligation) => needs(obligation, figure))),
      behaviours: false,
      reasons: true,
      far: all.reduce((far, { figures, limit }) => (figures.includes('widest') ? Math.max(far, limit + 1) : far), 0),
      suffices: (entry, figure) =>
        (byNet.get(entry.net) ?? []).every(
          (one) =>
            !needs(one, figure) || (verdictOf(one, entry) !== 'unknown' && !(figure === 'glitch' && isPulse(one))),
        ),
    },
    options,
    { timetable, job },
  );
  const { session, contradictions, assumptions, side } = answered;
  const pictures = options.pictures ? new Pictures(problem.circuit, describer, all.length) : null;
  const properties = obligations.map((obligation): PropertyReport => {
    const { row, target, net, shown, figures, limit } = obligation;
    const entry = session.ledger.entries.get(net) as Entry;
    const failed = failure(obligation, entry);
    const evidence = failed && entry.evidence[failed];
    const isProven = verdictOf(obligation, entry) === 'holds';
    const assumes = isProven
      ? (assumptions?.of(entry, figures, widthContradictions(contradictions, obligation)) ?? [])
      : [];
    const reasons = assumes.flatMap(({ contradicted }) => contradicted ?? []);
    const verdict = reasons.length > 0 ? 'unknown' : verdictOf(obligation, entry);
    if (reasons.length > 0) problem.notices.add('contradicted', `${target} is unknown: ${contradictedText(reasons)}.`);
    return {
      property: row.property,
      target,
      limit: row.limitFs === null ? null : describer.fromFs(row.limitFs),
      verdict,
      ...(limit > NONE ? { figure: describer.sides(entry, figures[0]) } : {}),
      ...(verdict === 'holds' && isPulse(obligation) && entry.proven.glitch === NONE ? { vacuous: true } : {}),
      assumes,
      ...(failed && evidence && row.property === 'never'
        ? explainNever(monitored, describer, evidence, net, shown)
        : {}),
      ...(failed && row.property !== 'never' ? explainFigure(describer, evidence, failed) : {}),
      ...(reasons.length > 0 ? { unknown: contradictedText(reasons) } : {}),
      ...(!failed && !isProven ? describer.unknown(target, entry, true) : {}),
      witness: failed ? describer.witness(basenameOf(obligation), row.property, shown, evidence) : null,
      ...(pictures ? { picture: pictures.of(entry, failed ? [failed] : [], shown) } : {}),
    };
  });
  timetable.reserve(-forSuspects);
  await addSuspects(monitored, answered, obligations, properties);
  return { properties, ...describer.heading(session, shard, side) };
}
