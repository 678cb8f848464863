import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { codesOf, edgesOf, evaluator, load, logicOnly, netOf, refusal, truthTable } from '../load/support.js';
import { writeFiles } from '../support/files.js';
import { hasProgram } from '../support/shared.js';

const top = (body: string): Record<string, string> => ({
  'top.v': `module top (input a, b, c, output y);\n${body}\nendmodule\n`,
});
const [AND, MUX] = ['00000011', '01010011'];

describe('structural Verilog', () => {
  it.each([
    ['primitives, several to a statement', 'nand (strong0, weak1) g1 (n, a, b), (y, n, n);', AND],
    ['a buffer with two outputs', 'buf (p, q, a); and (y, p, q, b);', AND],
    ['a declaration with a value', 'wire \\a&b = a & b; assign y = \\a&b ;', AND],
    ['rising and falling ranges', 'wire [0:2] u = {a, b, c}; wire [5:3] d = u; assign y = d[5] ? u[1] : d[3];', MUX],
    ['indexed part-selects', 'wire [0:3] u = {c, a, b, c}; assign y = &u[1 +: 2] & &u[2 -: 2];', AND],
    ['an array of instances', 'wire [1:0] n; not g[1:0] (n, {a, b}); nor (y, n[0], n[1]);', AND],
    ['a look-up in a parameter', "localparam [7:0] T = 8'hCA; assign y = T[{a, b, c}];", MUX],
    ['attributes and comments', '(* keep = "*)" *) and /* , */ (y, a, b); // ;', AND],
    ['an array of buses', 'wire [1:0] m [0:1]; assign m[0] = {a, b}, m[1] = ~m[0]; assign y = ~|m[1];', AND],
    [
      'a combinational always',
      "reg r; always @* case (a) 1'b0: r = c; default: begin r = ~b; r = ~r; end endcase assign y = r;",
      MUX,
    ],
    [
      'generate blocks',
      'wire [2:0] n; assign n[0] = a; for (genvar i = 0; i < 2; i++) begin : g wire w; if (i == 0) buf (w, b); else assign w = 1; and (n[i+1], n[i], w); end assign y = n[2];',
      AND,
    ],
  ])('reads %s', async (_, body, table) => {
    expect(truthTable(await logicOnly(top(body)), 'y')).toBe(table);
  });

  it('flattens parameters, port expressions and positions', async () => {
    const circuit = await logicOnly({
      ...top(
        "pick #(.W(2)) u (a, {b, c}, n); pick v (.s(1'b1), .d({n, 1'b0, 1'b0}), .y(m)); defparam v.W = 3; swap w (.pair({m, y}));",
      ),
      'parts.v': `module pick #(parameter W = 8) (input s, input [W-1:0] d, output y); assign y = s ? d[W-1] : d[0]; endmodule
        module swap (.pair({i, o})); input i; output o; buf (o, i); endmodule`,
    });
    expect(truthTable(circuit, 'y')).toBe(MUX);
    expect(circuit.find('u/d[1]')).toBe(circuit.find('b'));
    expect(circuit.find('u.y')).toBe(circuit.find('n'));
  });

  it('keeps an escaped name apart from the bit that it spells', async () => {
    const circuit = await logicOnly(
      top('wire [0:0] n; wire \\n[0] ; not (n[0], a); not (\\n[0] , b); nor (y, n[0], \\n[0] );'),
    );
    expect(truthTable(circuit, 'y')).toBe(AND);
    expect(new Set(circuit.names).size).toBe(circuit.names.length);
  });

  it('reads delays in the time scale of their module', async () => {
    const { circuit } = await load({
      'top.v': `module top (input a, output w, x, y, z); parameter D = 0.5; buf #2 (w, a); assign #(D * 3, 1:2:3) x = a; fine u (a, y, z); endmodule
        \`timescale 10ps / 1ps
        module fine (input a, output y, z); not #(1.5, 2, 9) (y, a); assign #1ns z = ~a; endmodule`,
    });
    expect(['w', 'x', 'y', 'z'].map((net) => edgesOf(circuit, net))).toEqual([
      '2000..2000 2000..2000',
      '1500..1500 1000..3000',
      '15..15 20..20',
      '1000..1000 1000..1000',
    ]);
  });

  it('follows includes, conditions and macros', async () => {
    const files = {
      ...top(
        '`include "sub/gate.vh"\n`ifdef NONE\n`ifdef X `else `endif garbage `undefined\n`elsif WIDE\nassign y = a ? b : c;\n`else\n`GATE(y, a, b)\n`endif',
      ),
      'sub/gate.vh': '`include "kind.vh"\n`define GATE(o, p, q) `KIND (o, \\\n p, q); // no more\n',
      'sub/kind.vh': '`ifndef KIND\n`define KIND and\n`endif\n',
    };
    expect(truthTable(await logicOnly(files), 'y')).toBe(AND);
    expect(truthTable(await logicOnly(files, { define: ['WIDE'] }), 'y')).toBe(MUX);
    expect(truthTable(await logicOnly(files, { define: ['KIND=or'] }), 'y')).toBe('00111111');
  });

  it('says what it changed', async () => {
    const files = {
      ...top('initial begin if (a) $display("end"); else ; end part u (!a, {a, b, c}, y);'),
      'part.v': 'module part (input a, input [1:0] b, output y); assign y = a & b[1]; endmodule',
    };
    const design = await load(files, { defaultDelay: '1:2' });
    expect(codesOf(design)).toEqual(expect.arrayContaining(['netlist-ignored', 'port-expression', 'width-mismatch']));
    expect(truthTable(design.circuit, 'y')).toBe('00110000');
  });

  it('splits a gate that is too wide, and keeps the delay of each pin', async () => {
    const design = await load({
      'top.v': 'module top (input [99:0] a, output y); assign y = ~&a; endmodule',
      'delays.csv': 'target,pin,min,max\ny,,1,2\ny,a[77],1,5\n',
    });
    const evaluate = evaluator(design.circuit, [netOf(design.circuit, 'y')]);
    expect([evaluate(() => 1), evaluate((name) => (name === 'a[41]' ? 0 : 1))]).toEqual([[0], [1]]);
    expect(edgesOf(design.circuit, 'y')).toBe('1000..5000 1000..5000');
    expect(codesOf(design)).toContain('wide-gate');
  });

  it('chooses the top module, or asks', async () => {
    const two = {
      'two.v':
        'module p (input a, output y); not (y, a); endmodule\nmodule q (input a, output y); buf (y, a); endmodule',
    };
    expect(await refusal(two)).toMatch(/^two.v:2:8: several modules could be the top one: p, q/);
    expect((await logicOnly(two, { top: 'q' })).name).toBe('q');
    expect(await refusal(two, { top: 'Q' })).toContain('Did you mean q?');
  });

  it.each([
    ['and (y, a, b)', 'top.v:3:1: expected "," or ";", found "endmodule"'],
    ['NAND2 u (.A(a), .Y(y));', 'top.v:2:1: unknown cell NAND2 (instance u)'],
    ['wire [1:0] n; assign y = n[2];', 'top.v:2:22: n[2] is outside n[1:0]'],
    ['wire [1:0] data; assign y = date[0];', 'Did you mean data?'],
    ['assign y = a * b;', 'the operator * on nets is not structural Verilog'],
    ["assign y = 2'b12;", "2'b12 is not a number"],
    ['assign y = `MISSING;', 'top.v:2:12: the macro `MISSING is not defined'],
    ['`include "none.vh"', 'top.v:2:1: cannot find the included file none.vh'],
    ['`ifdef A', 'top.v:2:1: this `ifdef has no `endif'],
    ['/* open', 'top.v:2:1: this comment is never closed'],
    ['buf g (y, a); buf g (n, b);', 'top.v:2:15: two instances are named g'],
    ['output z;', 'z is declared as an output, but is not among the ports of top'],
    ['wire #3 n;', 'a delay on the net n is not supported'],
    ['tran (y, a);', 'the switch tran is outside the gate model'],
    ['top again (a, b, c, y);', 'module top contains itself: top > top'],
  ])('refuses %s', async (body, message) => {
    expect(await refusal(top(body))).toContain(message);
  });
});

