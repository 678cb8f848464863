/** The notices about the stimulus and the analysis. */
export const ANALYSIS_NOTICES: Readonly<Record<string, string>> = {
  'stimulus-glob': 'A glob in the stimulus was read in one of two possible ways.',
  loop: 'The design has a combinational loop.',
  'no-stable-state': 'No stable state fits the stimulus.',
  'unknown-net': 'A watched net depends on something unknown.',
  contradicted: 'A proof rests on an assumption that the inputs or the netlist contradict.',
  'old-baseline': 'The baseline names no causes, so it cannot tell a new one from an old one.',
  'earlier-model': 'A witness is legal only with the clock arrivals of an earlier version.',
  budget: 'The budget ended before every answer was exact.',
  'witness-limit': 'More runs were found than are written as witnesses.',
  'lost-job': 'A job died, and its nets were done again with less work.',
  'abstraction-bound': 'A bound rests on a stored abstraction.',
  'abstraction-times': 'An abstraction holds for the edges that the stimulus states, whenever they come.',
  'free-input': 'The model does not drive an input, so it changes at most once.',
  vacuous: 'A verdict rests on leaving out runs in which time stops.',
};
