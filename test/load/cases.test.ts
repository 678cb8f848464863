// The small cases with known answers, through the whole product.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyze, formatError, InputError, inspect } from '../../src/index.js';
import { formatInspection } from '../../src/report/inspection.js';
import { hasShared, SHARED } from '../support/shared.js';

const CASES = join(SHARED, 'cases');
const names = hasShared ? readdirSync(CASES).filter((name) => !name.includes('.')) : [];

describe.skipIf(!hasShared)('the cases (need the shared folder)', () => {
  it.each(names)('%s', async (name) => {
    const file = (base: string): string => join(CASES, name, base);
    const expected = JSON.parse(readFileSync(file('expected.json'), 'utf8'));
    const options = {
      netlists: [file('netlist.v')],
      liberty: [join(CASES, 'cells.lib')],
      sdf: [file('delays.sdf')],
      stimulus: file('stimulus.csv'),
    };
    const says = new RegExp(expected.says ?? '');
    if (expected.command === 'inspect') return expect(formatInspection(await inspect(options))).toMatch(says);
    const run = analyze({ ...options, watch: ['y'], timeUnit: 'ps', jobs: 1 });
    if (expected.exit === 2)
      return expect(run.catch((error) => error instanceof InputError && formatError(error))).resolves.toMatch(says);

    const {
      nets: [net],
      notices,
    } = await run;
    expect(JSON.stringify(notices)).toMatch(says);
    if (expected.notice) expect(notices.filter(({ code }) => code !== 'point-delays')).not.toEqual([]);
    for (const [initial, key] of ['rise', 'fall'].entries()) {
      const [earliest, latest] = expected[key] ?? [];
      if (key in expected)
        expect(net.behaviours).toContainEqual({ initial, edges: [{ earliest, latest }], exact: true });
    }
    for (const key of ['firstEdge', 'lastEdge', 'narrowestPulse', 'widestPulse'] as const) {
      if (key in expected) expect(net[key], key).toMatchObject({ proven: expected[key], witnessed: expected[key] });
    }
    if ('glitch' in expected) expect(net.glitch?.verdict).toBe(expected.glitch ? 'yes' : 'no');
  });
});
