// Usual structures, sound and broken, each too large or too slow for some of the methods. Times are in tens of picoseconds.
import { describe, expect, it } from 'vitest';
import type { Expression } from '../../../src/base/expression.js';
import type { RunningQuestion } from '../../../src/engines/running/questions.js';
import { Breadboard, decided } from './breadboard.js';

const glitch = (board: Breadboard, name: string, leastWidth = 175): RunningQuestion => ({
  kind: 'glitch',
  net: board.net(name),
  leastWidth,
});
const verdicts = (board: Breadboard, questions: RunningQuestion[], work = 2e9): string[] =>
  decided(board.design(), questions, { work }).map(({ verdict }) => verdict);
const is = (board: Breadboard, name: string): Expression<number> => ({ op: 'variable', variable: board.net(name) });
const CHECKS = { reset: 'rst', setup: 10, hold: 3, recovery: 10, removal: 10 };

function clocked(): Breadboard {
  const board = new Breadboard();
  board.resetTime = 4000;
  board.clock('clk', 500, 500, 10);
  board.reset('rst', board.motion('clk', [100, 100]));
  return board;
}

const input = (board: Breadboard, name: string): string => board.port(name, board.motion('clk', [100, 150]));

/** The AND of some nets, as a chain of gates. */
const all = (board: Breadboard, name: string, nets: readonly string[]): string =>
  nets.reduce((sofar, net, k) => board.gate(k === nets.length - 1 ? name : `${name}.${k}`, 'and', [sofar, net]));

function counter(board: Breadboard, name: string, bits: number, clock: string, enable: string): string[] {
  let carry = enable;
  return Array.from({ length: bits }, (_, k) => {
    const bit = board.cell(`${name}${k}`, board.gate(`${name}${k}.d`, 'xor', [`${name}${k}`, carry]), clock, CHECKS);
    carry = board.gate(`${name}${k}.c`, 'and', [bit, carry]);
    return bit;
  });
}

function clockSwitch(hold: number): Breadboard {
  const board = clocked();
  board.clock('other', 350, 350, 7);
  board.port('sel', board.motion(null, [0, 0], hold));
  const wants = [
    board.gate('wantA', 'nor', ['sel', 'onB']),
    board.gate('wantB', 'nor', [board.gate('nsel', 'inv', ['sel']), 'onA']),
  ];
  const sides = ['A', 'B'].map((side, k) => {
    const clock = k ? 'other' : 'clk';
    board.cell(`on${side}`, board.cell(`sync${side}`, wants[k], clock, CHECKS), clock, { ...CHECKS, on: 0 });
    return board.gate(`gated${side}`, 'and', [clock, `on${side}`]);
  });
  board.gate('out', 'or', sides);
  return board;
}

function clockGate(board: Breadboard, name: string, clock: string, enable: string): string {
  return board.gate(name, 'and', [clock, board.cell(`${name}.held`, enable, clock, { latch: true, on: 0, setup: 10 })]);
}

