// TCTL by backward fixpoints, and the region graph, beside the zone engine.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { verified } from '../models/measure.mjs';
import { csmacd, fischer } from '../models/protocols.mjs';
import { boundsAround, pipeline, RESPONSES } from '../models/tctl.mjs';
import { grouped, table } from '../support.mjs';

const MOS = fileURLToPath(new URL('../../netlists/models/mos', import.meta.url));
const ratio = (ours, zones) => (ours.seconds / Math.max(zones.seconds, 0.001)).toFixed(1);

function responseRow([name, size]) {
  const { model, request, response, measure } = RESPONSES[name](size);
  const zones = verified(model, '--query', measure, '--engine', 'zones');
  const bounds = boundsAround(zones.values[0]);
  const [at, below] = bounds.map((bound) => verified(model, '--query', `${request} -->[${bound}] ${response}`));
  const verdicts = [at, below].map(({ verdict }, k) => `\`${bounds[k]}\` ${verdict}`);
  return [`${name} ${size}`, ...verdicts, grouped(at.stored), at.seconds.toFixed(2), ratio(at, zones)];
}

function engineRow([name, model, query, ...files]) {
  const [zones, backward, regions] = ['zones', 'backward', 'regions'].map((engine) =>
    verified(model, ...files, '--query', query, '--engine', engine),
  );
  const verdicts = [...new Set([zones, backward, regions].map(({ verdict }) => verdict))].join(' / ');
  const costs = [grouped(zones.stored), grouped(regions.stored), ratio(backward, zones), ratio(regions, zones)];
  return [name, `\`${query}\``, verdicts, ...costs];
}

export function run() {
  const responses = [
    ['pipeline', 20],
    ['Fischer', 6],
    ['Fischer', 7],
    ['CSMA/CD', 5],
    ['FDDI', 8],
  ];
  const [first, ...others] = ['P', 'A', 'B', 'C', 'T1', 'T2', 'T3', 'T4'].map((name) => `${MOS}/${name}.tg`);
  const short = 'init impl ab not (T1_on and T2_on and (T3_on or T4_on))';
  const questions = [
    ['Fischer 2', fischer(2), 'A[] not (P1.critical && P2.critical)'],
    ['Fischer 3', fischer(3), 'A[] not (P1.critical && P2.critical)'],
    ['Fischer 3', fischer(3), 'P1.writing --> P1.waiting'],
    ['CSMA/CD 2', csmacd(2), 'E<> S1.sending && S2.sending && x1 >= 26'],
    ['pipeline 5', pipeline(5), 'A[] not timelock'],
    ['MOS', [readFileSync(first, 'utf8')], short, ...others],
  ];
  return [
    'Bounded response by `--engine backward`. The zone engine gives the bound as a `sup`, and the last column is our time over its.',
    table(
      ['Model', 'At the bound', 'Just below', 'Zones forwards', 'Seconds', 'Times `sup`'],
      responses.map(responseRow),
    ),
    'One question to three engines. The last two columns are times over that of the zone engine.',
    table(
      ['Model', 'Query', 'All three', 'Zones', 'Regions', 'Backward takes', 'Regions take'],
      questions.map(engineRow),
    ),
    'KRONOS took 5 s to find the short in both stages of the MOS circuit, in 1996. Our model is the first stage, rebuilt from the text.',
  ].join('\n\n');
}
