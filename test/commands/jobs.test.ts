import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { Splitter } from '../../src/commands/jobs/split.js';
import { loadProblem } from '../../src/commands/problem.js';
import type * as Library from '../../src/index.js';
import { CLI, DIST, gatetime, islands, PROJECT, PROPERTIES, RESET_MUX } from '../report/support.js';
import { writeFiles } from '../support/files.js';
import { hasProgram } from '../support/shared.js';

// Workers run compiled files.
const { analyze, check, hazards, merge, timing, InputError } = (await import(
  pathToFileURL(join(DIST, 'index.js')).href
)) as typeof Library;

/** All but what depends on which runs were found: `check` leaves a figure as soon as its verdict is known. */
function answers(report: Library.Report | Library.CheckReport): unknown {
  const varies = ['stats', 'cause', 'path', 'figure', 'witness'];
  return JSON.parse(JSON.stringify(report, (key, value) => (varies.includes(key) ? undefined : value)));
}

async function shardsOf<T>(count: number, run: (shard: string) => Promise<T>): Promise<string[]> {
  const folder = writeFiles({});
  const files = Array.from({ length: count }, (_, k) => join(folder, `${k + 1}.json`));
  for (const [k, file] of files.entries()) writeFileSync(file, JSON.stringify(await run(`${k + 1}/${count}`)));
  return files;
}

describe('one job, two jobs and three merged shards', () => {
  const design = islands(12);
  const properties = join(
    writeFiles({ 'p.csv': 'property,target,limit\nno-glitch,n*,\nsettles-by,n*,7\nnever,n0_1 & n1_2,\n' }),
    'p.csv',
  );
  const commands = { analyze, timing, hazards, check };

  it.each(['analyze', 'timing', 'hazards', 'check'] as const)('give the same answers to %s', async (name) => {
    const run = (more: Partial<Library.AnalyzeOptions>): Promise<Library.Report | Library.CheckReport> =>
      commands[name]({ ...design, properties, ...more });
    const one = answers(await run({}));
    const two = await run({ jobs: 2 });
    expect(two.stats.jobs).toBe(2);
    expect(answers(two)).toEqual(one);
    const reports = await shardsOf(3, (shard) => run({ shard, jobs: shard === '2/3' ? 2 : 1 }));
    expect(answers(await merge({ reports: reports.toReversed() }))).toEqual(one);
  });

  it('count the notices of each net once, and give like names their own witnesses', async () => {
    const text = `module m (a, \\y[0] , \\y(0) , p, q); input a; output \\y[0] , \\y(0) , p, q;
      not #1 (\\y[0] , a); buf #2 (\\y(0) , a); buf #1 (p, u); buf #1 (q, v); endmodule`;
    const netlists = [join(writeFiles({ 'm.v': text }), 'm.v')];
    const witness = writeFiles({});
    const reports = await shardsOf(5, (shard) => timing({ netlists, shard, witness }));
    // One run gives a net both its first and its last edge.
    expect(readdirSync(witness)).toHaveLength(2 * 3);
    const whole = await timing({ netlists, witness });
    expect(whole.notices).toContainEqual(expect.objectContaining({ code: 'unknown-net', count: 2 }));
    const merged = await merge({ reports });
    const files = (merged as Library.Report).nets.flatMap(({ lastEdge }) => lastEdge?.witness ?? []);
    expect(files).toEqual(['y_0_.last.json', 'y_0_-2.last.json']);
    const counts = ({ notices }: typeof merged): unknown =>
      Object.fromEntries(notices.map(({ code, count }) => [code, count]));
    expect(counts(merged)).toEqual(counts(whole));
    expect(answers({ ...merged, notices: [] })).toEqual(answers({ ...whole, notices: [] }));
  });
});

describe('merge', () => {
  it('refuses a shard that is missing, repeated, foreign, damaged or cut short', async () => {
    const [a, b, c] = await shardsOf(3, (shard) => analyze({ ...RESET_MUX, shard }));
    const [, wider] = await shardsOf(3, (shard) => analyze({ ...RESET_MUX, shard, margin: '1%' }));
    const [, other] = await shardsOf(3, (shard) => timing({ ...RESET_MUX, shard }));
    const refusal = (...reports: string[]): Promise<unknown> => merge({ reports });
    await expect(refusal(a, c)).rejects.toThrow('missing shard 2 of 3');
    await expect(refusal(a, b, b, c)).rejects.toThrow('shard 2 was given already');
    for (const foreign of [wider, other]) await expect(refusal(a, foreign, c)).rejects.toThrow('of another run');
    const text = readFileSync(a, 'utf8');
    writeFileSync(a, JSON.stringify({ ...JSON.parse(text), nets: [] }));
    await expect(refusal(a, b, c)).rejects.toThrow('damaged');
    writeFileSync(a, text.slice(0, 200));
    await expect(refusal(a, b, c)).rejects.toThrow('not JSON');
  });

  it('exits as check does', async () => {
    const reports = await shardsOf(2, (shard) => check({ ...RESET_MUX, properties: PROPERTIES, shard }));
    expect(gatetime(['merge', ...reports])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('4 hold, 2 fail'),
    });
  });
});

