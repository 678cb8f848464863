// How fast `inspect` reads a routed design, beside Yosys reading its netlist alone. The design is random and seeded.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../dist/base/random.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const SKY130 = fileURLToPath(new URL('../../shared/data/liberty/sky130_fd_sc_hd_tt.lib.gz', import.meta.url));
const PREFIX = 'sky130_fd_sc_hd__';
const PORTS = 64;

/** Name, inputs, output and function. */
const CELLS = [
  ['inv_1', ['A'], 'Y', '!A'],
  ['buf_1', ['A'], 'X', 'A'],
  ['nand2_1', ['A', 'B'], 'Y', '!(A&B)'],
  ['nor2_1', ['A', 'B'], 'Y', '!(A|B)'],
  ['xor2_1', ['A', 'B'], 'X', 'A^B'],
  ['a21oi_1', ['A1', 'A2', 'B1'], 'Y', '!(A1&A2|B1)'],
  ['mux2_1', ['A0', 'A1', 'S'], 'X', 'A0&!S|A1&S'],
  ['a22o_1', ['A1', 'A2', 'B1', 'B2'], 'X', 'A1&A2|B1&B2'],
  ['dfxtp_1', ['CLK', 'D'], 'Q', 'IQ'],
];

/** Stands in for the real library where that is absent. */
function smallLibrary() {
  const cells = CELLS.map(([name, inputs, output, logic]) => {
    const state = logic === 'IQ' ? 'ff (IQ, IQN) { clocked_on : CLK; next_state : D; }' : '';
    const pins = inputs.map((pin) => `pin (${pin}) { direction : input; }`).join(' ');
    return `cell (${PREFIX}${name}) { ${state} ${pins} pin (${output}) { direction : output; function : "${logic}"; } }`;
  });
  return `library (small) {\n${cells.join('\n')}\n}\n`;
}

function writeLines(path, lines) {
  const file = openSync(path, 'w');
  for (let start = 0; start < lines.length; start += 1e4)
    writeSync(file, `${lines.slice(start, start + 1e4).join('\n')}\n`);
  closeSync(file);
}

/** Every arc and every wire gets delays of its own, as after routing. */
export function writeDesign(folder, cells) {
  const random = new Random(cells);
  const triple = (least, range) => {
    const time = least + random.below(range);
    return `(${[time, time, time + random.below(3)].map((ps) => (ps / 1000).toFixed(3)).join(':')})`;
  };
  const drivers = Array.from({ length: PORTS }, (_, i) => ({ net: `in[${i}]`, pin: `in[${i}]` }));
  const [declarations, instances, wires, entries] = [[], [], [], []];
  for (let i = 0; i < cells; i++) {
    const [type, inputs, output] = random.pick(CELLS);
    const net = i >= cells - PORTS ? `out[${cells - 1 - i}]` : `net${i}`;
    const recent = () => drivers[drivers.length - 1 - random.below(Math.min(drivers.length, 2000))];
    const sources = inputs.map((pin) => (pin === 'CLK' ? { net: 'clk', pin: 'clk' } : recent()));
    if (!net.startsWith('out')) declarations.push(` wire ${net};`);
    instances.push(
      ` ${PREFIX}${type} _${i}_ (${inputs.map((pin, p) => `.${pin}(${sources[p].net}),\n    `).join('')}.${output}(${net}));`,
    );
    for (const [p, pin] of inputs.entries())
      wires.push(`    (INTERCONNECT ${sources[p].pin} _${i}_/${pin} ${triple(0, 20)} ${triple(0, 20)})`);
    const arcs = inputs
      .filter((pin) => pin !== 'D')
      .map((pin) => `    (IOPATH ${pin} ${output} ${triple(40, 300)} ${triple(40, 300)})\n`);
    const checks =
      output === 'Q'
        ? `  (TIMINGCHECK (SETUP D (posedge CLK) ${triple(60, 50)}) (HOLD D (posedge CLK) ${triple(0, 30)}))\n`
        : '';
    entries.push(
      ` (CELL\n  (CELLTYPE "${PREFIX}${type}")\n  (INSTANCE _${i}_)\n  (DELAY\n   (ABSOLUTE\n${arcs.join('')}   )\n  )\n${checks} )`,
    );
    drivers.push({ net, pin: `_${i}_/${output}` });
  }
  const [netlist, sdf] = ['v', 'sdf'].map((extension) => join(folder, `top${cells}.${extension}`));
  const header = `module top (clk, in, out);\n input clk;\n input [${PORTS - 1}:0] in;\n output [${PORTS - 1}:0] out;`;
  writeLines(netlist, [header, ...declarations, ...instances, 'endmodule']);
  const opening =
    '(DELAYFILE (SDFVERSION "3.0") (DIVIDER /) (TIMESCALE 1ns)\n (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE';
  writeLines(sdf, [opening, ...wires, ' )))', ...entries, ')']);
  return { netlist, sdf };
}

/** The fastest of a few runs, or `undefined` if the program is not installed. */
function fastest(runs, program, args) {
  let best;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    const { error, status, stderr } = spawnSync(program, args, {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const seconds = (performance.now() - start) / 1000;
    if (error?.code === 'ENOENT') return undefined;
    if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
    if (!best || seconds < best.seconds) best = { seconds, stderr };
  }
  return best;
}

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), 'gatetime-reading-'));
  try {
    const liberty = existsSync(SKY130) ? SKY130 : join(folder, 'small.lib');
    if (liberty !== SKY130) writeFileSync(liberty, smallLibrary());
    const rows = [5_000, 50_000, 500_000].map((cells) => {
      const { netlist, sdf } = writeDesign(folder, cells);
      const runs = cells > 50_000 ? 2 : 3;
      const ours = fastest(runs, process.execPath, [
        '--import',
        REPORT_USAGE,
        CLI,
        'inspect',
        netlist,
        '--liberty',
        liberty,
        '--sdf',
        sdf,
      ]);
      const yosys = cells > 50_000 ? undefined : fastest(runs, 'yosys', ['-q', '-p', `read_verilog ${netlist}`]);
      const megabytes = [netlist, sdf].map((path) => (statSync(path).size / 1e6).toFixed(1)).join(' + ');
      const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(/^\{.*/m.exec(ours.stderr)[0]);
      const [cpu, memory] = [((userCPUTime + systemCPUTime) / 1e6).toFixed(2), Math.round(maxRSS / 1024)];
      return `| ${cells.toLocaleString('en-US')} | ${megabytes} | ${ours.seconds.toFixed(2)} | ${cpu} | ${memory} | ${yosys?.seconds.toFixed(2) ?? 'not run'} |`;
    });
    const head =
      '| Cells | Netlist + SDF (MB) | `inspect` (s) | Its CPU time (s) | Peak memory (MiB) | Yosys, netlist alone (s) |';
    return [head, '| ---: | ---: | ---: | ---: | ---: | ---: |', ...rows].join('\n');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
