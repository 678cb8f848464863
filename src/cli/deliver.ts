// Sends a report where the options say, and sets the exit status.

import { InputError } from '../base/errors.js';
import { formatCsv } from '../report/csv.js';
import { formatJoint, type JointFormat } from '../report/joint.js';
import { formatJunit } from '../report/junit.js';
import { isFault } from '../report/properties.js';
import { formatSignoff } from '../report/signoff.js';
import { formatCheck, formatReport } from '../report/text.js';
import type { CheckReport, Report } from '../results/nets.js';
import type { SignoffReport } from '../results/signoff.js';
import { type Arguments, one } from './arguments.js';
import { printNotices } from './design-options.js';
import { checkDestinations } from './destinations.js';
import { writeOutput } from './output.js';

const [FAILS, UNDECIDED] = [1, 3];

type AnyReport = Report | CheckReport | SignoffReport;

function statusOf(report: CheckReport | SignoffReport): number {
  const faults =
    'findings' in report ? report.findings.filter(({ waiver }) => !waiver) : report.properties.filter(isFault);
  return faults.some(({ verdict }) => verdict === 'fails') ? FAILS : faults.length > 0 ? UNDECIDED : 0;
}

const withoutPictures = (key: string, value: unknown): unknown => (key === 'picture' ? undefined : value);

function printed(report: AnyReport, format: string, hasPictures: boolean): string {
  if (format === 'json') return `${JSON.stringify(report, hasPictures ? withoutPictures : undefined, 2)}\n`;
  if (format === 'csv') return formatCsv(report);
  if ('findings' in report) return formatSignoff(report);
  return 'nets' in report ? formatReport(report) : formatCheck(report);
}

/** Checks the paths at once, so that a bad one is found before the budget is spent. */
export function deliverer(argv: Arguments): (report: AnyReport) => Promise<void> {
  const [format = 'text', output, html, junit] = ['format', 'output', 'html', 'junit'].map((name) => one(argv, name));
  const graph = one(argv, 'to') as JointFormat | undefined;
  const names = {
    output: `report.${graph ?? (format === 'text' ? 'txt' : format)}`,
    html: 'report.html',
    junit: 'junit.xml',
  };
  checkDestinations(argv, names);
  return async (report) => {
    if (junit !== undefined && 'nets' in report)
      throw new InputError('--junit applies only to the reports of check and signoff');
    if (!('nets' in report)) process.exitCode = statusOf(report);
    printNotices(report.notices);
    // The files come first, since a reader that closes the pipe ends the program. One that fails loses no result.
    try {
      if (junit !== undefined && !('nets' in report))
        writeOutput(junit, [{ name: names.junit, text: formatJunit(report) }]);
      if (html !== undefined) {
        const { formatHtml } = await import('../report/html/page.js');
        writeOutput(html, [{ name: names.html, text: await formatHtml(report) }]);
      }
    } finally {
      const text =
        graph && 'nets' in report ? await formatJoint(report, graph) : printed(report, format, html !== undefined);
      writeOutput(output, [{ name: names.output, text }]);
    }
  };
}
