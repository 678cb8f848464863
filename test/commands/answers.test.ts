// Small designs whose answers can be worked out by hand.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyze, hazards, replay, timing } from '../../src/index.js';
import { design, example, netIn, ROOT } from '../support/project.js';

const windowsOf = ({ behaviours }) =>
  behaviours.map(({ initial, edges }) => [initial, ...edges.map(({ earliest, latest }) => [earliest, latest])]);

it.each(['auto', 'exact', 'staged'] as const)(
  "%s: the input-clock paper's circuit rises in [11,14] and falls in [5,8]",
  async (engine) => {
    const { nets } = await analyze({
      netlists: [join(ROOT, 'netlists/paper.bench')],
      delays: join(ROOT, 'netlists/paper.delays.csv'),
      engine,
      budget: 200,
    });
    expect(windowsOf(nets[0])).toEqual([[0], [0, [11, 14]], [1], [1, [5, 8]]]);
    expect(nets[0].behaviours.every(({ exact }) => exact)).toBe(true);
    expect(nets[0].glitch).toMatchObject({ verdict: 'no', reason: 'logic' });
    expect(nets[0].topological).toEqual({ earliest: 5, latest: 14 });
  },
);

describe('a multiplexer on a reset', () => {
  it('glitches, and says why', async () => {
    const net = netIn(await hazards(example('reset-mux', true)), 'rst_n');
    expect(net.glitch).toMatchObject({
      verdict: 'yes',
      kind: 'static',
      cause: { polarity: 'low', at: 'rst_n', changes: [{ net: 'test_mode', to: 0 }] },
    });
    expect(net.glitch.cause.paths.map((path) => path.map((step) => step.instance))).toEqual([
      [null, 'u_test', 'u_select'],
      [null, 'u_mode', 'u_por', 'u_select'],
    ]);
    // The slow path at its slowest against the fast one at its fastest: 50 + 32 + 22 - 24 - 16.
    expect([net.narrowestPulse, net.widestPulse]).toMatchObject([
      { proven: 14, witnessed: 14 },
      { proven: 64, witnessed: 64 },
    ]);
  });

  it('is safe by logic when covered, and by timing when filtered, with a margin that is the true one', async () => {
    const report = await hazards(example('reset-mux', true));
    expect(netIn(report, 'rst_covered_n').glitch).toEqual({
      verdict: 'no',
      reason: 'logic',
      method: 'windows',
      witness: null,
    });
    expect(netIn(report, 'rst_filtered_n').glitch).toMatchObject({ verdict: 'no', reason: 'timing', margin: 0.18 });
    const verdictAt = async (margin) =>
      netIn(await hazards({ ...example('reset-mux', true), margin }), 'rst_filtered_n').glitch.verdict;
    expect([await verdictAt('18%'), await verdictAt('19%')]).toEqual(['no', 'yes']);
  });
});

it('marks a false path, and gives the chain that sets the true settle time', async () => {
  const { settle, nets } = await timing(example('false-path', true));
  expect(settle).toMatchObject({ topological: 556, proven: 336, witnessed: 336, net: 'result' });
  expect(nets[0].staticPath.provenFalse).toBe(true);
  expect(nets[0].staticPath.steps.map(({ instance }) => instance)).toEqual([
    null,
    'u_slow1',
    'u_take1',
    'u_mux1',
    'u_slow2',
    'u_take2',
    'u_mux2',
  ]);
  expect(nets[0].path.filter(({ instance }) => instance?.startsWith('u_slow'))).toHaveLength(1);
  expect(nets[0].path.at(-1).time).toBe(336);
});

