// The extremes that an exact search has met, and the scripts of the runs that reach them.
import type { Node } from '../automata/network.js';
import { type Bit, valueAfter } from '../base/expression.js';
import type { Plan } from '../circuit/circuit.js';
import { Behaviours, FIGURES, type Figure, NONE, type Scores } from '../circuit/figures.js';
import type { Edge, Script } from '../circuit/run.js';
import { lower, upper } from '../zones/zone.js';
import type { Start, Waveforms } from './beginnings.js';
import { type Span, type Step, schedule } from './schedule.js';
import type { State, Trail } from './sweep.js';
import { type Move, ORIGIN, type Place, type ZoneGraph } from './zone-graph.js';

interface Claim {
  readonly score: number;
  readonly trail: Trail<Start>;
  readonly spans: readonly Span[];
}

export class Claims {
  readonly behaviours = new Behaviours();
  /** By figure, or by one bound of one behaviour. */
  private readonly best = new Map<string, Claim>();

  /** @param far What stands in a run for a time that has no bound. */
  constructor(
    private readonly target: Node,
    private readonly figures: readonly Figure[],
    private readonly far: number,
  ) {}

  private claim(key: string, score: number, trail: Trail<Start>, span?: Span): void {
    if (score > (this.best.get(key)?.score ?? NONE)) this.best.set(key, { score, trail, spans: span ? [span] : [] });
  }

  private claimRange(
    low: string,
    high: string,
    [min, max]: readonly number[],
    trail: Trail<Start>,
    from: Span['from'],
    to: number,
  ): void {
    if (min > -Infinity) this.claim(low, 0 - min, trail, { from, to, ticks: min });
    this.claim(high, max, trail, { from, to, ticks: max < Infinity ? max : Math.max(min, 0) + this.far });
  }

  /** The output makes an edge, in a search that records at most its latest one. */
  edge(graph: ZoneGraph, from: Place, move: Move, { zone, trail: before }: State<Start>): void {
    const trail = { start: before.start, signal: graph.recording.output, before };
    this.claimRange('first', 'last', graph.timeOf(move, zone, ORIGIN), trail, 'origin', 0);
    if (from.count === 0) return;
    this.claim('glitch', 1, trail);
    if (graph.recording.edges === 0) return;
    this.claimRange('narrowest', 'widest', graph.timeOf(move, zone, from.recorded), trail, 1, 0);
  }

  /** A run has ended, in a search that records every edge of the output. */
  end({ initial, count, recorded }: Place, { zone, trail }: State<Start>): void {
    const range = (x: number, y: number): number[] => [lower(zone, x, y), upper(zone, x, y)];
    const edges = Array.from({ length: count }, (_, k) => range(recorded + k, ORIGIN));
    this.behaviours.cover({ initial: initial as Bit, edges: edges.map(([min, max]) => ({ min, max })) });
    if (count === 0) this.claim(`${initial}`, 0, trail);
    for (const [k, window] of edges.entries()) {
      const back = count - 1 - k;
      this.claimRange('first', 'last', window, trail, 'origin', back);
      this.claimRange(`${initial} ${count} ${k} min`, `${initial} ${count} ${k} max`, window, trail, 'origin', back);
      if (k === 0) continue;
      this.claim('glitch', 1, trail);
      this.claimRange('narrowest', 'widest', range(recorded + k, recorded + k - 1), trail, back + 1, back);
    }
  }

  bounds(): Partial<Scores> {
    return Object.fromEntries(this.figures.map((figure) => [figure, this.best.get(figure)?.score ?? NONE]));
  }

  /** A run for each extreme. */
  *scripts(): Generator<Script> {
    const others = FIGURES.filter((figure) => !this.figures.includes(figure)) as string[];
    for (const [key, { trail, spans }] of this.best) {
      const { stage } = trail.start;
      const steps = others.includes(key) ? null : schedule(stage, stage.signalOf(this.target), trail, spans);
      const script = steps && scriptOf(trail.start, steps);
      if (script) yield script;
    }
  }
}

/** A run of a module in which its output makes its edges at these times. */
function realise({ trails }: Waveforms, times: readonly number[]): { start: Start; steps: Step[] } | null {
  const spans = times.map((ticks, k): Span => ({ from: 'origin', to: times.length - 1 - k, ticks }));
  for (const trail of trails) {
    const { stage } = trail.start;
    const steps = schedule(stage, stage.signals.length - 1, trail, spans);
    if (steps) return { start: trail.start, steps };
  }
  return null;
}

/** Puts the run of each inner module in the place of its output's edges. */
function scriptOf(outermost: Start, outermostSteps: readonly Step[]): Script | null {
  const vector = new Map<number, Plan>();
  const loops = new Map<number, Bit>();
  // A list in which each edge is linked to the one before it, so that an inner run can be spliced in anywhere.
  type Link = { edge: Edge; before: Link | null };
  const end: Link = { edge: { net: -1, to: 0, time: 0 }, before: null };
  const pending = [{ start: outermost, steps: outermostSteps, outputs: [] as Link[] }];
  for (const { start, steps, outputs } of pending) {
    const { stage, words, picks } = start;
    const links = stage.signals.map((): Link[] => []);
    let placed = 0;
    for (const { signal, time } of steps) {
      const next = outputs[placed] ?? end;
      if (next !== end && signal === stage.signals.length - 1) placed++;
      else {
        const to = valueAfter((words[signal] & 1) as Bit, links[signal].length + 1);
        next.before = { edge: { net: stage.signals[signal].node.net, to, time }, before: next.before };
        links[signal].push(next.before);
      }
    }
    for (const [signal, { node }] of stage.signals.entries())
      if (node.onLoop) loops.set(node.net, words[signal] as Bit);
    for (const [input, pick] of picks.entries()) {
      if (!('zone' in pick)) vector.set(stage.inputs[input].net, pick);
      else {
        const inner = realise(
          pick,
          links[input].map(({ edge }) => edge.time),
        );
        if (!inner) return null;
        pending.push({ ...inner, outputs: links[input] });
      }
    }
  }
  const edges: Edge[] = [];
  for (let link = end.before; link; link = link.before) edges.push(link.edge);
  return { vector, loops, edges: edges.reverse().sort((a, b) => a.time - b.time) };
}
