// The exact engine beside TChecker's search of the same circuit, where `tck-reach` is on the PATH.
import { spawnSync } from 'node:child_process';
import { argumentsOf, gatetime, NO_SHARED, SHARED, table } from './support.mjs';

/** TChecker's own figures, which leave out its set-up. */
function tchecker(name) {
  const { stdout, error } = spawnSync('tck-reach', ['-a', 'covreach', `${SHARED}/benchmarks/made/${name}.tck`], {
    encoding: 'utf8',
  });
  const figure = (key) => Number(stdout.match(new RegExp(`^${key} (\\S+)`, 'm'))[1]);
  return error ? null : { seconds: figure('RUNNING_TIME_SECONDS'), states: figure('VISITED_STATES') };
}

export async function run() {
  if (NO_SHARED) return NO_SHARED;
  const rows = ['cascade36', 'ripple16'].map((name) => {
    const { stats, seconds, settle } = gatetime(
      'timing',
      ...argumentsOf(name, 1),
      '--engine',
      'exact',
      '--budget',
      '100',
    );
    const peer = tchecker(name);
    const theirs = peer ? [peer.states, peer.seconds.toFixed(1), (peer.seconds / seconds).toFixed(0)] : ['-', '-', '-'];
    return [name, `${settle.witnessed} to ${settle.proven}`, stats.states, seconds.toFixed(2), ...theirs];
  });
  return table(
    ['Circuit', 'Settle', 'Zones', 'Whole command (s)', 'TChecker: zones', 'TChecker: search (s)', 'Times as fast'],
    rows,
  );
}
