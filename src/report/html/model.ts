// What the page holds as JSON, for its script to show.
import type { BehaviourReport } from '../../results/nets.js';

export type Status = 'bad' | 'open' | 'good';

/** Its text, or its text and the number that it sorts by. */
export type TableCell = string | [text: string, order: number];

export interface PageRow {
  status: Status;
  cells: TableCell[];
}

/** A gate is a place in `PageData.gates`; -1 is one that the page does not hold. */
export type PageGate = [name: string, type: string, instance: string, inputs: number[]];

export interface PageRun {
  title: string;
  /** When the drawing starts, if not at 0. */
  from?: number;
  rows: [gate: number, initial: number, edges: number[]][];
  chains: [gate: number, time: number][][];
}

export interface NetDetail {
  lines: string[];
  behaviours?: BehaviourReport[];
  runs: PageRun[];
  gates: number[];
  /** The figure whose proof had stages, and the stage of each of `gates` in it. */
  stages?: { of: string; outputs: number[] };
}

export interface PageData {
  unit: string;
  rows: PageRow[];
  gates: PageGate[];
  /** The rows whose details share a line. */
  block: number;
}

/** Markup that is safe to put in the page. Plain strings are always escaped. */
export interface Markup {
  readonly html: string;
}

export type Child = Markup | string | false | readonly Child[];
export type Tag = (name: string, attributes: Record<string, string | number>, ...children: Child[]) => Markup;
