// The engines, by the names that `--engine` takes.
import { bitstateEngine } from './bitstate.js';
import type { Engine } from './engine.js';
import { extreme } from './extremes.js';
import { liveness } from './liveness.js';
import { reach } from './reach.js';
import { timelock } from './timelock.js';

const zoneEngine: Engine = {
  answers: ['reach', 'run', 'timelock', 'sup', 'inf'],
  answer(question, task) {
    if (question.kind === 'reach') return reach(question.goal, task);
    if (question.kind === 'run') return liveness(question, task);
    return question.kind === 'timelock' ? timelock(task) : extreme(question, task);
  },
};

export const ENGINES: ReadonlyMap<string, Engine> = new Map([
  ['auto', zoneEngine],
  ['zones', zoneEngine],
  ['bitstate', bitstateEngine],
]);
