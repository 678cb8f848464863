// What a coarse model says of its block, as claims for `refines`.
//
// The facts are the ports' values, and then for each stated input the edges that it has left. The notes of a claim are
// a row of flags, first one for each input that has moved within its memory.
import { BITS, type Bit } from '../../base/expression.js';
import { remember } from '../../base/maps.js';
import { type Allowed, type CoarseBlock, isStated, logicAt, type PortArc, TRUTHS } from '../../circuit/coarse-block.js';
import type { ClaimSet, MomentClaim } from '../../verify/refine/lookback.js';

interface VisibleEdge {
  readonly port: number;
  readonly to: Bit;
}

const raised = (flags: string, test: (place: number) => boolean): string =>
  [...flags].map((flag, place) => (test(place) ? '1' : flag)).join('');

class CoarseClaims implements ClaimSet {
  readonly lookbacks: readonly MomentClaim[];
  private readonly edges: Map<string, VisibleEdge[]>;
  private readonly memory: readonly number[];

  /** @param slugs Those of the inputs, and then of the outputs. */
  constructor(
    private readonly block: CoarseBlock,
    private readonly slugs: readonly string[],
    private readonly factor: number,
  ) {
    this.edges = new Map(
      slugs.flatMap((slug, port) =>
        BITS.map((to) => [`${to ? 'rise' : 'fall'}_${slug}`, [{ port, to }]] as [string, VisibleEdge[]]),
      ),
    );
    this.memory = block.memory.map((time) => time * factor);
    this.lookbacks = block.outputs.flatMap((_, output) => [
      this.onValue(output),
      ...BITS.flatMap((to) => [this.onCause(output, to), this.onGap(output, to)]),
    ]);
  }

  /** Ports on one net move in one event. */
  private edgesIn(event: string | null): VisibleEdge[] {
    if (event === null) return [];
    return remember(this.edges, event, () => event.split(' & ').flatMap((part) => this.edges.get(part) ?? []));
  }

  private has(event: string | null, port: number, to?: Bit): boolean {
    return this.edgesIn(event).some((edge) => edge.port === port && (to === undefined || edge.to === to));
  }

  follow(facts: string, event: string): string | null {
    const { stated } = this.block;
    let [values, ...left] = facts.split(' ');
    if (event.startsWith('start with ')) {
      const starts = new Map([...event.matchAll(/(\w+) = ([01])/g)].map(([, slug, value]) => [slug, value]));
      values = this.slugs.map((slug) => starts.get(slug)).join('');
      left = stated.map((counts, input) => `${counts[Number(values[input])]}`);
    }
    for (const { port, to } of this.edgesIn(event)) {
      values = `${values.slice(0, port)}${to}${values.slice(port + 1)}`;
      if (port < stated.length && isStated(stated[port])) left[port] = `${Number(left[port]) - 1}`;
    }
    return left.includes('-1') ? null : [values, ...left].join(' ');
  }

  private withMoves(notes: string, event: string, age: number): string {
    return raised(notes, (input) => age <= this.memory[input] && this.has(event, input));
  }

  /** What the logic is sure to allow at a moment that is `ahead`. Until its memory begins, an input's value counts for nothing. */
  private allowed(output: number, notes: string, facts: string, ahead: number): Allowed<boolean> {
    return logicAt(this.block, output).under(
      TRUTHS,
      (input, value) => notes[input] === '1' || (ahead <= this.memory[input] && Number(facts[input]) === value),
    );
  }

  private onValue(output: number): MomentClaim {
    const { memory } = this;
    return {
      horizon: Math.max(0, ...memory) + 1,
      ages: memory,
      initial: '0'.repeat(memory.length),
      after: (before, facts, event, age) => {
        const notes = this.withMoves(before, event, age);
        return this.allowed(output, notes, facts, age).values.every(Boolean) ? null : notes;
      },
      breaks: (notes, facts, event) =>
        event === null && !this.allowed(output, notes, facts, 0).values[Number(facts[memory.length + output])],
    };
  }

  /** The flags go on with one for each arc that is open, and one for each deadline that is met. */
  private onCause(output: number, to: Bit): MomentClaim {
    const { memory, factor } = this;
    const { arcs, deadlines } = this.block.outputs[output].edges[to];
    const needs = [...memory.map((): readonly PortArc[] => []), ...arcs.map((arc) => [arc]), ...deadlines];
    const ages = [...memory, ...needs.flat().flatMap(({ min, max }) => [min * factor, max * factor])];
    const isExplained = (notes: string, facts: string, ahead: number): boolean =>
      !notes.includes('0', memory.length + arcs.length) &&
      arcs
        .filter((_, k) => notes[memory.length + k] === '1')
        .some(this.allowed(output, notes, facts, ahead).passing(to));
    return {
      horizon: Math.max(0, ...ages) + 1,
      ages,
      initial: '0'.repeat(needs.length),
      after: (before, facts, event, age) => {
        const opens = ({ input, inputTo, min, max }: PortArc): boolean =>
          min * factor <= age && age <= max * factor && this.has(event, input, inputTo);
        const notes = raised(this.withMoves(before, event, age), (place) => needs[place].some(opens));
        return isExplained(notes, facts, age) ? null : notes;
      },
      breaks: (notes, facts, event) => this.has(event, memory.length + output, to) && !isExplained(notes, facts, 0),
    };
  }

  /** Its one flag says that the output has not moved of late. */
  private onGap(output: number, to: Bit): MomentClaim {
    const [port, gap] = [this.memory.length + output, this.block.outputs[output].edges[to].gap * this.factor];
    return {
      horizon: gap,
      ages: [],
      initial: '1',
      after: (notes, _, event, age) => (age < gap && this.has(event, port) ? '0' : notes),
      breaks: (notes, _, event) => notes === '0' && this.has(event, port, to),
    };
  }
}

/** @param factor Shared units in a tick of the block. */
export const claimsOf = (block: CoarseBlock, slugs: readonly string[], factor: number): ClaimSet =>
  new CoarseClaims(block, slugs, factor);