describe('the running engine', { timeout: 600_000 }, () => {
  it.each([
    [20_000, 'holds'],
    [1000, 'fails'],
  ])('takes a clock switch whose select holds for %i, and two gates with wide enables behind it', (hold, verdict) => {
    const board = clockSwitch(hold);
    const first = clockGate(
      board,
      'first',
      'out',
      board.gate('e1', 'nand', counter(board, 'a', 12, 'out', board.port('go', { kind: 'held', value: 1 })).slice(-2)),
    );
    clockGate(board, 'second', first, board.gate('e2', 'nand', counter(board, 'b', 12, first, 'go').slice(-2)));
    const answers = decided(
      board.design(),
      ['out', 'first', 'second'].map((name) => glitch(board, name)),
    );
    expect(answers.map((answer) => answer.verdict)).toEqual([verdict, verdict, verdict]);
    if (verdict === 'fails') expect(board.names[answers[0].failure?.cause.net ?? -1]).toBe('out');
  });

  it.each([
    [true, 'holds'],
    [false, 'fails'],
  ])('takes the enables of a memory whose address holds under its strobe: %s', (holds, verdict) => {
    const board = clocked();
    board.cell('strobe', board.cell('asked', input(board, 'write'), 'clk', CHECKS), 'clk', CHECKS);
    const busy = holds ? board.gate('busy', 'or', ['asked', 'strobe']) : 'strobe';
    const address = [0, 1, 2, 3, 4, 5].map((k) => {
      const bit = board.cell(`a${k}`, board.gate(`a${k}.d`, 'mux', [input(board, `in${k}`), `a${k}`, busy]), 'clk');
      return [board.gate(`a${k}.n`, 'inv', [bit]), bit];
    });
    const enables = Array.from({ length: 64 }, (_, word) =>
      all(board, `e${word}`, [...address.map((pair, k) => pair[(word >> k) & 1]).reverse(), 'strobe']),
    );
    expect(
      new Set(
        verdicts(
          board,
          enables.map((name) => glitch(board, name, 250)),
        ),
      ),
    ).toEqual(new Set([verdict]));
  });

  it('finds a hazard that only one value of 24 inputs leads to, and says who races', () => {
    const board = clocked();
    const key = Array.from({ length: 24 }, (_, k) => input(board, `k${k}`)).map((net, k) =>
      k % 2 ? board.gate(`${net}.n`, 'inv', [net]) : net,
    );
    board.cell('open', board.gate('open.d', 'or', ['open', all(board, 'match', key)]), 'clk', CHECKS);
    board.gate('leaf', 'buf', [board.gate('three', 'and', counter(board, 'c', 2, 'clk', 'open'), [2, 4])], [1, 2]);
    const [{ failure }] = decided(board.design(), [glitch(board, 'leaf', 0)]);
    expect(failure?.offence.kind).toBe('hazard');
    expect([failure?.cause.net, ...(failure?.cause.racers ?? [])].map((net) => board.names[net ?? -1])).toEqual([
      'three',
      'c0',
      'c1',
    ]);
  });

  it.each([
    [true, 'holds'],
    [false, 'fails'],
  ])('uses what induction proves of a large handshake where two clocks meet: %s', (waits, verdict) => {
    const board = clocked();
    board.clock('other', 2000, 2000, 40);
    // A token goes round a long ring. `busy` takes the clock over, and `strobe` is a pulse within that, unless it comes with it.
    const ring = Array.from({ length: 6 }, (_, k) => `t${k}`);
    const key = Array.from({ length: 12 }, (_, k) => input(board, `k${k}`));
    const any = (name: string, nets: string[]) => nets.reduce((a, b, k) => board.gate(`${name}.${k}`, 'or', [a, b]));
    const idle = board.gate('idle', 'inv', [any('some', ring)]);
    for (const [k, name] of ring.entries())
      board.cell(name, ring[k - 1] ?? all(board, 'start', [idle, ...key]), 'clk', CHECKS);
    const padded = (name: string, net: string) =>
      any(name, [net, ...key.map((k) => board.gate(`${name}.${k}`, 'and', [net, k]))]);
    board.cell('busy', padded('b', any('within', ring.slice(1, 5))), 'clk', CHECKS);
    board.cell('strobe', padded('s', waits ? 't2' : 't1'), 'clk', { ...CHECKS, delay: [60, 70] });
    const chosen = board.gate('chosen', 'mux', ['other', 'strobe', 'busy']);
    board.cell('half', board.gate('half.d', 'inv', ['half']), chosen, CHECKS);
    const questions = [glitch(board, 'half')];
    expect(verdicts(board, questions)).toEqual([verdict]);
  });

  it('proves a reset once for all the gates that join it to the power-on reset', () => {
    const joined = (type: 'and' | 'or', level: 0 | 1) => {
      const board = clocked();
      board.gate('brief', 'and', [
        board.cell('p', input(board, 'p.d'), 'clk', CHECKS),
        board.gate('late', 'inv', ['p'], [50, 60]),
      ]);
      const source = level ? board.gate('dips', 'inv', ['brief']) : 'brief';
      const leaves = [0, 1, 2].map((k) =>
        board.gate(`leaf${k}`, 'buf', [board.gate(`own${k}`, type, ['rst', source])]),
      );
      return verdicts(
        board,
        leaves.map((name) => ({ kind: 'glitch', net: board.net(name), leastWidth: 175, level: 0 })),
      );
    };
    expect(joined('and', 0)).toEqual(['holds', 'holds', 'holds']);
    expect(joined('and', 1)).toEqual(['fails', 'fails', 'fails']);
    expect(joined('or', 1)).toEqual(['holds', 'holds', 'holds']);
  });

  it.each([
    [false, 'holds'],
    [true, 'fails'],
  ])('lets the exact engine judge the races of the states that induction leaves: %s', (isFree, verdict) => {
    const board = clocked();
    // The gate filters the pulse when `a` moves alone, and not when `b` moves with it. A long counter lets only one of them move.
    const [phase] = counter(board, 'c', 30, 'clk', input(board, 'go')).slice(-1);
    const toggles = (name: string, when: string) =>
      board.cell(name, board.gate(`${name}.d`, 'xor', [name, when]), 'clk', CHECKS);
    const mode = board.cell('mode', board.gate('mode.d', 'xor', [phase, input(board, 'pick')]), 'clk', CHECKS);
    toggles('a', mode);
    toggles('b', isFree ? mode : board.gate('other', 'inv', [mode]));
    const slow = board.gate('slow', 'buf', ['b'], [200, 210]);
    const brief = board.gate('brief', 'xor', ['a', board.gate('a.late', 'buf', ['a'], [20, 25])]);
    board.gate('out', 'xor', [board.gate('both', 'xor', ['a', slow]), brief], [60, 70]);
    const [answer] = decided(board.design(), [glitch(board, 'out', 0)], { methods: ['cycles'] });
    expect(answer.verdict).toBe(verdict);
  });

  it.each([
    [0, 'fails'],
    [100, 'holds'],
  ])('counts a second store after a reset pulse within the removal time as the clock’s: hold %i', (hold, verdict) => {
    const board = new Breadboard();
    board.clock('clk', 500, 500);
    board.reset('rst', board.motion(null, [0, 0], hold), true);
    board.port('d', board.motion('clk', [5, 40]));
    board.cell('q', 'd', 'clk', { reset: 'rst', removal: 30 });
    const questions: RunningQuestion[] = [{ ...glitch(board, 'q', 0), origins: [board.net('clk')] }];
    const verdictBy = (method: 'clusters' | 'cycles') =>
      decided(board.design(), questions, { methods: [method], work: 4e7 })[0].verdict;
    expect([verdictBy('clusters'), verdictBy('cycles') === 'holds']).toEqual([verdict, verdict === 'holds']);
  });

  const serialAndBus = (delay: number) => {
    const board = clocked();
    board.clock('sck', 2000, 2000, 40);
    const shift = Array.from({ length: 14 }, (_, k) => `s${k}`);
    for (const [k, name] of shift.entries()) board.cell(name, shift[k - 1] ?? input(board, 'sdi'), 'sck', CHECKS);
    const matching = (name: string, nets: string[]) =>
      all(
        board,
        name,
        nets.map((net, k) => (k % 3 ? net : board.gate(`${net}.n`, 'inv', [net]))),
      );
    const sticky = (name: string, when: string, clock: string) =>
      board.cell(name, board.gate(`${name}.d`, 'or', [name, when]), clock, CHECKS);
    const command = sticky('command', matching('opcode', shift), 'sck');
    const address = Array.from({ length: 28 }, (_, k) => input(board, `a${k}`));
    const mapped = sticky('mapped', matching('hit', address), 'clk');
    const pins = ['x', 'y'].map((name) => board.net(board.gate(name, 'and', [command, mapped], [delay, 2 * delay])));
    const question: RunningQuestion = { kind: 'one-change', nets: pins, origins: [board.net('sck')] };
    return (means) => decided(board.design(), [question], { work: 1e8, ...means })[0].verdict;
  };

  it('steers a serial command and a bus access, on unrelated clocks, into one race', () => {
    const verdictBy = serialAndBus(8);
    expect(['random runs', 'steered runs'].map((method) => verdictBy({ methods: [method] }))).toEqual([
      'unknown',
      'fails',
    ]);
  });

  it('finds that race in another corner by what the ports did in the first', () => {
    const scripts = [];
    expect(serialAndBus(8)({ methods: ['steered runs'], scripts })).toBe('fails');
    const verdictBy = serialAndBus(30);
    expect([[], scripts].map((known) => verdictBy({ methods: [], scripts: known }))).toEqual(['unknown', 'fails']);
  });

  it('takes logic as instant only where it meets its timing, or on trust', () => {
    const ring = (trustTiming: boolean) => {
      const board = clocked();
      board.trustTiming = trustTiming;
      board.cell('p', board.gate('slow', 'inv', ['q'], [10, 950]), 'clk', CHECKS);
      board.cell('q', 'p', 'clk', CHECKS);
      board.cell('r', board.gate('quick', 'inv', ['q']), 'clk', CHECKS);
      const claim: RunningQuestion = {
        kind: 'claim',
        condition: { op: 'not', operand: { op: 'xor', operands: [is(board, 'p'), is(board, 'r')] } },
      };
      return decided(board.design(), [claim], { methods: trustTiming ? ['cycles'] : undefined })[0];
    };
    expect(ring(false).verdict).toBe('fails');
    expect(ring(true)).toMatchObject({ verdict: 'holds', premises: [{ code: 'trust-timing' }] });
  });

  it('uses a claim on state for other questions, and never for itself', () => {
    const board = clocked();
    const [p, q] = ['p', 'q'].map((name) => board.cell(name, input(board, `${name}.d`), 'clk', CHECKS));
    board.gate('both', 'and', [board.cell('p2', p, 'clk', CHECKS), board.cell('q2', q, 'clk', CHECKS)]);
    const condition: Expression<number> = { op: 'not', operand: is(board, 'p') };
    board.claims.push({ text: '!p', condition });
    const questions: RunningQuestion[] = [
      { kind: 'no-edge', net: board.net('both') },
      { kind: 'claim', condition },
    ];
    const means = { methods: ['cycles'] as const };
    expect(decided(board.design(), questions.slice(0, 1), means)[0].verdict).toBe('holds');
    expect(decided(board.design(), questions.slice(1), means)[0].verdict).toBe('fails');
  });

  it('finds the narrowest pulse behind buffers exactly, and passes them by logic', () => {
    const board = clocked();
    board.gate('leaf', 'buf', [board.gate('trunk', 'buf', ['clk'], [30, 40], [10, 20])], [30, 40], [10, 20]);
    const [high, clean] = decided(board.design(), [
      { kind: 'width', net: board.net('leaf'), level: 1 },
      glitch(board, 'leaf'),
    ]);
    expect(high.width).toEqual({ proven: 430, witnessed: 430 });
    expect(clean).toMatchObject({ verdict: 'holds', by: 'logic' });
  });

  it('sees the only edge of a latch that starts shut', () => {
    const board = new Breadboard();
    board.cell('q', board.port('d', { kind: 'held', value: 0 }), board.clock('clk', 500, 500), { latch: true, on: 0 });
    const [answer] = decided(board.design(), [{ kind: 'no-edge', net: board.net('q') }], { methods: ['cycles'] });
    expect(answer.verdict).not.toBe('holds');
  });

  it('proves nothing by a wire that filters', () => {
    const board = clocked();
    const pulse = board.gate('pulse', 'and', ['clk', board.gate('late', 'inv', ['clk'], [20, 20])], [5, 5]);
    board.gate('cell', 'buf', [pulse], [50, 50]);
    board.gate('wire', 'buf', [pulse], [50, 50], [50, 50], 'wire');
    expect(
      verdicts(
        board,
        ['cell', 'wire'].map((name) => glitch(board, name)),
        1.5e8,
      ),
    ).toEqual(['holds', 'unknown']);
  });

  it('shows a glitch that depends on a black box as a suspect', () => {
    const board = clocked();
    board.gate('gated', 'and', ['clk', board.cell('enable', board.gate('d', 'xor', ['enable', 'box']), 'clk', CHECKS)]);
    const [answer] = decided(board.design(), [glitch(board, 'gated')]);
    expect(answer).toMatchObject({ verdict: 'unknown', suspect: { net: board.net('gated') } });
    expect(answer.reason).toContain('box');
  });
});
