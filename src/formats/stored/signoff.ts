// A stored report of `signoff`. Fields may be added within a schema, so unknown ones are kept.
import { z } from 'zod';
import { errorAt, type SourceText } from '../../base/errors.js';
import { offsetOfPath, parseJson } from '../json.js';
import { PROVENANCE } from './provenance.js';
import { REPORT } from './report.js';
import { RUNNING_FAULT, RUNNING_FINDING, RUNNING_SETTING } from './report-running.js';

const { timeUnit, notices, nets } = REPORT.options[0].shape;
const count = z.int().min(0);
const names = z.array(z.string());
const time = z.number().nullable();
const check = z.enum(['clock', 'reset', 'crossing']);
const mend = z.object({ kind: z.enum(['hold', 'min-hold', 'delay', 'cover', 'register']), text: z.string() });

const detail = z.object({
  corner: z.string(),
  demand: z.enum(['no-glitch', 'no-hazard', 'no-edge', 'one-change']),
  from: z.string().optional(),
  fault: RUNNING_FAULT.optional(),
  at: z.array(z.object({ pin: z.string(), register: z.string().optional() })).optional(),
  pulse: z.object({ pin: z.string(), width: z.number(), least: time, needs: time }).optional(),
  unknown: z.string().optional(),
  suspect: RUNNING_FINDING.shape.suspect,
});

const finding = detail.partial().extend({
  id: z.string(),
  check,
  verdict: z.enum(['fails', 'unknown', 'waived']),
  waiver: z.object({ reason: z.string(), verdict: z.enum(['fails', 'unknown']) }).optional(),
  pins: names,
  inherited: names,
  undecided: names,
  racers: names,
  corners: names,
  witness: z.string().nullable(),
  mends: z.array(mend.extend({ corners: names })),
});

const outcome = z.object({
  id: z.string(),
  check,
  corner: z.string(),
  pins: names,
  verdict: z.enum(['holds', 'fails', 'unknown']),
  racers: z.array(names),
  under: z.object({ id: z.string(), alone: z.boolean() }).optional(),
  margin: z.number().optional(),
  detail: detail.optional(),
  witness: z.string().nullable(),
  mends: z.array(mend),
});

const setting = RUNNING_SETTING.extend({
  resetsFound: z.boolean(),
  domains: z.array(z.object({ name: z.string(), clocks: names, cells: count })),
  crossings: z.array(z.object({ from: z.string(), to: z.string(), pins: count })),
  network: z.array(
    z.object({
      id: z.string(),
      check: z.enum(['clock', 'reset']),
      net: z.string(),
      pins: count,
      pin: z.string(),
      branches: names,
      sources: names,
    }),
  ),
});

export const SIGNOFF = z.object({
  schema: z.literal(1),
  timeUnit,
  design: z.string(),
  corners: names,
  pins: z.object({ proven: count, failed: count, unknown: count, waived: count }),
  findings: z.array(finding),
  byTiming: z.array(z.object({ id: z.string(), pins: names, margin: z.number(), corner: z.string() })),
  setting,
  assumes: nets.element.shape.assumes,
  notices,
  stats: z.object({ gates: count, seconds: z.number(), jobs: count }),
  shard: z
    .object({
      index: z.int().min(1),
      count: z.int().min(1),
      digest: z.string(),
      designs: z.record(z.string(), z.string()),
      outcomes: z.array(outcome),
      waivers: z.array(z.object({ finding: z.string(), reason: z.string(), at: z.string() })),
    })
    .optional(),
  provenance: PROVENANCE.optional(),
});

/** `undefined` for JSON that is the report of another command. */
export function parseSignoff(source: SourceText): z.infer<typeof SIGNOFF> | undefined {
  const hint = 'A report is what a command prints with --format json.';
  const data = parseJson(source, hint);
  if (typeof data !== 'object' || data === null || !('findings' in data)) return undefined;
  const { error } = SIGNOFF.safeParse(data);
  if (!error) return data as z.infer<typeof SIGNOFF>;
  const [{ path, message }] = error.issues;
  throw errorAt(
    { source, offset: offsetOfPath(source.text, path) },
    `this is not a report of signoff: ${path.join('.')}: ${message}`,
    hint,
  );
}
