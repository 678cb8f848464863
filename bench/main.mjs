// `npm run bench` runs every benchmark, and `npm run bench -- given exact` those named. Each prints Markdown.
// One that exports `PARTS` can be run in part, as in `scale:jobs` or `scale:chain:timing`.
const OTHERS = [
  'given',
  'exact',
  'vectors',
  'glitches',
  'blocks',
  'routed',
  'reading',
  'jobs',
  'verify',
  'slack',
  'liberty',
  'signoff',
  'promela',
  'running',
  'scale',
];
/** These are in `engines/`, and the name `engines` stands for them all. */
const ENGINES = ['merge', 'events', 'darts', 'bdd', 'auto', 'cones', 'refines', 'tctl', 'ltl', 'slice', 'accelerate'];
const BENCHMARKS = [...OTHERS, ...ENGINES];

const asked = process.argv.slice(2).flatMap((name) => (name === 'engines' ? ENGINES : name));
const unknown = asked.filter((name) => !BENCHMARKS.includes(name.split(':')[0]));
if (unknown.length > 0) {
  console.error(`There is no benchmark ${unknown.join(' or ')}. They are: ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}
for (const wanted of asked.length > 0 ? new Set(asked) : BENCHMARKS) {
  const [name, ...parts] = wanted.split(':');
  const { run, PARTS = [] } = await import(ENGINES.includes(name) ? `./engines/${name}.mjs` : `./${name}.mjs`);
  if (parts.some((part) => !PARTS.includes(part))) {
    console.error(`There is no benchmark ${wanted}. The parts of ${name} are: ${PARTS.join(', ') || 'none'}.`);
    process.exit(2);
  }
  console.log(`## ${wanted}\n\n${await (parts.length > 0 ? run(parts) : run())}\n`);
}
