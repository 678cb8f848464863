// What is left of a run that the budget or Ctrl-C ends before the engines have had a turn.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { attended } from '../../src/cli/attend.js';
import { INTERRUPTIBLE_NETS } from '../../src/commands/nets/limits.js';
import { check, formatCsv, hazards, timing } from '../../src/index.js';
import { CLI } from '../report/support.js';
import { writeFiles } from '../support/files.js';
import { hasProgram } from '../support/shared.js';

describe('a large design', () => {
  const filler = Array.from({ length: INTERRUPTIBLE_NETS }, (_, k) => `f${k} = NOT(a)`);
  const gates = ['n = NOT(a)', 'y = AND(a, n)', 'q = DFF(a)', 'z = NOT(q)'];
  const folder = writeFiles({
    'big.bench': ['INPUT(a)', 'OUTPUT(y)', 'OUTPUT(z)', ...gates, ...filler, ''].join('\n'),
    'p.csv': 'property,target,limit\nno-glitch,y,\nsettles-by,z,100\n',
  });
  const design = { netlists: [join(folder, 'big.bench')], defaultDelay: '2:3', budget: 200, watch: ['y', 'z'] };
  const fromPoll = (polls: number) => () => polls-- <= 0;

  it('that is cut short while it is prepared proves nothing, and says why', async () => {
    for (const polls of [0, 3]) {
      const report = await timing({ ...design, period: '50', cancelled: fromPoll(polls) });
      expect(report.settle).toMatchObject({ topological: 6, proven: 'unbounded', witnessed: null });
      expect(report.nets.map(({ unknown, slack }) => [unknown, slack])).toEqual(
        Array(2).fill([expect.stringContaining('the work ended before'), undefined]),
      );
      expect(report.notices).toContainEqual(expect.objectContaining({ message: expect.stringContaining('on 2 nets') }));
      expect(formatCsv(report)).toContain('unbounded');
    }
    const { nets } = await hazards({ ...design, pictures: true, cancelled: fromPoll(3) });
    expect(nets.map(({ glitch }) => glitch?.verdict)).toEqual(['unknown', 'unknown']);
    expect((await hazards(design)).nets.map(({ glitch }) => glitch?.verdict)).toEqual(['yes', 'no']);
  });

  it('has no property excused whose causes there was no time to list', async () => {
    const options = { ...design, properties: join(folder, 'p.csv'), cancelled: () => true };
    const baseline = join(folder, 'baseline.json');
    writeFileSync(baseline, JSON.stringify(await check(options)));
    const { properties } = await check({ ...options, baseline });
    expect(properties.map(({ verdict, change }) => [verdict, change])).toEqual(Array(2).fill(['unknown', 'worse']));
  });
});

it.skipIf(!hasProgram('mkfifo'))('Ctrl-C ends a command that is still reading (needs mkfifo)', async () => {
  const netlist = join(writeFiles({}), 'slow.bench');
  spawnSync('mkfifo', [netlist]);
  const child = spawn(process.execPath, [CLI, 'hazards', netlist]);
  const said = once(child.stderr, 'data');
  // This waits until the command has opened the other end.
  const pipe = await open(netlist, 'w');
  child.kill('SIGINT');
  const [, signal] = await once(child, 'exit');
  await pipe.close();
  expect([signal, String(await said)]).toEqual(['SIGINT', expect.stringContaining('there is no report')]);
});

it('takes a signal that a wrapper passes on for the same Ctrl-C, and a later one for a second', async () => {
  const now = vi.spyOn(performance, 'now');
  const exit = vi.spyOn(process, 'exit').mockImplementation(() => undefined as never);
  const on = vi.spyOn(process, 'on');
  const exits = await attended(async () => {
    const [[, interrupt]] = on.mock.calls.filter(([event]) => event === 'SIGINT');
    return [1000, 1005, 2000].map((time) => {
      now.mockReturnValue(time);
      interrupt();
      return exit.mock.calls.length;
    });
  }).finally(() => vi.restoreAllMocks());
  expect(exits).toEqual([0, 0, 1]);
});
