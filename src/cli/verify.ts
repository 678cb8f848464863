import { basename } from 'node:path';
import type { Argv, CommandModule } from 'yargs';
import { InputError } from '../base/errors.js';
import type { VerifyOptions } from '../commands/models/options.js';
import { ABSTRACTION_OPTION, type Arguments, many, one } from './arguments.js';
import { printNotices, toDesignOptions, withDesignOptions } from './design-options.js';
import { writeOutput } from './output.js';
import { RESULTS, SEARCH, SEARCH_OPTIONS, STATUS, searching, text } from './search-options.js';

const QUERIES = 'Queries:';

function builder(yargs: Argv): Argv {
  yargs
    .positional('models', {
      type: 'string',
      describe: 'A .tck, .xml, .xta or .pml model, or .tg graphs; .q files of queries; netlists that the model drives',
    })
    .options({
      query: text(
        QUERIES,
        'E<> p, A[] p, E[] p, A<> p, p --> q, these nested or with time bounds, sup{p}: x, inf{p}: x, accepting: p, progress: p; repeatable',
      ),
      ltl: text(QUERIES, 'A formula of LTL, such as G (req imply F ack), for every run; repeatable'),
      labels: text(QUERIES, 'a,b: the query E<> a && b'),
      accept: { type: 'boolean', group: QUERIES, describe: 'Promela: also look for a cycle through an accept label' },
      'non-progress': {
        type: 'boolean',
        group: QUERIES,
        describe: 'Promela: look for a cycle through no progress label',
      },
      claim: text(QUERIES, 'Promela: the ltl or never claim to check, in place of all; repeatable'),
      'skip-claims': {
        type: 'boolean',
        group: QUERIES,
        describe: 'Promela: check assertions and end states, and no claim',
      },
      divergent: {
        type: 'boolean',
        group: QUERIES,
        describe: 'In E[], A<>, --> and progress:, count only runs in which time diverges',
      },
      engine: text(
        SEARCH,
        'auto (the default), zones, untimed, merge, events, darts, bdd, backward, regions or bitstate',
      ),
      slice: { type: 'boolean', group: SEARCH, describe: 'Drop what cannot influence the observer, or the query' },
      observer: text(SEARCH, 'The process that --slice takes for the observer'),
      accelerate: { type: 'boolean', group: SEARCH, describe: 'Let one move stand for many turns of a polling cycle' },
      bitstate: {
        type: 'boolean',
        group: SEARCH,
        describe: 'A quick partial search, which finds runs and proves nothing',
      },
      search: text(SEARCH, 'auto, bfs or dfs; bfs gives short traces'),
      ...SEARCH_OPTIONS,
      html: text(RESULTS, 'Write the traces to this file as timelines, or for Promela as message sequence charts'),
      svg: text(RESULTS, 'Write a drawing to this file'),
      draw: text(RESULTS, 'What --svg draws: model (the default), or zones for a small zone graph'),
      abstraction: { ...ABSTRACTION_OPTION, group: 'Design:' },
      'time-unit': text('Design:', "With a netlist, one unit of the model's time: fs, ps, ns (the default) or us"),
    })
    .example('$0 verify m.xml --html traces.html', "Check the model's own queries, and show the traces")
    .example('$0 verify model.tck --labels cs1,cs2', 'Can both labels hold at once?')
    .example('$0 verify *.tg --query "A[] not deadlock"', 'Compose KRONOS graphs, and look for a deadlock')
    .example('$0 verify m.xta --query "A[] not timelock"', 'Can time always go on?')
    .example('$0 verify m.xta --query "progress: P.done"', 'Is there no cycle without progress?')
    .example('$0 verify m.xta --query "accepting: P.bad"', 'Is there an accepting cycle?')
    .example('$0 verify m.xta --query "A[] (req imply A<>[<=5] ack)"', 'Is every request answered within 5?')
    .example('$0 verify m.xta --ltl "F G x < 3"', 'Does the clock stay below 3 from some point on?')
    .example('$0 verify m.pml --html chart.html', 'Check a Promela model as Spin does, and chart its messages')
    .example('$0 verify latch.v driver.xta --query "A[] !(q && qn)"', 'Let a model drive a circuit');
  // Here the netlists stand among the models.
  return withDesignOptions(yargs).hide('netlists');
}

function optionsOf(argv: Arguments): VerifyOptions {
  if (argv.bitstate && (one(argv, 'engine') ?? 'bitstate') !== 'bitstate')
    throw new InputError('--bitstate is an engine, so it cannot go with --engine');
  if (one(argv, 'draw') !== undefined && one(argv, 'svg') === undefined)
    throw new InputError('--draw needs --svg FILE');
  return {
    ...toDesignOptions(argv),
    models: many(argv, 'models'),
    abstraction: many(argv, 'abstraction'),
    query: many(argv, 'query'),
    ltl: many(argv, 'ltl'),
    labels: many(argv, 'labels'),
    accept: Boolean(argv.accept),
    nonProgress: Boolean(argv['non-progress']),
    claim: many(argv, 'claim'),
    skipClaims: Boolean(argv['skip-claims']),
    slice: Boolean(argv.slice),
    observer: one(argv, 'observer'),
    accelerate: Boolean(argv.accelerate),
    divergent: Boolean(argv.divergent),
    engine: argv.bitstate ? 'bitstate' : one(argv, 'engine'),
    search: one(argv, 'search') as VerifyOptions['search'],
    draw: one(argv, 'svg') === undefined ? undefined : ((one(argv, 'draw') ?? 'model') as VerifyOptions['draw']),
  };
}

export const verifyCommand: CommandModule = {
  command: 'verify <models..>',
  describe: 'Check queries on timed automata (TChecker, UPPAAL, KRONOS, Promela), alone or around a netlist',
  builder,
  handler: async (argv) => {
    const [options, format, html, svg] = [optionsOf(argv), one(argv, 'format'), one(argv, 'html'), one(argv, 'svg')];
    const { verify } = await import('../commands/models/verify.js');
    const { drawing, ...report } = await searching(argv, (more) => verify({ ...options, ...more }));
    printNotices(report.notices);
    const { formatVerification } = await import('../report/verification.js');
    process.stdout.write(format === 'json' ? `${JSON.stringify(report, null, 2)}\n` : formatVerification(report));
    if (drawing !== undefined) writeOutput(svg, [{ name: 'model.svg', text: drawing }]);
    if (html !== undefined) {
      const { timelinePage } = await import('../report/timeline.js');
      const title = options.models.map((file) => basename(file)).join(', ');
      writeOutput(html, [{ name: 'trace.html', text: timelinePage(title, report) }]);
    }
    const has = (verdict: string): boolean => report.queries.some((result) => result.verdict === verdict);
    process.exitCode = STATUS[has('fails') ? 'fails' : has('unknown') ? 'unknown' : 'holds'];
  },
};
