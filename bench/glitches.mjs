// `hazards` on every net of the ISCAS-85 circuits, with all inputs free and with one change.
import { argumentsOf, gatetime, ISCAS, isDecided, NO_SHARED, percent, shareOf, table } from './support.mjs';

const MODES = [[], ['--max-changes', '1']];

function cellsOf(reports) {
  const nets = reports.flatMap((report) => report.nets);
  const count = (word) => nets.filter(({ glitch }) => (glitch.reason ?? glitch.verdict) === word).length;
  return [['yes', 'logic', 'timing', 'unknown'].map(count).join(' / '), percent(shareOf(nets, isDecided), 2)];
}

function rowOf(name, byMode) {
  const nets = byMode[0].reduce((sum, report) => sum + report.nets.length, 0);
  return [name, nets, ...byMode.flatMap(cellsOf), Math.max(...byMode.flat().map(({ megabytes }) => megabytes))];
}

export async function run() {
  if (NO_SHARED) return NO_SHARED;
  const byMode = MODES.map((mode) =>
    ISCAS.map((name) => gatetime('hazards', ...argumentsOf(name), '--watch', '*', ...mode)),
  );
  const rows = [
    ...ISCAS.map((name, k) =>
      rowOf(
        name,
        byMode.map((reports) => [reports[k]]),
      ),
    ),
    rowOf('All', byMode),
  ];
  const kinds = 'glitch / logic / timing / undecided';
  return table(
    ['Circuit', 'Nets', `All free: ${kinds}`, 'Decided', `One change: ${kinds}`, 'Decided', 'Peak MB'],
    rows,
  );
}
