import { readFileSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import yargs from 'yargs';
import { verifyCommand } from '../../src/cli/verify.js';
import { pathsOf } from './support.js';

const [model] = pathsOf({
  'm.tck':
    'system:s\nevent:e\nclock:1:x\nprocess:P\nlocation:P:a{initial:}\nlocation:P:b{labels:goal}\nedge:P:a:b:e{provided:x>1&&x<2}',
});

async function run(...args: string[]): Promise<{ status: unknown; output: string }> {
  let output = '';
  vi.spyOn(process.stdout, 'write').mockImplementation((text) => {
    output += text;
    return true;
  });
  await yargs(['verify', model, ...args])
    .command(verifyCommand)
    .strict()
    .fail(false)
    .parseAsync();
  return { status: process.exitCode, output };
}

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

it('prints JSON with a concrete trace', async () => {
  const { status, output } = await run('--labels', 'goal', '--format', 'json');
  expect(status).toBe(0);
  expect(JSON.parse(output)).toMatchObject({
    schema: 1,
    queries: [
      { query: 'E<> goal', verdict: 'holds', trace: [{ delay: 1.1, locations: { P: 'b' } }], stats: { stored: 2 } },
    ],
  });
});

it('explores everything if there is no query', async () => {
  expect(JSON.parse((await run('--format', 'json')).output).queries).toMatchObject([{ query: null, trace: null }]);
});

it('exits with 3 for a query left open, and with 1 if another fails', async () => {
  expect(await run('--bitstate', '--query', 'A[] true')).toMatchObject({
    status: 3,
    output: expect.stringMatching(/^unknown/),
  });
  expect((await run('--bitstate', '--query', 'A[] true', '--query', 'A[] P.a')).status).toBe(1);
});

it('writes a timeline and a drawing', async () => {
  await run('--labels', 'goal', '--html', `${model}.html`, '--svg', `${model}.svg`);
  expect(readFileSync(`${model}.html`, 'utf8')).toContain('<td>1.1</td>');
  expect(readFileSync(`${model}.svg`, 'utf8')).toContain('<svg');
});

it.each([
  [['--budget', 'soon'], /--budget takes a number/],
  [['--observer', 'P'], /--observer needs --slice/],
  [['--engine', 'zone'], /--engine zone is not known/],
  [['--draw', 'zones'], /--draw needs --svg/],
])('refuses %j', async (args, message) => {
  await expect(run(...args)).rejects.toThrow(message);
});
