import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/project.js';

export const FIXTURES = join(ROOT, 'test/released/fixtures');
export const fixture = (name: string): string => join(FIXTURES, name);
export const stored = (name: string) => JSON.parse(readFileSync(fixture(name), 'utf8'));

/** Each field that has a value, with its kind, as in `nets.glitch.verdict: string`. */
function valuesOf(value: unknown, path = ''): string[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap((one) => valuesOf(one, path));
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, one]) => valuesOf(one, path ? `${path}.${key}` : key));
}

/** The fields that a report had, and has no more. */
export function lostFields(before: unknown, now: unknown): string[] {
  const kept = new Set(valuesOf(now));
  return [...new Set(valuesOf(before))].filter((field) => !kept.has(field));
}
