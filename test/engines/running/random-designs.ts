// Seeded designs that mostly meet their timing, with clock gates, dividers, resets and a stray input or clock here and there.
import { BITS, type Expression } from '../../../src/base/expression.js';
import { Random } from '../../../src/base/random.js';
import type { RunningDesign } from '../../../src/circuit/running.js';
import type { RunningQuestion } from '../../../src/engines/running/questions.js';
import { Breadboard, type Delay, LOGICS } from './breadboard.js';

export function randomDesign(seed: number): { design: RunningDesign; questions: RunningQuestion[] } {
  const random = new Random(seed);
  const board = new Breadboard();
  const between = (low: number, high: number): number => low + random.below(high - low + 1);
  const delay = (most = 3): Delay => {
    const min = between(random.chance(0.1) ? 0 : 1, most);
    return [min, min + between(0, 1)];
  };
  const phase = random.pick([7, 12, 25]);
  board.resetTime = random.pick([0, 0, 2 * phase, 6 * phase]);
  const clocks = [board.clock('clk', phase + between(0, 3), phase + between(0, 3), random.pick([0, 0, 1]))];
  if (random.chance(0.15)) clocks.push(board.clock('other', between(8, 30), between(8, 30)));
  const window = (): Delay => [between(0, 3), between(3, 6)];
  const motion = (free: number) =>
    random.chance(free) ? board.motion(null, [0, 0], random.pick([0, 40])) : board.motion('clk', window());
  const resets = random.chance(0.85) ? [board.reset('rst', motion(0.5), random.chance(0.1))] : [];
  const stored = Array.from({ length: between(2, 4) }, (_, k) => `q${k}`);
  const data = [
    ...stored,
    random.chance(0.2)
      ? board.port('d', { kind: 'held', value: random.pick([null, 0] as const) })
      : board.port('d', motion(0.2)),
  ];
  if (random.chance(0.2)) data.push(board.port('e', motion(0.1)), ...resets);
  const gate = (type: keyof typeof LOGICS, inputs: string[]): string =>
    board.gate(
      `n${board.names.length}`,
      type,
      inputs,
      delay(),
      delay(),
      type === 'buf' && random.chance(0.3) ? 'wire' : 'cell',
    );
  const logic = (among: readonly string[]): string => {
    const from = [...new Set(among)];
    const type = random.pick(
      (Object.keys(LOGICS) as (keyof typeof LOGICS)[]).slice(0, from.length > 2 ? undefined : -1),
    );
    const inputs = new Set<string>();
    while (inputs.size < Math.log2(LOGICS[type].support + 1)) inputs.add(random.pick(from));
    return gate(type, [...inputs]);
  };
  const checks = () =>
    random.chance(0.5)
      ? {}
      : { setup: between(0, 2), hold: between(0, 1), recovery: between(0, 2), removal: between(0, 3) };
  for (let count = between(1, 4); count > 0; count--) data.push(logic(data));
  for (let count = between(0, 2); count > 0; count--) {
    const [clock, enable, kind] = [random.pick(clocks), random.pick(data), random.below(6)];
    if (kind < 2) clocks.push(gate(random.pick(['buf', 'buf', 'inv'] as const), [clock]));
    else if (kind === 2) clocks.push(gate(random.pick(['or', 'or', 'and'] as const), [clock, enable]));
    else if (kind === 3)
      clocks.push(
        board.cell(`half${count}`, gate('inv', [`half${count}`]), clock, { delay: delay(), reset: resets[0] }),
      );
    else {
      const held = board.cell(`held${count}`, enable, clock, {
        latch: true,
        on: random.chance(0.9) ? 0 : 1,
        delay: delay(),
        ...checks(),
        reset: random.chance(0.2) && enable !== resets[0] ? resets[0] : undefined,
      });
      clocks.push(gate('and', [clock, held]));
    }
  }
  if (resets.length > 0 && random.chance(0.3))
    resets.push(random.chance(0.5) ? gate('buf', resets) : gate('and', [resets[0], stored[0]]));
  for (const name of stored) {
    const clock = random.chance(0.5) ? 'clk' : random.pick(clocks);
    const input = random.pick(data);
    const force = (): string | undefined =>
      [random.pick(random.chance(0.2) ? [...data, ...clocks] : resets)].find((net) => net !== input && net !== clock);
    const [reset, set] = random.pick([
      [force()],
      [force()],
      [undefined, force()],
      [],
      random.chance(0.2) ? [force(), force()] : [],
    ]);
    board.cell(name, input, clock, {
      latch: random.chance(0.2),
      on: random.chance(0.8) ? 1 : 0,
      reset,
      set: set === reset ? undefined : set,
      delay: delay(4),
      ...checks(),
    });
  }
  const watched = [...data, ...clocks.slice(1), logic([...data, ...clocks]), logic(stored)].map((name) =>
    board.net(name),
  );
  const design = board.design();
  const nets = watched.filter((net) => !design.ports.has(net));
  const literal = (): Expression<number> => {
    const operand = { op: 'variable', variable: random.pick(watched) } as const;
    return random.chance(0.5) ? operand : { op: 'not', operand };
  };
  if (board.names.includes('e') && random.chance(0.5)) {
    const operands = ['d', 'e'].map((name) => ({ op: 'variable', variable: board.net(name) }) as const);
    board.assumptions.push({ text: 'one of them', condition: { op: random.pick(['or', 'xor'] as const), operands } });
  }
  const origins = [board.net('clk')];
  const questions = nets.flatMap((net): RunningQuestion[] => [
    { kind: 'glitch', net, leastWidth: random.pick([0, 3]), level: random.pick([undefined, ...BITS]) },
    { kind: 'width', net, level: random.pick(BITS), limit: between(phase - 4, 2 * phase + 4) },
    random.pick<RunningQuestion>([
      { kind: 'glitch', net, leastWidth: 0, origins },
      { kind: 'no-edge', net, origins: random.pick([origins, undefined]) },
      { kind: 'one-change', nets: [...new Set([net, random.pick(nets)])], origins: random.pick([origins, undefined]) },
      {
        kind: 'never',
        condition: { op: 'and', operands: [literal(), literal()] },
        duration: random.pick([undefined, 2, 8]),
      },
      { kind: 'claim', condition: { op: 'or', operands: [literal(), literal()] } },
    ]),
  ]);
  return { design, questions };
}
