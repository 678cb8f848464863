// The zones that a search for the breach of a claim has met, less those that others cover.
import { remember } from '../../base/maps.js';
import { ClockBounds } from '../../models/clock-bounds.js';
import type { Dbm } from '../../zones/clocks/dbm.js';
import { extrapolate } from '../../zones/clocks/extrapolate.js';
import { COVERED, COVERS, PackedZones } from '../../zones/clocks/packed.js';
import type { Side, SideSite } from './side.js';

/** The bound of a clock that stands in a difference, whose value is therefore kept. */
const EXACT = 2 ** 50;

export interface KeptZone {
  readonly flags: bigint;
  readonly handle: number;
  isCovered: boolean;
}

export class Visits {
  private readonly bounds: ClockBounds;
  private readonly packed: PackedZones;
  private readonly kept = new Map<string, KeptZone[]>();
  private readonly limits = new Map<SideSite, Float64Array[]>();

  constructor(private readonly impl: Side) {
    this.bounds = new ClockBounds(impl.network, {});
    this.packed = new PackedZones(impl.network.clocks + 1, impl.largest);
  }

  /** L and U of each variable, with room for the timer. */
  private limitsAt(site: SideSite): Float64Array[] {
    const { network, factor, compared } = this.impl;
    const all = new Float64Array(2 * network.clocks);
    if (site !== this.impl.root) this.bounds.at(site.state, all);
    const limitOf = (clock: number, side: number): number =>
      clock === 0 ? 0 : compared.has(clock) ? EXACT : Math.max(-1, all[2 * clock + side] * factor);
    return [0, 1].map((side) => Float64Array.from([...site.clocks.map((clock) => limitOf(clock, side)), 0]));
  }

  /**
   * `undefined` if a zone of the same key covers this one, with no flag that it lacks.
   * @param horizon The greatest value of the timer, which is the zone's last variable if it has one more than the site.
   */
  add(key: string, flags: bigint, site: SideSite, zone: Dbm, horizon: number): KeptZone | undefined {
    const { packed } = this;
    const [lower, upper] = remember(this.limits, site, () => this.limitsAt(site));
    lower[site.clocks.length] = upper[site.clocks.length] = horizon;
    extrapolate(zone, lower, upper);
    packed.offer(zone);
    const others = this.kept.get(key) ?? [];
    const covered: KeptZone[] = [];
    for (const other of others) {
      const shared = other.flags & flags;
      if (shared !== flags && shared !== other.flags) continue;
      const relation = packed.simulate(other.handle, lower, upper);
      if (relation & COVERED && shared === other.flags) return undefined;
      if (relation & COVERS && shared === flags) covered.push(other);
    }
    for (const other of covered) {
      other.isCovered = true;
      packed.release(other.handle, zone.size);
    }
    const own = { flags, handle: packed.keep(), isCovered: false };
    this.kept.set(key, [...others.filter(({ isCovered }) => !isCovered), own]);
    return own;
  }
}
