// The coarse model through the commands.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { adderOf, doubled, skipBlock } from '../../../bench/models/blocks.mjs';
import { abstractCommand } from '../../../src/cli/abstract.js';
import { exportCommand } from '../../../src/cli/export.js';
import { parseAbstraction } from '../../../src/formats/stored/abstraction-reader.js';
import * as gatetime from '../../../src/index.js';
import { run } from '../../bridge/run.js';
import { fileOf } from '../../support/files.js';

const PAPER = { netlists: ['netlists/paper.bench'], delays: 'netlists/paper.delays.csv' };
const ADDER = { netlists: ['netlists/full-adder.v'], form: 'coarse' as const };
/** With `t` at 0, `d` reaches `y` in [2, 4]. Otherwise `s` does, in [22, 26]. */
const MUX = `module mux (input t, d, s, output y);
  not #(1:1:2) (n, t); buf #(20:20:22) (slow, s); and #(1:1:2) (p, n, d), (q, t, slow); or #(1:1:2) (y, p, q);
endmodule`;

const design = (text: string) => ({ netlists: [fileOf('design.v', text)] });
const stimulusOf = (...rows: string[]): string => fileOf('in.csv', ['net,from,to,earliest,latest', ...rows].join('\n'));

/** The option that uses the model of a block. */
async function used(options: gatetime.AbstractOptions): Promise<{ abstraction: string[] }> {
  const model = await gatetime.abstract(options);
  return { abstraction: [`${model.design}=${fileOf('m.json', await gatetime.formatAbstraction(model))}`] };
}

describe('abstract', { timeout: 120_000 }, () => {
  it('picks the coarse model for a block whose automaton would need a bound', async () => {
    const netlists = ['netlists/ripple4.v', ...ADDER.netlists];
    expect(await gatetime.abstract({ netlists })).toMatchObject({ schema: 2, states: [], coarse: expect.anything() });
  });

  it('keeps the automaton of a small block, unless only the coarse model is asked for', async () => {
    expect(await gatetime.abstract(PAPER)).toMatchObject({ schema: 1, stats: { states: 11 } });
    const text = await run(abstractCommand, 'abstract', ADDER.netlists[0], '--form', 'coarse');
    expect(text.length).toBeLessThan(1500);
    const { schema, coarse } = JSON.parse(text);
    expect([schema, coarse.outputs[1].rise.arcs['cin+'], coarse.outputs[1].rise.arcs['cin-']]).toEqual([
      2,
      [4, 6],
      undefined,
    ]);
  });

  it('says which limit an automaton passes, and what to use', async () => {
    const wide = design(
      `module m (input [14:0] a, output y); and #1 (y, ${Array.from({ length: 15 }, (_, k) => `a[${k}]`)}); endmodule`,
    );
    await expect(gatetime.abstract({ ...wide, form: 'automaton' })).rejects.toMatchObject({
      message: expect.stringContaining('15 inputs, and the limit is 14'),
      hint: expect.stringContaining('--form coarse'),
    });
    expect((await gatetime.abstract(wide)).schema).toBe(2);
  });

  it('settles the paper’s circuit, doubled five times, by 448 with no glitch', async () => {
    // The first level is made from a file of an earlier release.
    let half = { abstraction: ['level0=test/released/fixtures/paper.schema1.json'] };
    for (let k = 1; k <= 5; k++) half = await used({ ...design(doubled(`level${k}`, `level${k - 1}`)), ...half });
    const { nets } = await gatetime.analyze({
      ...design('module top (input a, output y); level5 u (a, y); endmodule'),
      ...half,
    });
    expect(nets).toMatchObject([
      { firstEdge: { proven: 160 }, lastEdge: { proven: 448, witnessed: null }, glitch: { verdict: 'no' } },
    ]);
  });

  it('refuses to build on an automaton that inputs can outrun', async () => {
    const inner = await used({ ...PAPER, maxEvents: 1 });
    await expect(gatetime.abstract({ ...design(doubled('two', 'paper')), ...inner })).rejects.toThrow(
      'does not hold under every input',
    );
  });

  it('takes the false paths out of a carry-skip adder, and keeps them out one level up', async () => {
    const four = await used(design(skipBlock(() => '#(9:10:11)')));
    const eight = await used({ ...design(adderOf(2, 4)), ...four });
    for (const options of [
      { ...design(adderOf(12, 4)), ...four },
      { ...design(adderOf(6, 8)), ...eight },
    ]) {
      // The flat design has a run that takes 418.
      const { settle } = await gatetime.timing({ ...options, engine: 'staged', watch: ['s[47]'], budget: 100 });
      expect(settle).toMatchObject({ proven: 418, topological: 1298 });
    }
  });

  it.each(['aut', 'dot', 'svg', 'tchecker', 'uppaal'] as const)('writes a coarse model as %s', async (to) => {
    const text = await gatetime.formatAbstraction(await gatetime.abstract({ ...PAPER, form: 'coarse' }), to);
    expect(text).toMatch(['tchecker', 'uppaal'].includes(to) ? /opens5_closes14/ : /5\.\.14 \(8\)/);
  });
});

