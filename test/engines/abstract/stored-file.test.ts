import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { formatError, type InputError } from '../../../src/base/errors.js';
import { loadAbstractions } from '../../../src/commands/abstraction-option.js';
import { writeAbstraction } from '../../../src/formats/stored/abstraction.js';
import { parseAbstraction } from '../../../src/formats/stored/abstraction-reader.js';
import { writeFiles } from '../../support/files.js';

/** Written by the first release. It must open in every later one, so never make it again. */
const FIXTURE = 'test/released/fixtures/paper.schema1.json';
const text = writeAbstraction(JSON.parse(readFileSync(FIXTURE, 'utf8')));

function errorOf(damaged: string): string {
  expect(damaged).not.toBe(text);
  try {
    parseAbstraction({ file: 'm.json', text: damaged });
  } catch (error) {
    return formatError(error as InputError);
  }
  return 'no error';
}

describe('a stored abstraction', () => {
  it('of schema 1 opens, gzipped or not', async () => {
    const zipped = join(writeFiles({ 'a=b.gz': gzipSync(text) }), 'a=b.gz');
    const blocks = await loadAbstractions([`one=${FIXTURE}`, `two=${zipped}`]);
    expect(blocks.get('one')).toMatchObject({ inputs: ['x'], outputs: ['z'], tickFs: 1e6, maxEvents: 2 });
    expect(blocks.get('one')?.states).toHaveLength(11);
    expect(blocks.get('two')).toEqual(blocks.get('one'));
  });

  it.each([
    ['"schema": 1', '"schema": 3', 'm.json:2:13: the abstraction has schema 3'],
    ['"abstraction"', '"report"', 'm.json:1:1: this is not a stored abstraction'],
    ['"tickFs": 1000000', '"tickFs": 0.5', 'm.json:5:13: the abstraction is damaged: tickFs'],
    ['"outputs": ["z"]', '"outputs": ["x"]', 'm.json:7:14: the abstraction is damaged: outputs: two ports'],
    ['"to":1,', '"to":99,', 'm.json:28:20: the abstraction is damaged: transitions[0].to: there is no state 99'],
    ['"to":1,', '"to":2,', 'transitions[0].to: state 2 does not have the values'],
    ['"edge":"x+"', '"edge":"x-"', 'state 0 cannot make the edge x-'],
    ['"guard":"c0<=6"', '"guard":"c0<six"', 'm.json:29:42: the abstraction is damaged: transitions[1].guard'],
    ['"guard":"c0<=6"', '"guard":"c1<=6"', 'names a clock that its state does not have'],
    ['"clocks":[null]', '"clocks":[0]', 'transitions[0].clocks'],
    [/\{"from":0,.*\n/, '', 'm.json:15:5: the abstraction is damaged: states[0]: the state has no transition for'],
    [/\{"from":1,.*"z\+".*\n/, '', 'states[1]: a state must have a step of its own'],
    ['"to":0,"edge":null,"guard":"c0>=4 && c0<=6","clocks":[]', '"to":2,"edge":null,"guard":"","clocks":[0]', 'cycle'],
    [/\]\n\}\n$/, '', 'this is not JSON'],
    ['"tickFs": 1000000', '"tickFs": NaN', 'm.json:5:13: this is not JSON'],
    ['["z"]', '["z",]', 'm.json:7:19: this is not JSON'],
    ['"paper"', "'paper'", 'm.json:4:13: this is not JSON'],
    ['"paper",', '"paper"', 'm.json:5:3: this is not JSON'],
  ])('with %s changed is refused where it is wrong', (from, to, message) => {
    expect(errorOf(text.replace(from, to))).toContain(message);
  });

  it('is named once, with its module', async () => {
    await expect(loadAbstractions([FIXTURE])).rejects.toThrow('is not MODULE=FILE');
    await expect(loadAbstractions([`m=${FIXTURE}`, `m=${FIXTURE}`])).rejects.toThrow('names the module m twice');
    await expect(loadAbstractions(['m=missing.json'])).rejects.toThrow('missing.json: cannot read the file');
  });
});
