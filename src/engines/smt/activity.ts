// The order in which the solver decides its variables: those of the latest conflicts first, and else the oldest.
import { ACTIVITY_DECAY } from './limits.js';

const OUTSIDE = -1;
/** Scores are scaled down before they leave the range of a double. */
const LARGEST = 1e100;

export class VariableOrder {
  private readonly scores: number[] = [];
  private readonly heap: number[] = [];
  private readonly places: number[] = [];
  private step = 1;

  add(): void {
    this.scores.push(1 / (2 + this.scores.length));
    this.places.push(OUTSIDE);
  }

  offer(variable: number): void {
    if (this.places[variable] === OUTSIDE) this.raise(variable, this.heap.push(variable) - 1);
  }

  bump(variable: number): void {
    this.scores[variable] += this.step;
    if (this.places[variable] !== OUTSIDE) this.raise(variable, this.places[variable]);
  }

  decay(): void {
    this.step /= ACTIVITY_DECAY;
    if (this.step < LARGEST) return;
    this.step /= LARGEST;
    for (let variable = 0; variable < this.scores.length; variable++) this.scores[variable] /= LARGEST;
  }

  private raise(variable: number, from: number): void {
    const { heap, scores, places } = this;
    let at = from;
    for (; at > 0 && scores[heap[(at - 1) >> 1]] < scores[variable]; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
      places[heap[at]] = at;
    }
    heap[at] = variable;
    places[variable] = at;
  }

  /** Removes the most active variable; -1 if there is none. */
  take(): number {
    const { heap, scores, places } = this;
    if (heap.length === 0) return -1;
    const top = heap[0];
    const last = heap.pop() as number;
    places[top] = OUTSIDE;
    if (heap.length === 0) return top;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[last]) break;
      heap[at] = heap[child];
      places[heap[at]] = at;
      at = child;
    }
    heap[at] = last;
    places[last] = at;
    return top;
  }
}
