// The usual structures of clocks, resets and crossings, each sound and broken.
import { describe, expect, it } from 'vitest';
import { signoff } from '../../../src/index.js';
import { formatSignoff } from '../../../src/report/signoff.js';
import { designOf, signOff, verdictsOf, waiving } from './support.js';

const BARE_GATE = 'en = DFF clk d1; g = AND2 clk en; q = DFF g d2';
const LOGIC_BEFORE = 'a = DFF clk d1; b = DFF clk d2; x = AND2 a b; s = DFF clkb x; q = DFF clkb s';
const MULTIPLEXER = 'n = INV sel; x = AND2 n a; y = AND2 sel b; z = OR2 x y';

describe.each([
  ['a clock gate', 'en = DFF clk d1; l = LATCHN clk en; g = AND2 clk l; q = DFF g d2', BARE_GATE, 'clock:clk+en'],
  [
    "a clock gate's enable",
    'en = DFF clkb d1; s = DFF clk en; t = DFF clk s; l = LATCHN clk t; g = AND2 clk l; q = DFF g d2',
    'en = DFF clkb d1; l = LATCHN clk en; g = AND2 clk l; q = DFF g d2',
    'clock:clk+l crossing:en',
  ],
  [
    'a reset made by logic',
    'a = DFF clk d1; b = DFF clk d2; x = NAND2 a b; r = DFF clk x; q = DFFR clk d3 r',
    'a = DFF clk d1; b = DFF clk d2; r = NAND2 a b; q = DFFR clk d3 r',
    'reset:a+b',
  ],
  [
    'a synchroniser',
    LOGIC_BEFORE.replace('s = DFF clkb x', 'r = DFF clk x; s = DFF clkb r'),
    LOGIC_BEFORE,
    'crossing:a+b',
  ],
  [
    'a pointer',
    'n = INV p[1]; p[0] = DFFR clk n rst_n; p[1] = DFFR clk p[0] rst_n; s[0] = DFF clkb p[0]; s[1] = DFF clkb p[1]; q = AND2 s[0] s[1]',
    'p[0] = DFF clk d1; p[1] = DFF clk d2; s[0] = DFF clkb p[0]; s[1] = DFF clkb p[1]; q = AND2 s[0] s[1]',
    'crossing:p[*]',
  ],
])('%s', (_, sound, broken, ids) => {
  it('is clean in its sound form', async () => {
    const report = await signOff(sound);
    expect([verdictsOf(report), report.pins.proven > 1]).toEqual([[], true]);
  });

  it('fails in its broken form', async () => {
    expect(verdictsOf(await signOff(broken))).toEqual(ids.split(' ').map((id) => `fails ${id}`));
  });
});

describe('what is found', () => {
  it('takes as resets the ports that force a pin, at their level, and no select', async () => {
    const { setting } = await signOff(
      'n = INV rst; r = AND2 n por_n; a = DFFR clk d1 r; m = OR2 sel test_n; q = DFFR clk a m',
    );
    expect(setting.resets.map(({ net, active }) => `${net}=${active}`).sort()).toEqual(['por_n=0', 'rst=1']);
  });

  it('takes only the resets that are given, if any are', async () => {
    const { setting } = await signOff('r = AND2 a_n b_n; q = DFFR clk d1 r', { warmReset: ['a_n=0'] });
    expect(setting).toMatchObject({ resetsFound: false, resets: [{ net: 'a_n', warm: true }] });
  });

  it('keeps a divided clock, and a related one, in the domain of its source', async () => {
    const design = 'n = INV half; half = DFF clk n; a = DFF half d1; b = DFF clk a; q = DFF clkb b';
    expect((await signOff(design)).setting).toMatchObject({
      domains: [
        { name: 'clk', cells: 3 },
        { name: 'clkb', cells: 1 },
      ],
      crossings: [{ from: 'clk', to: 'clkb', pins: 1 }],
    });
    expect((await signOff(design, { related: ['clk,clkb'] })).setting.crossings).toEqual([]);
  });

  it('gives the cells behind a clock switch a domain of their own', async () => {
    const design =
      'n = INV sel; x = AND2 n clk; y = AND2 sel clkb; g = OR2 x y; a = DFF clk d1; b = DFF g a; q = DFF g b';
    const { setting } = await signOff(design, { budget: 0 });
    expect(setting.crossings).toEqual([{ from: 'clk', to: 'clk or clkb, at g', pins: 1 }]);
  });

  it('checks an output that carries a clock, and no other', async () => {
    const { findings } = await signoff(
      designOf('en = DFF clk d1; b = DFF clk d2; g = AND2 clk en; q = AND2 en b', 'g, q'),
    );
    expect(findings.map(({ pins }) => pins)).toEqual([['g']]);
  });

  it('calls nothing proven that it had no time for', async () => {
    expect(verdictsOf(await signOff(BARE_GATE, { budget: 0 }))).toContain('unknown clock:clk+en');
  });
});

