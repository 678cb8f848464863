// Timing diagrams. This runs in the browser: see `browser.ts`.
import type { BehaviourReport } from '../../results/nets.js';
import type { Child, Markup, PageData, PageRun, Tag } from './model.js';

interface Drawings {
  behaviours(list: readonly BehaviourReport[]): Markup;
  run(run: PageRun): Markup;
}

export function waveDrawings(h: Tag, { gates, unit }: Pick<PageData, 'gates' | 'unit'>): Drawings {
  const [LEFT, RIGHT, ROW, SWING, LEAD, MAX_LABEL] = [170, 960, 34, 18, 24, 22];
  /** Room after the last edge for its time. */
  const TAIL = 76;
  const level = (row: number, value: number): number => row * ROW + 12 + (value ? 0 : SWING);
  const wave = (row: number, initial: number, xs: readonly number[]): string =>
    `M${LEFT} ${level(row, initial)}${xs.map((x, k) => `H${x}V${level(row, (initial + k + 1) % 2)}`).join('')}H${RIGHT}`;

  /** The labels and the time axis, around what `body` draws. */
  function frame(
    title: string,
    labels: string[],
    times: number[],
    body: (x: (time: number) => number) => Child,
    from = 0,
  ): Markup {
    const span = times.reduce((most, time) => Math.max(most, time - from), 0) || 1;
    const x = (time: number): number =>
      Math.min(RIGHT, LEFT + LEAD + ((time - from) / span) * (RIGHT - LEFT - LEAD - TAIL));
    const power = 10 ** Math.floor(Math.log10(span / 8));
    const step = power * ([1, 2, 5].find((times) => span / (times * power) <= 8) ?? 10);
    const first = Math.ceil(from / step);
    const length = Math.floor((from + span) / step) - first + 1;
    const ticks = Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(12)));
    const bottom = labels.length * ROW + 8;
    const short = (label: string): string => (label.length > MAX_LABEL ? `…${label.slice(1 - MAX_LABEL)}` : label);
    return h(
      'svg',
      { viewBox: `0 0 ${RIGHT} ${bottom + 22}`, width: RIGHT, role: 'img', 'aria-label': title },
      ticks.map((time) => [
        h('path', { class: 'grid', d: `M${x(time)} 4V${bottom}` }),
        h('text', { x: x(time), y: bottom + 15, class: 'middle soft' }, String(time)),
      ]),
      h('text', { x: LEFT - 10, y: bottom + 15, class: 'end soft' }, unit),
      labels.map((label, row) =>
        h('text', { x: LEFT - 10, y: level(row, 0) - 4, class: 'end' }, short(label), h('title', {}, label)),
      ),
      body(x),
    );
  }

  function behaviours(list: readonly BehaviourReport[]): Markup {
    const labels = list.map(({ initial, edges: { length } }) =>
      length === 0 ? `stays at ${initial}` : `from ${initial}, ${length} edge${length > 1 ? 's' : ''}`,
    );
    const times = list.flatMap(({ edges }) => edges.flatMap(({ earliest, latest }) => [earliest, Number(latest) || 0]));
    return frame(`Behaviours: ${labels.join('; ')}`, labels, times, (x) =>
      list.map(({ initial, edges, exact }, row) => {
        const spans = edges.map(({ earliest, latest }) => [x(earliest), latest === 'unbounded' ? RIGHT : x(latest)]);
        // Each edge slopes across its window, so that windows that overlap can still be told apart.
        const slopes = spans.map(([from, to], k) => {
          const [before, after] = [level(row, (initial + k) % 2), level(row, (initial + k + 1) % 2)];
          return `${k > 0 && from < spans[k - 1][1] ? 'M' : 'L'}${from} ${before}L${to} ${after}`;
        });
        return [
          spans.map(([from, to], k) =>
            h(
              'rect',
              { class: 'window', x: from, y: level(row, 1), width: to - from, height: SWING },
              h('title', {}, `edge ${k + 1}: ${edges[k].earliest} to ${edges[k].latest} ${unit}`),
            ),
          ),
          h('path', {
            class: exact ? 'wave' : 'wave unsure',
            d: `M${LEFT} ${level(row, initial)}${slopes.join('')}H${RIGHT}`,
          }),
        ];
      }),
    );
  }

  function run({ title, from, rows, chains }: PageRun): Markup {
    const labels = rows.map(([gate]) => gates[gate][0]);
    const middle = (gate: number): number =>
      level(
        rows.findIndex(([own]) => own === gate),
        1,
      ) +
      SWING / 2;
    return frame(
      title,
      labels,
      rows.flatMap(([, , edges]) => edges),
      (x) => [
        rows.map(([, initial, edges], row) =>
          h(
            'path',
            { class: 'wave', d: wave(row, initial, edges.map(x)) },
            h('title', {}, `edges at ${edges.join(', ')}`),
          ),
        ),
        chains.map((chain, which) =>
          chain.map(([gate, time], k) => {
            if (gate < 0) return false;
            const skips = k > 0 && chain[k - 1][0] < 0;
            const cause = chain[k - (skips ? 2 : 1)];
            return [
              k > 0 &&
                h('path', {
                  class: `cause path${which}${skips ? ' skips' : ''}`,
                  d: `M${x(cause[1])} ${middle(cause[0])}L${x(time)} ${middle(gate)}`,
                }),
              h('circle', { class: `dot${which}`, cx: x(time), cy: middle(gate), r: 3 }),
              // Two chains end close together, so their times stand on different sides.
              h(
                'text',
                which === 0 && chains.length > 1
                  ? { class: 'soft small halo end', x: x(time) - 6, y: middle(gate) + 2 }
                  : { class: 'soft small halo', x: x(time) + 6, y: middle(gate) + 2 },
                String(time),
              ),
            ];
          }),
        ),
      ],
      from,
    );
  }

  return { behaviours, run };
}
