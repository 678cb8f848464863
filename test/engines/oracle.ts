// The delay model by brute force, in whole ticks, on circuits described as plain data. It imports nothing from the
// product: no zones, no abstraction, no solver, not even the functions of gates.

/** Nets are numbered: the inputs, then the gates. */
export interface Design {
  inputs: { plans: { initial: number; edges: [number, number][] }[]; domain: number }[];
  gates: {
    inputs: number[];
    /** The function's value for each vector of the pins. */
    table: number[];
    /** `when` is a pin and the value that it must have. */
    arcs: { pin: number; pinTo: number; outTo: number; when: [number, number] | null; min: number; max: number }[];
  }[];
  maxChanges?: number;
  /** Two inputs that are never 1 together, before or after. */
  exclusive?: [number, number];
}

export class TooLarge extends Error {}

const pinsOf = (gate, values) => gate.inputs.reduce((pins, net, pin) => pins | (values[net] << pin), 0);

function* product(lists) {
  if (lists.length === 0) yield [];
  else for (const rest of product(lists.slice(1))) for (const item of lists[0]) yield [item, ...rest];
}

export function vectorsOf({ inputs, maxChanges = Infinity, exclusive }: Design) {
  return [...product(inputs.map(({ plans }) => plans))].filter((vector) => {
    const changes = vector.filter(({ edges }, k) => edges.length > 0 && inputs[k].plans.length > 1).length;
    const clash = (value) => exclusive?.every((k) => value(vector[k]) === 1);
    return (
      changes <= maxChanges &&
      !clash(({ initial }) => initial) &&
      !clash(({ initial, edges }) => (initial + edges.length) % 2)
    );
  });
}

export function stableStates({ gates }: Design, vector) {
  const inputs = vector.map(({ initial }) => initial);
  if (gates.every((gate, k) => gate.inputs.every((net) => net < inputs.length + k))) {
    for (const gate of gates) inputs.push(gate.table[pinsOf(gate, inputs)]);
    return [inputs];
  }
  return [...product(gates.map(() => [0, 1]))]
    .map((rest) => [...inputs, ...rest])
    .filter((values) => gates.every((gate, k) => gate.table[pinsOf(gate, values)] === values[inputs.length + k]));
}

/** Makes an edge, and updates `due`: for each net, the window of its next edge. */
export function flip(design: Design, values, due, net, now) {
  values[net] ^= 1;
  due[net] = null;
  for (const [k, gate] of design.gates.entries()) {
    const [own, pin] = [design.inputs.length + k, gate.inputs.indexOf(net)];
    if (pin < 0) continue;
    const wanted = gate.table[pinsOf(gate, values)];
    if (wanted === values[own]) due[own] = null;
    else if (!due[own]) {
      const arcs = gate.arcs.filter(
        (arc) =>
          arc.pin === pin &&
          arc.pinTo === values[net] &&
          arc.outTo === wanted &&
          (!arc.when || values[gate.inputs[arc.when[0]]] === arc.when[1]),
      );
      due[own] = [now + Math.min(...arcs.map(({ min }) => min)), now + Math.max(...arcs.map(({ max }) => max))];
    }
  }
}

const windowOf = (design, vector, offsets, input, edge) =>
  vector[input].edges[edge]?.map((time) => time + offsets[design.inputs[input].domain]) ?? null;

/** All that runs show of some nets: their initial values, and then for each edge its net's place among them and its time. */
function histories(design: Design, nets: number[], vector, offsets, limit: { states: number }): number[][] {
  const found = new Map();
  const seen = new Set();
  const stack = stableStates(design, vector).map((values) => ({
    now: 0,
    values,
    due: values.map((_, k) => (k < vector.length ? windowOf(design, vector, offsets, k, 0) : null)),
    made: vector.map(() => 0),
    wave: nets.map((net) => values[net]),
  }));
  for (let state = stack.pop(); state; state = stack.pop()) {
    const { now, values, due, made, wave } = state;
    const key = `${now} ${values.join('')} ${due.map((window) => (window ? `${Math.max(now, window[0])}-${window[1]}` : ''))} ${made} ${wave}`;
    if (seen.has(key)) continue;
    seen.add(key);
    if (--limit.states < 0) throw new TooLarge();
    if (due.every((window) => !window)) found.set(wave.join(), wave);
    else if (due.every((window) => !window || window[1] > now)) stack.push({ ...state, now: now + 1 });
    for (const [k, window] of due.entries()) {
      if (!window || window[0] > now) continue;
      const next = {
        now,
        values: [...values],
        due: [...due],
        made: [...made],
        wave: nets.includes(k) ? [...wave, nets.indexOf(k), now] : wave,
      };
      flip(design, next.values, next.due, k, now);
      if (k < vector.length) next.due[k] = windowOf(design, vector, offsets, k, ++next.made[k]);
      stack.push(next);
    }
  }
  return [...found.values()];
}

