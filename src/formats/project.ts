// The project file: a JSON object of options under their command-line names.
import { dirname, isAbsolute, join } from 'node:path';
import { errorAt, type LazyPosition, type SourceText, suggest } from '../base/errors.js';
import { withFileChanged } from './file-options.js';
import { offsetOfPath, parseJson } from './json.js';

const KEYS = [
  ...['netlists', 'liberty', 'sdf', 'delays', 'stimulus', 'sdc', 'properties', 'baseline', 'witness'],
  ...['top', 'black-box', 'define', 'sdf-scope', 'default-delay', 'margin', 'assume', 'max-changes', 'async'],
  ...['related', 'silence', 'fatal', 'watch', 'engine', 'stage-size', 'abstraction', 'budget', 'seed', 'jobs'],
  ...['period', 'time-unit', 'liberty-delays', 'sdc-env', 'running', 'clock', 'reset', 'warm-reset', 'reset-time'],
  ...['jitter', 'min-hold', 'min-width', 'trust-timing', 'corner', 'waivers', 'max-witnesses', 'joint'],
];
const EXAMPLE = 'A project file looks like {"netlists": ["top.v"], "sdf": "top.sdf", "margin": "10%"}.';

export interface ProjectOption {
  /** As they would be typed. Paths count from the project file's own folder. */
  readonly values: readonly string[];
  readonly place: LazyPosition;
}

export function parseProject(source: SourceText): Map<string, ProjectOption> {
  const data = parseJson(source, EXAMPLE, { comments: true });
  if (typeof data !== 'object' || data === null || Array.isArray(data))
    throw errorAt({ source, offset: 0 }, 'this is not a project file', EXAMPLE);
  const placed = (file: string): string => (isAbsolute(file) ? file : join(dirname(source.file), file));
  const resolved = (key: string, value: string): string =>
    key === 'witness' ? placed(value) : withFileChanged(key, value, placed);
  return new Map(
    Object.entries(data).map(([key, value]) => {
      const place = { source, offset: offsetOfPath(source.text, [key]) };
      if (!KEYS.includes(key))
        throw errorAt(place, `a project has no option "${key}"`, suggest(key, KEYS, `It may hold ${KEYS.join(', ')}.`));
      const values: unknown[] = Array.isArray(value) ? value : [value];
      if (values.some((one) => typeof one === 'object'))
        throw errorAt(place, `"${key}" must be text, a number, true, false or a list of them`, EXAMPLE);
      return [key, { values: values.map((one) => resolved(key, String(one))), place }];
    }),
  );
}
