// What the HTML report draws of a net beyond its figures.
import type { Bit } from '../base/expression.js';
import type { Figure } from '../circuit/figures.js';

export interface PictureGate {
  net: number;
  name: string;
  type: string;
  instance: string;
  inputs: number[];
}

export interface PictureRun {
  figure: Figure;
  /** When the drawing starts, if not at 0. */
  from?: number;
  rows: { net: number; initial: Bit; edges: number[] }[];
  /** Each chain of causes as its edges' nets and times. An entry with the net -1 stands for those left out. */
  chains: [net: number, time: number][][];
}

/** Only `formatHtml` reads this, and its form may change in any release. */
export interface Picture {
  runs: PictureRun[];
  /** The nets in question come first. */
  gates: PictureGate[];
  /** Where stages proved a figure: for each of the gates, the output net of its stage in that proof, or -1. */
  stages?: { figure: Figure; outputs: number[] };
}
