// The result of `refines` as text.

import { someOf } from '../base/errors.js';
import type { ComparedEvents, RefinesReport } from '../results/refines.js';
import { provenanceSection } from './provenance.js';
import { traceLines } from './story.js';
import { reasonText, statsText } from './verification.js';
import { page } from './words.js';

/** JSON has them all. */
const MAX_NAMES = 24;

function eventLines({ visible, hidden, open, ports, unused = [] }: ComparedEvents): string[] {
  const lists = {
    visible,
    'also compared, the values at the start of': ports,
    'hidden in IMPL': hidden.impl,
    'hidden in SPEC': hidden.spec,
    'open in IMPL, having no partner there': open.impl,
    'open in SPEC, having no partner there': open.spec,
    'IMPL never does': unused,
  };
  return Object.entries(lists).flatMap(([what, names]) =>
    names.length > 0 ? [`${what}: ${someOf(names, names.length, MAX_NAMES)}`] : [],
  );
}

const placeText = (locations: Readonly<Record<string, string>>): string =>
  Object.entries(locations)
    .map(([process, location]) => `${process}.${location}`)
    .join(', ');

export function formatRefinement(report: RefinesReport): string {
  const { verdict, reason, trace, run, mismatch, events, units, stats } = report;
  const [impl, spec] = [report.impl, report.spec].map((files) => someOf(files, files.length, 2));
  const claim = { holds: 'refines', fails: 'does not refine', unknown: 'may or may not refine' }[verdict];
  const unit =
    units && (units.impl === units.spec ? units.impl : `${units.impl} in IMPL and here, and ${units.spec} in SPEC`);
  const details = [
    ...(mismatch ? [mismatch.message] : []),
    ...(mismatch?.locations.length
      ? [`SPEC is then in ${[...new Set(mismatch.locations.map(placeText))].join('; or ')}`]
      : []),
    ...(reason ? [`${reasonText(reason)}${verdict === 'fails' ? ' before a trace was made' : ''}`] : []),
    ...eventLines(events),
    ...(unit ? [`one unit of time is ${unit}`] : []),
    statsText(stats),
  ];
  const story = trace && run ? traceLines(trace, run) : [];
  return page([
    [`${verdict}: ${impl} ${claim} ${spec}`, ...details.map((line) => `  ${line}`), ...story],
    provenanceSection(report.provenance),
  ]);
}
