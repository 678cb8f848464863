// What release 0.2.0 printed of a running design is still printed, and what it stored still opens.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { gatetime } from '../report/support.js';
import { fixture, lostFields, stored } from './support.js';

const file = (name: string): string => fixture(`0.2.0/${name}`);
const printed = (name: string) => stored(`0.2.0/printed/${name}.json`);

/** What no choice of witness can change. A waiver rests on a finding's id. */
const answersOf = ({ pins, findings, properties, nets }) => ({
  pins,
  findings: findings?.map(({ id, verdict, pins }) => [id, verdict, pins]),
  properties: properties?.map(({ property, target, verdict }) => [property, target, verdict]),
  nets: nets?.map(({ name, glitch, slack }) => [name, glitch?.verdict, slack?.setup?.static, slack?.hold?.static]),
});

describe('a command line of 0.2.0', () => {
  it.each(Object.entries(stored('0.2.0/printed.json')))(
    'gives the fields and answers of %s',
    (name, { line, status }) => {
      const run = gatetime(line.split(' '), file(''));
      expect(run.status, run.stderr).toBe(status);
      const now = JSON.parse(run.stdout);
      expect(lostFields(printed(name), now)).toEqual([]);
      expect(answersOf(now)).toEqual(answersOf(printed(name)));
    },
  );
});

describe('what 0.2.0 stored', () => {
  it.each(['signoff', 'waived', 'check', 'hazards', 'timing'])('of %s becomes a page', async (name) => {
    expect(await library.formatHtml(printed(name))).toContain('sensor');
  });

  it('of signoff becomes the same CSV, and JUnit', () => {
    expect(library.formatCsv(printed('signoff'))).toBe(readFileSync(file('printed/signoff.csv'), 'utf8'));
    expect(library.formatJunit(printed('signoff')).match(/<failure/g)).toHaveLength(1);
  });

  it('in shards merges into the whole', async () => {
    const merged = await library.mergeSignoff({ reports: [2, 1].map((k) => file(`printed/signoff-${k}.json`)) });
    expect(answersOf(merged)).toEqual(answersOf(printed('signoff')));
  });

  it('as a witness is a legal run from power-on, with its fault', () => {
    const words = 'replay --project inputs/sensor.json --running --reset por_n=0 --format json'.split(' ');
    const run = gatetime([...words, '--run', 'witnesses/clk_timer_en.clock.json'], file(''));
    expect(JSON.parse(run.stdout)).toMatchObject({ legal: true, fault: { kind: 'hazard' } });
  });
});
