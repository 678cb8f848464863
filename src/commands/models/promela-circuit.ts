// A circuit beneath a Promela model. The circuit is joined to a stand-in that names the same nets and edges as the
// model does, and the model's processes then take the stand-in's place.
import { errorAt } from '../../base/errors.js';
import type { Notice } from '../../base/notices.js';
import type { QuerySyntax } from '../../formats/models/query.js';
import { type EdgeSyntax, type ModelSyntax, NOTHING, plainTemplate, variableOf } from '../../formats/models/syntax.js';
import { type PromelaSyntax, piecesIn } from '../../formats/promela/syntax.js';
import type { DesignOptions } from '../../load/options.js';
import type { PromelaSetting } from '../../models/promela/lower.js';
import { PromelaProgram } from '../../models/promela/program.js';
import type { VerifyOptions } from './options.js';
import { EDGE_NAME, inEnvironment } from './verify-circuit.js';
import type { CircuitDoubts } from './verify-doubts.js';

function standInFor(syntax: PromelaSyntax): ModelSyntax {
  const edges = piecesIn(syntax).flatMap((piece): EdgeSyntax[] => {
    if (piece.kind !== 'send' && piece.kind !== 'receive') return [];
    const { kind: role, channel } = piece;
    if (channel.kind !== 'name' || !EDGE_NAME.test(channel.name)) return [];
    const { place } = channel;
    return [
      {
        from: 0,
        to: 0,
        select: [],
        guard: null,
        sync: { channel, role },
        event: null,
        update: NOTHING,
        text: ['', ''],
        place,
      },
    ];
  });
  const { place } = syntax.proctypes[0];
  const names = new Set(edges.map(({ sync }) => (sync?.channel.kind === 'name' ? sync.channel.name : '')));
  const channels = [...names].map((name) =>
    variableOf({ name, place }, { kind: 'channel', broadcast: true, urgent: false, place }),
  );
  const location = {
    name: 'only',
    place,
    initial: true,
    urgency: 'none',
    invariant: null,
    labels: [],
    text: '',
  } as const;
  const template = plainTemplate({ name: 'the model', place }, [location], edges);
  return { declarations: [...channels, template], system: [template], vectors: [], alphabets: [], queries: [] };
}

export async function circuitBeneath(
  options: VerifyOptions & DesignOptions,
  alone: PromelaProgram,
  queries: readonly QuerySyntax[],
): Promise<Omit<PromelaSetting, 'room'> & { notices: Notice[] } & CircuitDoubts> {
  const { syntax, flows, globals, types } = alone;
  const locals = new Set([...flows.values()].flatMap((flow) => flow.locals.map(({ name }) => name)));
  const items = piecesIn(syntax)
    .filter((piece) => piece.kind === 'name')
    .filter(({ name }) => !locals.has(name) && !types.constants.has(name));
  const { place } = syntax.proctypes[0];
  const naming: QuerySyntax = { kind: 'E<>', text: '', place, condition: { kind: 'list', items, place } };
  const { compiled, network, notices, ...circuitDoubts } = await inEnvironment(options, standInFor(syntax), [
    ...queries,
    naming,
  ]);
  const shared = [...globals.values()].filter(({ name }) => {
    const meaning = compiled.scope.find(name);
    return meaning?.kind === 'variable' && meaning.reference.writable;
  });
  const clash = shared.find(({ name, scalars }) => !EDGE_NAME.test(name) || scalars[0].type !== 'chan');
  if (clash) throw errorAt(clash.place, `${clash.name} belongs to the circuit`, 'Give this another name.');
  const { model } = network;
  return {
    program: new PromelaProgram(syntax, new Set(shared.map(({ name }) => name))),
    beneath: {
      scope: compiled.scope,
      model: { ...model, slots: model.slots.slice(0, -1), processes: model.processes.slice(0, -1) },
    },
    notices,
    ...circuitDoubts,
  };
}
