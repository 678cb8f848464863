// The ways in which a network can move, all in one form: lone edges, handshakes, broadcasts and vectors become rules.
import { append, remember } from '../../base/maps.js';
import { junction, test } from '../../models/conditions.js';
import { type Edge, edgesOf, type Sync } from '../../models/model.js';
import type { Network } from '../../models/network.js';
import { binary, constant } from '../../models/terms.js';

/** An edge whose guard also says that its channel is that of the rule. */
export interface RuleEdge extends Edge {
  readonly origin: Edge;
}

/** One process takes one of these edges. A weak share stays out if it can take none. */
export interface Share {
  readonly process: number;
  readonly weak: boolean;
  readonly edges: readonly RuleEdge[];
}

export interface Rule {
  /** In the order of their updates. */
  readonly shares: readonly Share[];
  readonly urgent: boolean;
}

export function rulesOf({ model, ranges }: Network): Rule[] {
  const rules: Rule[] = [];
  /** The edges on each channel, by process. */
  const users = new Map<number, Map<number, RuleEdge[]>>();
  for (const origin of edgesOf(model)) {
    const { process, sync } = origin;
    if (!sync) rules.push({ shares: [{ process, weak: false, edges: [{ ...origin, origin }] }], urgent: false });
    else {
      for (const channel of ranges.channelsOf(origin)) {
        const guard = junction('and', [origin.guard, test(binary('==', sync.channel, constant(channel)))]);
        const byProcess = remember(users, channel, () => new Map<number, RuleEdge[]>());
        append(byProcess, process, { ...origin, guard, origin });
      }
    }
  }
  const shareOf = (process: number, channel: number, weak: boolean, ...roles: Sync['role'][]): Share => {
    const edges = users.get(channel)?.get(process) ?? [];
    return { process, weak, edges: edges.filter(({ sync }) => sync && roles.includes(sync.role)) };
  };
  for (const [channel, byProcess] of users) {
    const those = (role: Sync['role']): number[] =>
      [...byProcess].flatMap(([process, edges]) => (edges.some(({ sync }) => sync?.role === role) ? [process] : []));
    const listeners = those('receive');
    for (const role of ['send', 'broadcast'] as const) {
      for (const process of those(role)) {
        const sender = shareOf(process, channel, false, role);
        const urgent = sender.edges.some(({ sync }) => sync?.urgent);
        const others = listeners
          .filter((other) => other !== process)
          .map((other) => shareOf(other, channel, role === 'broadcast', 'receive', 'join'));
        if (role === 'broadcast') rules.push({ shares: [sender, ...others], urgent });
        else for (const other of others) rules.push({ shares: [sender, other], urgent });
      }
    }
  }
  for (const parts of model.vectors) {
    const leader = parts.find(({ weak }) => !weak);
    const shares = parts.map((part) =>
      shareOf(part.process, part.channel, part.weak, 'join', part === leader ? 'join' : 'receive'),
    );
    // Of the rules of a model as written, only handshakes and broadcasts are urgent; a slice has them as vectors.
    const urgent = shares.some(({ weak, edges }) => !weak && edges.some(({ sync }) => sync?.urgent));
    rules.push({ shares, urgent });
  }
  return rules;
}
