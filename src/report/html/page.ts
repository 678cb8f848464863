// A report as one page that needs no other file. The answer is plain HTML, and reads without the script.
import type { CheckReport, Report } from '../../results/nets.js';
import type { SignoffReport } from '../../results/signoff.js';
import { summaryOf, titleOf } from '../text.js';
import { assumptionsSection, RANGE_NOTE } from '../words.js';
import { drawArrivals } from './arrivals.js';
import { tag as h, start } from './browser.js';
import { documentOf, footer, noticeLines, titledList } from './document.js';
import { type Entries, entriesOf } from './entries.js';
import { jointPart } from './joint.js';
import type { Child, Markup, Status } from './model.js';
import { pack } from './pack.js';
import { drawSchematic } from './schematic.js';
import { signoffPage } from './signoff-page.js';
import { waveDrawings } from './waves.js';

const MAX_NAMED = 8;
const SIGNS: readonly (readonly [Status, string])[] = [
  ['bad', '✗'],
  ['open', '?'],
  ['good', '✓'],
];
const SCRIPT = `(${start})(document, ${h}, ${waveDrawings}, ${drawSchematic});`;
function cards({ entries, words }: Entries): Child {
  return SIGNS.map(([status, sign]) => {
    const own = entries.flatMap((entry, row) => (entry.status === status ? [{ name: entry.name, row }] : []));
    const named = own.slice(0, MAX_NAMED).map(({ name, row }) => h('button', { 'data-row': row }, name));
    const rest = own.length - named.length;
    return (
      own.length > 0 &&
      h(
        'div',
        { class: `card ${status}` },
        h('h3', {}, `${sign} ${words[status]}: ${own.length.toLocaleString('en-US')}`),
        h('p', {}, named, rest > 0 && `and ${rest.toLocaleString('en-US')} more`),
      )
    );
  });
}

function answer(report: Report | CheckReport, entries: Entries): Markup {
  const summary = 'nets' in report ? summaryOf(report) : [];
  const assumed = assumptionsSection(entries.entries.map(({ assumes }) => assumes)).slice(1);
  return h(
    'div',
    {},
    cards(entries),
    h(
      'dl',
      {},
      summary.map(([title, text]) => [h('dt', {}, title), h('dd', {}, text)]),
    ),
    titledList('The proofs assume that', assumed),
    titledList('Notices', noticeLines(report.notices)),
  );
}

function tableOf({ columns, words }: Entries): Child {
  const heads = columns.map(([title, isNumber], column) =>
    h('th', { scope: 'col', ...(isNumber ? { class: 'number' } : {}) }, h('button', { 'data-sort': column }, title)),
  );
  const options = [['', 'all'], ...Object.entries(words)].map(([value, word]) => h('option', { value }, word));
  return [
    h('h2', {}, `Every ${columns[0][0]}`),
    h('noscript', {}, 'The table and the drawings need JavaScript.'),
    h('label', {}, 'Filter', { html: '<input id="filter" type="search">' }),
    h('label', {}, 'Show', h('select', { id: 'status' }, options)),
    h('span', { id: 'count', class: 'soft', role: 'status' }),
    ' ',
    h('button', { id: 'more', 'data-action': 'more' }, 'Show more'),
    h('div', { class: 'scroll table' }, h('table', {}, h('thead', {}, h('tr', {}, heads)), h('tbody', { id: 'rows' }))),
    columns.some(([, isNumber]) => isNumber) && h('p', { class: 'soft' }, RANGE_NOTE),
  ];
}

/** What `--html` writes. Witnesses and schematics are drawn if the report was made with the option `pictures`. */
export async function formatHtml(report: Report | CheckReport | SignoffReport): Promise<string> {
  if ('findings' in report) return signoffPage(report);
  const entries = entriesOf(report);
  const { data, details } = pack(entries.entries, report.timeUnit);
  const chart = await drawArrivals(entries.nets, report.timeUnit);
  const caption =
    'A dot is exact. A ring is a proven bound, with a line down to the slowest run found. A net that never moves lies at 0.';
  const main = h(
    'main',
    {},
    h('h1', {}, titleOf(report)),
    h(
      'section',
      { class: 'top' },
      answer(report, entries),
      chart !== '' &&
        h('figure', {}, h('h3', {}, 'True against static arrival'), { html: chart }, h('figcaption', {}, caption)),
    ),
    h('section', {}, tableOf(entries)),
    h('section', { id: 'detail', tabindex: -1 }),
    'nets' in report && (await jointPart(report)),
    footer(report.provenance),
  );
  const scripts = `<script id="data" type="application/json">${data}</script>
<script id="details" type="text/plain">${details}</script>
`;
  return documentOf(report.design, `${main.html}\n${scripts}`, SCRIPT);
}
