import type { Default } from '../table.ts';
import { floatText } from '../values/numbers.ts';
import { withShortFraction } from '../values/times.ts';
import type { ValueType } from '../values/value-type.ts';
import { mysqlDialect } from './mysql-dialect.ts';
import { unquote } from './mysql-types.ts';

/** `information_schema` escapes an expression once more, and shows each byte of its strings as a character. */
export function expressionOf(shown: string): string {
  return shown
    .replace(/\\(.)/gs, '$1')
    .replace(/(_utf8(?:mb[34])?')((?:[^'\\]|\\.)*)/gs, (whole, start: string, text: string) =>
      /[^\0-\xff]/.test(text) ? whole : start + Buffer.from(text, 'latin1').toString(),
    );
}

/** A default that is an expression. */
export function computedDefault(shown: string, values: ValueType): Default {
  if (/^current_timestamp(?:\(\d\))?$/i.test(shown)) return { sql: shown, means: 'now' };
  const expression = expressionOf(shown);
  const sql = `(${expression})`;
  if (/^(?:now|utc_timestamp)\(\d?\)$/.test(expression)) return { sql, means: 'now' };
  if (expression === 'curdate()') return { sql, means: 'today' };
  if (expression === 'uuid()') return { sql, means: 'uuid' };
  const text = /^_\w+'((?:[^'\\]|\\.)*)'$/s.exec(expression)?.[1];
  const value =
    { 'json_array()': '[]', 'json_object()': '{}' }[expression] ?? (text === undefined ? undefined : unquote(text));
  const isText = values.kind === 'text' || values.kind === 'json';
  return { sql, means: value !== undefined && isText ? { value } : undefined };
}

/** Whether `information_schema` may have cut a default at a NUL, or have replaced a character of four bytes. */
export const mayBeGarbled = (shown: string, { kind }: ValueType): boolean => kind === 'binary' || shown.includes('?');

/** A constant default. `definition` is what follows the column's type in SHOW CREATE TABLE, if it may be garbled. */
export function constantDefault(shown: string, values: ValueType, definition?: string): Default {
  const value = definition === undefined ? tidy(shown, values) : exactDefault(definition, values);
  return { sql: mysqlDialect.literal(value, values), means: { value } };
}

function exactDefault(definition: string, { kind }: ValueType): string {
  const [, hex, quoted = ''] = / DEFAULT (?:0x(\w+)|'((?:[^'\\]|''|\\.)*)')/s.exec(definition) ?? [];
  const bytes = hex ? Buffer.from(hex, 'hex') : Buffer.from(unquote(quoted));
  return kind === 'binary' ? `\\x${bytes.toString('hex')}` : bytes.toString();
}

function tidy(shown: string, values: ValueType): string {
  switch (values.kind) {
    case 'integer':
    case 'decimal':
      return shown.replace(/^0+(?=\d)/, '');
    case 'float':
      return floatText(values.single ? Math.fround(Number(shown)) : Number(shown));
    case 'bits':
      return shown.slice(2, -1).padStart(values.length!, '0');
    case 'datetime':
    case 'time':
      return withShortFraction(shown);
    default:
      return shown;
  }
}
