// Text that stays text in Graphviz, and its layout.
import type { Graph } from '@viz-js/viz';

/** Graphviz reads backslash escapes and HTML entities even in a plain label. */
export const label = (...lines: string[]): string =>
  lines
    .map((line) =>
      line
        .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '?')
        .replaceAll('\\', '\\\\')
        .replaceAll('&', '&amp;'),
    )
    .join('\\n');

/** A string of DOT with these lines. */
export const quoted = (...lines: string[]): string => `"${label(...lines).replaceAll('"', '\\"')}"`;

export async function laidOut(graph: Graph | string, format: 'svg' | 'svg_inline'): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(graph, { format });
}
