// Hill-climbing towards one goal. A move changes the outcome of one race at one gate, or what one source does; then the
// edges that make the figure are stretched as far as their chains allow. Equal scores are accepted, to cross plateaus.
import type { Effort } from '../base/budget.js';
import { isTimeFigure, NONE } from '../circuit/figures.js';
import { lastUntil } from '../windows/spans.js';
import type { Windows } from '../windows/windows.js';
import { chainOf, type Link, push, separate } from './chains.js';
import { type Goal, type Search, scoreOf, sourceOf, widthAt } from './search.js';
import { type Track, tickOf } from './waveforms.js';

/** What has been proven of a net, if anything. */
export type Guide = (track: Track) => Windows | undefined;

/** Whether the proof leaves room for a net to do more than it does now. */
function lags(track: Track, goal: Goal, guide: Guide): boolean {
  const windows = guide(track);
  const { keys } = track.wave;
  if (!windows) return keys.length > 0;
  if (windows.maxEdges > keys.length) return true;
  const latest = Math.max(lastUntil(windows.edge[0], Infinity), lastUntil(windows.edge[1], Infinity));
  return goal.figure === 'last' && keys.length > 0 && latest > tickOf(keys[keys.length - 1]);
}

/** A gate upstream of `from`, found by walking through nets that could do more. */
export function pickGate(search: Search, from: Track, goal: Goal, guide: Guide): Track {
  const { random } = search;
  const path = [from];
  for (let track = from; track.inputs.length > 0 && path.length < 200; path.push(track)) {
    const lagging = track.inputs.filter((input) => lags(input, goal, guide));
    if (lagging.length === 0 && random.chance(0.3)) break;
    track = random.pick(lagging.length > 0 && random.chance(0.9) ? lagging : track.inputs);
  }
  search.simulation.work += 100 * path.length;
  return path[Math.floor(path.length * random.next() ** random.pick([1, 3]))];
}

const keyOf = ({ track, edge }: Link): number => track.wave.keys[edge];

/** Pulls two edges on a gate's pins apart, so that a pulse passes, or together and past each other. */
export function changeRace(search: Search, gate: Track, goal: Goal): void {
  const { random, simulation } = search;
  const events = gate.inputs
    .flatMap((track, input) =>
      track.wave.keys.map((_, edge) => ({ track, edge, slot: edge * gate.inputs.length + input })),
    )
    .sort((a, b) => keyOf(a) - keyOf(b));
  simulation.work += 300 + 60 * events.length;
  if (events.length < 2 || random.chance(0.1)) {
    if (gate.wave.keys.length === 0) return;
    push(search, chainOf(gate, random.below(gate.wave.keys.length), 1 + random.below(12)), random.chance(0.5));
    return;
  }
  const skewed = Math.floor((events.length - 1) * random.next() ** (isTimeFigure(goal.figure) ? 3 : 1));
  const at = goal.figure === 'last' ? events.length - 2 - skewed : skewed;
  const first = events[at];
  const second = events[random.chance(0.7) ? at + 1 : at + 1 + random.below(events.length - at - 1)];
  const apart = tickOf(keyOf(second)) - tickOf(keyOf(first));
  const delay = gate.node.gate ? random.pick(gate.node.gate.delays) : { min: 0, max: 0 };
  const far = random.chance(0.5) ? search.span : 1 + random.below(delay.max + 1);
  if (random.chance(0.6)) {
    separate(search, first, second, delay.min > apart && random.chance(0.5) ? delay.min - apart : far);
    simulation.setGene(gate, first.slot, search.extreme(false));
  } else {
    separate(search, first, second, random.chance(0.5) ? -apart - 1 : -far);
    if (random.chance(0.5)) simulation.setGene(gate, first.slot, search.extreme(true));
  }
}

/** Gives a source near `gate`, or any source, another plan or offset. */
export function changeSource(search: Search, gate: Track, skewed: boolean): void {
  const { random, choosers } = search;
  if (skewed && (choosers.length === 0 || random.chance(0.3))) {
    search.setOffset(random.pick(search.domains), search.randomOffset());
    return;
  }
  let source = gate;
  while (source.inputs.length > 0) source = random.pick(source.inputs);
  if (!source.plan || sourceOf(source).plans.length === 1 || random.chance(0.3)) source = random.pick(choosers);
  if (source) search.replan(source, random.pick(sourceOf(source).plans.filter((plan) => plan !== source.plan)));
}

/** Moves the edges that make the figure as far as they go towards its bound. */
export function stretch(search: Search, { track, figure, bound }: Goal): void {
  const { wave } = track;
  const count = wave.keys.length;
  if (count === 0 || figure === 'glitch') return;
  if (isTimeFigure(figure)) push(search, chainOf(track, figure === 'last' ? count - 1 : 0), figure === 'last');
  else if (count > 1) {
    const { random } = search;
    const sign = figure === 'widest' ? 1 : -1;
    const score = scoreOf(wave, figure);
    let edge = 1 + random.below(count - 1);
    if (random.chance(0.7)) edge = wave.keys.findIndex((_, k) => k > 0 && sign * widthAt(wave, k) === score);
    const room = Math.min(bound - sign * widthAt(wave, edge), 4 * search.span + 1);
    separate(
      search,
      { track, edge: edge - 1 },
      { track, edge },
      sign * (random.chance(0.5) ? room : 1 + random.below(room)),
    );
  }
  search.update();
}

/** A figure's score, with a slope below a run that has no such edge or pulse. */
function heightOf(search: Search, { track, figure }: Goal): number {
  const score = scoreOf(track.wave, figure);
  return score > NONE ? score : -1e3 * (search.span + 1) + track.wave.keys.length;
}

/** Climbs from the present run until the goal is met, `patience` moves have gained nothing, or the effort is spent. */
export function climb(search: Search, goal: Goal, guide: Guide, patience: number, effort: Effort): void {
  const { simulation, random } = search;
  const skewed = !simulation.aligned;
  const varies = search.choosers.length > 0 || skewed;
  let height = heightOf(search, goal);
  for (let idle = 0; idle < patience && goal.best < goal.bound && simulation.charge(effort); idle++) {
    simulation.commit();
    for (let moves = idle === 0 ? 0 : random.pick([1, 1, 2, 3]); moves > 0; moves--) {
      const gate = pickGate(search, goal.track, goal, guide);
      if (varies && random.chance(0.4)) {
        changeSource(search, gate, skewed);
        break;
      }
      changeRace(search, gate, goal);
    }
    search.update();
    let reached = heightOf(search, goal);
    const isNear = reached !== height && reached >= height - 0.1 * Math.abs(height);
    if (idle === 0 || isNear || (!isTimeFigure(goal.figure) && reached >= height)) {
      const before = simulation.mark();
      stretch(search, goal);
      if (heightOf(search, goal) >= reached) reached = heightOf(search, goal);
      else simulation.undo(before);
    }
    if (reached > height) idle = 0;
    if (reached >= height - (random.chance(0.05) ? 0.003 * search.span : 0)) height = reached;
    else simulation.undo();
  }
  simulation.commit();
}
