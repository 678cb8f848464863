// Groups nets whose cones overlap, so that they can share one simulation and one solver. Setting those up costs once
// for each gate of the group, and each question then costs a little for each gate of the group, its own cone's or not.
import { append } from '../base/maps.js';
import type { Circuit } from '../circuit/circuit.js';
import { faninOf, marksOf } from '../circuit/graph.js';
import { sketchesOf } from '../circuit/sketches.js';
import { GROUP_CANDIDATES, GROUP_OVERHEAD, GROUP_QUESTIONS, MAX_GROUP_NETS } from './limits.js';

export interface Neighbourhood {
  readonly nets: number[];
  /** All the nets of their cones. */
  readonly held: Set<number>;
}

/** The nets of a cone that a group lacks, or `null` if they are more than `most`. */
function lacking(circuit: Circuit, held: ReadonlySet<number>, target: number, most: number): number[] | null {
  const marks = marksOf(circuit);
  const found = held.has(target) ? [] : [target];
  for (let k = 0; k < found.length && found.length <= most; k++) {
    for (const input of faninOf(circuit, found[k])) {
      if (marks[input] === 1 || input === target || held.has(input)) continue;
      marks[input] = 1;
      found.push(input);
    }
  }
  for (const net of found) marks[net] = 0;
  return found.length <= most ? found : null;
}

/** @param setup How many questions cost as much as setting up. The more, the larger the groups. */
export function neighbourhoodsOf(circuit: Circuit, nets: Iterable<number>, setup: number): Neighbourhood[] {
  const groups: Neighbourhood[] = [];
  const holders = new Map<number, Neighbourhood[]>();
  for (const { net, size, drawn } of sketchesOf(circuit, nets)) {
    const votes = new Map<Neighbourhood, number>();
    for (const one of drawn)
      for (const group of holders.get(one)?.slice(-4 * GROUP_CANDIDATES) ?? [])
        votes.set(group, (votes.get(group) ?? 0) + 1);
    let best: { group: Neighbourhood; added: number[] } | null = null;
    let least = (setup + 1) * (size + GROUP_OVERHEAD);
    const alike = [...votes].sort(([, a], [, b]) => b - a).map(([group]) => group);
    for (const group of [...alike.slice(0, GROUP_CANDIDATES), ...groups.slice(-1)]) {
      const { held } = group;
      const each = setup + 1 + Math.min(group.nets.length, GROUP_QUESTIONS);
      const room = Math.min((least - held.size) / each, Math.max(MAX_GROUP_NETS - held.size, size / setup));
      const added = room >= 0 ? lacking(circuit, held, net, room) : null;
      if (added) [best, least] = [{ group, added }, held.size + each * added.length];
      if (added && added.length <= size / setup) break;
    }
    const group = best?.group ?? { nets: [], held: new Set<number>() };
    if (!best) groups.push(group);
    group.nets.push(net);
    for (const one of best?.added ?? lacking(circuit, group.held, net, Infinity) ?? []) group.held.add(one);
    for (const one of drawn) if (!holders.get(one)?.includes(group)) append(holders, one, group);
  }
  return groups;
}
