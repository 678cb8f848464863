// What the report's drawings by Graphviz share.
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

export async function laidOut(graph: Graph | string, format: 'svg' | 'svg_inline'): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(graph, { format });
}

/** An SVG element for a page, which styles it. The title is not escaped. */
export async function inlineDrawing(graph: Graph | string, title: string): Promise<string> {
  const svg = await laidOut(graph, 'svg_inline');
  return svg
    .slice(svg.indexOf('<svg'))
    .replace(/<!--.*?-->\n?|<title>.*?<\/title>\n?/gs, '')
    .replace(/(?<=<g) id="[^"]*"/g, '')
    .replace(
      /^<svg width="(\d+)pt" height="\d+pt"/,
      `<svg class="network" role="img" aria-label="${title}" width="$1"`,
    );
}