describe('clocked designs', () => {
  it('a gated clock has a runt with a rising-edge enable, and none with a falling-edge one', async () => {
    const report = await hazards(example('gated-clock'));
    expect(netIn(report, 'runt_clk').glitch).toMatchObject({ verdict: 'yes', cause: { polarity: 'high' } });
    expect(netIn(report, 'clean_clk')).toMatchObject({
      glitch: { verdict: 'no', reason: 'timing' },
      assumes: [{ code: 'cut-cell', names: ['u_fall'] }],
    });
    expect(report.nets.slice(0, 2).map(({ role }) => role)).toEqual(['clock', 'clock']);
  });

  it('an enable that is made asynchronous can cut the clean clock too', async () => {
    const report = await hazards({ ...example('gated-clock'), async: ['late_enable'] });
    expect(netIn(report, 'clean_clk')).toMatchObject({
      glitch: { verdict: 'yes' },
      widestPulse: { proven: 'unbounded' },
    });
  });

  it('a held select lets a clock through its multiplexer, so a falling-edge enable behind it is safe', async () => {
    const netlist = `module top (a, b, sel, d, y); input a, b, sel, d; output y; assign clk = sel ? a : b;
      DFFN u (.CKN(clk), .D(d), .Q(enable)); and (y, clk, enable); endmodule`;
    const verdictOf = async (stimulus) =>
      (await hazards({ ...design(netlist, { stimulus, delays: 'u,10,12' }), watch: ['y'] })).nets[0].glitch.verdict;
    expect([await verdictOf('sel,1,1,,'), await verdictOf('')]).toEqual(['no', 'yes']);
  });

  it('gives set-up and hold slack, static and true', async () => {
    const report = await timing({ ...example('gated-clock'), period: '500ps' });
    // The clock arrives in [40, 50] and the data at 0; the checks are 30 and 5.
    expect(netIn(report, 'u_rise/D').slack).toMatchObject({
      setup: { static: 510, proven: 510 },
      hold: { static: -55, proven: -55 },
    });
    // Its enable is launched by the falling edge at 250, and takes 202.
    expect(netIn(report, 'clean_clk').slack.setup).toEqual({ static: 48, proven: 48, witnessed: 48 });
  });

  const RESET = `module top (clk, enable, resetb, dco, d, q); input clk, enable, resetb, dco, d; output q;
    and (reset, enable, resetb, run); not (run, dco); DFF u (.CK(clk), .D(d), .Q(q)); endmodule`;

  it.each(['reset,100,100', 'reset,1,1\nrun,50,50'])(
    'a reset of three unrelated ports glitches whatever its delays (%j)',
    async (delays) => {
      const options = { ...design(RESET, { delays }), watch: ['reset'] };
      const [net] = (await hazards(options)).nets;
      expect(net).toMatchObject({ glitch: { verdict: 'yes' }, widestPulse: { proven: 'unbounded' } });
      expect(await replay({ ...options, run: join(options.witness, net.widestPulse.witness) })).toMatchObject({
        legal: true,
      });
    },
  );

  it('related ports move together, and the proof says that it assumes so', async () => {
    const { nets } = await hazards({
      ...design(RESET, { delays: 'reset,100,100' }),
      watch: ['reset'],
      related: ['enable,resetb,dco'],
    });
    expect(nets[0].glitch).toMatchObject({ verdict: 'no', reason: 'timing' });
    expect(nets[0].assumes).toEqual([
      { code: 'simultaneous-inputs', names: expect.arrayContaining(['enable', 'resetb', 'dco']) },
      { code: 'related', names: [expect.stringContaining('enable,resetb,dco')] },
    ]);
  });

  it('Q and QN begin and end complementary, but may overlap between', async () => {
    const liberty = `library (more) { cell (DFFQ) { ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }
      pin (CK) { direction : input; } pin (D) { direction : input; }
      pin (Q) { direction : output; function : "IQ"; } pin (QN) { direction : output; function : "IQN"; } } }`;
    const netlist =
      'module top (clk, d, y); input clk, d; output y; DFFQ u (.CK(clk), .D(d), .Q(q), .QN(qn)); and (y, q, qn); endmodule';
    const { nets } = await analyze({ ...design(netlist, { liberty, delays: 'u,10,14\ny,1,1' }), watch: ['y'] });
    expect(windowsOf(nets[0])).toEqual([[0], [0, [11, 14], [12, 15]]]);
  });

  it('only the cells that one edge of their root triggers move in a run', async () => {
    const netlist = `module top (a, b, d, y); input a, b, d; output y; or (clk, a, b);
      DFF u (.CK(clk), .D(d), .Q(p)); DFFN v (.CKN(clk), .D(d), .Q(n)); xor (y, p, n); endmodule`;
    const verdictOf = async (text) => (await hazards({ ...design(text), watch: ['y'] })).nets[0].glitch.verdict;
    expect([await verdictOf(netlist), await verdictOf(netlist.replace('DFFN v (.CKN', 'DFF v (.CK'))]).toEqual([
      'no',
      'yes',
    ]);
  });
});

describe('constraints', () => {
  const XOR = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, n)\nn = BUFF(b)\n';

  it('limit what can glitch', async () => {
    const verdictOf = async (more) => (await hazards({ ...design(XOR), ...more })).nets[0].glitch.verdict;
    expect([await verdictOf({}), await verdictOf({ maxChanges: 1 }), await verdictOf({ assume: ['!b'] })]).toEqual([
      'yes',
      'no',
      'no',
    ]);
  });

  it('that nothing satisfies are an error, never a proof', async () => {
    await expect(hazards({ ...design(XOR), assume: ['a', '!a | b', '!b'] })).rejects.toThrow(
      /no input vector satisfies/,
    );
    await expect(
      hazards({ ...design(XOR, { stimulus: 'a,0,1,0,0' }), assume: ['a ^ b'], maxChanges: 0 }),
    ).rejects.toThrow(/--max-changes 0/);
  });
});

