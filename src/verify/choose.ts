// What `--engine auto` picks.
import type { Network } from '../models/network.js';
import type { Order, Question } from './engine.js';
import type { EngineName } from './engines.js';

export interface Choice {
  readonly name: EngineName;
  readonly because: string;
}

export function choose(question: Question, _network: Network, _order: Order): Choice {
  if (question.kind === 'tctl') return { name: 'backward', because: 'the formula is nested or has a time bound' };
  return { name: 'zones', because: 'no other engine suits the model' };
}
