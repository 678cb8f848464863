import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { describe, expect, it } from 'vitest';
import { explicitAbstraction } from '../../../src/bridge/explicit/block.js';
import { abstractCommand } from '../../../src/cli/abstract.js';
import { abstract, type BlockAbstraction, formatAbstraction } from '../../../src/commands/blocks/abstract.js';
import { writeTChecker } from '../../../src/formats/automata/tchecker.js';
import { explore } from '../../bridge/explorer.js';
import { run } from '../../bridge/run.js';
import { writeFiles } from '../../support/files.js';
import { hasProgram } from '../../support/shared.js';

const PAPER = { netlists: ['netlists/paper.bench'], delays: 'netlists/paper.delays.csv' };
const WORDS = ['abstract', PAPER.netlists[0], '--delays', PAPER.delays];

function design(name: string, text: string) {
  return { netlists: [join(writeFiles({ [name]: text }), name)], defaultDelay: '3:5' };
}

/** The guards of an output's edge just after an input's edge at rest. */
function responses({ states, transitions }: BlockAbstraction, input: string, output: string): string[] {
  const first = transitions.find(({ from, edge }) => states[from].events === 0 && edge === input);
  return transitions.filter(({ from, edge }) => from === first?.to && edge === output).map(({ guard }) => guard);
}

describe('abstract', () => {
  it('gives the paper’s circuit 2 clocks and at most 13 states', async () => {
    const abstraction = JSON.parse(await run(abstractCommand, ...WORDS)) as BlockAbstraction;
    expect(abstraction.stats).toEqual({ clocks: 2, states: 11, statesBeforeMinimising: 15 });
    expect(abstraction.states).toHaveLength(11);
    expect(responses(abstraction, 'x+', 'z+')).toEqual(['c0>=11 && c0<=14']);
    expect(responses(abstraction, 'x-', 'z-')).toEqual(['c0>=5 && c0<=8']);
    expect(abstraction.notices).toEqual([]);
  });

  it('adds the delays of two buffers', async () => {
    const abstraction = await abstract(design('c.bench', 'INPUT(x)\nOUTPUT(z)\ny = BUFF(x)\nz = BUFF(y)\n'));
    expect(responses(abstraction, 'x+', 'z+')).toEqual(['c0>=6 && c0<=10']);
  });

  it('merges by bisimulation only the states with one future', async () => {
    // In the paper's circuit each hidden step changes what the next edge of x does; here the order of y1 and y2 does not.
    expect((await abstract({ ...PAPER, minimise: 'bisimulation' })).stats.states).toBe(15);
    const twins = design('c.bench', 'INPUT(x)\nOUTPUT(z)\ny1 = BUFF(x)\ny2 = BUFF(x)\nz = AND(y1, y2)\n');
    const [rigid, faithful] = await Promise.all([abstract(twins), abstract({ ...twins, minimise: 'bisimulation' })]);
    expect(faithful.stats.states).toBeLessThan(faithful.stats.statesBeforeMinimising);
    expect(faithful.stats.states).toBeGreaterThan(rigid.stats.states);
  });

  it('allows everything past the bound on live events, and says so', async () => {
    const abstraction = await abstract({ ...PAPER, maxEvents: 1 });
    expect(abstraction.stats.clocks).toBe(1);
    expect(abstraction.notices.map(({ code }) => code)).toEqual(['abstraction-bound']);
    const last = abstraction.stats.states;
    const aut = await formatAbstraction(abstraction, 'aut');
    for (const edge of ['x+', 'x-', 'z+', 'z-']) expect(aut).toContain(`(${last}, "${edge}", ${last})`);
    expect(explore(explicitAbstraction(abstraction, false)).labels).toContain('outrun');
  });

  it('writes an automaton without shifts that keeps the delays', async () => {
    const { times } = explore(explicitAbstraction(await abstract(PAPER), false), 12);
    // The soonest rise follows a dip of x from 0 to 4, which only the short path passes.
    expect([times.get('rise_z')?.[0], times.get('fall_z')?.[0]]).toEqual([9, 5]);
    const network = explicitAbstraction(await abstract(PAPER), true);
    const [{ locations, edges }] = network.automata;
    const shifted = edges.filter(({ from, event }) => locations[from].name === 's5_c1' && event === 'fall_z');
    expect(shifted.map(({ guard }) => guard.map(({ clock, bound }) => `${clock} ${bound}`))).toEqual([
      ['c1 5', 'c1 8'],
    ]);
  });

  it('shifts clocks where a location for each order of them would be too many', async () => {
    const small = await abstract(PAPER);
    const network = explicitAbstraction({ ...small, stats: { ...small.stats, clocks: 8 } }, false);
    expect(network.automata[0].locations).toHaveLength(small.states.length + 1);
    expect(writeTChecker(network)).toContain(
      'edge:block_paper:s3_c0_c1:s5_c0:rise_z{provided: c0>=11 && c0<=14 && c1<=2 : do: c0=c1}',
    );
  });

  it('writes a model that TChecker searches', async ({ skip }) => {
    skip(!hasProgram('tck-reach'), 'tck-reach is not on the PATH');
    const reach = async (maxEvents: string, ...labels: string[]) => {
      const input = await run(abstractCommand, ...WORDS, '--to', 'tchecker', '--max-events', maxEvents);
      return execFileSync('tck-reach', ['-a', 'covreach', ...labels], { input, encoding: 'utf8' });
    };
    expect(await reach('1', '-l', 'outrun')).toContain('REACHABLE true');
    expect(await reach('2')).toMatch(/STORED_STATES [1-9]\d/);
  });

  it('keeps names as text in every form', async () => {
    const name = String.raw`a"<b>&amp;\N*/`;
    const abstraction = await abstract(
      design('c.v', `module \\${name}m (input \\${name} , output y); not (y, \\${name} ); endmodule`),
    );
    const [head, ...lines] = (await formatAbstraction(abstraction, 'aut')).trimEnd().split('\n');
    expect(head).toBe(`des (0, ${lines.length}, ${abstraction.stats.states})`);
    for (const line of lines) expect(line).toMatch(/^\(\d+, "[^"]+", \d+\)$/);
    expect(parseXml(await formatAbstraction(abstraction, 'svg')).text).toContain(`${name}+`);
    expect(parseXml(await formatAbstraction(abstraction, 'uppaal')).text).toContain('rise_a_b_amp_N!');
  });

  it.each([
    [['--stimulus', 'in.csv', '--max-events', '2'], '--max-events is for the automaton, and --stimulus for the coarse'],
    [['--max-changes', '0'], 'abstract does not take --max-changes'],
    [['--assume', 'x'], 'abstract does not take --assume'],
    [['--max-events', '0'], '--max-events must be a whole number'],
    [['--budget', 'soon'], '--budget must be a number'],
    [['--budget', '0'], 'the budget of 0 s ended before paper was abstracted'],
  ])('refuses %j', async (words, message) => {
    await expect(run(abstractCommand, ...WORDS, ...words)).rejects.toThrow(message);
  });

  it.each([
    ['INPUT(a)\nOUTPUT(q)\nq = OR(a, q)\n', 'the net q is on a loop'],
    ['INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n', 'it has flip-flops or latches'],
    ['INPUT(a)\nOUTPUT(a)\n', 'are one net'],
  ])('refuses the block %j', async (bench, message) => {
    await expect(abstract(design('c.bench', bench))).rejects.toThrow(message);
  });
});
