// Routed designs with their SDF at a margin of 10%: the outputs and every pin of every flip-flop.
import { gapOf, gatetime, isDecided, isExact, NO_SHARED, percent, SHARED, shareOf, table } from './support.mjs';

const DESIGNS = [
  ['caravel-clocking', '', 'analyze', 10],
  ['openlane-spm', '', 'analyze', 10],
  ['caravel-housekeeping', '.gz', 'hazards', 60],
];

export async function run() {
  if (NO_SHARED) return NO_SHARED;
  const rows = DESIGNS.map(([name, zip, command, budget]) => {
    const data = `${SHARED}/data`;
    const files = [
      `${data}/${name}/netlist.v${zip}`,
      '--liberty',
      `${data}/liberty/sky130_fd_sc_hd_tt.lib.gz`,
      '--sdf',
      `${data}/${name}/tt.sdf${zip}`,
    ];
    const { nets, settle, stats, megabytes } = gatetime(
      command,
      ...files,
      '--margin',
      '10%',
      '--budget',
      String(budget),
    );
    const times = settle
      ? [percent(shareOf(nets, ({ lastEdge }) => isExact(lastEdge))), percent(gapOf(settle))]
      : ['-', '-'];
    return [
      name,
      `\`${command}\``,
      stats.gates,
      nets.length,
      `${stats.seconds.toFixed(1)} of ${budget}`,
      percent(shareOf(nets, isDecided)),
      ...times,
      megabytes,
    ];
  });
  return table(
    ['Design', 'Command', 'Gates', 'Watched', 'Seconds', 'Glitch decided', 'Last edge exact', 'Settle gap', 'Peak MB'],
    rows,
  );
}
