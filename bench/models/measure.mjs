// Runs `verify` on a model that a benchmark has written.
import { printed, saved } from '../support.mjs';

/**
 * The result of the first query, from a process of its own, with its `stats` spread into it.
 * @param model The lines of a `.tck` or an `.xta` file.
 */
export function verified(model, ...args) {
  const [result] = JSON.parse(printed('verify', saved('model', model), ...args, '--format', 'json')).queries;
  return { ...result, ...result.stats };
}
