// Which method proved each figure, in words.
import { someOf } from '../base/errors.js';
import { append, remember } from '../base/maps.js';
import type { NetReport, ProofMethod } from '../results/nets.js';
import { table } from './words.js';

const FIGURE_NAMES = {
  glitch: 'verdict',
  firstEdge: 'first edge',
  lastEdge: 'last edge',
  narrowestPulse: 'narrowest pulse',
  widestPulse: 'widest pulse',
} as const;

const METHOD_NAMES: Record<NonNullable<ProofMethod['method']>, string> = {
  static: 'static timing',
  counting: 'counting edges',
  windows: 'windows',
  stages: 'stages',
  exact: 'the exact engine',
  sat: 'SAT',
  smt: 'SMT',
  diagrams: 'decision diagrams',
};

function methodText({ method, stageSize }: ProofMethod): string | undefined {
  if (!method || !stageSize) return method && METHOD_NAMES[method];
  const stages = `stages of ${stageSize > 1 ? `up to ${stageSize} gates` : 'one gate'}`;
  return method === 'stages' ? stages : `${METHOD_NAMES[method]} on ${stages}`;
}

/** A net's figures by the method that proved them. */
function figuresByMethod(net: NetReport): Map<string, string[]> {
  const figures = new Map<string, string[]>();
  for (const [key, name] of Object.entries(FIGURE_NAMES)) {
    const method = methodText(net[key as keyof typeof FIGURE_NAMES] ?? {});
    if (method) append(figures, method, name);
  }
  const [only] = figures;
  return figures.size === 1 && only[1].length > 2 ? new Map([[only[0], ['every figure']]]) : figures;
}

export const methodLines = (net: NetReport): string[] =>
  [...figuresByMethod(net)].map(([method, figures]) => `proven by ${method}: ${figures.join(', ')}`);

export function methodsSection(nets: readonly NetReport[]): string[] {
  const methods = new Map<string, Map<string, string[]>>();
  for (const net of nets) {
    for (const [method, figures] of figuresByMethod(net))
      append(
        remember(methods, method, () => new Map<string, string[]>()),
        figures.join(', '),
        net.name,
      );
  }
  const rows = [...methods].flatMap(([method, groups]) =>
    [...groups].map(([figures, names], k) => [k === 0 ? method : '', `${figures} of ${someOf(names)}`]),
  );
  return rows.length > 0 ? ['Proven by', ...table(rows)] : [];
}
