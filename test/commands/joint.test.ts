// The joint behaviours of `analyze`, and the method that each figure names, as a user gets them.
import { parseXml } from '@rgrove/parse-xml';
import { describe, expect, it } from 'vitest';
import { REPORT } from '../../src/formats/stored/report.js';
import { analyze, formatHtml, formatJoint, hazards, merge } from '../../src/index.js';
import { BUDGET, gatetime, ODD_NAMES, oddDesign } from '../report/support.js';
import { fileOf } from '../support/files.js';

/** Each net alone may rise at 5, but `ack` always follows `req`. */
const HANDSHAKE = `module top (input go, output req, ack);
  buf #(2:2:6) (req, go); buf #(1:1:3) (ack, req);
endmodule`;
const rising = () => ({
  netlists: [fileOf('top.v', HANDSHAKE)],
  stimulus: fileOf('in.csv', 'net,from,to,earliest,latest\ngo,0,1,0,0\n'),
  budget: BUDGET,
});

describe('the orders in which nets move', () => {
  it('are one path where their windows overlap and one causes the other', () => {
    const { netlists, stimulus } = rising();
    const { stdout, status } = gatetime(['analyze', ...netlists, '--stimulus', stimulus, '--to', 'aut']);
    expect([status, ...stdout.trim().split('\n')]).toEqual([
      0,
      'des (0, 4, 4)',
      '(0, "start req=0 ack=0", 1)',
      '(1, "req+ [2, 6]", 2)',
      '(2, "ack+ [3, 9]", 3)',
      '(3, "rest", 3)',
    ]);
  });

  it('are in the JSON, on the page, and in what shards merge into', async () => {
    const options = { ...rising(), joint: true };
    const report = await analyze(options);
    expect(report.joint).toMatchObject({ nets: ['req', 'ack'], method: 'exact' });
    expect(REPORT.parse(report).joint).toEqual(report.joint);
    expect(await formatHtml(report)).toContain('ack+ [3, 9]');
    const shards = await Promise.all(['1/2', '2/2'].map((shard) => analyze({ ...options, shard })));
    const reports = shards.map((shard, k) => fileOf(`${k}.json`, JSON.stringify(shard)));
    expect((await merge({ reports })).joint).toEqual(report.joint);
  });

  it('keep odd names as text', async () => {
    const { netlists } = oddDesign();
    const report = await analyze({ netlists, watch: ['</script><b>', '"a"*'], joint: true, budget: BUDGET });
    const { text } = parseXml(await formatJoint(report, 'svg')).root;
    for (const name of [ODD_NAMES[0], ODD_NAMES[3]]) expect(text.replaceAll('\u2011', '-')).toContain(`${name}+`);
    for (const line of (await formatJoint(report, 'aut')).trim().split('\n').slice(1))
      expect(line).toMatch(/^\(\d+, "[^"]*", \d+\)$/);
  });

  it('are unknown behind a black box', async () => {
    const netlist =
      'module box (input a, output y); endmodule module top (input a, output y, z); box u (a, y); buf #1 (z, a); endmodule';
    const report = await analyze({
      netlists: [fileOf('top.v', netlist)],
      blackBox: ['box'],
      joint: true,
      budget: BUDGET,
    });
    expect(report.joint).toMatchObject({ unknown: expect.stringContaining('y depends on') });
    await expect(formatJoint(report, 'dot')).rejects.toThrow('unknown');
  });
});

it('forms stages of several gates under free inputs, and names those that a bound rests on', async () => {
  const netlist = `module top (input a, b, c, output y);
    or #(4:4:5) (p, c, b); or #(1:1:2) (q, p, a); or #(2:2:3) (r, q, c);
    nand #(3:3:4) (s, r, p); xor #(3:3:4) (t, s, r); or #(2:2:3) (y, t, r);
  endmodule`;
  const widestBy = async (options) => {
    const { nets, stats } = await hazards({ netlists: [fileOf('top.v', netlist)], budget: BUDGET, ...options });
    const { proven, method, stageSize } = nets[0].widestPulse;
    return [proven, method, stageSize, stats.stages > 0];
  };
  expect(await widestBy({ engine: 'staged', stageSize: 1 })).toEqual([7, 'stages', 1, true]);
  expect(await widestBy({ engine: 'staged', stageSize: 4 })).toEqual([5, 'stages', 3, true]);
  expect(await widestBy({ engine: 'exact' })).toEqual([5, 'exact', undefined, false]);
});
