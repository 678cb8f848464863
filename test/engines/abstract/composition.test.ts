// `analyze` with stored abstractions in the place of modules.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { type AbstractOptions, abstract, formatAbstraction } from '../../../src/commands/blocks/abstract.js';
import { analyze } from '../../../src/commands/nets/run.js';
import type { NetReport } from '../../../src/results/nets.js';
import { fileOf } from '../../support/files.js';
import { randomBlock, randomStimulus } from './blocks.js';

const PAPER = { netlists: ['netlists/paper.bench'], delays: 'netlists/paper.delays.csv' };
const FIXTURE = 'test/released/fixtures/paper.schema1.json';
const ONE_PAPER = 'module top (input a, output y); paper u (.x(a), .z(y)); endmodule';

const stimulusOf = (...rows: string[]): string => fileOf('in.csv', ['net,from,to,earliest,latest', ...rows].join('\n'));
const stored = async (options: AbstractOptions): Promise<string> =>
  fileOf('m.json', await formatAbstraction(await abstract(options)));

async function through(top: string, abstraction: string, stimulus?: string): Promise<NetReport> {
  return (await analyze({ netlists: [fileOf('top.v', top)], abstraction: [abstraction], stimulus })).nets[0];
}

const edgesOf = ({ behaviours }: NetReport, initial: number) =>
  behaviours?.find((behaviour) => behaviour.initial === initial && behaviour.edges.length > 0)?.edges;

/** Whatever a run of the flat design shows, the abstracted design allows. */
function expectContains(abstracted: NetReport, flat: NetReport, where: string): void {
  const figures = [
    ['firstEdge', -1],
    ['lastEdge', 1],
    ['narrowestPulse', -1],
    ['widestPulse', 1],
  ] as const;
  for (const [figure, sign] of figures) {
    const [bound, seen] = [abstracted[figure]?.proven, flat[figure]?.witnessed];
    if (typeof seen !== 'number' || bound === 'unbounded') continue;
    expect(sign * (bound ?? Number.NaN), `${where}: ${figure} of ${flat.name}`).toBeGreaterThanOrEqual(sign * seen);
  }
  if (flat.glitch?.verdict === 'yes') expect(abstracted.glitch?.verdict, `${where}: ${flat.name}`).not.toBe('no');
}