describe('a design with coarse models', { timeout: 120_000 }, () => {
  it('loses a false path that runs through two instances', async () => {
    const top = design(`module top (input t, a, b, c, output y);
      not #1 (n, t); mux u (t, a, b, m); mux v (n, c, m, y); endmodule`);
    const stimulus = stimulusOf('t,*,=,,');
    const { settle } = await gatetime.timing({ ...top, stimulus, ...(await used({ ...design(MUX), form: 'coarse' })) });
    expect(settle).toMatchObject({ topological: 52, proven: 30 });
  });

  it('lists what the block’s proofs assumed, two levels up, and that no run is sought', async () => {
    const adder = await used({ ...ADDER });
    const ripple = await used({ netlists: ['netlists/ripple4.v'], ...adder });
    const top = design(
      'module top (input [3:0] a, b, input c, output [3:0] s, output o); ripple4 r (a, b, c, s, o); endmodule',
    );
    const { nets } = await gatetime.timing({ ...top, ...ripple, watch: ['s[0]'] });
    expect(nets[0].assumes).toEqual([
      { code: 'hazard-free-cell', names: ['r/u0/u_p', 'r/u0/u_sum'] },
      { code: 'abstraction', names: ['r'] },
    ]);
  });

  it('repeats the notices of the block', async () => {
    const pair = await used({ ...design('module m (input x, output z); buf (z, x); endmodule'), defaultDelay: '3:5' });
    const { notices } = await gatetime.timing({ ...design(doubled('top', 'm')), ...pair });
    expect(notices.find(({ code }) => code === 'default-delay')?.message).toMatch(/^In m: /);
  });

  it('passes a pulse that is narrower than a wire inside the block', async () => {
    const sdf = `(DELAYFILE (DESIGN "far") (DIVIDER /) (TIMESCALE 1ns)
      (CELL (CELLTYPE "far") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT x u/A (10)))))
      (CELL (CELLTYPE "BUF") (INSTANCE u) (DELAY (ABSOLUTE (IOPATH A Y (1))))))`;
    const far = design('module far (input x, output z); BUF u (.A(x), .Y(z)); endmodule');
    const model = await used({
      ...far,
      liberty: ['netlists/cells.lib'],
      sdf: [fileOf('far.sdf', sdf)],
      form: 'coarse',
    });
    const stimulus = stimulusOf('x,0,1,0,0', 'x,1,0,3,3');
    const [net] = (await gatetime.analyze({ ...design(doubled('top', 'far')), ...model, stimulus })).nets;
    const times = net.behaviours?.map(({ edges }) => edges.map(({ earliest, latest }) => [earliest, latest]));
    expect(times).toEqual([
      [],
      [
        [22, 22],
        [25, 25],
      ],
    ]);
  });
});

describe('what is stated of the inputs', { timeout: 120_000 }, () => {
  const TOP = 'module top (input m, a, b, output z); buf #1 (late, m); mux u (late, a, b, z); endmodule';
  const stated = () => used({ ...design(MUX), stimulus: stimulusOf('t,0,0,,', 'd,*,*,0,5') });

  it('makes the model tighter where it is kept to, at any time', async () => {
    const stimulus = stimulusOf('m,0,0,,', 'a,*,*,50,50');
    const [net] = (await gatetime.analyze({ ...design(TOP), ...(await stated()), stimulus })).nets;
    expect(net).toMatchObject({ topological: { latest: 54 }, lastEdge: { proven: 54 }, glitch: { verdict: 'no' } });
  });

  it.each([
    [[], 't holds 0, and that is not proven of late'],
    [['m,1,1,,'], 't holds 0'],
    [['m,0,0,,', 'a,0,1,0,0', 'a,1,0,9,9'], 'd makes at most 1 edge, and that is not proven of a'],
  ])('leaves the outputs unknown under %j', async (rows, reason) => {
    const options = {
      ...design(TOP),
      ...(await stated()),
      stimulus: rows.length > 0 ? stimulusOf(...rows) : undefined,
    };
    const [net] = (await gatetime.analyze(options)).nets;
    expect([net.lastEdge?.proven, net.unknown]).toEqual(['unbounded', expect.stringContaining(reason)]);
    await expect(gatetime.exportNetwork({ ...options, to: 'tchecker' })).rejects.toThrow(reason);
  });

  it('is checked against inputs that do anything, and against a model that drives them', async () => {
    const options = { ...design(TOP), ...(await stated()), stimulus: stimulusOf('m,0,0,,') };
    await expect(gatetime.abstract(options)).rejects.toThrow('d makes at most 1 edge');
    const once = await gatetime.abstract({ ...options, stimulus: stimulusOf('m,0,0,,', 'a,0,1,0,0') });
    expect(once.coarse?.outputs[0]).toMatchObject({ fall: { arcs: {} }, rise: { arcs: { 'a+': [2, 4] } } });
    const driver = fileOf('d.xta', 'process P() { state s; init s; trans s -> s { sync rise_a!; }; } system P;');
    const { netlists, ...rest } = options;
    await expect(gatetime.verify({ ...rest, models: [...netlists, driver], query: ['A[] !z'] })).rejects.toThrow(
      'd makes at most 1 edge',
    );
  });
});