describe('the split', () => {
  const splitterOf = async (options: Library.AnalyzeOptions): Promise<Splitter> => {
    const { circuit } = await loadProblem(options);
    return new Splitter(
      circuit,
      circuit.outputs.map(({ net }) => net),
    );
  };

  it('halves separate circuits, and leaves a small design and a cascade to one job', async () => {
    const many = await splitterOf(islands(200));
    expect(many.worthwhile(2)).toBe(2);
    expect(many.into(2).work / many.into(1).work).toBeLessThan(0.58);
    expect((await splitterOf(islands(20))).worthwhile(8)).toBe(1);
    const chain = Array.from({ length: 2000 }, (_, k) => `n${k + 1} = NOT(n${k})\n`).join('');
    const folder = writeFiles({ 'c.bench': `INPUT(n0)\nOUTPUT(n1999)\nOUTPUT(n2000)\n${chain}` });
    expect((await splitterOf({ netlists: [join(folder, 'c.bench')], defaultDelay: '1:2' })).worthwhile(8)).toBe(1);
  });
});

describe('workers', () => {
  it('lose precision and not the run when one dies', async () => {
    const design = islands(12);
    const exact = await hazards(design);
    process.once('worker', (worker: Worker) => worker.once('message', () => worker.terminate()));
    const { nets, notices } = await hazards({ ...design, jobs: 2 });
    expect(notices.map(({ code }) => code)).toContain('lost-job');
    expect(nets.map(({ name }) => name)).toEqual(exact.nets.map(({ name }) => name));
    for (const [k, { glitch }] of nets.entries())
      expect(['unknown', exact.nets[k].glitch?.verdict]).toContain(glitch?.verdict);
  });

  it('read the design once, and all find its nets by name', async () => {
    const design = { ...islands(12), watch: ['n1*', 'n3_2'] };
    const one = await hazards(design);
    process.once('worker', (worker: Worker) => worker.once('message', () => rmSync(design.netlists[0])));
    const two = await hazards({ ...design, jobs: 2 });
    expect([two.stats.jobs, existsSync(design.netlists[0])]).toEqual([2, false]);
    expect(answers(two)).toEqual(answers(one));
  });

  it('write the profile that node --cpu-prof asks for, even one that is ended after its witnesses', () => {
    const cwd = writeFiles({});
    const flags = ['--cpu-prof', '--cpu-prof-interval=100'];
    spawnSync(process.execPath, [...flags, CLI, 'hazards', ...PROJECT, '--jobs', '1', '--witness', 'runs'], { cwd });
    const profiles = readdirSync(cwd).filter((file) => file.endsWith('.cpuprofile'));
    expect(profiles.filter((file) => readFileSync(join(cwd, file), 'utf8').includes('"workOn"'))).toHaveLength(1);
  });

  it('pass on bad input with its place, and stop when cancelled', async () => {
    const netlists = [join(writeFiles({ 'bad.bench': 'INPUT(a)\ny = FOO(a\n' }), 'bad.bench')];
    const error = await analyze({ netlists, jobs: 2 }).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ at: { line: 2 } });
    for (const jobs of [1, 2]) {
      const { notices } = await analyze({ ...islands(12), jobs, signal: AbortSignal.abort() });
      expect(notices.map(({ code }) => code)).toContain('budget');
    }
  });

  it.skipIf(!hasProgram('bash'))('are one where an input is a pipe, which can be read only once (needs bash)', () => {
    const line = '"$@" --stimulus <(cat "$0") --jobs 2 --format json';
    const args = [RESET_MUX.stimulus, process.execPath, CLI, 'timing', ...PROJECT];
    const { stdout } = spawnSync('bash', ['-c', line, ...args], { encoding: 'utf8' });
    expect(JSON.parse(stdout)).toMatchObject({ settle: { proven: 104 }, stats: { jobs: 1 } });
  });
});
