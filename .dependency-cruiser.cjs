// Data flows one way. Each folder of src/ may import those that it names here, and whatever those may import.
const DIRECT = {
  base: [],
  zones: ['base'],
  formats: ['base'],
  circuit: ['base'],
  load: ['circuit', 'formats'],
  automata: ['circuit', 'formats'],
  // The judge of runs must share no stepping code with any engine.
  replay: ['circuit'],
  explore: ['automata', 'zones'],
  windows: ['automata'],
  runs: ['windows'],
  stages: ['explore', 'windows'],
  vectors: ['automata'],
  abstraction: ['stages', 'models'],
  models: ['automata', 'zones'],
  verify: ['models'],
  analysis: ['load', 'replay', 'runs', 'vectors', 'abstraction', 'verify'],
  report: ['analysis'],
  cli: ['report'],
};

const reachable = (folder) => [folder, ...DIRECT[folder].flatMap(reachable)];

module.exports = {
  forbidden: [
    // The bits of a Verilog term and its value as a number are defined by each other.
    {
      name: 'no-cycles',
      severity: 'error',
      from: { pathNot: '^src/formats/verilog/(numbers|vectors)' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'no-dev-dependencies',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'known-folders',
      severity: 'error',
      from: {},
      to: { path: '^src/.+/', pathNot: `^src/(${Object.keys(DIRECT).join('|')})/` },
    },
    { name: 'no-files-in-formats', severity: 'error', from: { path: '^src/formats/' }, to: { path: '^(node:)?fs' } },
    ...Object.keys(DIRECT).map((folder) => ({
      name: `layer-${folder}`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/.+/', pathNot: `^src/(${[...new Set(reachable(folder))].join('|')})/` },
    })),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};
