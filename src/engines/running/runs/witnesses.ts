// Turns what simulated runs show into failures. Every run that any method makes passes through here, and is held against
// all the obligations that are still open, so one run can fail every pin behind a bad gate.
import type { Bit } from '../../../base/expression.js';
import { append, remember } from '../../../base/maps.js';
import { Random } from '../../../base/random.js';
import type { RunningDesign } from '../../../circuit/running.js';
import { type RunningCone, type RunningRun, runningCone } from '../../../circuit/running-run.js';
import { longestPeriod } from '../design/periods.js';
import { isOpaque } from '../design/triggers.js';
import { EDGE_WORK, JUDGE_WORK, REPLAYED_EDGES } from '../limits.js';
import { netsOf, type Obligation, originsOf } from '../obligations.js';
import type { FailureCause } from '../questions.js';
import type { Labour } from '../turns.js';
import { causeOf } from './causes.js';
import { RunJudge, type Sighting } from './offences.js';
import { RunSimulator, type SimulatedRun } from './simulator.js';
import type { PartialRun, Scenario } from './stimulus.js';
import { sourcesBehind } from './suspects.js';

interface FoundOffence {
  readonly obligation: Obligation;
  readonly sighting: Sighting;
  readonly cause: FailureCause;
}

/** The start of a run, on a cone alone, and the new place of each edge. */
function cutOut(run: SimulatedRun, cone: RunningCone, length: number, end: number): [RunningRun, Int32Array] {
  const [nets, bits] = [new Set(cone.nets), new Set(cone.bits)];
  const places = new Int32Array(length);
  const edges = [];
  for (let at = 0; at < length; at++) {
    const { net, to, time, stores } = run.edges[at];
    if (!nets.has(net)) continue;
    const own = stores?.filter(({ bit }) => bits.has(bit));
    places[at] = edges.push(own?.length ? { net, to, time, stores: own } : { net, to, time }) - 1;
  }
  const initial = new Map([...run.initial].filter(([net]) => nets.has(net)));
  const stored = new Map([...run.stored].filter(([bit]) => bits.has(bit)));
  return [{ initial, stored, edges, ...(end > (edges.at(-1)?.time ?? 0) && { end }) }, places];
}

export class Witnesses {
  readonly random = new Random(1);
  /** How many obligations have had their first failure. */
  failures = 0;
  /** Is told of each offence that the nets behind it may share, with the run of its own cone. */
  onGlitch?: (born: number, limit: number, script: () => PartialRun) => void;
  /** Is told of each run that breaks an obligation for the first time, up to its last offence. */
  onFailure?: (run: SimulatedRun, end: number) => void;
  private readonly clean = new WeakMap<RunningCone, boolean>();
  private readonly inside = new WeakMap<RunSimulator, Obligation[]>();
  private readonly opaque = new Map<Obligation, number | null>();

  /** @param accepts The last word on a run. */
  constructor(
    readonly design: RunningDesign,
    private readonly obligations: readonly Obligation[],
    private readonly accepts: (run: RunningRun) => boolean,
  ) {}

  /** A simulator of all that these obligations depend on. */
  simulatorFor(obligations: readonly Obligation[]): RunSimulator {
    // What only some origins do to a net is no glitch that could be passed on, so its heirs are run with it.
    const all = obligations.flatMap((one) => (originsOf(one.requirement) ? [one, ...one.heirs] : one));
    const cone = runningCone(
      this.design,
      all.flatMap(({ requirement }) => netsOf(requirement)),
    );
    const hasClaims = this.obligations.some(({ requirement }) => requirement.kind === 'claim');
    return new RunSimulator(this.design, cone, this.random, hasClaims);
  }

