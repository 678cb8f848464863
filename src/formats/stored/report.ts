// A stored report. Fields may be added within a schema, so unknown ones are kept.
import { z } from 'zod';
import { errorAt, type SourceText } from '../../base/errors.js';
import { offsetOfPath, parseJson } from '../json.js';
import { PROVENANCE } from './provenance.js';
import { RUNNING_FINDING, RUNNING_SETTING } from './report-running.js';
import { SLACK } from './report-slack.js';

const bit = z.literal([0, 1]);
const count = z.int().min(0);
const time = z.number().nullable();
const file = z.string().nullable();
const bound = z.union([z.number(), z.literal('unbounded'), z.null()]).meta({
  id: 'bound',
  description: 'A time; null where no run has such an edge or pulse; "unbounded" where no finite bound is proven.',
});
const proof = z.object({
  method: z.enum(['static', 'counting', 'windows', 'stages', 'exact', 'sat', 'smt', 'diagrams']).optional(),
  stageSize: count.optional(),
});
const sides = z.object({ proven: bound, witnessed: time, ...proof.shape });
const figure = sides.extend({ witness: file }).meta({ id: 'figure', description: 'Exact where both sides are equal.' });
const edge = z.object({ net: z.string(), to: bit, time: z.number() });
const path = z
  .array(edge.extend({ instance: file, wire: z.literal(true).optional(), skipped: z.number().optional() }))
  .meta({ id: 'path' });
const assumes = z
  .array(
    z.object({
      code: z.enum([
        'simultaneous-inputs',
        'cut-cell',
        'hazard-free-cell',
        'zero-arc',
        'abstraction',
        'one-edge',
        'trust-timing',
        'storage-arc',
        'assume',
        'hold',
        'stated-output',
        'related',
        'max-changes',
        'min-hold',
      ]),
      names: z.array(z.string()),
      more: z.literal(true).optional(),
      contradicted: z.array(z.string()).optional(),
    }),
  )
  .meta({ id: 'assumes' });

const cause = z
  .object({
    polarity: z.enum(['high', 'low']),
    from: z.number(),
    until: z.number(),
    changes: z.array(edge),
    at: z.string(),
    paths: z.tuple([path, path]),
    offsets: z.boolean(),
  })
  .meta({ id: 'cause' });

const glitch = z.object({
  verdict: z.enum(['yes', 'no', 'unknown']),
  kind: z.enum(['static', 'dynamic']).optional(),
  reason: z.enum(['logic', 'timing']).optional(),
  margin: z.number().optional(),
  witness: file,
  cause: cause.optional(),
  ...proof.shape,
});

const behaviour = z.object({
  initial: bit,
  edges: z.array(z.object({ earliest: z.number(), latest: z.union([z.number(), z.literal('unbounded')]) })),
  exact: z.boolean(),
});

const joint = z.union([
  z.object({
    nets: z.array(z.string()),
    method: z.enum(['exact', 'stages']),
    states: z.array(z.object({ values: z.array(bit), starts: z.boolean(), rests: z.boolean() })).min(1),
    transitions: z.array(behaviour.shape.edges.element.extend({ from: count, to: count, net: count })),
  }),
  z.object({ nets: z.array(z.string()), unknown: z.string() }),
]);

const net = z.object({
  name: z.string(),
  role: z.enum(['output', 'clock', 'async', 'data', 'net']),
  topological: z.object({ earliest: time, latest: bound }).optional(),
  firstEdge: figure.optional(),
  lastEdge: figure.optional(),
  glitch: glitch.optional(),
  narrowestPulse: figure.optional(),
  widestPulse: figure.optional(),
  assumes,
  behaviours: z.array(behaviour).nullable().optional(),
  unknown: z.string().optional(),
  neverSettles: z.literal(true).optional(),
  path: path.optional(),
  staticPath: z.object({ steps: path, provenFalse: z.boolean() }).optional(),
  slack: SLACK.optional(),
  running: RUNNING_FINDING.optional(),
});

const property = z.object({
  property: z.string(),
  target: z.string(),
  limit: time,
  verdict: z.enum(['holds', 'fails', 'unknown']),
  figure: sides.optional(),
  vacuous: z.literal(true).optional(),
  assumes,
  cause: cause.optional(),
  path: path.optional(),
  values: z.array(z.object({ net: z.string(), value: bit })).optional(),
  suspects: z.array(z.string()).optional(),
  digest: z.string().optional(),
  unknown: z.string().optional(),
  witness: file,
  change: z.enum(['new', 'worse', 'same', 'better']).optional(),
  newCause: z.literal(true).optional(),
  running: RUNNING_FINDING.optional(),
});

const heading = z.object({
  schema: z.literal(1),
  timeUnit: z.enum(['fs', 'ps', 'ns', 'us']),
  design: z.string(),
  provenance: PROVENANCE.optional(),
  running: RUNNING_SETTING.optional(),
  notices: z.array(z.object({ code: z.string(), message: z.string(), count })).meta({ id: 'notices' }),
  stats: z
    .object({
      gates: count,
      stages: count,
      states: count,
      rejected: count,
      seconds: z.number(),
      jobs: count.optional(),
    })
    .meta({ id: 'stats' }),
  shard: z
    .object({
      index: z.int().min(1),
      count: z.int().min(1),
      command: z.enum(['analyze', 'timing', 'hazards', 'check']),
      digest: z.string(),
      total: count,
      places: z.array(count),
      common: z.record(z.string(), count),
      open: count,
    })
    .meta({ id: 'shard' })
    .optional(),
});

const ON_NETS = heading.extend({
  settle: sides.extend({ topological: bound, net: file, witness: file }).optional(),
  nets: z.array(net),
  joint: joint.optional(),
});
const ON_PROPERTIES = heading.extend({ properties: z.array(property) });

export const REPORT = z.union([ON_NETS, ON_PROPERTIES]);

export function parseReport(source: SourceText): z.infer<typeof REPORT> {
  const hint = 'A report is what analyze, timing, hazards or check prints with --format json.';
  const data = parseJson(source, hint);
  const isCheck = typeof data === 'object' && data !== null && 'properties' in data;
  const { error } = (isCheck ? ON_PROPERTIES : ON_NETS).safeParse(data);
  if (!error) return data as z.infer<typeof REPORT>;
  const [{ path: at, message }] = error.issues;
  throw errorAt(
    { source, offset: offsetOfPath(source.text, at) },
    `this is not a report: ${at.join('.') || 'the file'}: ${message}`,
    at[0] === 'schema' ? `${hint} A later version of gatetime may have written this one.` : hint,
  );
}
