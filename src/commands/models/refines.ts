// The `refines` command: does SPEC simulate IMPL, in dense time and with internal events hidden?

import { InputError } from '../../base/errors.js';
import { MAX_TICKS } from '../../base/limits.js';
import { Notices } from '../../base/notices.js';
import { describeTime, FS_PER_UNIT, gcd } from '../../base/time.js';
import { isStated } from '../../circuit/coarse-block.js';
import { listOf } from '../../load/options.js';
import { test } from '../../models/conditions.js';
import { ZERO } from '../../models/terms.js';
import type { ComparedEvents, RefinesReport } from '../../results/refines.js';
import { type Limits, shortageIn } from '../../verify/core/limits.js';
import { reach } from '../../verify/core/reach.js';
import { noStart } from '../../verify/core/search.js';
import { decideRefinement, type RefinementResult, type SimulationProof } from '../../verify/refine/decide.js';
import { checkClaims } from '../../verify/refine/lookback.js';
import { Side } from '../../verify/refine/side.js';
import { timeUnitOf } from '../options.js';
import { withProvenance } from '../provenance.js';
import type { RefinesOptions } from './options.js';
import { claimsOf } from './refines-coarse.js';
import { compareEvents, viewerOf } from './refines-events.js';
import { type ComparedModel, readSubject } from './refines-files.js';
import { storyOf } from './refines-story.js';
import { allowanceOf, checkLimits, metered } from './verify-limits.js';
import { explained } from './verify-trace.js';

export type * from '../../results/refines.js';

/** The options that are not about a netlist. */
const OWN = new Set('impl spec visible hide timeUnit budget memory cancelled onProgress silence fatal'.split(' '));

/** A margin or a stimulus that was passed over in silence would seem to have been checked. */
function refuseDesignOptions(options: RefinesOptions): void {
  const [key] =
    Object.entries(options).find(([name, value]) => !OWN.has(name) && listOf(value ?? []).length !== 0) ?? [];
  if (key === undefined) return;
  const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  throw new InputError(`${flag} is for a netlist, and IMPL is not one`, { hint: 'Give it to export or abstract.' });
}

/** Femtoseconds in a unit of each model, if either says. One that does not counts as a netlist's user or the other file does. */
function unitsOf(impl: ComparedModel, spec: ComparedModel, { timeUnit }: RefinesOptions): [number, number] | null {
  const stated = (impl.legend ?? spec.legend)?.tickFs;
  if (stated === undefined) return null;
  const unstated = timeUnit || impl.isNetlist ? FS_PER_UNIT[timeUnit ?? 'ns'] : stated;
  return [impl.legend?.tickFs ?? unstated, spec.legend?.tickFs ?? unstated];
}

function sidesOf(subjects: readonly ComparedModel[], units: [number, number], events: ComparedEvents): Side[] {
  const shared = gcd(...units);
  return subjects.map((subject, k) => {
    const side = new Side(subject.network, viewerOf(subject, events), units[k] / shared);
    if (side.largest <= MAX_TICKS) return side;
    throw new InputError(`${subject.files[0]}: a constant is above the limit of 2^40 steps of ${describeTime(shared)}`);
  });
}

/** The game also visits states that no run reaches, so whether a fault is real takes a search of that model alone. */
async function checkModel(side: Side, { files }: ComparedModel, limits: Limits): Promise<void> {
  const { network } = side;
  const starts = side.stepsOf(side.root).length > 0;
  if (side.suspect) {
    await reach(test(ZERO), { network, order: 'auto', limits }).catch((error: unknown) => {
      throw explained(error, network);
    });
    side.suspect = false;
  }
  const { message, hint } = noStart();
  if (!starts) throw new InputError(`${files[0]}: ${message}`, { hint });
}

const comparesAllPorts = ({ legend }: ComparedModel, { ports }: ComparedEvents): boolean =>
  ports.length === legend?.ports.length;

