/** PostgreSQL's comments nest, so one that opens another is not passed over: it may end later than it seems to. */
const LEAD = /(?:[\s(]|--.*\n|\/\*(?:[^*/]|\*(?!\/)|\/(?!\*))*\*\/)*/.source;

/** Matches SQL whose first word is one of these, after any spaces, brackets and comments. It captures that word. */
export function startsWith(...words: string[]): RegExp {
  return new RegExp(`^${LEAD}(${words.join('|')})\\b`, 'i');
}
