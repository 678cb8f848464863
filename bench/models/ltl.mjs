// The train gate that comes with UPPAAL, reconstructed, as lines of an .xta file. Trains queue for one bridge.
export const trainGate = (count) => [
  `const int N = ${count}; typedef int[0,N-1] id_t;`,
  'chan appr[N], stop[N], leave[N]; urgent chan go[N];',
  'process Train(const id_t id) { clock x;',
  '  state safe, near { x <= 20 }, stopped, starting { x <= 15 }, crossing { x <= 5 }; init safe; trans',
  '  safe -> near { sync appr[id]!; assign x = 0; },',
  '  near -> crossing { guard x >= 10; assign x = 0; },',
  '  near -> stopped { guard x <= 10; sync stop[id]?; },',
  '  stopped -> starting { sync go[id]?; assign x = 0; },',
  '  starting -> crossing { guard x >= 7; assign x = 0; },',
  '  crossing -> safe { guard x >= 3; sync leave[id]!; }; }',
  'process Gate() { id_t queue[N + 1]; int[0,N] length;',
  '  void enqueue(id_t id) { queue[length++] = id; }',
  '  void dequeue() { length--; for (i : id_t) queue[i] = queue[i + 1]; }',
  '  state free, busy, stopping; commit stopping; init free; trans',
  '  free -> busy { select id : id_t; guard length == 0; sync appr[id]?; assign enqueue(id); },',
  '  free -> busy { guard length > 0; sync go[queue[0]]!; },',
  '  busy -> stopping { select id : id_t; sync appr[id]?; assign enqueue(id); },',
  '  stopping -> busy { sync stop[queue[length - 1]]!; },',
  '  busy -> free { select id : id_t; guard id == queue[0]; sync leave[id]?; assign dequeue(); }; }',
  'system Train, Gate;',
];

/** A run that enters `location` again and again meets each of the conditions again and again. */
export const recurrence = (location, conditions) =>
  `(G F (${location}) && G F (!${location})) imply (${conditions.map((condition) => `G F (${condition})`).join(' && ')})`;
