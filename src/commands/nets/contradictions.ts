// What the user's own inputs say against the assumptions of the watched nets.
import type { Circuit } from '../../circuit/circuit.js';
import { openLatches } from '../../circuit/contradictions/latches.js';
import { overtakenNets, pulsesAcrossEdges } from '../../circuit/contradictions/next-edge.js';
import { actingResets } from '../../circuit/contradictions/resets.js';
import { type Arising, ClockedScope, type Contradiction } from '../../circuit/contradictions/scope.js';
import type { Figure } from '../../circuit/figures.js';
import { nearestBy, orderOf } from '../../circuit/graph.js';
import type { Stimulus } from '../../circuit/stimulus.js';
import type { Entry } from '../../squeeze/ledger.js';
import { glitchingClocks } from './clock-glitches.js';
import type { SideQuestions } from './side-questions.js';

/** The cells whose clocks pass a loop, so that their windows are too early. */
function unboundedClocks(scope: ClockedScope): Arising[] {
  const { circuit, launches } = scope;
  return scope.outputs.flatMap((output): Arising[] => {
    const [at, name] = [launches.unbounded[output], scope.cellOf(output).instance];
    const reason = `the clock of ${name} comes through ${circuit.names[at]}, whose edges static timing cannot bound`;
    return at < 0 ? [] : [[output, { kind: 'arrival', name, reason }]];
  });
}

/** The proven last edges of those nets behind a loop or a stored abstraction that a declared clock may overtake. */
async function settlingOf(
  scope: ClockedScope,
  watched: readonly number[],
  side: SideQuestions,
): Promise<Map<number, number>> {
  const { circuit, stimulus, launches } = scope;
  if (stimulus.constraints.clocks.length === 0 || watched.every((net) => launches.unbounded[net] < 0)) return new Map();
  const startsUnbounded = (net: number): boolean => launches.unbounded[net] >= 0 && circuit.drivers[net].kind !== 'cut';
  const behind = nearestBy(
    orderOf(circuit),
    (net) => orderOf(circuit).loopOf[net] >= 0 || circuit.drivers[net].kind === 'block',
  );
  const entries = await side.ask(
    circuit,
    stimulus,
    watched.filter((net) => startsUnbounded(net) && behind[net] >= 0),
    'last',
  );
  return new Map([...entries].map(([net, { proven }]) => [net, proven.last]));
}

export class Contradictions {
  private constructor(
    private readonly scope: ClockedScope | null,
    private readonly byNet: ReadonlyMap<number, readonly Contradiction[]>,
    private readonly settling: ReadonlyMap<number, number>,
  ) {}

  static async find(stimulus: Stimulus, watched: readonly number[], side: SideQuestions): Promise<Contradictions> {
    if (!stimulus.launches) return new Contradictions(null, new Map(), new Map());
    const scope = new ClockedScope(stimulus, stimulus.launches, watched);
    const askGlitches = (
      circuit: Circuit,
      sources: Stimulus,
      nets: readonly number[],
    ): Promise<ReadonlyMap<number, Entry>> => side.ask(circuit, sources, nets, 'glitch');
    const clocks = await glitchingClocks(scope, askGlitches);
    const settling = await settlingOf(scope, watched, side);
    const arising = [
      ...actingResets(scope),
      ...clocks,
      ...openLatches(scope),
      ...unboundedClocks(scope),
      ...overtakenNets(scope, settling),
    ];
    return new Contradictions(scope, scope.spread(arising), settling);
  }

  /** Those that bear on these figures of a net. */
  of(net: number, figures: readonly Figure[]): Contradiction[] {
    const isTimed = figures.includes('last') || Boolean(this.scope?.stimulus.constraints.related.length);
    return (this.byNet.get(net) ?? []).filter(({ kind }) => kind !== 'arrival' || isTimed);
  }

  /** Those that bear on a bound on the width of a net's pulses; `leastFs` is given for a lower bound. */
  ofWidth(net: number, leastFs: number | null): Contradiction[] {
    const found = this.scope && pulsesAcrossEdges(this.scope, net, leastFs, this.settling.get(net));
    return found ? [found] : [];
  }
}
