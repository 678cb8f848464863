// The size of every net's cone, and which cones overlap. Walking each would take quadratic time, so each net carries a
// few nets drawn uniformly from its cone (the min-hash sketches of Cohen, 1997), which also give the cone's size.
import { checkpoint } from '../base/interrupt.js';
import { remember } from '../base/maps.js';
import { mix } from '../base/random.js';
import type { Circuit } from './circuit.js';
import { orderOf } from './graph.js';

const DRAWS = 16;

export interface ConeSketch {
  readonly net: number;
  /** An estimate, usually within a quarter. */
  readonly size: number;
  /** Two cones have the same net at a place as often as a net of either lies in both. */
  readonly drawn: Int32Array;
}

const hashOf = (net: number, draw: number): number => mix(net * DRAWS + draw + 1);

function drawAll(circuit: Circuit): Int32Array {
  const { nets, fanin } = orderOf(circuit);
  const drawn = new Int32Array(nets.length * DRAWS);
  // On a loop an input may come later, and is then passed over: the estimate is only a little worse.
  const hashes = new Int32Array(drawn.length).fill(2 ** 31 - 1);
  for (let place = 0; place < nets.length; place++) {
    checkpoint();
    const net = nets[place];
    const at = net * DRAWS;
    for (let draw = 0; draw < DRAWS; draw++) {
      drawn[at + draw] = net;
      hashes[at + draw] = hashOf(net, draw);
    }
    for (let pin = fanin.first[net]; pin < fanin.first[net + 1]; pin++) {
      for (let to = at, from = fanin.nets[pin] * DRAWS; to < at + DRAWS; to++, from++) {
        if (hashes[from] >= hashes[to]) continue;
        hashes[to] = hashes[from];
        drawn[to] = drawn[from];
      }
    }
  }
  return drawn;
}

const draws = new WeakMap<Circuit, Int32Array>();

/** One for each distinct net, the largest cone first. */
export function sketchesOf(circuit: Circuit, nets: Iterable<number>): ConeSketch[] {
  const all = remember(draws, circuit, () => drawAll(circuit));
  return [...new Set(nets)]
    .map((net): ConeSketch => {
      const drawn = all.subarray(net * DRAWS, (net + 1) * DRAWS);
      let sum = 1;
      for (let draw = 0; draw < DRAWS; draw++) sum += hashOf(drawn[draw], draw) + 2 ** 31;
      return { net, size: Math.min(circuit.drivers.length, Math.ceil(((DRAWS - 1) * 2 ** 32) / sum)), drawn };
    })
    .sort((a, b) => b.size - a.size || a.net - b.net);
}
