// `npm run bench` runs every benchmark, and `npm run bench -- given exact` those named. Each prints Markdown.
const BENCHMARKS = ['given', 'exact', 'vectors', 'glitches', 'routed', 'reading', 'jobs', 'verify'];

const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !BENCHMARKS.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark ${unknown.join(' or ')}. They are: ${BENCHMARKS.join(', ')}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : BENCHMARKS) {
  const { run } = await import(`./${name}.mjs`);
  console.log(`## ${name}\n\n${await run()}\n`);
}
