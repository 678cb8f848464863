// Block models: how small they are, and how near the flat settle time they keep a design.
import { fileURLToPath } from 'node:url';
import { Random } from '../dist/base/random.js';
import { adderOf, around, doubled, skipBlock } from './models/blocks.mjs';
import { gatetime, NO_SHARED, percent, printed, SHARED, saved, table } from './support.mjs';

const NETLISTS = fileURLToPath(new URL('../netlists', import.meta.url));
const FLAT_BUDGET = ['--budget', '15'];

/** The option that uses a model, with its size and the time that it took. */
function abstracted(...args) {
  const start = performance.now();
  const text = printed('abstract', ...args);
  const model = JSON.parse(text);
  const use = ['--abstraction', `${model.design}=${saved(`${model.design}.json`, text)}`];
  return { model, use, bytes: text.length, seconds: (performance.now() - start) / 1000 };
}

/** The excess is over the latest run of the flat design, which is no later than the truth. */
function row(name, { use, bytes, seconds }, top, { settle: flat }) {
  const { settle, nets } = gatetime('timing', top, ...use);
  return [
    name,
    seconds.toFixed(1),
    (bytes / 1000).toFixed(1),
    nets.filter(({ unknown }) => unknown).length,
    settle.proven,
    flat.proven === flat.witnessed ? flat.proven : `${flat.witnessed} to ${flat.proven}`,
    percent(settle.proven / flat.witnessed - 1),
    flat.topological,
  ];
}

function iscas(name) {
  const design = [`${SHARED}/data/iscas85/${name}.bench`, '--default-delay', '9:11'];
  const block = abstracted(...design);
  return row(name, block, saved('top.v', around(block.model)), gatetime('timing', ...design, ...FLAT_BUDGET));
}

function paper() {
  const design = [`${NETLISTS}/paper.bench`, '--delays', `${NETLISTS}/paper.delays.csv`];
  const levels = [1, 2, 3, 4, 5].map((k) => saved(`${k}.v`, doubled(`level${k}`, k > 1 ? `level${k - 1}` : 'paper')));
  const block = levels.reduce((half, level) => abstracted(level, ...half.use), abstracted(...design));
  const gates = 'buf #(4:4:6) (p, x); buf #(10:10:12) (q, x); and #(1:1:2) (z, p, q);';
  const flat = saved('paper.v', `module paper (input x, output z); ${gates} endmodule`);
  const name = 'The paper’s circuit, doubled five times';
  return row(name, block, saved('top.v', around(block.model)), gatetime('timing', ...levels, flat, ...FLAT_BUDGET));
}

/** With a seed, each gate's rise and fall take 20 to 100, ±10%. */
function adder(seed) {
  const random = new Random(seed);
  const triple = (time = 2 + random.below(9)) => `${9 * time}:${10 * time}:${11 * time}`;
  const block = saved(
    'skip4.v',
    skipBlock(() => (seed ? `#(${triple()}, ${triple()})` : '#(9:10:11)')),
  );
  const top = saved('skip48.v', adderOf(12, 4));
  const [four, flat] = [abstracted(block), gatetime('timing', top, block, ...FLAT_BUDGET)];
  const sixteen = abstracted(saved('skip16.v', adderOf(4, 4)), ...four.use);
  const delays = seed ? `seed ${seed}` : '9:11';
  return [
    row(`48-bit carry-skip from a block of 4, ${delays}`, four, top, flat),
    row('The same, through a model of 16 bits', sixteen, saved('skip48.v', adderOf(3, 16)), flat),
  ];
}

export function run() {
  const rows = [...(NO_SHARED ? [] : ['c17', 'c432', 'c880'].map(iscas)), paper(), ...[0, 1, 2].flatMap(adder)];
  const header = ['Design', 'Abstract (s)', 'Model (kB)', 'Unknown outputs', 'Settle', 'Flat', 'Excess', 'Static'];
  return [table(header, rows), ...(NO_SHARED ? [NO_SHARED] : [])].join('\n\n');
}