describe('verify and export', { timeout: 120_000 }, () => {
  it.each(['automaton', 'coarse'] as const)(
    'prove through the %s what holds of every run, and no more',
    async (form) => {
      const { netlists } = design(doubled('top', 'paper'));
      const { abstraction } = await used({ ...PAPER, form });
      const clock = fileOf('t.xta', 'clock t; process P() { state s; init s; } system P;');
      const query = ['A[] (t > 28 imply z)', 'A[] (t > 27 imply z)', 'E<> z && t < 10', 'E<> z'];
      const { queries } = await gatetime.verify({
        models: [...netlists, clock],
        abstraction,
        stimulus: stimulusOf('x,0,1,0,0'),
        query,
      });
      expect(queries.map(({ verdict, reason }) => reason ?? verdict)).toEqual([
        'holds',
        'abstraction',
        'fails',
        'abstraction',
      ]);
      const text = await run(exportCommand, 'export', ...netlists, '--abstraction', ...abstraction, '--to', 'uppaal');
      expect((await gatetime.verify({ models: [fileOf('top.xml', text)] })).queries).toMatchObject([
        { verdict: 'fails' },
      ]);
    },
  );
});

describe('refines', { timeout: 120_000 }, () => {
  const verdictOf = async (change: (text: string) => string, options: gatetime.AbstractOptions = PAPER) => {
    const text = await gatetime.formatAbstraction(await gatetime.abstract({ form: 'coarse', ...options }));
    const { verdict, mismatch } = await gatetime.refines({
      impl: options.netlists,
      delays: options.delays,
      spec: fileOf('m.json', change(text)),
    });
    return mismatch?.message ?? verdict;
  };

  it('finds that a block refines its coarse model, under what was stated too', async () => {
    expect(await verdictOf((text) => text)).toBe('holds');
    expect(await verdictOf((text) => text, { ...design(MUX), stimulus: stimulusOf('t,0,0,,', 's,*,*,0,0') })).toBe(
      'holds',
    );
  });

  it.each([
    ['"x+":[5,14]', '"x+":[5,13]', 'cannot do rise_z'],
    ['"x+":[5,14]', '"x+":[6,14]', 'cannot do rise_z'],
    ['"x-":8', '"x-":7', 'cannot do fall_z'],
    ['"gap":1', '"gap":4', 'cannot do fall_z'],
    ['"literal":2', '"literal":3', 'cannot start with x = 0, z = 0'],
  ])('refutes it once %s is %s', async (from, to, message) => {
    expect(await verdictOf((text) => text.replace(from, to))).toContain(message);
  });

  it('checks the coarse model beside an automaton', async () => {
    expect(await verdictOf((text) => text.replace('"x-":8', '"x-":7'), { ...PAPER, form: undefined })).toContain(
      'cannot do fall_z',
    );
  });
});

describe('a stored coarse model', () => {
  const text = readFileSync('test/released/fixtures/adder.schema2.json', 'utf8');

  it('stands for its block', async () => {
    const abstraction = ['full_adder=test/released/fixtures/adder.schema2.json'];
    expect((await gatetime.timing({ netlists: ['netlists/ripple4.v'], abstraction })).settle?.proven).toBe(29);
  });

  it.each([
    ['"memory": [11,11,6]', '"memory": [11,11]', 'coarse.memory: expected one time for each input'],
    ['"memory": [11,11,6]', '"memory": [11,11,5]', 'longer than the memory of cin'],
    ['[[2,5]', '[[2,8]', 'coarse.ands[0]: expected the literals of earlier nodes'],
    ['"literal":21', '"literal":26', 'there is no such node'],
    ['"a-":[6,10]', '"q-":[6,10]', 'q- is no edge of an input'],
    ['"a-":[6,10]', '"a-":[10,6]', 'the least age is above the greatest'],
    ['"stated": []', '"stated": [{"input":"a","from0":null,"from1":null}]', 'has no initial value'],
    ['"schema": 2', '"schema": 1', 'expected one state at rest'],
  ])('with %s changed to %s is refused', (from, to, message) => {
    expect(() => parseAbstraction({ file: 'm.json', text: text.replace(from, to) })).toThrow(message);
  });
});
