const WORDS: Record<string, string> = { '>=': 'at least', '>': 'more than', '<=': 'at most', '<': 'less than' };
const DECORATION = /::(?:numeric|smallint|integer|bigint|real|double precision)|[()'"]/g;

/** What a constraint asks of a column, where that is no more than a bound, as in `CHECK ((price >= (0)::numeric))`. */
export function boundOf(definition: string, column: string): string | undefined {
  const [, name, sign = '', bound] = /^CHECK (\w+) ([<>]=?) (-?[\d.]+)$/.exec(definition.replace(DECORATION, '')) ?? [];
  return name === column ? `must be ${WORDS[sign]} ${bound}.` : undefined;
}
