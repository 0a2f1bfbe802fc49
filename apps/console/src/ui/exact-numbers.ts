const { rawJSON } = JSON as { rawJSON?: (digits: string) => unknown };
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Whether a numeral has the same value after a trip through a JavaScript number. */
export function isExact(numeral: string): boolean {
  const digitsOf = (text: string) => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return Number.isFinite(Number(numeral)) && digitsOf(numeral) === digitsOf(String(Number(numeral)));
}

/** The first number in valid JSON that parsing would change. */
export function findInexact(json: string): string | undefined {
  return json.match(STRING_OR_NUMBER)?.find((token) => !token.startsWith('"') && !isExact(token));
}

/** Parses an answer so that a number which is too long for JavaScript is shown, and edited, digit for digit. */
export function parseAnswer(json: string): unknown {
  if (!rawJSON || !/[\d.]{16}|\d[eE][+-]?\d{3}/.test(json)) return JSON.parse(json);
  return JSON.parse(json, (_key, value: unknown, { source = '' }: { source?: string } = {}) =>
    typeof value === 'number' && !isExact(source) ? rawJSON(source) : value,
  );
}