function randomTerm(random: Random, depth: number): string {
  const part = (): string => randomTerm(random, depth - 1);
  const leaves = [
    'a',
    'b',
    'c',
    'a[2]',
    'a[3:1]',
    'b[1:2]',
    'b[0 +: 2]',
    "3'b101",
    "1'b1",
    "5'd19",
    "4'hc",
    'a[b[1:2]]',
  ];
  if (depth === 0) return random.pick(leaves);
  const binary = (): string => random.pick(['&', '|', '^', '~^', '&&', '||', '==', '!=', '<<', '>>', '+', '-']);
  return random.pick([
    () => `(${part()} ${binary()} ${part()})`,
    () => `(${random.pick(leaves)} ${binary()} ${part()} ${binary()} ${random.pick(leaves)})`,
    () => `(${random.pick(['~', '!', '&', '|', '^', '~&', '~|', '~^'])}${part()})`,
    () => `(${part()} ? ${part()} : ${part()})`,
    () => `{${part()}, ${part()}}`,
    () => `{2{${random.pick(leaves)}}}`,
  ])();
}

it.skipIf(!hasProgram('iverilog'))(
  'random expressions have the values that Icarus Verilog gives them (needs iverilog)',
  async () => {
    const random = new Random(1);
    const terms = Array.from({ length: 250 }, () => randomTerm(random, 1 + random.below(3)));
    const WIDTH = 5;
    const design = `module top (input [3:0] a, input [0:2] b, input c, output [${terms.length * WIDTH - 1}:0] y);
    ${terms.map((term, i) => `assign y[${i * WIDTH} +: ${WIDTH}] = ${term};`).join('\n')} endmodule`;
    const bench = `module bench; reg [7:0] v; integer i; wire [${terms.length * WIDTH - 1}:0] y; top t (v[7:4], v[3:1], v[0], y);
    initial for (i = 0; i < 256; i = i + 1) begin v = i; #1 $display("%b", y); end endmodule`;
    const folder = writeFiles({ 'all.v': `${design}\n${bench}` });
    execFileSync('iverilog', ['-gstrict-expr-width', '-o', join(folder, 'sim'), join(folder, 'all.v')]);
    const expected = execFileSync('vvp', [join(folder, 'sim')], { encoding: 'utf8' })
      .trim()
      .split('\n');
    const circuit = await logicOnly({ 'top.v': design });
    const evaluate = evaluator(
      circuit,
      circuit.outputs.map(({ net }) => net),
    );
    const inputs = circuit.inputs.map(({ name }) => name);
    expect(expected).toHaveLength(256);
    const wrong = expected.flatMap((bits, row) => {
      const found = evaluate((name) => (row >> (7 - inputs.indexOf(name))) & 1);
      return found.flatMap((value, i) =>
        String(value) === bits[i] ? [] : [terms[terms.length - 1 - Math.floor(i / WIDTH)]],
      );
    });
    expect([...new Set(wrong)]).toEqual([]);
  },
  30_000,
);
