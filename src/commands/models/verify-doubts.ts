// What a verdict on a circuit's automata says of the design, where the two do not have just the same runs.
import type { QueryResult } from '../../results/verify.js';

export interface CircuitDoubts {
  /** The automata may filter a pulse that the design passes, so they may lack a run. */
  readonly mayFilter?: boolean;
  /** They hold a stored abstraction, so they may have a run that the design lacks. */
  readonly isAbstracted?: boolean;
}

export function forTheDesign(result: QueryResult, { mayFilter, isAbstracted }: CircuitDoubts): QueryResult {
  if (result.verdict === 'unknown') return result;
  // A formula of the backward engine may ask both that some run exists and that none does.
  const restsOnRun = result.trace !== null || result.engine === 'backward';
  const restsOnNoRun = result.trace === null || result.engine === 'backward';
  const { values, ...rest } = result;
  if (mayFilter && restsOnNoRun) return { ...rest, verdict: 'unknown', reason: 'narrow-pulse' };
  // That a state has a way on is a claim that some run exists, and so is the extreme of a value.
  const isExistential = restsOnRun || values !== undefined || /\b(dead|time)lock\b/.test(result.query ?? '');
  return isAbstracted && isExistential ? { ...result, verdict: 'unknown', reason: 'abstraction' } : result;
}
