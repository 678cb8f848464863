import { describe, expect, it } from 'vitest';
import { queue, timers } from '../../bench/models/auto.mjs';
import { closedFischer, exclusion, oneState } from '../../bench/models/bdd.mjs';
import { lcm } from '../../bench/models/darts.mjs';
import { philosophers } from '../../bench/models/events.mjs';
import { automaton, csmacd, fischer } from '../../bench/models/protocols.mjs';
import { formatVerification } from '../../src/report/verification.js';
import { expectAgreement } from './agreement.js';
import { randomNetwork } from './networks.js';
import { resultsOf } from './support.js';

const resultOf = async (lines, query = 'A[] true', options = {}) =>
  (await resultsOf({ 'm.tck': lines.join('\n') }, [query], options))[0];

describe('the engine that auto picks', () => {
  it.each([
    ['darts', 'clocks that restart at exact times', lcm(5), 'E<> P.goal'],
    ['bdd', 'many clocks of few ticks', closedFischer(12), exclusion(12)],
    ['bdd', 'clocks that no variable ties together', oneState(8, 9, 11)],
    ['events', 'independent restarts', philosophers(5)],
    ['backward', 'TCTL', fischer(2), 'P1.writing -->[<=10] P1.waiting'],
    ['zones', 'strict bounds', csmacd(4)],
    ['zones', 'many ticks', closedFischer(5, 30, 31)],
    ['zones', 'few states', closedFischer(5), exclusion(5)],
    ['zones', 'endless runs', lcm(4), 'E[] P.counting'],
  ])('is %s for %s', async (engine, _, model, query) => {
    expect(await resultOf(model, query)).toMatchObject({ engine, verdict: 'holds', because: expect.any(String) });
  });

  it('is zones where independent restarts make one zone for each discrete state', async () => {
    const { engine, because, stats } = await resultOf(timers(8));
    expect([engine, stats.stored]).toEqual(['zones', 2 ** 9 - 1]);
    expect(because).toContain('too few zones');
  });

  it('is zones for a queue, however few its ticks', async () => {
    const [{ engine, stats }] = await resultsOf({ 'm.xta': queue(6).join('\n') }, ['A[] length <= N']);
    expect([engine, stats.stored]).toEqual(['zones', 3913]);
  });

  it('reports progress, and keeps its counts, while zones have the first turn', async () => {
    let stored = 0;
    const onProgress = (stats) => ({ stored } = stats);
    const result = await resultOf(timers(20), undefined, { onProgress, cancelled: () => stored > 500 });
    expect(result).toMatchObject({ engine: 'zones', verdict: 'unknown', reason: 'interrupted' });
    expect(result.stats.stored).toBeGreaterThan(500);
  });

  it('is zones if an order of search is given', async () => {
    expect((await resultOf(lcm(4), undefined, { search: 'bfs' })).engine).toBe('zones');
  });

  it('is named in the text, unless the user named it', async () => {
    const textOf = async (options) => formatVerification({ queries: [await resultOf(lcm(4), undefined, options)] });
    expect(await textOf({})).toContain('engine darts, because no bound is strict');
    expect(await textOf({ engine: 'darts' })).not.toContain('because');
  });

  it('finds a run that the short search before the diagrams does not', async () => {
    const { engine, verdict, trace } = await resultOf(closedFischer(24, 2, 2), exclusion(24));
    expect([engine, verdict]).toEqual(['bdd', 'fails']);
    expect(Object.values(trace.at(-1).locations).filter((name) => name === 'critical').length).toBeGreaterThan(1);
  });

  it('agrees with zones and with brute force', async () => {
    await expectAgreement({}, 60);
  });

  it('agrees with them too where another engine takes over from zones', async () => {
    const oscillator = (name: string, x = `${name}x`) =>
      automaton(name, [x], { on: `${x}<=4` }, [['on', 'on', 'tau', `${x}>=3`, `${x}=0`]]);
    const bystanders = ['A', 'B'].flatMap((name) => oscillator(name)).join('\n');
    const results = await expectAgreement({}, 12, (random) => randomNetwork(random, true), bystanders);
    expect(results.filter(({ engine }) => engine !== 'zones').length).toBeGreaterThan(0);
  });
});