  /** Makes one run, and refutes what it can with it. */
  *attempt(simulator: RunSimulator, scenario: Scenario): Labour<RunJudge | null> {
    const run = yield* simulator.run(scenario);
    if (!run) return null;
    const judge = new RunJudge(this.design, run);
    const byCause = new Map<number, FoundOffence[]>();
    const isInside = ({ requirement }: Obligation): boolean => netsOf(requirement).every((net) => run.values.has(net));
    const inside = remember(this.inside, simulator, () => this.obligations.filter(isInside));
    const passedOn = new Set<number>();
    for (const obligation of inside) {
      const nets = netsOf(obligation.requirement);
      if (!obligation.isOfInterest || (obligation.lead !== null && passedOn.has(nets[0]))) continue;
      const sighting = judge.find(obligation.requirement, obligation.limit);
      if (!sighting) continue;
      if (obligation.lead !== null) {
        if (obligation.heirs.some((heir) => heir.isWanted && !isInside(heir)))
          this.passOn(run, nets[0], sighting, obligation);
        passedOn.add(nets[0]);
        continue;
      }
      const cause = causeOf(this.design, judge, sighting, nets[0]);
      if (this.isReal(obligation, simulator.cone)) append(byCause, cause.net, { obligation, sighting, cause });
      else this.suspect(obligation, judge, sighting, cause);
    }
    // Each witness is replayed, so a long run that shows many causes is one witness for them all.
    const isShared = byCause.size * run.edges.length > REPLAYED_EDGES;
    for (const cases of isShared ? [[...byCause.values()].flat()] : byCause.values()) {
      cases.sort((a, b) => a.sighting.time - b.sighting.time);
      while (cases.length > 0) {
        const later = isShared
          ? -1
          : cases.findIndex(({ sighting }) => sighting.time > cases[0].sighting.time + this.reach);
        this.refute(run, cases.splice(0, later < 0 ? cases.length : later));
        yield run.edges.length * EDGE_WORK;
      }
    }
    yield inside.length * JUDGE_WORK;
    return judge;
  }

  /** A run up to an offence, on the cone of one net. */
  scriptOf(run: SimulatedRun, net: number, { length, time: end }: Sighting): PartialRun {
    const cone = runningCone(this.design, [net]);
    return { ...cutOut(run, cone, length, end)[0], nets: new Set(cone.nets), firstSteps: run.firstSteps, end };
  }

  private passOn(run: SimulatedRun, born: number, sighting: Sighting, obligation: Obligation): void {
    this.onGlitch?.(born, obligation.limit, () => this.scriptOf(run, born, sighting));
  }

  /** Offences of one cause that are this close share a witness. */
  private get reach(): number {
    return longestPeriod(this.design) / 2;
  }

  /** Whether a run can show it: nothing in its cone is opaque. */
  private isReal(obligation: Obligation, cone: RunningCone): boolean {
    const { design } = this;
    const find = ({ nets }: RunningCone): number | null => nets.find((net) => isOpaque(design, net)) ?? null;
    if (remember(this.clean, cone, () => find(cone) === null)) return true;
    const net = remember(this.opaque, obligation, () => find(runningCone(design, netsOf(obligation.requirement))));
    if (net !== null) obligation.reason = `a run that shows it depends on what ${design.circuit.names[net]} does`;
    return net === null;
  }

  private suspect(obligation: Obligation, judge: RunJudge, sighting: Sighting, cause: FailureCause): void {
    const { design } = this;
    const [first] = sighting.edges;
    const place = first === undefined ? 0 : judge.run.edges[first].origin;
    const sources = sourcesBehind(design, cause.net);
    const state = new Map<number, Bit>(sources.map((net) => [net, judge.valueBefore(net, place)]));
    obligation.suspect = { ...cause, state };
    obligation.state = 'abandoned';
  }

  private refute(whole: SimulatedRun, all: readonly FoundOffence[]): void {
    const { edges } = whole;
    const cases = all.filter(({ obligation }) => obligation.isWanted);
    if (cases.length === 0) return;
    const end = cases.reduce((most, { sighting }) => Math.max(most, sighting.time), 0);
    let length = cases.reduce((most, { sighting }) => Math.max(most, sighting.length), 0);
    // Ports that an assumption binds may be half way through a move.
    if (this.design.assumptions.length > 0) while (edges[length]?.time <= end) length++;
    const nets = cases.flatMap(({ obligation }) => netsOf(obligation.requirement));
    const [run, places] = cutOut(whole, runningCone(this.design, nets), length, end);
    if (!this.accepts(run)) {
      for (const { obligation } of cases) obligation.reason = 'the replay checker refused the run that shows it';
      return;
    }
    if (cases.some(({ obligation }) => !obligation.failure)) this.onFailure?.(whole, end);
    const [first] = cases;
    const isPulse = first.sighting.kind === 'hazard' || first.sighting.kind === 'runt';
    if (isPulse && !first.obligation.isSearch && !originsOf(first.obligation.requirement))
      this.passOn(whole, first.cause.net, first.sighting, first.obligation);
    for (const { obligation, sighting, cause } of cases) {
      const [first, last] = sighting.edges;
      const offence = { kind: sighting.kind, edges: sighting.edges.map((at) => places[at]) };
      if (!obligation.failure) this.failures++;
      obligation.refute({ run, offence, cause }, last === undefined ? 0 : edges[last].time - edges[first].time);
    }
  }
}
