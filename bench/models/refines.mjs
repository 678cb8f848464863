// Pairs of models for `refines`, as the lines of .tck files.

const events = (names) => names.map((name) => `event:${name}`);

/** Fischer's protocol. A process writes within `write`, and enters more than `wait` after that. */
export function fischer(count, write, wait) {
  const ids = Array.from({ length: count }, (_, k) => k + 1);
  const process = (id) => [
    `process:P${id}`,
    `clock:1:x${id}`,
    `location:P${id}:idle{initial:}`,
    `location:P${id}:request{invariant: x${id}<=${write}}`,
    `location:P${id}:wait`,
    `location:P${id}:critical`,
    `edge:P${id}:idle:request:tau{provided: id==0 : do: x${id}=0}`,
    `edge:P${id}:request:wait:tau{do: id=${id}; x${id}=0}`,
    `edge:P${id}:wait:request:tau{provided: id==0 : do: x${id}=0}`,
    `edge:P${id}:wait:critical:enter{provided: id==${id} && x${id}>${wait}}`,
    `edge:P${id}:critical:idle:leave{do: id=0}`,
  ];
  return ['system:fischer', ...events(['tau', 'enter', 'leave']), `int:1:0:${count}:0:id`, ...ids.flatMap(process)];
}

/** Entries and exits take turns, and an entry comes more than `gap` after an exit. */
export const mutex = (gap) => [
  'system:mutex',
  ...events(['enter', 'leave']),
  'process:Lock',
  'clock:1:y',
  'location:Lock:free{initial:}',
  'location:Lock:taken',
  `edge:Lock:free:taken:enter{provided: y>${gap}}`,
  'edge:Lock:taken:free:leave{do: y=0}',
];

/** Belts in a row carry one piece at a time, and each takes from 2 to 3 to hand it on. */
export function belts(count) {
  const handover = (k) => (k === 0 ? 'load' : k === count ? 'unload' : `pass${k}`);
  const indices = Array.from({ length: count }, (_, k) => k);
  const belt = (k) => [
    `process:B${k}`,
    `clock:1:x${k}`,
    `location:B${k}:empty{initial:}`,
    `location:B${k}:moving{invariant: x${k}<=3}`,
    `edge:B${k}:empty:moving:${handover(k)}{${k === 0 ? 'provided: busy==0 : do: busy=1; ' : 'do: '}x${k}=0}`,
    `edge:B${k}:moving:empty:${handover(k + 1)}{provided: x${k}>=2${k === count - 1 ? ' : do: busy=0' : ''}}`,
  ];
  return [
    'system:belts',
    ...events([...indices, count].map(handover)),
    'int:1:0:1:0:busy',
    ...indices.flatMap(belt),
    ...indices.slice(1).map((k) => `sync:B${k - 1}@pass${k}:B${k}@pass${k}`),
  ];
}

/** One belt that takes from `least` to `most`. */
export const line = (least, most) => [
  'system:line',
  ...events(['load', 'unload']),
  'process:Line',
  'clock:1:y',
  'location:Line:empty{initial:}',
  `location:Line:moving{invariant: y<=${most}}`,
  'edge:Line:empty:moving:load{do: y=0}',
  `edge:Line:moving:empty:unload{provided: y>=${least}}`,
];
