// The gates near a net, in layers from the inputs on the left (Sugiyama's method, with one sweep). A wire that spans
// layers takes a place in each, so it never runs through a gate. This runs in the browser: see `browser.ts`.
import type { Markup, PageGate, PageRun, Tag } from './model.js';

interface Spot {
  /** -1 where a wire passes through. */
  gate: number;
  readers: Spot[];
  x: number;
  y: number;
}

export function drawSchematic(
  h: Tag,
  gates: readonly PageGate[],
  near: readonly number[],
  chains: PageRun['chains'],
  outputs: readonly number[] = [],
): Markup {
  const [WIDTH, HEIGHT, PITCH, GAP, MAX_LABEL] = [112, 38, 190, 12, 15];
  const shown = new Set(near);
  const inputsOf = (gate: number): number[] => gates[gate][3].filter((input) => shown.has(input));
  // A search from the net itself orders the gates, and drops what does not lead to it and the wires that close loops.
  const finished: number[] = [];
  const entered = new Set<number>();
  const visit = (gate: number): void => {
    if (entered.has(gate)) return;
    entered.add(gate);
    for (const input of inputsOf(gate)) visit(input);
    finished.unshift(gate);
  };
  visit(near[0]);
  const depths = new Map(finished.map((gate) => [gate, 0]));
  const depthOf = (gate: number): number => depths.get(gate) ?? 0;
  const isForward = (from: number, to: number): boolean => finished.indexOf(from) > finished.indexOf(to);
  for (const gate of finished)
    for (const input of inputsOf(gate))
      if (isForward(input, gate)) depths.set(input, Math.max(depthOf(input), depthOf(gate) + 1));

  const last = Math.max(...depths.values());
  const layers = Array.from({ length: last + 1 }, () => new Map<number, Spot>());
  const spotOf = (gate: number, depth = depthOf(gate)): Spot => {
    const own = depth === depthOf(gate) ? gate : -1;
    const spot = layers[depth].get(gate) ?? { gate: own, readers: [], x: (last - depth) * PITCH + 20, y: 0 };
    layers[depth].set(gate, spot);
    return spot;
  };
  spotOf(near[0]);
  const wires = finished.flatMap((to) =>
    inputsOf(to).map((from, pin, { length }) => {
      const route = [spotOf(to)];
      for (let depth = depthOf(to) + 1; depth < depthOf(from); depth++) route.push(spotOf(from, depth));
      route.push(spotOf(from));
      if (isForward(from, to)) for (let k = 1; k < route.length; k++) route[k].readers.push(route[k - 1]);
      return { from, to, route: route.reverse(), offset: HEIGHT * ((pin + 1) / (length + 1) - 0.5) };
    }),
  );
  for (const layer of layers) {
    const wanted = ({ readers }: Spot): number => readers.reduce((sum, { y }) => sum + y, 0) / (readers.length || 1);
    const spots = [...layer.values()].sort((a, b) => wanted(a) - wanted(b));
    let floor = -Infinity;
    for (const spot of spots) {
      const half = (spot.gate < 0 ? GAP : HEIGHT + GAP) / 2;
      spot.y = Math.max(wanted(spot), floor + half);
      floor = spot.y + half;
    }
    const drift = spots.reduce((sum, spot) => sum + spot.y - wanted(spot), 0) / spots.length;
    for (const spot of spots) spot.y -= drift;
  }

  const wire = ({ from, to, route, offset }: (typeof wires)[0]): Markup[] => {
    const steps = route.slice(1).map(({ gate, x, y }, k) => {
      const [before, end] = [route[k], gate < 0 ? y : y + offset];
      const [out, turn] = [before.x + WIDTH, before.y + HEIGHT * 0.7];
      if (!isForward(from, to)) return `h10V${turn}H${x - 10}V${end}h10`;
      return `C${(out + x) / 2} ${before.y} ${(out + x) / 2} ${end} ${x} ${end}${gate < 0 ? `h${WIDTH}` : ''}`;
    });
    const d = `M${route[0].x + WIDTH} ${route[0].y}${steps.join('')}`;
    const onPaths = chains.flatMap((chain, which) =>
      chain.some(([gate], k) => gate === to && chain[k - 1]?.[0] === from) ? [`path${which}`] : [],
    );
    return (onPaths.length > 0 ? onPaths : ['wire']).map((style) => h('path', { class: style, d }));
  };
  const stageOf = (gate: number): number => outputs[near.indexOf(gate)] ?? -1;
  const stages = [...new Set(finished.toReversed().map(stageOf))].filter((stage) => stage >= 0);
  const short = (text: string, most: number): string => (text.length > most ? `…${text.slice(1 - most)}` : text);
  const box = (gate: number): Markup => {
    const [name, type, instance, inputs] = gates[gate];
    const { x, y } = spotOf(gate);
    // The box has the cell's name, as the text does, and its wire the net's, as the waveforms do.
    const isNamed = instance !== '' && instance !== name && !/^(wire|constant)$/.test(type);
    const number = stages.indexOf(stageOf(gate)) + 1;
    return h(
      'g',
      { transform: `translate(${x} ${y - HEIGHT / 2})` },
      h('title', {}, `${name}: ${type} ${instance}`),
      h('rect', {
        class: `box shade${number && 1 + (number % 2)}`,
        width: WIDTH,
        height: HEIGHT,
        rx: inputs.length > 0 ? 3 : 14,
      }),
      h('text', { x: WIDTH / 2, y: 16, class: 'middle' }, short(isNamed ? instance : name, MAX_LABEL)),
      isNamed && h('text', { x: WIDTH + 4, y: 12, class: 'small halo' }, short(name, MAX_LABEL - 3)),
      h(
        'text',
        { x: WIDTH / 2, y: 31, class: 'middle soft small' },
        short(type.replace(/^.*__(?=.)/, ''), MAX_LABEL - 3),
        number > 0 && ` · S${number}`,
      ),
      inputs.length > inputsOf(gate).length && h('text', { x: -3, y: HEIGHT, class: 'end soft' }, '…'),
    );
  };
  const ys = layers.flatMap((layer) => [...layer.values()].map(({ y }) => y));
  const [top, width] = [Math.min(...ys) - HEIGHT, last * PITCH + WIDTH + 90];
  return h(
    'svg',
    {
      viewBox: `0 ${top} ${width} ${Math.max(...ys) + HEIGHT - top}`,
      width,
      style: `min-width:${0.8 * width}px`,
      role: 'img',
      'aria-label': `The cone of ${gates[near[0]][0]}`,
    },
    wires.map(wire),
    finished.map(box),
  );
}
