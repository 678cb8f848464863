// What release 0.1.0 printed is still printed, and what it stored still opens.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { BUDGET, gatetime } from '../report/support.js';
import { FIXTURES, fixture, lostFields, stored } from './support.js';

const CROSSING = {
  netlists: [fixture('inputs/crossing.v')],
  liberty: [fixture('inputs/cells.lib')],
  sdf: [fixture('inputs/crossing.sdf')],
  timeUnit: 'ps' as const,
  budget: BUDGET,
};
const PROPERTIES = fixture('inputs/crossing.csv');

/** What no choice of witness can change. */
const answersOf = ({ nets, properties, queries, verdict, legal }) => ({
  nets: nets?.map(({ name, glitch, firstEdge, lastEdge, narrowestPulse, widestPulse }) => [
    name,
    glitch?.verdict,
    ...[firstEdge, lastEdge, narrowestPulse, widestPulse].map((figure) => figure?.proven),
  ]),
  properties: properties?.map(({ property, target, verdict }) => [property, target, verdict]),
  queries: queries?.map(({ query, verdict, values }) => [query, verdict, values]),
  verdict,
  legal,
});

describe('a released command line', () => {
  it.each(Object.entries(stored('printed.json')))('gives the fields and answers of %s', (name, { line, status }) => {
    const run = gatetime(line.split(' '), FIXTURES);
    expect(run.status, run.stderr).toBe(status);
    const [before, now] = [stored(`printed/${name}.json`), JSON.parse(run.stdout)];
    expect(lostFields(before, now)).toEqual([]);
    if (before.shard && before.nets) {
      // Which nets a shard gets is no answer, so each is looked up among those of all the shards.
      const all = ['analyze-1', 'analyze-2'].flatMap((shard) => stored(`printed/${shard}.json`).nets);
      before.nets = now.nets.map((net) => all.find((one) => one.name === net.name));
      expect(now.shard.total).toBe(all.length);
    }
    expect(answersOf(now)).toEqual(answersOf(before));
  });
});

describe('a stored report', () => {
  it.each(['analyze', 'check'])('of %s keeps its columns in CSV', (name) => {
    const columnsOf = (text: string): string[] => text.split(/\r?\n/)[0].split(',');
    const before = columnsOf(readFileSync(fixture(`printed/${name}.csv`), 'utf8'));
    expect(columnsOf(library.formatCsv(stored(`printed/${name}.json`))).slice(0, before.length)).toEqual(before);
  });

  it.each(['analyze', 'timing', 'hazards', 'check'])('of %s becomes a page', async (name) => {
    expect(await library.formatHtml(stored(`printed/${name}.json`))).toContain('crossing');
  });

  it('of check becomes JUnit', () => {
    expect(library.formatJunit(stored('printed/check.json')).match(/<failure/g)).toHaveLength(1);
  });

  it.each(['analyze', 'check'])('is what the stored shards of %s merge into', async (name) => {
    const merged = await library.merge({ reports: [2, 1].map((k) => fixture(`printed/${name}-${k}.json`)) });
    expect(answersOf(merged)).toEqual(answersOf(stored(`printed/${name}.json`)));
  });

  it('serves as a baseline', async () => {
    const options = { ...CROSSING, properties: PROPERTIES, baseline: fixture('printed/check.json') };
    const changes = async (margin?: string) =>
      (await library.check({ ...options, margin })).properties.map(({ change }) => change);
    expect(await changes()).toEqual(['same', 'same', 'same', 'same', 'same']);
    expect((await changes('50%'))[2]).toBe('worse');
  });
});

describe('a stored witness', () => {
  it.each(readdirSync(fixture('witnesses')))('%s is a legal run', async (name) => {
    const { design, nets, edges } = stored(`witnesses/${name}`);
    const options = design === 'ring' ? { netlists: [fixture('inputs/ring.v')] } : CROSSING;
    const { violation, waveforms } = await library.replay({ ...options, run: fixture(`witnesses/${name}`) });
    expect(violation).toBeNull();
    expect(waveforms.find(({ name }) => name === nets[0])?.edges).toEqual(
      edges.filter(({ net }) => net === nets[0]).map(({ time }) => time),
    );
  });
});

describe('a stored abstraction', () => {
  it.each(['abstract', 'abstract-bounded'])('%s stands for its block', async (name) => {
    const file = fixture(`printed/${name}.json`);
    const { nets } = await library.analyze({
      netlists: [fixture('inputs/around.v')],
      abstraction: [`block=${file}`],
      budget: BUDGET,
    });
    expect(nets).toMatchObject([{ firstEdge: { proven: 6 }, lastEdge: { proven: 16 } }]);
    expect(await library.refines({ impl: fixture('inputs/block.v'), spec: file })).toMatchObject({ verdict: 'holds' });
  });

  it.each(['json', 'aut', 'dot', 'svg', 'tchecker', 'uppaal'] as const)('is written as %s', async (to) => {
    expect(await library.formatAbstraction(stored('printed/abstract.json'), to)).toMatch(/\bz|z_/);
  });
});
