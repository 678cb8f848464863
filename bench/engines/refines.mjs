// `refines`: blocks against their abstractions, and protocols against small specifications.
import { fileURLToPath } from 'node:url';
import { belts, fischer, line, mutex } from '../models/refines.mjs';
import { printed, saved, table } from '../support.mjs';

const NETLISTS = fileURLToPath(new URL('../../netlists', import.meta.url));

/** Beside the check, the zone engine explores IMPL alone. */
function row(name, impl, spec) {
  const { verdict, trace, stats } = JSON.parse(printed('refines', impl, spec, '--budget', '40', '--format', 'json'));
  const [alone] = JSON.parse(printed('verify', impl, '--engine', 'zones', '--format', 'json')).queries;
  const [ours, theirs] = [stats, alone.stats].map(({ stored }) => stored.toLocaleString('en-US'));
  const ratio = (stats.seconds / Math.max(alone.stats.seconds, 0.001)).toFixed(1);
  return [name, trace ? `${verdict} in ${trace.length} steps` : verdict, ours, stats.seconds.toFixed(2), theirs, ratio];
}

function rows() {
  const block = (name, design, [bound, narrower]) => {
    const abstraction = printed('abstract', ...design, '--form', 'automaton');
    const [plain, open] = [[], ['--any-input']].map((more, k) =>
      saved(`${k}.tck`, printed('export', ...design, '--to', 'tchecker', ...more)),
    );
    const spec = saved('spec.json', abstraction);
    return [
      row(`${name}, one edge on each input`, plain, spec),
      row(`${name}, any input`, open, spec),
      row(
        `${name}, any input, coarse model`,
        open,
        saved('coarse.json', printed('abstract', ...design, '--form', 'coarse')),
      ),
      row(
        `${name}, any input, ${bound} made ${narrower}`,
        open,
        saved('narrow.json', abstraction.replaceAll(bound, narrower)),
      ),
    ];
  };
  const belt = (name) => `${NETLISTS}/models/${name}`;
  return [
    row('Timed belt, untimed belt', belt('belt.xta'), belt('belt-untimed.xta')),
    ...block(
      'paper.bench',
      [`${NETLISTS}/paper.bench`, '--delays', `${NETLISTS}/paper.delays.csv`],
      ['c0>=11', 'c0>=12'],
    ),
    ...block('full-adder.v', [`${NETLISTS}/full-adder.v`], ['c0<=11', 'c0<=10']),
    row('Fischer 7, a lock', saved('fischer.tck', fischer(7, 2, 2)), saved('mutex.tck', mutex(2))),
    row('Fischer 7 with a slow write, a lock', saved('slow.tck', fischer(7, 3, 2)), saved('mutex.tck', mutex(2))),
    row('200 belts, one belt', saved('belts.tck', belts(200)), saved('line.tck', line(400, 600))),
  ];
}

export function run() {
  return table(['IMPL, SPEC', 'Verdict', 'Stored', 'Seconds', 'Zones of IMPL alone', 'Times as long'], rows());
}
