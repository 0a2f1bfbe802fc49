import type { Column } from '../table.ts';
import { integers, type ValueType } from '../values/value-type.ts';

const INTEGER_BITS: Record<string, number> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  integer: 32,
  bigint: 64,
};
const LARGE_BYTES: Record<string, number> = {
  tiny: 2 ** 8 - 1,
  '': 2 ** 16 - 1,
  medium: 2 ** 24 - 1,
  long: 2 ** 32 - 1,
};
const UNESCAPED: Record<string, string> = { '0': '\0', n: '\n', r: '\r', Z: '\x1a' };

/** Three such columns fit the 3,072 bytes of a key. */
const KEY_LENGTH = 255;
/** All of a row's varchar columns share 65,535 bytes, at four for each character. */
const MOST_VARCHAR = 768;

/** The text between the quotes of a string, as the server writes it in a type or a definition. */
export const unquote = (text: string): string =>
  text.replace(/''|\\(.)/gs, (_, escaped?: string) => (escaped ? (UNESCAPED[escaped] ?? escaped) : "'"));

/** Reads a type as `information_schema` writes it, or as a person does. */
export function parseMysqlType(type: string, charset = 'utf8mb4'): ValueType {
  const name = /^\w*/.exec(type)![0].toLowerCase();
  if (name === 'enum' || name === 'set') {
    const labels = [...type.matchAll(/'((?:[^'\\]|''|\\.)*)'/gs)].map(([, text]) => unquote(text!));
    // The server shows a question mark for a character of four bytes.
    return { kind: name, labels: charset === 'utf8mb4' && type.includes('?') ? undefined : labels };
  }
  const [size, scale] = /\(([\d, ]+)\)/.exec(type)?.[1]?.split(',').map(Number) ?? [];
  const unsigned = /\bunsigned\b/i.test(type);
  if (name === 'bool' || name === 'boolean' || (name === 'tinyint' && size === 1))
    return { ...integers(8, unsigned), flag: true };
  if (Object.hasOwn(INTEGER_BITS, name)) return integers(INTEGER_BITS[name]!, unsigned);
  const [, large = '', family] = /^(tiny|medium|long)?(text|blob)$/.exec(name) ?? [];
  if (family === 'text') return { kind: 'text', bytes: LARGE_BYTES[large], charset };
  if (family === 'blob') return { kind: 'binary', bytes: LARGE_BYTES[large] };
  switch (name) {
    case 'year':
      return { kind: 'integer', min: 0n, max: 2155n, year: true };
    case 'decimal':
    case 'numeric':
      return { kind: 'decimal', precision: size ?? 10, scale: scale ?? 0, unsigned };
    case 'float':
    case 'double':
    case 'real':
      return { kind: 'float', single: name === 'float' };
    case 'char':
    case 'varchar':
      return { kind: 'text', characters: size ?? 1, padded: name === 'char', charset };
    case 'binary':
    case 'varbinary':
      return { kind: 'binary', bytes: size ?? 1, fixed: name === 'binary' };
    case 'bit':
      return { kind: 'bits', length: size ?? 1 };
    case 'date':
      return { kind: 'date' };
    case 'datetime':
    case 'timestamp':
      return { kind: 'datetime', precision: size ?? 0, zoned: name === 'timestamp' };
    case 'time':
      return { kind: 'time', precision: size ?? 0, span: true };
    case 'json':
      return { kind: 'json', verbatim: false };
    default:
      return { kind: 'binary', opaque: true };
  }
}

/** A string as SQL, for a session with backslash escapes and a connection in utf8mb4. */
export function mysqlString(text: string): string {
  return `'${/['\\\0]/.test(text) ? text.replace(/['\\\0]/g, (found) => (found === '\0' ? '\\0' : found + found)) : text}'`;
}

/** The type for a column of PostgreSQL. */
export function mysqlTypeFor({ values }: Column, keyed: boolean): string | undefined {
  const anyText = keyed ? `varchar(${KEY_LENGTH})` : 'longtext';
  switch (values.kind) {
    case 'integer':
      return ['smallint', 'int', 'bigint'].find((name) => values.max <= integers(INTEGER_BITS[name]!).max);
    case 'boolean':
      return 'tinyint(1)';
    case 'decimal': {
      const { precision = Infinity, scale = Infinity } = values;
      return precision <= 65 && scale <= Math.min(precision, 30) ? `decimal(${precision},${scale})` : 'decimal(65,30)';
    }
    case 'float':
      return values.single ? 'float' : 'double';
    case 'text':
      if (!values.characters || values.characters > MOST_VARCHAR) return anyText;
      return `${values.padded && values.characters <= 255 ? 'char' : 'varchar'}(${values.characters})`;
    case 'binary':
      return keyed ? `varbinary(${KEY_LENGTH})` : 'longblob';
    case 'bits':
      return values.varying || values.length! > 64 ? undefined : `bit(${values.length})`;
    case 'date':
      return 'date';
    case 'datetime':
      // MySQL's timestamp ends in 2038.
      return `datetime(${values.precision})`;
    case 'time':
      return `time(${values.precision})`;
    case 'json':
      return 'json';
    case 'enum': {
      // MySQL would strip a label's trailing spaces, and would not tell a label with a character of four bytes.
      const isKept = values.labels?.length && !values.labels.some((label) => / $|[?\ud800-\udfff]/.test(label));
      return isKept ? `enum(${values.labels!.map(mysqlString).join()})` : `varchar(${KEY_LENGTH})`;
    }
    case 'uuid':
      return 'char(36)';
    default:
      return undefined;
  }
}
