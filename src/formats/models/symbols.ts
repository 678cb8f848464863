// The signs of logic as papers print them, and as word processors make them of `<=` and `->`.
import type { Snippet } from './syntax.js';

const SPELLINGS: Readonly<Record<string, string>> = {
  '[]': '□◻☐',
  '<>': '◇◊♢⋄♦',
  A: '∀',
  E: '∃',
  '&&': '∧',
  '||': '∨',
  ' not ': '¬',
  ' imply ': '→⇒⟹',
  '<->': '↔⇔⟺',
  '-->': '⇝↝',
  '<=': '≤⩽',
  '>=': '≥⩾',
  '!=': '≠',
  '-': '−',
  inf: '∞',
};

const SPELLING_OF = new Map(
  Object.entries(SPELLINGS).flatMap(([word, signs]) => [...signs].map((sign) => [sign, word])),
);

/** The same formula in ASCII, but for its quoted names. Errors still point into what was written. */
export function spelledOut({ text, place }: Snippet): Snippet {
  const offsets: number[] = [];
  const spelled = text.replace(/"[^"\n]*"|[\s\S]/g, (found, offset: number) => {
    const word = SPELLING_OF.get(found);
    for (let k = 0; k < (word ?? found).length; k++) offsets.push(word ? offset : offset + k);
    return word ?? found;
  });
  return { text: spelled, place: (index) => place(offsets[index] ?? text.length) };
}
