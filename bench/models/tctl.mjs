// Bounded responses whose least bound is known.
import { automaton, csmacd, fddi, fischer, header, upTo } from './protocols.mjs';

/** A job passes through so many stages, each of which takes 2 to 5. The next job comes once it is done. */
export function pipeline(count) {
  const stage = (me, x = `x${me}`) =>
    automaton(`S${me}`, [x], { idle: '', busy: `${x}<=5` }, [
      ['idle', 'busy', `pass${me - 1}`, '', `${x}=0`],
      ['busy', 'idle', `pass${me}`, `${x}>=2`],
    ]);
  const client = automaton('Client', ['waited'], { idle: '', waiting: '' }, [
    ['idle', 'waiting', 'pass0', '', 'waited=0'],
    ['waiting', 'idle', `pass${count}`],
  ]);
  const names = ['Client', ...upTo(count).map((me) => `S${me}`), 'Client'];
  const passes = [0, ...upTo(count)];
  return [
    ...header(
      'pipeline',
      passes.map((k) => `pass${k}`),
    ),
    ...client,
    ...upTo(count).flatMap((me) => stage(me)),
    ...passes.map((k) => `sync:${names[k]}@pass${k}:${names[k + 1]}@pass${k}`),
  ];
}

/** `measure` asks the zone engine for the same bound, through a clock that the model happens to have. */
export const RESPONSES = {
  pipeline: (count) => ({
    model: pipeline(count),
    request: 'Client.waiting',
    response: 'Client.idle',
    measure: 'sup{Client.waiting}: waited',
  }),
  Fischer: (count) => ({
    model: fischer(count),
    request: 'P1.writing',
    response: 'P1.waiting',
    measure: 'sup{P1.writing}: x1',
  }),
  'CSMA/CD': (count) => ({
    model: csmacd(count),
    request: 'Bus.collision',
    response: 'Bus.telling',
    measure: 'sup{Bus.collision}: y',
  }),
  FDDI: (count) => ({
    model: fddi(count),
    request: 'Ring.at1',
    response: 'Ring.before1',
    measure: 'sup{Ring.before1}: held1',
  }),
};

/** The bound that just holds and the one that just fails, given the answer to `measure`. */
export const boundsAround = ({ value, attained }) =>
  attained ? [`<=${value}`, `<${value}`] : [`<${value}`, `<=${value - 1}`];