describe('a design with stored abstractions', { timeout: 120_000 }, () => {
  it('has the paper’s circuit rise in [11, 14] and fall in [5, 8], proven and not witnessed', async () => {
    for (const file of [FIXTURE, await stored(PAPER), await stored({ ...PAPER, minimise: 'bisimulation' })]) {
      const net = await through(ONE_PAPER, `paper=${file}`);
      expect([edgesOf(net, 0), edgesOf(net, 1)]).toEqual([
        [{ earliest: 11, latest: 14 }],
        [{ earliest: 5, latest: 8 }],
      ]);
      expect(net.firstEdge).toMatchObject({ proven: 5, witnessed: null });
      expect(net.lastEdge).toMatchObject({ proven: 14, witnessed: null });
      expect(net.glitch?.verdict).toBe('no');
    }
  });

  it('has two buffers of [l, u] take [2l, 2u], in a finer tick too', async () => {
    const pair = fileOf('pair.bench', 'INPUT(x)\nOUTPUT(z)\ny = BUFF(x)\nz = BUFF(y)\n');
    const file = await stored({ netlists: [pair], defaultDelay: '3:5' });
    const top = 'module top (input a, output y); pair u (a, y); endmodule';
    expect(edgesOf(await through(top, `pair=${file}`), 0)).toEqual([{ earliest: 6, latest: 10 }]);
    const late = await through(top, `pair=${file}`, stimulusOf('a,0,1,0.25,0.5'));
    expect(edgesOf(late, 0)).toEqual([{ earliest: 6.25, latest: 10.5 }]);
  });

  it('is unknown where the inputs outrun the bound, and only there', async () => {
    const narrow = `paper=${await stored({ ...PAPER, maxEvents: 1 })}`;
    const outrun = await through(ONE_PAPER, narrow, stimulusOf('a,0,1,0,0', 'a,1,0,11,11'));
    expect([outrun.glitch?.verdict, outrun.lastEdge?.proven]).toEqual(['unknown', 'unbounded']);
    expect((await through(ONE_PAPER, narrow, stimulusOf('a,0,1,0,0', 'a,1,0,20,20'))).lastEdge?.proven).toBe(28);
  });

  it('takes one net on two ports only where that is the same as an edge on each', async () => {
    const top = 'module top (input a, c, output y); m u (a, a, c, y); endmodule';
    const stimulus = stimulusOf('c,0,1,0,0', 'a,0,1,2,2');
    const tied = async (gate: string, more = {}): Promise<NetReport> => {
      const module = fileOf('m.v', `module m (input a, b, c, output y); ${gate} #3 (y, a, b, c); endmodule`);
      const file = await formatAbstraction({ ...(await abstract({ netlists: [module] })), ...more });
      return through(top, `m=${fileOf('m.json', file)}`, stimulus);
    };
    expect(edgesOf(await tied('and', { coarse: undefined }), 0)).toEqual([{ earliest: 5, latest: 5 }]);
    // The gate keeps its timer and switches at 3. An edge on each port in turn would restart it, and give 5.
    expect((await tied('xor', { coarse: undefined })).unknown).toContain('share a net where they must not');
    expect(edgesOf(await tied('xor'), 0)).toEqual([{ earliest: 3, latest: 5 }]);
  });

  it('bounds a ripple adder of one abstracted full adder, around the flat analysis', async () => {
    const abstraction = [`full_adder=${await stored({ netlists: ['netlists/full-adder.v'] })}`];
    for (const stimulus of ['netlists/ripple4.stimulus.csv', undefined]) {
      // With free inputs, two bits keep the test short.
      const options = { stimulus, watch: stimulus ? [] : ['sum[1]', 'c[2]'], budget: 60 };
      const flat = await analyze({ ...options, netlists: ['netlists/ripple4.v', 'netlists/full-adder.v'] });
      const composed = await analyze({ ...options, netlists: ['netlists/ripple4.v'], abstraction });
      for (const [k, net] of composed.nets.entries()) {
        expectContains(net, flat.nets[k], stimulus ?? 'free');
        expect(net.lastEdge).toMatchObject({ proven: flat.nets[k].lastEdge?.proven, witnessed: null });
      }
    }
  });

  it('contains the flat analysis of random blocks in a row, with logic between and after them', async () => {
    let bounded = 0;
    for (let seed = 11; seed < 35; seed++) {
      const random = new Random(seed);
      const delay = (low = random.below(3)): string => `#(${low}:${low}:${low + random.below(3)})`;
      const gates = randomBlock(random, 2, 2 + random.below(2)).gates.map(
        ({ name, kind, pins }) => `${kind.toLowerCase().replace('buff', 'buf')} ${delay()} (${name}, ${pins});`,
      );
      const module = fileOf(
        'm.v',
        `module m (input i0, i1, output g0, g${gates.length - 1}); ${gates.join('\n')} endmodule`,
      );
      const any = (): string => random.pick(['a', 'b', 'p', 'q', 'r']);
      const top = fileOf(
        'top.v',
        `module top (input a, b, output y, z); m u (a, b, p, q); nand ${delay()} (r, q, a);
         m v (${any()}, ${any()}, s, y); xor ${delay()} (z, s, y, ${any()}); endmodule`,
      );
      const stimulus = fileOf('in.csv', randomStimulus(random, ['a', 'b'], 2));
      const flat = await analyze({ netlists: [top, module], stimulus, engine: 'exact' });
      const composed = await analyze({
        netlists: [top],
        stimulus,
        abstraction: [`m=${await stored({ netlists: [module] })}`],
      });
      for (const [k, net] of composed.nets.entries()) {
        expectContains(net, flat.nets[k], `seed ${seed}`);
        if (typeof net.lastEdge?.proven === 'number') bounded++;
      }
    }
    expect(bounded).toBeGreaterThan(24);
  });
});
