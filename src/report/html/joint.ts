// The page's section on joint behaviours.
import type { Report } from '../../results/nets.js';
import { dotOf, jointLegend, jointSummary, MAX_DRAWN_TRANSITIONS } from '../joint.js';
import { tag as h } from './browser.js';
import { inlineDrawing } from './inline-drawing.js';
import type { Child } from './model.js';

async function contentOf({ joint, timeUnit }: Report & Required<Pick<Report, 'joint'>>): Promise<Child> {
  if ('unknown' in joint) return h('p', {}, `Unknown: ${joint.unknown}.`);
  if (joint.transitions.length > MAX_DRAWN_TRANSITIONS)
    return h('p', {}, `${jointSummary(joint)} That is too many to draw: watch fewer nets, or use --to aut or dot.`);
  const svg = await inlineDrawing(dotOf(joint, []), 'The orders in which the nets can move');
  // A wide graph shrinks a little to fit, and then scrolls.
  const html = svg.replace(
    / width="(\d+)"/,
    (whole, width) => `${whole} style="min-width:${Math.round(0.75 * width)}px"`,
  );
  return [
    h('p', {}, jointSummary(joint)),
    h('div', { class: 'scroll joint', tabindex: 0 }, { html }),
    h('p', { class: 'soft' }, jointLegend(joint, timeUnit).join(' ')),
  ];
}

export async function jointPart(report: Report): Promise<Child> {
  const { joint } = report;
  if (!joint) return false;
  return h('section', {}, h('h2', {}, 'The orders in which they can move'), await contentOf({ ...report, joint }));
}