/** Every waveform of a net, as its initial value and its edge times. */
const waveforms = (design: Design, net: number, vector, offsets, limit: { states: number }) =>
  histories(design, [net], vector, offsets, limit).map((history) => history.filter((_, k) => k % 2 === 0));

/** The `histories` of every vector with all domains at 0; `null` past `states`. */
export function allHistories(design: Design, nets: number[], states: number): number[][] | null {
  const limit = { states };
  try {
    return vectorsOf(design).flatMap((vector) => histories(design, nets, vector, [0, 0], limit));
  } catch (error) {
    if (error instanceof TooLarge) return null;
    throw error;
  }
}

/** The figures of some waveforms, each as a score to be maximised; -Infinity where there is none. */
export function figuresOf(waves: number[][]) {
  const most = (scores) => scores.reduce((a, b) => Math.max(a, b), -Infinity);
  const times = waves.flatMap((wave) => wave.slice(1));
  const pulses = waves.flatMap((wave) => wave.slice(2).map((time, k) => time - wave[k + 1]));
  return {
    first: most(times.map((time) => 0 - time)),
    last: most(times),
    glitch: most(pulses.map(() => 1)),
    narrowest: most(pulses.map((width) => 0 - width)),
    widest: most(pulses),
  };
}

/** The true answer for the last gate, with at most two domains. Throws `TooLarge` past `states`. */
export function answer(design: Design, states = 20_000) {
  const net = design.inputs.length + design.gates.length - 1;
  const limit = { states };
  const at = (offsets) => vectorsOf(design).flatMap((vector) => waveforms(design, net, vector, offsets, limit));
  const aligned = at([0, 0]);
  const behaviours = new Map();
  for (const [initial, ...times] of aligned) {
    const known = behaviours.get(`${initial} ${times.length}`)?.edges;
    const edges = times.map((time, k) => ({
      min: Math.min(time, known?.[k].min ?? time),
      max: Math.max(time, known?.[k].max ?? time),
    }));
    behaviours.set(`${initial} ${times.length}`, { initial, edges });
  }
  const listed = [...behaviours.values()].sort((a, b) => a.initial - b.initial || a.edges.length - b.edges.length);
  const figures = figuresOf(aligned);
  if (design.inputs.every(({ domain }) => domain === 0)) return { figures, behaviours: listed };

  // Once one domain is over before the other starts, a further offset only stretches the quiet time between them.
  const longest = ({ arcs }) => Math.max(0, ...arcs.map(({ max }) => max));
  const latest = Math.max(0, ...design.inputs.flatMap(({ plans }) => plans.flatMap(({ edges }) => edges.flat())));
  const far = design.gates.reduce((sum, gate) => sum + longest(gate), latest + 1);
  const both = (offset) => [...at([0, offset]), ...at([offset, 0])];
  const { glitch, narrowest, widest } = figuresOf([
    ...aligned,
    ...Array.from({ length: far }, (_, k) => both(k + 1)).flat(),
  ]);
  const stretches = figuresOf(both(3 * far)).widest > widest;
  return { figures: { ...figures, glitch, narrowest, widest: stretches ? Infinity : widest }, behaviours: listed };
}

/** One random run of an acyclic design: the waveform of every net. */
export function sample(design: Design, random: () => number) {
  const vector = design.inputs.map(({ plans }) => plans[Math.floor(random() * plans.length)]);
  const [values] = stableStates(design, vector);
  const waves = values.map((value) => [value]);
  const due = values.map((_, k) => (k < vector.length ? windowOf(design, vector, [0, 0], k, 0) : null));
  const chosen = new Map();
  const lateness = random();
  const timeOf = (window) =>
    chosen.get(window) ?? chosen.set(window, window[Number(random() < lateness)] + random() / 2).get(window);
  for (let now = 0; due.some(Boolean); ) {
    const net = due.reduce(
      (best, window, k) => (window && (best < 0 || timeOf(window) < timeOf(due[best])) ? k : best),
      -1,
    );
    now = Math.max(now, Math.floor(timeOf(due[net])));
    flip(design, values, due, net, now);
    waves[net].push(now);
    if (net < vector.length) due[net] = windowOf(design, vector, [0, 0], net, waves[net].length - 1);
  }
  return waves;
}
