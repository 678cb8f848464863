// The joint behaviours of some nets: from every run of their cones, or from what the stages hand on of each.
import type { Effort } from '../../base/budget.js';
import { tiedSources } from '../../circuit/vector.js';
import { type Cone, liveCone, type Node } from '../../cones/cone.js';
import { Stage } from '../../cones/stage.js';
import { ZonePool } from '../../zones/stamps/pool.js';
import { LISTED_EDGES } from '../abstract/stage/limits.js';
import { forEachJoin } from '../abstract/stage/project.js';
import { looseRows } from '../abstract/stage/rows.js';
import type { StagedProof } from '../compose/staged.js';
import { forEachStart } from '../exact/starts.js';
import { behavioursOf } from '../windows/windows.js';
import { type Joining, minimised, OrderSearch, type OrderState } from './orders.js';

/** Just the orders that runs show, with every domain at 0. The cone has only gates and sources. Throws `Exhausted`. */
export function exactOrders(cone: Cone, watched: readonly Node[], effort: Effort): OrderState[] {
  const members = liveCone(watched);
  const stage = new Stage(
    members.filter(({ gate }) => gate),
    watched,
  );
  const pool = new ZonePool();
  const search = new OrderSearch(stage, watched, 'exact', pool, effort);
  const tied = tiedSources(cone.stimulus, new Set(members.map(({ net }) => net)), cone.sources);
  forEachStart(stage, { cone, skewed: false, tied, modules: new Map(), pool, effort }, ({ words, edges }) =>
    search.add(words, edges),
  );
  return minimised(search.run());
}

/**
 * Every order that the nets' rows allow, with what is known between them; `null` if a net may make too many edges to
 * have rows. Throws `Exhausted`.
 */
export function stagedOrders(
  proof: StagedProof,
  watched: readonly Node[],
  joining: Joining,
  effort: Effort,
): OrderState[] | null {
  const nets = watched.map((node) => proof.of(node));
  if (nets.some(({ rows, windows }) => !rows && windows.maxEdges > LISTED_EDGES)) return null;
  const { correlation } = proof;
  const pool = new ZonePool();
  const search = new OrderSearch(new Stage([], watched), watched, joining, pool, effort);
  const rows = nets.map((net) => net.rows ?? looseRows(net, behavioursOf(net.windows), pool));
  correlation.limit = correlation.work + effort.allowed;
  forEachJoin(rows, { correlation, pool, effort, maxEdges: Infinity }, (from, edges) =>
    search.add(
      from.map(({ initial, zone }) => 2 * (zone.size - 1) + initial),
      edges,
    ),
  );
  return minimised(search.run());
}
