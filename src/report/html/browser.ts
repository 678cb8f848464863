// The page's script. Drawing 10,000 nets ahead of time would make a page that no browser opens, so the table and a
// net's own drawings are made on demand. These functions and those of `waves.ts` and `schematic.ts` are written into
// the page as their own source text: they may use only their arguments, and import only types.
import type { Child, Markup, NetDetail, PageData, Status, TableCell, Tag } from './model.js';
import type { drawSchematic } from './schematic.js';
import type { waveDrawings } from './waves.js';

/** The little of the DOM that is used. The project's own types have none. */
interface Element {
  innerHTML: string;
  textContent: string;
  value: string;
  hidden: boolean;
  scrollLeft: number;
  scrollWidth: number;
  dataset: Record<string, string | undefined>;
  closest(selector: string): Element | null;
  querySelector(selector: string): Element;
  querySelectorAll(selector: string): Iterable<Element>;
  setAttribute(name: string, value: string): void;
  addEventListener(type: string, listener: (event: { target: Element }) => void): void;
  focus(): void;
}

export function tag(...[name, attributes, ...children]: Parameters<Tag>): Markup {
  const escaped = (text: unknown): string => String(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const inner = (child: Child): string => {
    if (typeof child === 'string') return escaped(child);
    return child === false ? '' : 'html' in child ? child.html : child.map(inner).join('');
  };
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return { html: `<${name}${pairs.join('')}>${inner(children)}</${name}>` };
}

export function start(root: Element, h: Tag, waves: typeof waveDrawings, schematic: typeof drawSchematic): void {
  const PAGE = 100;
  const MARKS: Record<Status, string> = { bad: '✗', open: '?', good: '✓' };
  const find = (id: string): Element => root.querySelector(`#${id}`);
  const data = JSON.parse(find('data').textContent) as PageData;
  const details = find('details').textContent.split('\n');
  const draw = waves(h, data);
  const textOf = (cell: TableCell): string => (typeof cell === 'string' ? cell : cell[0]);
  const collator = new Intl.Collator('en', { numeric: true });
  const order = data.rows.map((_, row) => row);
  let [column, sign, limit, chosen] = [-1, 1, PAGE, 0];

  function showTable(): void {
    const [words, status] = [find('filter').value.toLowerCase().split(/\s+/), find('status').value];
    const matching = order.filter((row) => {
      const text = data.rows[row].cells.map(textOf).join(' ').toLowerCase();
      return (!status || data.rows[row].status === status) && words.every((word) => text.includes(word));
    });
    const rows = matching.slice(0, limit).map((row) => {
      const { status: own, cells } = data.rows[row];
      const [name, verdict, ...rest] = cells;
      return h(
        'tr',
        { 'aria-current': String(row === chosen) },
        h('th', { scope: 'row' }, h('button', { 'data-row': row }, textOf(name))),
        h('td', { class: own }, `${MARKS[own]} ${textOf(verdict)}`),
        rest.map((cell) => h('td', typeof cell === 'string' ? {} : { class: 'number' }, textOf(cell))),
      );
    });
    find('rows').innerHTML = rows.map(({ html }) => html).join('');
    find('count').textContent = `${rows.length} shown of ${matching.length}`;
    find('more').hidden = matching.length <= limit;
  }

  function sortBy(next: number): void {
    [column, sign] = [next, next === column ? -sign : 1];
    order.sort((a, b) => {
      const [x, y] = [data.rows[a].cells[column], data.rows[b].cells[column]];
      return (
        sign * (typeof x === 'string' || typeof y === 'string' ? collator.compare(textOf(x), textOf(y)) : x[1] - y[1])
      );
    });
    for (const [k, head] of [...root.querySelectorAll('thead th')].entries())
      head.setAttribute('aria-sort', k !== column ? 'none' : sign > 0 ? 'ascending' : 'descending');
  }

  async function detailOf(row: number): Promise<NetDetail> {
    const line = details[Math.floor(row / data.block)];
    if (!line)
      return { lines: ['The page had no room for these details: watch fewer nets to see them.'], runs: [], gates: [] };
    if (line.startsWith('[')) return (JSON.parse(line) as NetDetail[])[row];
    const packed = new Blob([Uint8Array.from(atob(line), (char) => char.charCodeAt(0))]);
    const block = await new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).json();
    return (block as NetDetail[])[row % data.block];
  }

  async function showDetail(row: number): Promise<void> {
    const { status, cells } = data.rows[row];
    const { lines, behaviours, runs, gates, stages } = await detailOf(row);
    if (row !== chosen) return;
    const figure = (title: string, drawing: Markup, note: string): Markup =>
      h(
        'figure',
        {},
        h('h3', {}, title),
        h('div', { class: 'scroll', tabindex: 0 }, drawing),
        h('figcaption', {}, note),
      );
    const race = (runs[0]?.chains.length ?? 0) > 1;
    find('detail').innerHTML = h(
      'div',
      {},
      h(
        'h2',
        {},
        h('code', {}, textOf(cells[0])),
        ' ',
        h('span', { class: status }, `${MARKS[status]} ${textOf(cells[1])}`),
      ),
      h(
        'ul',
        {},
        lines.map((line) => h('li', line.startsWith(' ') ? { class: 'step' } : {}, line)),
      ),
      behaviours?.length
        ? figure(
            'What it can do',
            draw.behaviours(behaviours),
            'Each edge falls in its hatched window. A dashed row is not ruled out, and no run is known to reach all its bounds.',
          )
        : false,
      runs.map((run) =>
        figure(
          run.title,
          draw.run(run),
          `Arrows lead from cause to effect${run.chains.length > 1 ? ': solid to the first edge of the pulse, dashed to the second' : ''}. A dotted arrow skips gates.`,
        ),
      ),
      gates.length > 0 &&
        figure(
          'Its cone',
          schematic(h, data.gates, gates, runs[0]?.chains ?? [], stages?.outputs),
          `${race ? 'The racing paths are bold, one solid and one dashed. ' : runs.length > 0 ? 'The causal path is bold. ' : ''}${stages ? `S1, S2, … are the stages in the proof of its ${stages.of}. ` : ''}Dots mark a gate with inputs that are not drawn.`,
        ),
    ).html;
    // A wide cone opens at the net itself.
    for (const cone of root.querySelectorAll('#detail figure:last-child .scroll')) cone.scrollLeft = cone.scrollWidth;
  }

  root.addEventListener('click', ({ target }) => {
    const { row, sort, action } = target.closest('[data-row],[data-sort],[data-action]')?.dataset ?? {};
    if (sort !== undefined) sortBy(Number(sort));
    else if (action !== undefined) limit += 10 * PAGE;
    else if (row === undefined) return;
    else {
      chosen = Number(row);
      showDetail(chosen).then(() => find('detail').focus());
    }
    showTable();
  });
  root.addEventListener('input', () => {
    limit = PAGE;
    showTable();
  });
  showTable();
  if (data.rows.length > 0) showDetail(chosen);
}
