// A drawing by Graphviz inside a page.
import type { Graph } from '@viz-js/viz';
import { laidOut } from '../../base/graphviz.js';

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
