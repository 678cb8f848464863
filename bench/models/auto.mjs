// Models whose shape suggests an engine that does not suit them.
import { automaton, header, upTo } from './protocols.mjs';

/** Jobs that a server runs in the order of their asking. Constants are small and closed, but the states are orders. */
export const queue = (count) => [
  `const int N = ${count}; typedef int[0,N-1] id_t;`,
  'chan ask[N], done[N]; urgent chan go[N]; id_t list[N + 1]; int[0,N] length;',
  'void pop() { int i = 0; length--; while (i < length) { list[i] = list[i + 1]; i++; } list[i] = 0; }',
  'process Job(const id_t me) { clock x; state idle, waiting, running { x <= 3 }; init idle; trans',
  '  idle -> waiting { guard x >= 1; sync ask[me]!; },',
  '  waiting -> running { sync go[me]?; assign x = 0; },',
  '  running -> idle { guard x >= 2; sync done[me]!; assign x = 0; }; }',
  'process Server() { state free, busy; init free; trans',
  ...['free', 'busy'].map((at) => `  ${at} -> ${at} { select e : id_t; sync ask[e]?; assign list[length++] = e; },`),
  '  free -> busy { guard length > 0; sync go[list[0]]!; },',
  '  busy -> free { select e : id_t; sync done[e]?; assign pop(); }; }',
  'system Job, Server;',
];

/** Timers that start independently, but all at time 0. So every order of the starts gives the same zone. */
export function timers(count) {
  const timer = (me, x = `x${me}`) =>
    automaton(`T${me}`, [x], { ready: `${x}<=0`, running: `${x}<=30`, over: '' }, [
      ['ready', 'running', 'tau', '', `${x}=0`],
      ['running', 'over', 'tau', `${x}>20`],
    ]);
  return [...header('timers', []), ...upTo(count).flatMap((me) => timer(me))];
}
