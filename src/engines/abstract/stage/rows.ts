// What one stage hands on to the next: the waveforms that its output can show.
//
// A row is a set of waveforms with one initial value and one number of edges, as a zone over those edges' times.
// It is the hull of its cases. A case names a row of each of the stage's inputs, and has a zone over their edges and
// the output's. Every run picks one row of each net, and one case of that row, and the picks agree.

import { type Bit, valueAfter } from '../../../base/expression.js';
import { type Behaviour, Behaviours, NONE, noScores, type Proof } from '../../../circuit/figures.js';
import type { Node } from '../../../cones/cone.js';
import type { ZonePool } from '../../../zones/stamps/pool.js';
import { clear, close, lower, note, upper, type Zone } from '../../../zones/stamps/zone.js';
import { cover, informative, type Stretch } from '../../windows/pulses.js';
import { lastUntil } from '../../windows/spans.js';
import { behavioursOf, lastEdgeOf, type Windows, windowsOf } from '../../windows/windows.js';
import { LISTED_EDGES } from './limits.js';

export interface Case {
  /** Over the origin, each input's edges, and then the output's. */
  readonly zone: Zone;
  readonly from: readonly Row[];
}

export interface Row {
  readonly owner: Abstraction;
  readonly initial: Bit;
  /** Over the origin and the edges. */
  readonly zone: Zone;
  /** `null` where nothing ties the row to what came before. */
  readonly cases: readonly Case[] | null;
}

export interface Abstraction {
  readonly node: Node;
  windows: Windows;
  /** `null` where the net has been coarsened to its windows. */
  rows: readonly Row[] | null;
  /** The nearby nets upstream that have a choice of waveform, each with its distance in stages. */
  readonly ancestors: Map<Abstraction, number>;
}

export function behaviourOf({ initial, zone }: Pick<Row, 'initial' | 'zone'>): Behaviour {
  const edges = [];
  for (let k = 1; k < zone.size; k++) edges.push({ min: lower(zone, k, 0), max: upper(zone, k, 0) });
  return { initial, edges };
}

/** The windows of a net with these rows, and the widths of its pulses. */
export function windowsOfRows(rows: readonly Row[]): Windows {
  const stretches: [Stretch[], Stretch[]] = [[], []];
  const gap = [Infinity, Infinity];
  for (const { initial, zone } of rows) {
    for (let k = 0; k < zone.size; k++) {
      const [value, isLast] = [valueAfter(initial, k), k + 1 === zone.size];
      cover(stretches[value], {
        from: k > 0 ? lower(zone, k, 0) : -Infinity,
        to: isLast ? Infinity : upper(zone, k + 1, 0),
        most: k > 0 && !isLast ? upper(zone, k + 1, k) : Infinity,
      });
      if (k > 1) gap[value] = Math.min(gap[value], lower(zone, k, k - 1));
    }
  }
  const [low, high] = gap.map((least) => (least < Infinity ? least : 0));
  return { ...windowsOf(rows.map(behaviourOf), [low, high]), stretches: informative(stretches) };
}

/** Rows that allow whatever these behaviours do, with edges to each value at least `gap` after the edge before. */
export function looseRows(owner: Abstraction, behaviours: readonly Behaviour[], pool: ZonePool): Row[] {
  return behaviours.flatMap(({ initial, edges }) => {
    const zone = clear(pool.take(edges.length + 1));
    for (const [k, { min, max }] of edges.entries()) {
      note(zone, k + 1, 0, max);
      note(zone, 0, k + 1, 0 - min);
      if (k > 0) note(zone, k, k + 1, 0 - owner.windows.gap[valueAfter(initial, k + 1)]);
    }
    return close(zone) ? [{ owner, initial, zone, cases: null }] : [];
  });
}

/** A stretch from the start holds any pulse inside it too, so it counts from the net's first edge. */
function widestOf({ stretches, edge }: Windows): number {
  const widths = stretches?.flatMap((list, value) => {
    const [first, last] = [edge[value][0] ?? Infinity, lastUntil(edge[1 - value], Infinity)];
    return list.map(({ from, to, most }) => Math.min(most, Math.min(to, last) - Math.max(from, first)));
  });
  return widths ? Math.max(NONE, ...widths) : Infinity;
}

export function proofOf({ rows, windows }: Abstraction): Proof {
  const bounds = noScores();
  const { edge, gap, maxEdges } = windows;
  const behaviours = new Behaviours();
  for (const behaviour of rows?.map(behaviourOf) ?? (maxEdges <= LISTED_EDGES ? behavioursOf(windows) : []))
    behaviours.cover(behaviour);
  if (maxEdges > 0) {
    bounds.first = 0 - Math.min(edge[0][0] ?? Infinity, edge[1][0] ?? Infinity);
    bounds.last = lastEdgeOf(windows);
  }
  if (maxEdges > 1) {
    bounds.glitch = 1;
    bounds.narrowest = rows ? NONE : 0 - Math.min(gap[0], gap[1]);
    bounds.widest = rows ? NONE : Math.min(bounds.last + bounds.first, widestOf(windows));
    for (const { zone } of rows ?? []) {
      for (let k = 2; k < zone.size; k++) {
        bounds.narrowest = Math.max(bounds.narrowest, upper(zone, k - 1, k));
        bounds.widest = Math.max(bounds.widest, upper(zone, k, k - 1));
      }
    }
  }
  return { bounds, behaviours: rows || maxEdges <= LISTED_EDGES ? behaviours : undefined };
}
