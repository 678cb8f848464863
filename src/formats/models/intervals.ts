// The time bounds of temporal operators: `[<=5]`, `{<=5}`, `_{<5}`, a bare `<=5`, `[0,5]`, `[2,5)` and `(2,inf)`.
import { parseExpr } from './expressions.js';
import { type Arithmetic, binaryOf, type Expr, type IntervalSyntax, numberAt } from './syntax.js';
import type { Tokens } from './tokens.js';

const RELATION = /^(?:[<>]=?|==?)$/;
const ENDLESS = /^(?:inf|infty|infinity|oo)$/i;

/** Whether the parenthesis or bracket that comes next holds one of these words itself, outside any inner one. */
export function holdsWord(tokens: Tokens, ahead: number, words: RegExp): boolean {
  for (let depth = 0, k = ahead + 1; depth >= 0 && tokens.peek(k).kind !== 'end'; k++) {
    if (depth === 0 && words.test(tokens.word(k))) return true;
    depth += depthChange(tokens.word(k));
  }
  return false;
}

export const depthChange = (word: string): number => (/^[([{]$/.test(word) ? 1 : /^[)\]}]$/.test(word) ? -1 : 0);

/** With no brackets round a bound, it must stop short of the operand: `N (p)` is no call. */
function bareValue(tokens: Tokens, level = 0): Expr {
  const { place } = tokens;
  if (level < 2) {
    let value = bareValue(tokens, level + 1);
    while ([/^[-+]$/, /^[*/]$/][level].test(tokens.word()))
      value = binaryOf(tokens.next().text as Arithmetic, value, bareValue(tokens, level + 1));
    return value;
  }
  if (tokens.peek().kind === 'number') return numberAt(tokens.number(), place);
  if (!tokens.accept('(')) return { kind: 'name', ...tokens.name('a time bound') };
  const value = parseExpr(tokens);
  tokens.expect(')');
  return value;
}

function comparison(tokens: Tokens, read: (tokens: Tokens) => Expr): IntervalSyntax {
  const { place } = tokens;
  const relation = tokens.next().text;
  const end = { value: read(tokens), strict: !relation.includes('=') };
  return { place, min: relation[0] === '<' ? undefined : end, max: relation[0] === '>' ? undefined : end };
}

function range(tokens: Tokens): IntervalSyntax {
  const { place } = tokens;
  const min = { strict: tokens.next().text === '(', value: parseExpr(tokens) };
  tokens.expect(',');
  const endless = ENDLESS.test(tokens.word()) && tokens.next();
  const value = endless ? undefined : parseExpr(tokens);
  if (depthChange(tokens.word()) >= 0) throw tokens.unexpected('"]" or ")"');
  const strict = tokens.next().text === ')';
  return { place, min, max: value && { value, strict } };
}

/** Reads a time bound, if one comes next. */
export function parseInterval(tokens: Tokens): IntervalSyntax | null {
  if (tokens.word() === '_' && /^[[{(<>=]/.test(tokens.word(1))) tokens.next();
  const open = tokens.word();
  if (RELATION.test(open)) return comparison(tokens, bareValue);
  if (depthChange(open) <= 0) return null;
  const compares = RELATION.test(tokens.word(1));
  if (!compares && (open === '(' ? holdsWord(tokens, 0, /^,$/) : open === '[' || depthChange(tokens.word(1)) === 0))
    return range(tokens);
  if (!compares && open === '(') return null;
  tokens.next();
  const interval = compares ? comparison(tokens, parseExpr) : range(tokens);
  tokens.expect(open === '[' ? ']' : open === '{' ? '}' : ')');
  return interval;
}
