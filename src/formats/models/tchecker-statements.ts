// The statements of TChecker's `do` attribute.
import { parseExpr } from './expressions.js';
import { intType, NOTHING, type Statement, variableOf } from './syntax.js';
import type { Tokens } from './tokens.js';

export function parseStatements(tokens: Tokens): Statement {
  const body: Statement[] = [];
  do body.push(tokens.nested(() => parseStatement(tokens)));
  while (tokens.accept(';') && !['', 'end', 'else'].includes(tokens.word()));
  return { kind: 'block', body };
}

function parseLocal(tokens: Tokens): Statement {
  const named = tokens.name();
  const { place } = named;
  const type = intType(-(2 ** 31), 2 ** 31 - 1, place);
  if (!tokens.accept('[')) return variableOf(named, type, tokens.accept('=') ? parseExpr(tokens) : null);
  const size = parseExpr(tokens);
  tokens.expect(']');
  return variableOf(named, { kind: 'array', of: type, size, place });
}

function parseStatement(tokens: Tokens): Statement {
  const { place } = tokens;
  if (tokens.accept('nop')) return NOTHING;
  if (tokens.accept('local')) return parseLocal(tokens);
  if (tokens.accept('if')) {
    const test = parseExpr(tokens);
    tokens.expect('then');
    const yes = parseStatements(tokens);
    const no = tokens.accept('else') ? parseStatements(tokens) : NOTHING;
    tokens.expect('end');
    return { kind: 'if', test, yes, no };
  }
  if (tokens.accept('while')) {
    const test = parseExpr(tokens);
    tokens.expect('do');
    const body = parseStatements(tokens);
    tokens.expect('end');
    return { kind: 'while', test, body, testFirst: true, place };
  }
  const expr = parseExpr(tokens);
  if (expr.kind !== 'assign') throw tokens.unexpected('"="');
  return { kind: 'do', expr };
}
