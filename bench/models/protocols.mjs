// Three protocols of the literature, as lines of TChecker's format, and the pieces to write others with.
export const upTo = (count) => Array.from({ length: count }, (_, k) => k + 1);

/** The first location is the initial one. An edge is `[from, to, event, guard, update]`. */
export function automaton(name, clocks, locations, edges) {
  const braces = (...attributes) => `{${attributes.filter(Boolean).join(' : ')}}`;
  return [
    `process:${name}`,
    ...clocks.map((clock) => `clock:1:${clock}`),
    ...Object.entries(locations).map(
      ([location, rule], k) =>
        `location:${name}:${location}${braces(k === 0 && 'initial:', rule === 'committed' ? 'committed:' : rule && `invariant:${rule}`)}`,
    ),
    ...edges.map(
      ([from, to, event, guard, update]) =>
        `edge:${name}:${from}:${to}:${event}${braces(guard && `provided:${guard}`, update && `do:${update}`)}`,
    ),
  ];
}

/** The locations `q0` to `q<steps>`, with no invariants. */
export const line = (steps) => Object.fromEntries([0, ...upTo(steps)].map((k) => [`q${k}`, '']));

export const header = (name, events) => [`system:${name}`, ...['tau', ...events].map((event) => `event:${event}`)];

/** Fischer's mutual exclusion, with a delay of 10. */
export function fischer(count) {
  const process = (me, x = `x${me}`) =>
    automaton(`P${me}`, [x], { idle: '', writing: `${x}<=10`, waiting: '', critical: '' }, [
      ['idle', 'writing', 'tau', 'turn==0', `${x}=0`],
      ['writing', 'waiting', 'tau', `${x}<=10`, `${x}=0;turn=${me}`],
      ['waiting', 'writing', 'tau', 'turn==0', `${x}=0`],
      ['waiting', 'critical', 'tau', `${x}>10&&turn==${me}`],
      ['critical', 'idle', 'tau', '', 'turn=0'],
    ]);
  return [...header('fischer', []), `int:1:0:${count}:0:turn`, ...upTo(count).flatMap((me) => process(me))];
}

/** CSMA/CD: a message takes 808, and a collision is heard within 26. The bus tells each station of it in turn. */
export function csmacd(count) {
  const bus = automaton('Bus', ['y'], { idle: '', active: '', collision: 'y<26', telling: 'committed' }, [
    ['idle', 'active', 'begin', '', 'y=0'],
    ['active', 'collision', 'begin', 'y<26', 'y=0'],
    ['active', 'active', 'busy', 'y>=26'],
    ['active', 'idle', 'finish', '', 'y=0'],
    ['collision', 'telling', 'tau', 'y<26', 'next=1'],
    ['telling', 'idle', 'tau', `next==${count + 1}&&y<26`, 'y=0;next=1'],
    ...upTo(count).map((me) => ['telling', 'telling', `jam${me}`, `next==${me}`, 'next=next+1']),
  ]);
  const station = (me, x = `x${me}`, jam = `jam${me}`) => {
    const edges = [
      ['waiting', 'sending', 'begin', ''],
      ['waiting', 'retrying', 'busy', ''],
      ['waiting', 'waiting', jam, ''],
      ['waiting', 'retrying', jam, ''],
      ['sending', 'waiting', 'finish', `${x}==808`],
      ['sending', 'retrying', jam, `${x}<26`],
      ['retrying', 'sending', 'begin', `${x}<52`],
      ['retrying', 'retrying', 'busy', `${x}<52`],
      ['retrying', 'retrying', jam, `${x}<52`],
    ].map((edge) => [...edge, `${x}=0`]);
    return [
      ...automaton(`S${me}`, [x], { waiting: '', sending: `${x}<=808`, retrying: `${x}<52` }, edges),
      ...['begin', 'busy', jam, 'finish'].map((event) => `sync:Bus@${event}:S${me}@${event}`),
    ];
  };
  const events = ['begin', 'busy', 'finish', ...upTo(count).map((me) => `jam${me}`)];
  return [
    ...header('csmacd', events),
    `int:1:1:${count + 1}:1:next`,
    ...bus,
    ...upTo(count).flatMap((me) => station(me)),
  ];
}

/** FDDI's token ring. A station sends for 20, and longer if the token came early. Two clocks time its rounds in turn. */
export function fddi(count) {
  const target = 50 * count;
  const station = (me, held = `held${me}`) => {
    const [locations, edges, rounds] = [{}, [], [`a${me}`, `b${me}`]];
    for (const turn of [0, 1]) {
      const [idle, late, early, extra] = ['idle', 'late', 'early', 'extra'].map((name) => name + turn);
      const [restart, next] = [`${held}=0;${rounds[1 - turn]}=0`, `idle${1 - turn}`];
      Object.assign(locations, { [idle]: '', [late]: `${held}<=20`, [early]: `${held}<=20` });
      locations[extra] = `${rounds[turn]}<=${target + 20}`;
      edges.push(
        [idle, late, `take${me}`, `${held}>=${target}`, restart],
        [idle, early, `take${me}`, `${held}<${target}`, restart],
        [late, next, `give${me}`, `${held}==20`],
        [early, extra, 'tau', `${held}==20`],
        [extra, next, `give${me}`],
      );
    }
    return automaton(`S${me}`, [held, ...rounds], locations, edges);
  };
  const places = upTo(count).flatMap((me) => [
    [`before${me}`, 't<=0'],
    [`at${me}`, ''],
  ]);
  const passes = upTo(count).flatMap((me) => [
    [`before${me}`, `at${me}`, `take${me}`, 't==0'],
    [`at${me}`, `before${(me % count) + 1}`, `give${me}`, '', 't=0'],
  ]);
  return [
    ...header(
      'fddi',
      upTo(count).flatMap((me) => [`take${me}`, `give${me}`]),
    ),
    ...upTo(count).flatMap((me) => station(me)),
    ...automaton('Ring', ['t'], Object.fromEntries(places), passes),
    ...upTo(count).flatMap((me) => ['take', 'give'].map((event) => `sync:S${me}@${event}${me}:Ring@${event}${me}`)),
  ];
}
