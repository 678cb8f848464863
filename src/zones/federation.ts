// Unions of zones, as lists. The zones of one list are over the same variables.
import { type Dbm, negated } from './dbm.js';

/** The points of `zone` outside `hole`, as zones that do not overlap. */
function without(zone: Dbm, hole: Dbm): Dbm[] {
  if (!zone.clone().intersect(hole)) return [zone];
  const pieces: Dbm[] = [];
  const rest = zone.clone();
  for (let i = 0; i < zone.size; i++) {
    for (let j = 0; j < zone.size; j++) {
      const bound = hole.at(i, j);
      if (rest.at(i, j) <= bound) continue;
      const piece = rest.clone();
      piece.constrain(j, i, negated(bound));
      pieces.push(piece);
      rest.constrain(i, j, bound);
    }
  }
  return pieces;
}

export function subtract(zones: readonly Dbm[], holes: readonly Dbm[]): readonly Dbm[] {
  const uncovered = zones.filter((zone) => !holes.some((hole) => hole.includes(zone)));
  return holes.reduce((rest, hole) => rest.flatMap((zone) => without(zone, hole)), uncovered);
}

export function intersect(zones: readonly Dbm[], others: readonly Dbm[]): Dbm[] {
  return zones.flatMap((zone) =>
    others.flatMap((other) => {
      const common = zone.clone();
      return common.intersect(other) ? [common] : [];
    }),
  );
}