/** A stored abstraction is used with both its parts, so IMPL must refine both. */
async function decided(
  [implSide, specSide]: readonly Side[],
  spec: ComparedModel,
  events: ComparedEvents,
  limits: Limits,
): Promise<RefinementResult> {
  const { coarse, legend } = spec;
  const first = coarse?.isAlone
    ? null
    : await decideRefinement(implSide, specSide, legend?.kind === 'abstraction', limits);
  if (first && !('proof' in first && coarse && comparesAllPorts(spec, events))) return first;
  if (!coarse || !comparesAllPorts(spec, events)) {
    throw new InputError(`${spec.files[0]}: a coarse model is compared on all its ports, with their initial values`, {
      hint: 'Let IMPL be a netlist, or a file that export or abstract wrote, and hide none of the ports.',
    });
  }
  const found = await checkClaims(implSide, claimsOf(coarse.block, events.ports, specSide.factor), limits);
  if ('run' in found) return { refutation: async () => found };
  return first ?? { proof: { events: found.events, specSites: [] } };
}

/** What makes a refinement that holds say less than it seems to. */
function addCaveats(
  notices: Notices,
  { specSites }: SimulationProof,
  [impl, spec]: readonly ComparedModel[],
  events: ComparedEvents,
): void {
  const { visible, unused = [] } = events;
  if (unused.length === visible.length) notices.add('vacuous', 'No run of IMPL has a visible event.');
  if (impl.legend?.anyInput === false) {
    const message =
      'IMPL has only the inputs of its stimulus, in which a free input changes at most once. For any input, use export --any-input, or the netlist with no option on its inputs.';
    notices.add('free-input', message);
  }
  if (spec.legend?.kind !== 'abstraction') return;
  if (spec.coarse && !comparesAllPorts(spec, events))
    notices.add('abstraction-bound', 'The coarse model beside the automaton is not checked: that needs every port.');
  if (spec.coarse?.block.stated.some(isStated))
    notices.add('abstraction-bound', 'Only those runs count whose inputs do what the abstraction was told.');
  const [{ slot, locations }] = spec.network.model.processes;
  if (specSites.some(({ state }) => locations[state[slot]]?.name === 'outrun')) {
    const message =
      'Inputs of IMPL may outrun the abstraction, which then allows anything. Its --max-events sets that bound.';
    notices.add('abstraction-bound', message);
  }
}

async function compared(options: RefinesOptions): Promise<RefinesReport> {
  checkLimits(options);
  timeUnitOf(options);
  const notices = new Notices(options);
  const [impl, spec] = [await readSubject('IMPL', options), await readSubject('SPEC', options)];
  if (!impl.isNetlist) refuseDesignOptions(options);
  const [events, units] = [compareEvents(impl, spec, options), unitsOf(impl, spec, options)];
  const [implSide, specSide] = sidesOf([impl, spec], units ?? [1, 1], events);

  const { limits, stats } = metered(allowanceOf(options), options);
  const checkModels = async (): Promise<void> => {
    await checkModel(implSide, impl, limits);
    if (!spec.coarse?.isAlone) await checkModel(specSide, spec, limits);
  };

  let outcome: Pick<RefinesReport, 'verdict' | 'reason' | 'trace' | 'run' | 'mismatch'> = {
    verdict: 'unknown',
    trace: null,
  };
  try {
    const found = await decided([implSide, specSide], spec, events, limits);
    await checkModels();
    if ('proof' in found) {
      const made = new Set([...found.proof.events].flatMap((event) => event?.split(' & ') ?? []));
      events.unused = events.visible.filter((event) => !made.has(event));
      addCaveats(notices, found.proof, [impl, spec], events);
      if (impl.mayFilter) outcome.reason = 'narrow-pulse';
      else outcome.verdict = 'holds';
    } else if (impl.isLoose) outcome.reason = 'abstraction';
    else {
      outcome.verdict = 'fails';
      const refutation = await found.refutation();
      await checkModels();
      outcome = { ...outcome, ...storyOf(refutation, implSide, specSide) };
    }
  } catch (error) {
    outcome.reason = shortageIn(error);
    if (outcome.reason === undefined) throw error;
  }
  return {
    schema: 1,
    impl: impl.files,
    spec: spec.files,
    ...outcome,
    events,
    units: units && { impl: describeTime(units[0]), spec: describeTime(units[1]) },
    notices: [...impl.notices, ...notices.list()],
    stats: stats(),
  };
}

/**
 * Whether `spec` can match every step and every delay of `impl`. Running out of time or memory leaves that unknown.
 * Bad input throws an `InputError`, and so does a run on which a value leaves its range.
 */
export const refines = (options: RefinesOptions): Promise<RefinesReport> =>
  withProvenance('refines', options, () => compared(options));
