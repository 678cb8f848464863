// A report says what it was made from, and no result costs the user a file.
import { createHash } from 'node:crypto';
import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { check, formatHtml, formatJunit, hazards, merge } from '../../src/index.js';
import { gatetime, ROOT } from '../report/support.js';
import { writeFiles } from '../support/files.js';

const TOP = `\`timescale 1ns/1ns
\`include "inner.vh"
module top(a, y); input a; output y; not #(\`SLOW) (n, a); and #1 (y, a, n); endmodule
`;
const FILES = { 'top.v': TOP, 'inner.vh': '`define SLOW 3\n', 'p.csv': 'property,target,limit\nno-glitch,y,\n' };
const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
const read = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

describe('a report', () => {
  it('names its version, its options and every file that a worker read, in every format', () => {
    const folder = writeFiles(FILES);
    const args = ['check', 'top.v', '--properties', 'p.csv', '--margin', '10%', '--assume', 'a | !a'];
    const { provenance } = JSON.parse(gatetime([...args, '--format', 'json'], folder).stdout);
    expect(provenance).toEqual({
      version,
      command: 'check',
      files: ['p.csv', 'top.v', 'inner.vh'].map((path) => ({ path, sha256: sha256(FILES[path]) })),
      options: { netlists: ['top.v'], properties: ['p.csv'], margin: ['10%'], assume: ['a | !a'] },
    });
    const { stdout } = gatetime([...args, '--html', 'r.html', '--junit', 'r.xml'], folder);
    expect(stdout).toContain("gatetime check top.v --assume 'a | !a' --margin 10% --properties p.csv");
    for (const text of [stdout, read(folder, 'r.html'), read(folder, 'r.xml')])
      for (const word of [version, sha256(FILES['inner.vh']), '--margin 10%']) expect(text).toContain(word);
  });

  it('lists only its own files when two are made at once', async () => {
    const folders = [writeFiles(FILES), writeFiles(FILES)];
    const reports = await Promise.all(folders.map((folder) => hazards({ netlists: [join(folder, 'top.v')] })));
    expect(reports.map(({ provenance }) => provenance?.files.map(({ path }) => path))).toEqual(
      folders.map((folder) => [join(folder, 'top.v'), join(folder, 'inner.vh')]),
    );
  });

  it('keeps the files and options of its shards', async () => {
    const netlists = [join(writeFiles(FILES), 'top.v')];
    const shards = [
      await hazards({ netlists, shard: '1/2', budget: 50 }),
      await hazards({ netlists, shard: '2/2', budget: 60 }),
    ];
    const folder = writeFiles(Object.fromEntries(shards.map((shard, k) => [`${k}.json`, JSON.stringify(shard)])));
    const { provenance } = await merge({ reports: [join(folder, '0.json'), join(folder, '1.json')] });
    expect(provenance).toEqual({ ...shards[0].provenance, options: { budget: ['50', '60'], netlists } });
  });

  it('keeps the name of a file as text', async () => {
    const folder = writeFiles({ ...FILES, '<b>.v': TOP });
    const report = await check({ netlists: [join(folder, '<b>.v')], properties: join(folder, 'p.csv') });
    for (const text of [formatJunit(report), await formatHtml(report)]) expect(text).not.toContain('<b>.v');
  });
});

describe('a result', () => {
  it.each([
    ['hazards top.v --output top.v', 'would replace an input'],
    ['hazards top.v --html ./soft.v', 'would replace an input'],
    ['hazards top.v --output hard.v', 'would replace an input'],
    ['hazards top.v --output inner.vh', 'it is an input'],
    ['hazards --output gatetime.json', 'would replace an input'],
    ['check top.v --properties p.csv --junit p.csv', 'would replace an input'],
    ['export top.v --to tchecker --output top.v', 'would replace an input'],
    ['abstract top.v --output inner.vh', 'it is an input'],
    ['hazards top.v --output r --html out/../r', 'would replace what goes to --output'],
    ['hazards top.v --output out --html out/report.txt', 'would replace what goes to --output'],
    ['hazards top.v --witness out --output out/y.glitch.json', 'would replace a witness'],
    ['signoff top.v --witness out --output out/a.clock-3.json', 'would replace a witness'],
    ['verify absent.xta --html none/trace.html', 'its folder does not exist'],
    ['abstract absent.v --output top.v/x', 'a file stands where a folder is needed'],
    [`hazards absent.v --output ${'x'.repeat(300)}`, 'the name is too long'],
    ['hazards top.v --witness p.csv', 'cannot write witnesses there'],
    ['hazards top.v -- --margin 30%', 'nothing may follow --'],
  ])('of %s is refused', (line, why) => {
    const files = { ...FILES, 'gatetime.json': '{"netlists": "top.v"}' };
    const folder = writeFiles(files);
    symlinkSync('top.v', join(folder, 'soft.v'));
    linkSync(join(folder, 'top.v'), join(folder, 'hard.v'));
    mkdirSync(join(folder, 'out'));
    const before = readdirSync(folder, { recursive: true });
    const { status, stderr } = gatetime(line.split(' '), folder);
    expect([status, stderr]).toEqual([2, expect.stringContaining(why)]);
    expect(readdirSync(folder, { recursive: true })).toEqual(before);
    for (const [name, text] of Object.entries(files)) expect(read(folder, name)).toBe(text);
  });

  it('takes another name where a witness would replace an input', async () => {
    const folder = writeFiles({ ...FILES, 'y.glitch.v': TOP });
    const { nets } = await hazards({ netlists: [join(folder, 'y.glitch.v')], witness: folder });
    expect([nets[0].glitch?.witness, read(folder, 'y.glitch.v')]).toEqual(['y.glitch.new.json', TOP]);
  });
});

it.each(['"margin": "wide"', '"engine": "best"', '"watch": "nothing"', '"sdf": "absent.sdf"'])(
  'a project file is named for its bad value in %s',
  (entry) => {
    const folder = writeFiles({ ...FILES, 'gatetime.json': `{"netlists": "top.v",\n${entry}}` });
    expect(gatetime(['hazards'], folder).stderr).toMatch(/^gatetime\.json:2:\d+: /);
  },
);

it('a glob matches pins', async () => {
  const counter = (name: string) => join(ROOT, 'test/fixtures/counter', name);
  const design = { netlists: [counter('counter.v')], liberty: [counter('cells.lib')], sdf: [counter('counter.sdf')] };
  const [all, clocks] = [await hazards(design), await hazards({ ...design, watch: ['*/CK'] })];
  const names = ({ nets }) =>
    nets.flatMap(({ name, role }) => (role === 'clock' && name.endsWith('/CK') ? [name] : []));
  expect(names(clocks).length).toBeGreaterThan(1);
  expect(clocks.nets.map(({ name }) => name)).toEqual(names(all));
});
