// Colour never speaks alone: a status has its sign and its word, and a path its line style.
export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --panel: #f4f6f8; --ink: #1b2128; --soft: #56616d; --line: #d3d9df;
  --bad: #b3261e; --open: #855a00; --good: #17693a; --one: #0a62b8; --two: #b85000; --shade: #e2edf8; }
@media (prefers-color-scheme: dark) { :root { --paper: #14181d; --panel: #1e242b; --ink: #e4e8ec; --soft: #a2adb8;
  --line: #39434e; --bad: #ff9189; --open: #ecc060; --good: #72d297; --one: #70b8ff; --two: #ffab66; --shade: #223448; } }
body { margin: 0 auto; padding: 16px 24px 48px; max-width: 1040px; background: var(--paper); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 22px; margin: 8px 0 16px; } h2 { font-size: 18px; margin: 28px 0 8px; } h3 { font-size: 15px; margin: 0 0 4px; }
h2 span { font-size: 15px; margin-left: 8px; } ul { margin: 4px 0; padding-left: 20px; }
code, button[data-row], svg text { font-family: ui-monospace, Menlo, Consolas, monospace; }
button, input, select { font: inherit; color: inherit; }
button { background: none; border: 0; padding: 0; cursor: pointer; text-align: inherit; }
button[data-row], #more, a { color: var(--one); text-decoration: underline; font-weight: normal; } [data-row] { cursor: pointer; }
input, select { background: var(--paper); border: 1px solid var(--soft); border-radius: 4px; padding: 3px 6px; margin: 0 16px 8px 4px; }
:focus-visible { outline: 2px solid var(--one); outline-offset: 2px; } #detail:focus-visible { outline: 0; }
.bad { color: var(--bad); } .open { color: var(--open); } .good { color: var(--good); }
.soft, figcaption, dt { color: var(--soft); } figcaption, p.soft { font-size: 13px; }
.top { display: flex; flex-wrap: wrap; gap: 0 32px; } .top > div { flex: 1 1 380px; } .top figure { margin: 0; max-width: 440px; }
.card { background: var(--panel); border-left: 4px solid currentColor; padding: 8px 12px; margin-bottom: 8px; }
.card p { margin: 0; color: var(--ink); font-size: 14px; } .card button { margin-right: 10px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; margin: 12px 0; } dd { margin: 0; }
footer { margin-top: 40px; } footer h3 { font-size: 13px; } footer code { display: block; font-size: 12px; margin-bottom: 2px; }
li.step { list-style: none; white-space: pre; font: 13px/1.4 ui-monospace, Menlo, Consolas, monospace; }
.notes h3 { margin-top: 24px; }
.finding { border: 1px solid var(--line); border-left: 4px solid currentColor; border-radius: 4px; padding: 10px 16px; margin: 12px 0; }
.finding > :not(h3) { color: var(--ink); } .finding h3 { font-size: 16px; } .finding h3 code { margin-left: 10px; color: var(--ink); }
.finding p { margin: 4px 0; } .finding dl { margin: 8px 0; } summary { cursor: pointer; color: var(--one); }
pre { font-size: 13px; background: var(--panel); padding: 8px 0; overflow: auto; margin: 8px 0; }
.network polygon, .network path { stroke: currentColor; } .network .edge { color: var(--soft); } .network .edge polygon { fill: currentColor; }
.network a { color: inherit; text-decoration: none; }
.network .graph > polygon { display: none; } .network .node polygon { fill: var(--panel); stroke-width: 1.5; } .scroll .network { min-width: 0; }
.joint { max-height: 90vh; } .joint .edge text { stroke: var(--paper); stroke-width: 3; paint-order: stroke; }
.joint .rests path { fill: var(--shade); stroke-width: 1.5; } .joint ellipse { fill: currentColor; stroke: none; }
.joint .edge.net0 { color: var(--one); } .joint .edge.net1 { color: var(--two); } .joint .edge.net2 { color: var(--good); }
.joint .edge.net3 { color: var(--ink); } .joint .edge.net4 { color: var(--bad); }
.scroll { overflow: auto; } .table { max-height: 400px; border: 1px solid var(--line); }
table { border-collapse: collapse; width: 100%; font-size: 14px; overflow-wrap: normal; }
th, td { text-align: left; padding: 4px 10px; border-bottom: 1px solid var(--line); white-space: nowrap; }
thead th { position: sticky; top: 0; background: var(--panel); }
.number { text-align: right; font-variant-numeric: tabular-nums; } [aria-current=true] { background: var(--shade); }
[aria-sort=ascending] button::after { content: ' ▲'; } [aria-sort=descending] button::after { content: ' ▼'; }
figure { margin: 20px 0 0; } svg { display: block; max-width: 100%; } .scroll svg { min-width: 640px; }
svg text { fill: currentColor; font-size: 12px; } svg .small { font-size: 10px; }
.middle { text-anchor: middle; } .end { text-anchor: end; } .halo { stroke: var(--paper); stroke-width: 3; paint-order: stroke; }
.grid, .wire, .wave, .gap, .path0, .path1 { fill: none; } .grid { stroke: var(--line); } .wire { stroke: var(--soft); }
.wave { stroke: var(--ink); stroke-width: 1.5; } .unsure { stroke-dasharray: 5 3; }
.window { fill: url(#hatch); stroke: var(--one); stroke-opacity: .5; } #hatch path { stroke: var(--one); stroke-opacity: .6; }
.path0 { stroke: var(--one); stroke-width: 3; } .path1 { stroke: var(--two); stroke-width: 3; stroke-dasharray: 6 4; }
.cause { stroke-width: 1.5; marker-end: url(#arrow); } .skips { stroke-dasharray: 1 4; } #arrow path { fill: context-stroke; }
.dot0 { fill: var(--one); } .dot1 { fill: var(--two); } .ring { fill: var(--paper); stroke: var(--two); stroke-width: 1.2; }
.gap { stroke: var(--two); stroke-opacity: .4; } .box { stroke: var(--soft); }
.shade0 { fill: var(--paper); } .shade1 { fill: var(--panel); } .shade2 { fill: var(--shade); }
`;
