// What the game needs of unions of zones, beyond `src/zones/federation.ts`.
import { add, type Dbm, negated, ZERO } from '../../zones/dbm.js';

/** False only if the zones are apart. It makes no copy, and catches most pairs that are. */
function mayMeet(a: Dbm, b: Dbm): boolean {
  const { size, cells, infinity } = a;
  const other = b.cells;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const there = cells[i * size + j];
      const back = other[j * size + i];
      if (there !== infinity && back !== infinity && add(there, back) < ZERO) return false;
    }
  }
  return true;
}

export function common(a: Dbm, b: Dbm): Dbm | undefined {
  if (!mayMeet(a, b)) return undefined;
  const both = a.clone();
  return both.intersect(b) ? both : undefined;
}

export function hull(a: Dbm, b: Dbm): Dbm {
  const both = a.clone();
  for (let k = a.size * a.size - 1; k > 0; k--) if (both.cells[k] < b.cells[k]) both.cells[k] = b.cells[k];
  return both;
}

/** The points of `zone` outside `hole`. The pieces overlap, which keeps them large and lets them join others. */
export function outside(zone: Dbm, hole: Dbm): Dbm[] {
  if (!mayMeet(zone, hole)) return [zone];
  const pieces: Dbm[] = [];
  let rest: Dbm | undefined;
  for (let i = 0; i < zone.size; i++) {
    for (let j = 0; j < zone.size; j++) {
      const bound = hole.at(i, j);
      if ((rest ?? zone).at(i, j) <= bound) continue;
      rest ??= zone.clone();
      if (!rest.constrain(i, j, bound)) return [zone];
      const piece = zone.clone();
      piece.constrain(j, i, negated(bound));
      pieces.push(piece);
    }
  }
  return pieces.length > 1 ? largest(pieces) : pieces;
}

/** The zones that no other includes. */
export function largest(zones: readonly Dbm[]): Dbm[] {
  let kept: Dbm[] = [];
  for (const zone of zones) {
    if (kept.some((other) => other.includes(zone))) continue;
    kept = kept.filter((other) => !zone.includes(other));
    kept.push(zone);
  }
  return kept;
}

export function without(zone: Dbm, holes: readonly Dbm[]): Dbm[] {
  if (holes.some((hole) => hole.includes(zone))) return [];
  let rest = [zone];
  for (const hole of holes) {
    if (rest.some((piece) => mayMeet(piece, hole))) rest = largest(rest.flatMap((piece) => outside(piece, hole)));
  }
  return rest;
}

/**
 * Shows pieces that together are the points of `zone` outside the holes, until the visitor returns true. There can be
 * exponentially many, so this never lists them, and does not split a piece that `isKnown`.
 */
function somePiece(
  zone: Dbm,
  holes: readonly Dbm[],
  visit: (piece: Dbm) => boolean,
  isKnown: (piece: Dbm) => boolean = () => false,
): boolean {
  if (isKnown(zone) || holes.some((hole) => hole.includes(zone))) return false;
  const [hole, ...others] = holes.filter((one) => mayMeet(zone, one));
  if (!hole) return visit(zone);
  const rest = zone.clone();
  for (let i = 0; i < zone.size; i++) {
    for (let j = 0; j < zone.size; j++) {
      const bound = hole.at(i, j);
      if (rest.at(i, j) <= bound) continue;
      const piece = rest.clone();
      piece.constrain(j, i, negated(bound));
      if (somePiece(piece, others, visit, isKnown)) return true;
      if (!rest.constrain(i, j, bound)) return false;
    }
  }
  return false;
}

export const isCovered = (zone: Dbm, holes: readonly Dbm[]): boolean => !somePiece(zone, holes, () => true);

/** The smallest zone with the points of `zone` that are outside the holes, if there are any. */
export function hullWithout(zone: Dbm, holes: readonly Dbm[]): Dbm | undefined {
  let found: Dbm | undefined;
  const grow = (piece: Dbm): boolean => {
    found = found ? hull(found, piece) : piece;
    return found.includes(zone);
  };
  somePiece(zone, holes, grow, (piece) => found?.includes(piece) ?? false);
  return found;
}

/** Whether the hull of two zones is their union: it is not if one bound of each can be broken at once inside it. */
function hullIsExact(a: Dbm, b: Dbm): boolean {
  const { size, infinity } = a;
  const joint = (i: number, j: number): number => Math.max(a.at(i, j), b.at(i, j));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      if (a.at(i, j) >= b.at(i, j)) continue;
      for (let k = 0; k < size; k++) {
        for (let l = 0; l < size; l++) {
          if (b.at(k, l) >= a.at(k, l)) continue;
          if (joint(i, l) === infinity || joint(k, j) === infinity) return false;
          if (add(add(negated(a.at(i, j)), joint(i, l)), add(negated(b.at(k, l)), joint(k, j))) >= ZERO) return false;
        }
      }
    }
  }
  return true;
}

/** The union, in which the new zone has swallowed those that it forms a convex set with. */
export function joined(zones: readonly Dbm[], zone: Dbm): Dbm[] {
  let [rest, grown] = [[...zones], zone];
  for (let before = Infinity; rest.length < before; ) {
    before = rest.length;
    rest = rest.filter((other) => {
      if (!hullIsExact(grown, other)) return true;
      grown = hull(grown, other);
      return false;
    });
  }
  return [...rest, grown];
}
