// Data in memory that threads share. Posting it to a worker copies nothing.
import { deserialize, serialize } from 'node:v8';

export function sharedInts(values: ArrayLike<number>): Int32Array {
  const shared = new Int32Array(new SharedArrayBuffer(4 * values.length));
  shared.set(values);
  return shared;
}

export function sharedFloats(values: ArrayLike<number>): Float64Array {
  const shared = new Float64Array(new SharedArrayBuffer(8 * values.length));
  shared.set(values);
  return shared;
}

/** Strings end to end. */
export interface SharedStrings {
  readonly bytes: SharedArrayBuffer;
  readonly encoding: 'latin1' | 'utf16le';
  readonly ends: Int32Array;
}

export function sharedStrings(strings: readonly string[]): SharedStrings {
  const text = strings.join('');
  const encoding = /[\u0100-\uffff]/.test(text) ? 'utf16le' : 'latin1';
  const bytes = new SharedArrayBuffer(Buffer.byteLength(text, encoding));
  Buffer.from(bytes).write(text, encoding);
  let end = 0;
  return { bytes, encoding, ends: sharedInts(strings.map(({ length }) => (end += length))) };
}

export function stringsIn({ bytes, encoding, ends }: SharedStrings): string[] {
  const text = Buffer.from(bytes).toString(encoding);
  const strings = new Array<string>(ends.length);
  for (let k = 0; k < ends.length; k++) strings[k] = text.slice(k > 0 ? ends[k - 1] : 0, ends[k]);
  return strings;
}

/** Plain objects, arrays, maps and sets, which each thread that needs them decodes for itself. */
export interface SharedValue<T> {
  readonly bytes: SharedArrayBuffer;
  /** Never set: it only carries the type. */
  readonly value?: T;
}

export function sharedValue<T>(value: T): SharedValue<T> {
  const encoded = serialize(value);
  const bytes = new SharedArrayBuffer(encoded.length);
  encoded.copy(Buffer.from(bytes));
  return { bytes };
}

export const valueIn = <T>({ bytes }: SharedValue<T>): T => deserialize(Buffer.from(bytes));
