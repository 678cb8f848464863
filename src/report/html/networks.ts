// The clock and reset networks with their verdicts, laid out by Graphviz.
import type { Graph } from '@viz-js/viz';
import { label } from '../../base/graphviz.js';
import { append } from '../../base/maps.js';
import type { Finding, NetworkBranch, SignoffReport } from '../../results/signoff.js';
import { counted } from '../words.js';
import { inlineDrawing } from './inline-drawing.js';

/** Past this many branches, those that are proven and feed no other are drawn as one for each set of feeders. */
const MAX_BRANCHES = 24;
/** A branch shows this many of the ports and registers that feed it. */
const MAX_SOURCES = 5;
/** Layout takes too long beyond this, and nobody could read the picture. */
const MAX_DRAWN = 300;

const LOOKS = {
  fails: ['bad', '✗ fails'],
  unknown: ['open', '? undecided'],
  waived: ['soft', '– waived'],
  proven: ['good', '✓ proven'],
};

function folded(
  branches: readonly NetworkBranch[],
  isProven: (branch: NetworkBranch) => boolean,
): readonly NetworkBranch[] {
  if (branches.length <= MAX_BRANCHES) return branches;
  const feeding = new Set(branches.flatMap((branch) => branch.branches));
  const groups = new Map<string, NetworkBranch[]>();
  for (const branch of branches) {
    const key = isProven(branch) && !feeding.has(branch.id) ? `from ${branch.branches}` : branch.id;
    append(groups, key, branch);
  }
  return [...groups.values()].map(([first, ...rest]) =>
    rest.length === 0
      ? first
      : {
          ...first,
          net: `${first.net} and ${rest.length} more`,
          pins: rest.reduce((sum, { pins }) => sum + pins, first.pins),
        },
  );
}

/** An SVG element, or nothing if the design has no such network. */
export async function drawNetwork(
  { setting, findings }: SignoffReport,
  check: NetworkBranch['check'],
): Promise<string> {
  const findingOf = ({ id, pin }: NetworkBranch): Finding | undefined =>
    findings.find((one) => one.id === id) ?? findings.find((one) => one.inherited.includes(pin));
  const own = setting.network.filter((branch) => branch.check === check);
  const branches = folded(own, (branch) => !findingOf(branch));
  if (branches.length === 0 || branches.length > MAX_DRAWN) return '';
  const nodes = new Map<string, NonNullable<Graph['nodes']>[number]>();
  const nodeOf = (key: string, attributes: Record<string, string>): string => {
    if (!nodes.has(key)) nodes.set(key, { name: `n${nodes.size}`, attributes });
    return nodes.get(key)?.name as string;
  };
  for (const branch of branches) {
    const finding = findingOf(branch);
    const [style, word] = LOOKS[finding?.verdict ?? 'proven'];
    const link: Record<string, string> = finding ? { href: `#finding${findings.indexOf(finding)}` } : {};
    nodeOf(branch.id, {
      label: label(branch.net, `${word}, ${counted(branch.pins, 'pin')}`),
      class: style,
      shape: 'box',
      ...link,
    });
  }
  const netOf = new Map(setting.network.map(({ id, net }) => [id, net]));
  const plain = (key: string, text: string): string =>
    nodeOf(key, { label: label(text), shape: 'plain', class: 'source' });
  const edges = branches.flatMap(({ id, branches: feeders, sources }) => {
    const tails = [
      ...feeders.map((feeder) => plain(feeder, netOf.get(feeder) ?? feeder)),
      ...sources.slice(0, MAX_SOURCES).map((name) => plain(` ${name}`, name)),
      ...(sources.length > MAX_SOURCES ? [plain(`more ${id}`, `${sources.length - MAX_SOURCES} more`)] : []),
    ];
    return tails.map((tail) => ({ tail, head: nodeOf(id, {}) }));
  });
  const graph: Graph = {
    graphAttributes: { rankdir: 'LR', bgcolor: 'transparent', nodesep: 0.18, ranksep: 0.45 },
    nodeAttributes: { fontname: 'Courier', fontsize: 12.5, margin: '0.12,0.06' },
    edgeAttributes: { arrowsize: 0.6 },
    nodes: [...nodes.values()],
    edges,
  };
  return inlineDrawing(graph, `The ${check} network`);
}