describe('a finding', () => {
  const BEHIND = `${BARE_GATE}; t = BUF g; a = DFF t d2; e = DFF g a; l = LATCHN g e; h = AND2 g l; b = DFF h a`;

  it('has all the pins that fail because of it, and is waived whole', async () => {
    const [report, waived] = [await signOff(BEHIND), await signOff(BEHIND, waiving('clock:clk+en'))];
    expect(report.findings).toMatchObject([
      { pins: ['_2_/CK', '_4_/CK', '_5_/CK', '_6_/GN', '_8_/CK'], inherited: ['_8_/CK'] },
    ]);
    expect([verdictsOf(waived), waived.pins]).toEqual([
      ['waived clock:clk+en'],
      { proven: 1, failed: 0, unknown: 0, waived: 5 },
    ]);
  });

  it.each([
    ['at its pin', 'en = DFF clk d1; more = DFF clk d3; x = AND2 clk en; g = AND2 x more; q = DFF g d2'],
    ['behind it', `${BARE_GATE}; more = DFF clk d3; h = AND2 g more; b = DFF h d2`],
  ])('that is waived hides no new bug %s', async (_, design) => {
    expect(verdictsOf(await signOff(design, waiving('clock:clk+en')))).toContain('fails clock:clk+en+more');
  });

  it('keeps its id in other gates', async () => {
    const other = 'x = DFF clk d2; en = DFF clk d1; t = BUF clk; n = NAND2 en t; g = INV n; q = DFF g x';
    expect(verdictsOf(await signOff(other, waiving('clock:clk+en')))).toEqual(['waived clock:clk+en']);
  });

  it('needs a reason to be waived, and a waiver of nothing is told of', async () => {
    const { notices } = await signOff(BARE_GATE, waiving('clock:clk+other'));
    expect(notices.find(({ code }) => code === 'unused-waiver')?.message).toMatch(/w\.csv:2: .*clock:clk\+other/);
    await expect(signOff(BARE_GATE, waiving('clock:clk+en,\n'))).rejects.toThrow();
  });
});

describe('each mend, made by hand, leaves a clean design', () => {
  const textOf = async (design: string, kind: string, more = {}) =>
    (await signOff(design, more)).findings[0].mends.find((mend) => mend.kind === kind)?.text ?? '';

  it('a register', async () => {
    expect(await textOf(LOGIC_BEFORE, 'register')).toMatch(/^put a register behind _2_, on the clock of [ab]$/);
  });

  it('a covering term', async () => {
    const sources = "sel = DFF clk d1; a = DFFR clk one rst_n; b = DFFR clk one rst_n; one = BUF 1'b1; q = DFFR clk d2";
    expect(await textOf(`${MULTIPLEXER}; ${sources} z`, 'cover')).toMatch(/output of _3_ at 1 while (a & b|b & a)$/);
    expect(verdictsOf(await signOff(`${MULTIPLEXER}; c = AND2 a b; r = OR2 z c; ${sources} r`))).toEqual([]);
  });

  it('a least hold', async () => {
    const design = 'q = DFFR clk d1 soft_n';
    const options = { warmReset: ['soft_n=0'], minWidth: '25' };
    const { findings } = await signOff(design, { ...options, clock: ['clk=60'], minHold: ['soft_n=1'] });
    const [, hold] =
      /--min-hold (\S+)\)/.exec(findings[0].mends.find(({ kind }) => kind === 'min-hold')?.text ?? '') ?? [];
    expect(verdictsOf(await signOff(design, { ...options, clock: ['clk=60'], minHold: [hold] }))).toEqual([]);
  });

  it('a delay', async () => {
    const [, least] = /^delay the path from clk by (\d+) ps/.exec(await textOf(BARE_GATE, 'delay')) ?? [];
    const buffers = Array.from(
      { length: Math.ceil(Number(least) / 90) },
      (_, k) => `c${k + 1} = BUF ${k ? `c${k}` : 'clk'}`,
    );
    expect(
      verdictsOf(await signOff(`${buffers.join(';')}; ${BARE_GATE.replace('AND2 clk', `AND2 c${buffers.length}`)}`)),
    ).toEqual([]);
  });
});

it('gives a pass by timing alone a margin at which it still holds', async () => {
  const design = `c1 = BUF clk; c2 = BUF c1; c3 = BUF c2; c4 = BUF c3; c5 = BUF c4; c6 = BUF c5; ${BARE_GATE.replace('AND2 clk', 'AND2 c6')}`;
  const { byTiming } = await signOff(design);
  expect(byTiming.find(({ id }) => id === 'clock:clk+en')?.margin).toBe(0.1);
  expect([
    verdictsOf(await signOff(design, { margin: '10%' })),
    verdictsOf(await signOff(design, { margin: '50%' })),
  ]).toEqual([[], ['fails clock:clk+en']]);
});

it('names the pins at fault, and the registers of cells that a tool has named', async () => {
  const pointer =
    'p[0] = DFF clk d1; p[1] = DFF clk d2; s[0] = DFF clkb p[0]; s[1] = DFF clkb p[1]; q = AND2 s[0] s[1]';
  const report = await signOff(pointer);
  expect(report.findings[0].at).toEqual([
    { pin: '_2_/D', register: 's[0]' },
    { pin: '_3_/D', register: 's[1]' },
  ]);
  expect(formatSignoff(report)).toContain('moves both _2_/D (s[0]) and _3_/D (s[1])');
});
