import { isExactNumber } from '#core-internal';
import { brief, Misfit } from './misfit.ts';
import { digitsOf } from './numbers.ts';
import type { Convert, Engine, OfKind, ValueType } from './value-type.ts';

/** A document whose scalars are kept as their JSON text, so that no number passes through a double. */
export type JsonTree = string | JsonTree[] | Map<string, JsonTree>;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[^\s"{}[\],:]+|[{}[\]]/g;
const NUMBER_OR_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MOST_LEVELS = { mysql: 100, postgres: 1000 };

/** Reads valid JSON. It refuses what a column that keeps only the meaning would drop. */
export function parseJson(text: string, engine: Engine): JsonTree {
  const tokens = text.match(TOKEN)!;
  let at = 0;
  function read(level: number): JsonTree {
    if (level > MOST_LEVELS[engine]) throw new Misfit(`it is nested over ${MOST_LEVELS[engine]} levels deep`, 'text');
    const token = tokens[at++]!;
    if (token !== '[' && token !== '{') return token.startsWith('"') ? JSON.stringify(stringOf(token, engine)) : token;
    const whole = token === '[' ? ([] as JsonTree[]) : new Map<string, JsonTree>();
    while (tokens[at] !== ']' && tokens[at] !== '}') {
      if (Array.isArray(whole)) whole.push(read(level + 1));
      else {
        const key = stringOf(tokens[at++]!, engine);
        if (whole.has(key)) throw new Misfit('it has an object with the same key twice', 'text');
        whole.set(key, read(level + 1));
      }
    }
    at++;
    return whole;
  }
  return read(1);
}

function stringOf(token: string, engine: Engine): string {
  if (!token.includes('\\')) return token.slice(1, -1);
  const text = JSON.parse(token) as string;
  if (/\p{Surrogate}/u.test(text)) throw new Misfit('it has half of a surrogate pair', 'text');
  if (engine === 'postgres' && text.includes('\0')) throw new Misfit('it has \\u0000', 'json');
  return text;
}

/** As both `jsonb` and MySQL write a document: short keys first, and a space after each comma and colon. */
function write(tree: JsonTree): string {
  if (typeof tree === 'string') return tree;
  if (Array.isArray(tree)) return `[${tree.map(write).join(', ')}]`;
  const members = [...tree].map(([key, value]) => ({ key, value, bytes: Buffer.from(key) }));
  members.sort((a, b) => a.bytes.length - b.bytes.length || a.bytes.compare(b.bytes));
  return `{${members.map(({ key, value }) => `${JSON.stringify(key)}: ${write(value)}`).join(', ')}}`;
}

/** The engines spell one number in different ways, such as `1e3` and `1000`. This gives them one spelling. */
export function withPlainNumbers(document: string): string {
  if (!/\d[.eE]|-0/.test(document)) return document;
  return document.replace(NUMBER_OR_STRING, (token) => (token.startsWith('"') ? token : plainNumber(token)));
}

function plainNumber(numeral: string): string {
  const { sign, whole, fraction } = digitsOf(numeral);
  return `${sign}${whole}${fraction && '.'}${fraction}`;
}

/** A number of a document as MySQL's SQL, in a type that holds it: an integer, a double or a decimal. */
export function mysqlNumber(numeral: string): string {
  if (/^-?\d{1,18}$/.test(numeral)) return numeral;
  const { whole, fraction } = digitsOf(numeral);
  const fitsDecimal = whole.length + fraction.length <= 65 && fraction.length <= 30;
  if (fitsDecimal && /^-?\d+$/.test(numeral)) return numeral;
  if (isExactNumber(numeral)) return Number(numeral).toExponential();
  if (fitsDecimal) return plainNumber(numeral);
  throw new Misfit(`it has the number ${brief(numeral)}, which MySQL would round`, 'text');
}

/** To JSON, from JSON or from text that holds it. */
export function toJson(from: ValueType, to: OfKind<'json'>, engine: Engine): Convert | undefined {
  if (from.kind !== 'json' && from.kind !== 'text') return undefined;
  const isWritten = from.kind === 'json' && !from.verbatim;
  return (value) => {
    if (from.kind === 'text') requireJson(value);
    if (to.verbatim || (isWritten && engine === 'postgres' && !value.includes('\\u0000'))) return value;
    const document = write(parseJson(value, engine));
    const check = engine === 'mysql' ? mysqlNumber : plainNumber;
    for (const token of document.match(NUMBER_OR_STRING) ?? []) if (!token.startsWith('"')) check(token);
    return document;
  };
}

function requireJson(text: string): void {
  try {
    JSON.parse(text);
  } catch {
    throw new Misfit('it is text that is no JSON', 'text');
  }
}
