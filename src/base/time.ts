// Times as users write them, to whole femtoseconds.
import { InputError, type Position } from './errors.js';

export type TimeUnit = 'fs' | 'ps' | 'ns' | 'us';

export const FS_PER_UNIT: Record<TimeUnit, number> = { fs: 1, ps: 1e3, ns: 1e6, us: 1e9 };

/** A closed interval of femtoseconds. */
export interface Span {
  readonly min: number;
  readonly max: number;
}

const POWERS = new Map(Object.entries({ fs: 0, ps: 3, ns: 6, us: 9, µs: 9, μs: 9, ms: 12, s: 15 }));

/** The power of ten that takes a unit such as `ps` or `100 ps` to femtoseconds. */
export function powerOfUnit(text: string): number | undefined {
  const [, zeros = '', unit = ''] = /^(?:1(0*)(?:\.0*)?)?\s*(\D+)$/.exec(text.trim().toLowerCase()) ?? [];
  const power = POWERS.get(unit);
  return power === undefined ? undefined : power + zeros.length;
}

/** Removes the error in the last digits of a number that was computed, or printed, in floating point. */
export function withoutNoise(value: number): number {
  const whole = Math.round(value);
  return Math.abs(value - whole) <= Math.abs(value) * 1e-15 ? whole : value;
}

/**
 * A decimal number times a power of ten, or NaN. The exponent is moved in the text, so a result that is a whole
 * number is exact.
 */
export function scaleDecimal(text: string, power: number): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:e([+-]?\d{1,4}))?$/i.exec(text);
  return match ? withoutNoise(Number(`${match[1]}e${Number(match[2] ?? 0) + power}`)) + 0 : Number.NaN;
}

/** Femtoseconds, perhaps with a fraction, or NaN. A bare number has the unit 10^`power` fs. */
export function readTime(text: string, power = 6): number {
  const trimmed = text.trim().toLowerCase().replace('−', '-');
  const unit = /[fpnuµμm]?s$/.exec(trimmed)?.[0] ?? '';
  return scaleDecimal(trimmed.slice(0, trimmed.length - unit.length).trimEnd(), POWERS.get(unit) ?? power);
}

/** Why `fs`, which `readTime` made of `text`, cannot be a delay, an instant or a limit. */
export function timeFault(text: string, fs: number): string | undefined {
  if (Number.isNaN(fs)) return `"${text}" is not a time`;
  if (fs < 0) return `the time ${text} is negative`;
  return fs > Number.MAX_SAFE_INTEGER ? `the time ${text} is too long: the limit is 9 s` : undefined;
}

export const TIME_HINT = 'Write a time such as 0.08, 80ps or 0.08 ns. A bare number is in nanoseconds.';

/** Femtoseconds. A bare number is in nanoseconds. */
export function parseTime(text: string, at?: Position): number {
  const fs = readTime(text);
  const fault = timeFault(text, fs) ?? (Number.isInteger(fs) ? undefined : `the time ${text} is finer than 1 fs`);
  if (fault) throw new InputError(fault, { at, hint: TIME_HINT });
  return fs;
}

/** The smallest span of whole femtoseconds that holds both times. */
export function spanOf(a: number, b: number): Span {
  return { min: Math.floor(Math.min(a, b)), max: Math.ceil(Math.max(a, b)) };
}

export function coverSpans(a: Span | null | undefined, b: Span): Span {
  return a ? spanOf(Math.min(a.min, b.min), Math.max(a.max, b.max)) : b;
}

/** A time in the largest unit in which it is at least 1, for messages. */
export function describeTime(fs: number): string {
  const unit = (['us', 'ns', 'ps'] as const).find((name) => Math.abs(fs) >= FS_PER_UNIT[name]) ?? 'fs';
  return fs === 0 ? '0' : `${fs / FS_PER_UNIT[unit]} ${unit}`;
}

/** The largest time that divides both. */
export const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
