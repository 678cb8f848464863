// To `verify` a model is closed, and `a!` with no `a?` anywhere never happens. A model that is compared with another is
// a part, which would then do nothing and refine everything. So one more process supplies the missing partners.
import { errorAt } from '../../base/errors.js';
import { TRUE } from '../../models/conditions.js';
import type { Edge, Model, Process } from '../../models/model.js';
import { Ranges } from '../../models/ranges.js';
import { constant, ZERO } from '../../models/terms.js';

export interface Opened {
  readonly model: Model;
  /** The channels that had no partner. */
  readonly open: readonly string[];
}

/** Whether a move is only the added process, sending what nothing receives. It is not a move of the model. */
export const isUnheard = ({ processes }: Model, edges: readonly Edge[]): boolean =>
  edges.every(({ process }) => processes[process].name === SURROUNDINGS);

/** No model can write this name. */
const SURROUNDINGS = 'the surroundings';

export function opened(model: Model): Opened {
  const ranges = new Ranges(model);
  const users = ranges.edgesByChannel();
  const [process, open] = [model.processes.length, new Set<number>()];
  const edges = [...users].flatMap(([channel, own]): Edge[] => {
    const playing = (role: string): Set<number> =>
      new Set(own.filter(({ sync }) => sync?.role === role).map((edge) => edge.process));
    const [senders, receivers] = [playing('send'), playing('receive')];
    const meet = senders.size > 0 && receivers.size > 0 && new Set([...senders, ...receivers]).size > 1;
    if (meet || playing('broadcast').size > 0 || senders.size + receivers.size === 0) return [];
    open.add(channel);
    const [{ sync, place }] = own;
    const roles = [
      ...(senders.size > 0 ? (['receive'] as const) : []),
      ...(receivers.size > 0 ? ([sync?.weak ? 'broadcast' : 'send'] as const) : []),
    ];
    return roles.map((role) => ({
      ...{ process, from: 0, to: 0, guard: TRUE, update: ZERO, note: '', text: ['', ''], place },
      sync: { role, channel: constant(channel), name: model.channels[channel], urgent: false, weak: false },
    }));
  });
  if (edges.length === 0) return { model, open: [] };

  // The surroundings need not be ready, so an open channel hurries nothing.
  const unhurried = (edge: Edge): Edge => {
    const reach = ranges.channelsOf(edge).filter((channel) => open.has(channel));
    if (!edge.sync?.urgent || reach.length === 0) return edge;
    if (reach.length === ranges.channelsOf(edge).length) return { ...edge, sync: { ...edge.sync, urgent: false } };
    const message = `refines cannot take an edge on urgent channels of which only some have a partner`;
    throw errorAt(edge.place, message, `Give ${model.channels[reach[0]]} a partner, or an edge of its own.`);
  };
  const processes = model.processes.map((own) => ({
    ...own,
    locations: own.locations.map((location) => ({ ...location, edges: location.edges.map(unhurried) })),
  }));
  const [{ place }] = edges;
  const surroundings: Process = {
    name: SURROUNDINGS,
    slot: model.slots.length,
    quiet: true,
    locations: [{ name: 'ready', initial: true, urgency: 'none', invariant: TRUE, labels: [], edges, text: '', place }],
  };
  const slots = [...model.slots, { name: SURROUNDINGS, min: 0, max: 0, initial: 0 }];
  return {
    model: { ...model, slots, processes: [...processes, surroundings] },
    open: [...open].map((channel) => model.channels[channel]),
  };
}