describe('loops', () => {
  const RING = 'INPUT(en)\nOUTPUT(c)\na = NAND(en, c)\nb = NOT(a)\nc = NOT(b)\n';

  it('a ring that is let go never settles, and its witness replays', async () => {
    const options = design(RING, { stimulus: 'en,0,1,0,0' });
    const [net] = (await analyze(options)).nets;
    expect(net).toMatchObject({
      neverSettles: true,
      lastEdge: { proven: 'unbounded' },
      firstEdge: { proven: 3, witnessed: 3 },
      behaviours: null,
    });
    expect([net.narrowestPulse, net.widestPulse]).toMatchObject([
      { proven: 3, witnessed: 3 },
      { proven: 6, witnessed: 6 },
    ]);
    expect(await replay({ ...options, run: join(options.witness, net.glitch.witness) })).toMatchObject({ legal: true });
  });

  it('a cycle that takes no time never settles either', async () => {
    const { nets } = await timing({ ...design(RING, { stimulus: 'en,0,1,0,0' }), defaultDelay: '0:0' });
    expect(nets[0]).toMatchObject({ neverSettles: true, lastEdge: { proven: 'unbounded' } });
  });

  it('with no stable state nothing is proven, and a notice names the loop', async () => {
    const { nets, notices } = await analyze(design(RING, { stimulus: 'en,1,1,,' }));
    expect(nets[0]).toMatchObject({
      glitch: { verdict: 'unknown' },
      lastEdge: { proven: 'unbounded', witnessed: null },
    });
    expect(notices.find(({ code }) => code === 'no-stable-state').message).toMatch(
      /the loop through [abc], [abc], [abc]/,
    );
  });

  it('a latch starts from each stable state, or from the one that the stimulus names', async () => {
    const latch = 'INPUT(s)\nINPUT(r)\nOUTPUT(q)\nq = NAND(s, n)\nn = NAND(r, q)\n';
    const behavioursOf = async (more) =>
      windowsOf((await analyze(design(latch, { stimulus: `s,1,1,,\nr,1,0,0,0\n${more}` }))).nets[0]);
    expect([await behavioursOf(''), await behavioursOf('q,1,1,,')]).toEqual([[[0], [1, [2, 4]]], [[1, [2, 4]]]]);
  });

  it('a C-element whose inputs rise is safe under any delays', async () => {
    const element = 'INPUT(a)\nINPUT(b)\nOUTPUT(c)\nx = AND(a, b)\ny = AND(a, c)\nz = AND(b, c)\nc = OR(x, y, z)\n';
    const { nets } = await analyze(design(element, { stimulus: 'a,0,1,0,3\nb,0,1,0,3' }));
    expect(nets[0]).toMatchObject({
      glitch: { verdict: 'no', reason: 'logic' },
      lastEdge: { proven: 7, witnessed: 7 },
    });
  });

  it('a loop that is not explored in time is unknown and is named', async () => {
    const gates = Array.from({ length: 40 }, (_, k) => `INPUT(i${k})\nn${k} = XOR(i${k}, n${(k + 1) % 40})`);
    const { nets } = await hazards({ ...design(`OUTPUT(n0)\n${gates.join('\n')}\n`), budget: 1 });
    expect(nets[0]).toMatchObject({
      glitch: { verdict: 'unknown' },
      unknown: expect.stringMatching(/the loop through n\d+/),
    });
  });
});

it('a net behind a black box is unknown, and with no budget the static bounds remain', async () => {
  const netlist =
    'module top (a, y, z); input a; output y, z; mystery u (.i(a), .o(m)); and (y, a, m); not (z, a); endmodule';
  const report = await analyze({ ...design(netlist), blackBox: ['mystery'], budget: 0 });
  expect(netIn(report, 'y')).toMatchObject({
    glitch: { verdict: 'unknown' },
    lastEdge: { proven: 'unbounded' },
    unknown: expect.stringMatching(/black box/),
  });
  expect(netIn(report, 'z')).toMatchObject({ glitch: { verdict: 'no' }, lastEdge: { proven: 2, witnessed: null } });
});

it('lists the cells that a proof takes to be free of hazards, and the arcs that take no time', async () => {
  const { nets } = await hazards(
    design('INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, n)\nn = BUFF(b)\n', { delays: 'n,0,0' }),
  );
  expect(nets[0].assumes).toEqual([
    { code: 'simultaneous-inputs', names: ['a', 'b'] },
    { code: 'hazard-free-cell', names: ['y'] },
    { code: 'zero-arc', names: ['n'] },
  ]);
});
