// A design that has passed through shared memory is the one that was read.
import { describe, expect, it } from 'vitest';
import type { Circuit } from '../../src/circuit/circuit.js';
import { faninOf, orderBy, orderOf } from '../../src/circuit/graph.js';
import { unsplit } from '../../src/circuit/transport/split.js';
import { digestOf } from '../../src/commands/jobs/digest.js';
import { readDesign } from '../../src/load/assemble/design.js';
import { packDesign, unpackDesign } from '../../src/load/assemble/packed-design.js';
import { CELLS, type Files, fixture, optionsFor } from './support.js';

const SLOW_WIRE = `(DELAYFILE (TIMESCALE 1ns)
  (CELL (CELLTYPE "m") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT b/z y (9) (9))))))`;

const DESIGNS: Record<string, Files> = {
  'flip-flops, checks and an SDC': {
    'c.v': fixture('counter/counter.v'),
    'c.lib': CELLS,
    'c.sdf': fixture('counter/counter.sdf'),
    'c.sdc': fixture('counter/counter.sdc'),
  },
  'a split wire, a loop, a bus, a black box and wide characters': {
    'm.v': `module inner(p, z); input p; output z; wire n; not #1 (n, p); and #2 g (z, p, n); endmodule
      module m(a, e, y, \\ψ , q, t); input a, e; output y, \\ψ , q, t; wire r;
      inner b (.p(a), .z(y)); buf #1 (\\ψ , undriven); nor #1 (q, a, r); nor #2 (r, e, q);
      bufif1 #1 (t, a, e); bufif0 #1 (t, q, e); endmodule`,
    'm.sdf': SLOW_WIRE,
  },
};

const dataOf = ({ find, namedNets, pins, ...data }: Circuit): unknown => ({
  ...data,
  named: [...namedNets()],
  pins: [...pins()],
  found: [...data.names, ...[...namedNets(), ...pins()].map(({ name }) => name), 'no/such'].map(find),
});

describe.each(Object.entries(DESIGNS))('%s', (title, files) => {
  it('come back whole, with the same functions and digest', async () => {
    const options = optionsFor(files, { margin: '10%' });
    const design = await readDesign(options);
    const { circuit } = design;
    const copy = unpackDesign(structuredClone(packDesign(design, design.notices.list())), options);
    expect(unsplit(circuit).names.length < circuit.names.length).toBe(title.includes('split'));
    expect(dataOf(copy.circuit)).toEqual(dataOf(circuit));
    expect(dataOf(unsplit(copy.circuit))).toEqual(dataOf(unsplit(circuit)));
    expect([copy.constraints, copy.counts]).toEqual([design.constraints, design.counts]);
    expect(copy.notices.list()).toEqual(design.notices.list());
    expect(digestOf(copy, options, null)).toBe(digestOf(design, options, null));
    // The engines compare functions by identity.
    const functionsOf = ({ drivers, cutCells }: Circuit): unknown[] => [
      ...drivers.flatMap((one) => (one.kind === 'gate' ? [one.logic, ...one.arcs.map(({ when }) => when)] : [])),
      ...cutCells.flatMap(({ bits = [] }) => bits.map(({ next }) => next?.logic)),
    ];
    const originals = functionsOf(circuit);
    expect(functionsOf(copy.circuit).every((logic, k) => logic === originals[k])).toBe(true);
    const order = orderOf(copy.circuit);
    expect(order.fanin.nets.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(order).toEqual(orderBy(circuit.drivers.length, (net) => faninOf(circuit, net)));
  });
});
