import { describe, expect, it } from 'vitest';
import { closedFischer, exclusion, oneState } from '../../bench/models/bdd.mjs';
import { lcm } from '../../bench/models/darts.mjs';
import { philosophers } from '../../bench/models/events.mjs';
import { csmacd, fischer } from '../../bench/models/protocols.mjs';
import { formatVerification } from '../../src/report/verification.js';
import { expectAgreement } from './agreement.js';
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
    const results = await expectAgreement({}, 100);
    expect(results.filter(({ engine }) => engine !== 'zones').length).toBeGreaterThan(0);
  });
});
