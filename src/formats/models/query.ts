// Queries, in UPPAAL's notation, with a few forms that it lacks.
import { errorAt, type Place, type Source } from '../../base/errors.js';
import { parseExpr } from './expressions.js';
import { type Expr, numberAt, type Snippet } from './syntax.js';
import { refusal, sliceOf, snippetOf, Tokens } from './tokens.js';

const QUANTIFIERS = ['E<>', 'A[]', 'E[]', 'A<>', 'E[]<>', 'A<>[]', 'E<>[]', 'A[]<>'] as const;
export type Quantifier = (typeof QUANTIFIERS)[number];

export type QuerySyntax = Readonly<
  { text: string; place: Place; condition: Expr } & (
    | { kind: Quantifier | 'accepting' | 'progress' }
    | { kind: '-->'; response: Expr }
    | { kind: 'sup' | 'inf'; measures: readonly (readonly [Expr, text: string])[] }
  )
>;

const QUANTIFIER = /^[EA](?:\s*(?:<\s*>|\[\s*\])){1,2}/;
/** How KRONOS says that something is always so, and that it can become so. */
const KRONOS = /^init\s+impl\s+(ab|ed)\b/i;
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/^(Pr\s*[[(]|simulate\b|E\s*\[\s*[^\]\s])/, 'probabilities and simulations'],
  [/^(control\w*\b.*:|strategy\s|(min|max)(E|Pr)\b|(save|load)Strategy\b)/, 'games and strategies'],
];

/** Comments become spaces, so that offsets stay true. */
const uncommented = (text: string): string =>
  text.replace(/"[^"\n]*"|\/\/.*|\/\*[\s\S]*?\*\/|\\\r?\n/g, (found) =>
    found[0] === '"' ? found : ' '.repeat(found.length),
  );

export const isBlank = ({ text }: Snippet): boolean => uncommented(text).trim() === '';

export function parseQuery(snippet: Snippet): QuerySyntax {
  const bare = uncommented(snippet.text);
  const query = sliceOf({ ...snippet, text: bare }, bare.length - bare.trimStart().length);
  const common = { text: query.text.trim().replace(/\s+/g, ' '), place: query.place(0) };
  for (const [pattern, feature] of REFUSED) if (pattern.test(query.text)) throw refusal(common.place, feature);

  const [head = '', kronos] = QUANTIFIER.exec(query.text) ?? KRONOS.exec(query.text) ?? [];
  const spelt = kronos ? { ab: 'A[]', ed: 'E<>' }[kronos.toLowerCase()] : head.replace(/\s/g, '');
  const kind = QUANTIFIERS.find((quantifier) => quantifier === spelt);
  if (kind) return { ...common, kind, condition: new Tokens(sliceOf(query, head.length), 'uppaal').whole(parseExpr) };

  return new Tokens(query, 'uppaal').whole((tokens): QuerySyntax => {
    const word = tokens.word();
    if ((word === 'accepting' || word === 'progress') && tokens.word(1) === ':') {
      tokens.next();
      tokens.next();
      return { ...common, kind: word, condition: parseExpr(tokens) };
    }
    if ((word === 'sup' || word === 'inf') && ['{', ':'].includes(tokens.word(1))) {
      tokens.next();
      let condition = numberAt(1, common.place);
      if (tokens.accept('{')) {
        condition = parseExpr(tokens);
        tokens.expect('}');
      }
      tokens.expect(':');
      return { ...common, kind: word, condition, measures: tokens.list(() => tokens.withText(parseExpr)) };
    }
    const condition = parseExpr(tokens);
    if (tokens.accept('-->')) return { ...common, kind: '-->', condition, response: parseExpr(tokens) };
    const hint = `Write "E<> ${common.text}" to ask whether it can happen, or "A[] not (${common.text})" that it never does.`;
    throw errorAt(
      common.place,
      'a query starts with E<>, A[], E[], A<>, sup, inf, accepting: or progress:, or has the form p --> q',
      hint,
    );
  });
}

/** The queries of a `.q` file: one a line, unless a backslash joins two. */
export function splitQueries(source: Source): Snippet[] {
  const file = { ...snippetOf(source), text: uncommented(source.text) };
  if (KRONOS.test(file.text.trimStart())) return [file];
  return [...file.text.matchAll(/\S.*/g)].map(({ 0: line, index }) => sliceOf(file, index, index + line.length));
}
