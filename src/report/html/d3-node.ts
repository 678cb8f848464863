// d3-node, which has no types: here are those of the parts in use. It is slow to load, so that waits for a drawing.

export interface Selection {
  append(name: string): Selection;
  attr(name: string, value: string | number | null): Selection;
  text(value: string): Selection;
  call(axis: Axis): Selection;
}

export interface Scale {
  (value: number): number;
  domain(): [number, number];
  nice(): Scale;
}

interface Axis {
  ticks(count: number, format: string): Axis;
}

export interface D3Node {
  readonly d3: {
    scaleLinear(domain: [number, number], range: [number, number]): Scale;
    axisBottom(scale: Scale): Axis;
    axisLeft(scale: Scale): Axis;
  };
  createSVG(): Selection;
  svgString(): string;
}

export async function newD3Node(): Promise<D3Node> {
  const name = 'd3-node';
  const library = (await import(name)) as { D3Node: new () => D3Node };
  return new library.D3Node();
}
