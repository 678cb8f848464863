// Verilog for the benchmark of block models.

const range = (count) => Array.from({ length: count }, (_, k) => k);

/** A module that holds one instance of a block, with the block's own ports. */
export function around({ design, inputs, outputs }) {
  const name = (port) => `\\${port} `;
  const ports = [...inputs.map((port) => `input ${name(port)}`), ...outputs.map((port) => `output ${name(port)}`)];
  const pins = [...inputs, ...outputs].map((port) => `.${name(port)}(${name(port)})`);
  return `module top (${ports.join(', ')});\n  ${design} u (${pins.join(', ')});\nendmodule\n`;
}

/** Two instances of a module with the ports x and z, one after the other. */
export const doubled = (name, half) =>
  `module ${name} (input x, output z);\n  ${half} u (.x(x), .z(y));\n  ${half} v (.x(y), .z(z));\nendmodule\n`;

/** Four bits of a carry-skip adder. `delay` gives the Verilog delay of each gate in turn. */
export function skipBlock(delay) {
  const gate = (kind, ...nets) => `  ${kind} ${delay()} (${nets.join(', ')});`;
  const carry = (bit) => (bit === 0 ? 'cin' : `c${bit}`);
  return [
    'module skip4 (input [3:0] a, b, input cin, output [3:0] s, output cout);',
    ...range(4).flatMap((k) => [
      gate('xor', `p${k}`, `a[${k}]`, `b[${k}]`),
      gate('xor', `s[${k}]`, `p${k}`, carry(k)),
      gate('and', `g${k}`, `a[${k}]`, `b[${k}]`),
      gate('and', `t${k}`, `p${k}`, carry(k)),
      gate('or', carry(k + 1), `g${k}`, `t${k}`),
    ]),
    gate('and', 'skip', 'p0', 'p1', 'p2', 'p3'),
    gate('not', 'stay', 'skip'),
    gate('and', 'ripple', 'stay', 'c4'),
    gate('and', 'jump', 'skip', 'cin'),
    gate('or', 'cout', 'ripple', 'jump'),
    'endmodule\n',
  ].join('\n');
}

/** An adder of `count` instances of one that has `width` bits. */
export function adderOf(count, width) {
  const top = count * width - 1;
  const carry = (k) => (k === 0 ? 'cin' : k === count ? 'cout' : `c${k}`);
  const instances = range(count).map((k) => {
    const bits = `[${(k + 1) * width - 1}:${k * width}]`;
    return `  skip${width} u${k} (a${bits}, b${bits}, ${carry(k)}, s${bits}, ${carry(k + 1)});`;
  });
  const head = `module skip${top + 1} (input [${top}:0] a, b, input cin, output [${top}:0] s, output cout);`;
  return [head, ...instances, 'endmodule\n'].join('\n');
}
