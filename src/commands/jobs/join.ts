// One report from the parts that jobs or shards made.
import type { Notice } from '../../base/notices.js';
import type { Bound, CheckReport, NetReport, PropertyReport, Report, Shard } from '../../results/nets.js';
import type { PendingWitnesses } from './witnesses.js';

export type PartialReport = (Report | CheckReport) & { shard: Shard; pending?: PendingWitnesses };

export function budgetMessage(open: number): string {
  return `The work ended with figures still open on ${open} ${open === 1 ? 'net' : 'nets'}. Their bounds hold; a larger --budget may narrow them.`;
}

/** The latest of each side, with the net whose run is the latest. */
function settleOf(nets: readonly NetReport[]): Report['settle'] {
  const order = (bound: Bound): number => (bound === 'unbounded' ? Infinity : (bound ?? -Infinity));
  const latest = <T extends Bound>(boundOf: (net: NetReport) => T | undefined): T | null =>
    nets.map((net) => boundOf(net) ?? null).reduce((a, b) => (order(b) > order(a) ? b : a), null);
  const [proven, witnessed] = [latest((net) => net.lastEdge?.proven), latest((net) => net.lastEdge?.witnessed)];
  const slowest = nets.find(({ lastEdge }) =>
    witnessed === null ? proven !== null && lastEdge?.proven === proven : lastEdge?.witnessed === witnessed,
  );
  const bounding = nets.find(({ lastEdge }) => lastEdge?.proven === proven)?.lastEdge;
  return {
    topological: latest((net) => net.topological?.latest),
    proven,
    witnessed,
    net: slowest?.name ?? null,
    witness: slowest?.lastEdge?.witness ?? null,
    ...(bounding?.method && { method: bounding.method }),
    ...(bounding?.stageSize && { stageSize: bounding.stageSize }),
  };
}

/** Every part read the same files, so what reading gave is counted once, and what each net gave is added up. */
function noticesOf(parts: readonly PartialReport[], open: number): Notice[] {
  const byCode = new Map<string, Notice>();
  for (const { notices, shard } of parts) {
    for (const notice of notices) {
      const known = byCode.get(notice.code);
      const count = notice.count - (shard.common[notice.code] ?? 0);
      byCode.set(notice.code, known ? { ...known, count: known.count + count } : notice);
    }
  }
  if (byCode.has('budget')) byCode.set('budget', { code: 'budget', message: budgetMessage(open), count: 1 });
  return [...byCode.values()];
}

/** @param isWhole False for the jobs of one shard, whose report must still say where its entries belong. */
export function join(parts: readonly PartialReport[], isWhole: boolean): Report | CheckReport {
  const [{ timeUnit, design, shard, stats, running }] = parts;
  const placed = parts
    .flatMap((part) =>
      ('nets' in part ? part.nets : part.properties).map((entry, k) => ({ entry, place: part.shard.places[k] })),
    )
    .sort((a, b) => a.place - b.place);
  const entries = placed.map(({ entry }) => entry);
  const sum = (countOf: (part: PartialReport) => number): number =>
    parts.reduce((total, part) => total + countOf(part), 0);
  const open = sum((part) => part.shard.open);
  const claims = (running?.claims ?? []).map((claim, k) => ({
    ...claim,
    proven: parts.some((part) => part.running?.claims[k].proven),
  }));
  const head = { schema: 1, timeUnit, design, ...(running ? { running: { ...running, claims } } : {}) } as const;
  const foot = {
    notices: noticesOf(parts, open),
    stats: {
      gates: stats.gates,
      stages: sum((part) => part.stats.stages),
      states: sum((part) => part.stats.states),
      rejected: sum((part) => part.stats.rejected),
      seconds: parts.reduce((most, part) => Math.max(most, part.stats.seconds), 0),
      jobs: sum((part) => part.stats.jobs ?? 1),
    },
    ...(isWhole ? {} : { shard: { ...shard, places: placed.map(({ place }) => place), open } }),
  };
  if (shard.command === 'check') return { ...head, properties: entries as PropertyReport[], ...foot };
  const nets = entries as NetReport[];
  const [joint] = parts.flatMap((part) => ('nets' in part && part.joint) || []);
  const settle = shard.command === 'hazards' ? {} : { settle: settleOf(nets) };
  return { ...head, ...settle, nets, ...(joint && { joint }), ...foot };
}
