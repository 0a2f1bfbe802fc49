import type { Dialect, Reading } from '../dialect.ts';
import { keyOf, rowsOf, type Column } from '../table.ts';
import { mysqlNumber, parseJson, type JsonTree } from '../values/json.ts';
import { MOST_BYTES, UNREADABLE } from '../values/misfit.ts';
import { floatText } from '../values/numbers.ts';
import { withShortFraction } from '../values/times.ts';
import type { ValueType } from '../values/value-type.ts';
import { mysqlString, mysqlTypeFor, parseMysqlType } from './mysql-types.ts';

/** Each of their bytes or characters has a counterpart in Unicode. */
const COMPLETE_CHARSETS = ['utf8mb4', 'utf8mb3', 'utf8', 'latin1'];
/** A number that MySQL's parser of JSON might round. */
const LONG_NUMBER = /[\d.]{16}|\d[eE]/;

const quote = (name: string) => `\`${name.replaceAll('`', '``')}\``;
const MARK = Buffer.from(UNREADABLE);
const hex = (bytes: Buffer) =>
  bytes.length === MARK.length && bytes.equals(MARK) ? UNREADABLE : `\\x${bytes.toString('hex')}`;

function reading({ name, type, values, readAs }: Column): Reading {
  if (readAs) return { sql: readAs };
  const column = `t.${quote(name)}`;
  // A function gives NULL where its result would pass max_allowed_packet.
  const whole = (sql: string) => `if(${column} is null, null, ifnull(${sql}, '${UNREADABLE}'))`;
  const bounded = type.startsWith('long')
    ? `if(length(${column}) > ${MOST_BYTES}, '${UNREADABLE}', ${column})`
    : column;
  const unpadded = type.includes('zerofill') ? `${column} + 0` : column;
  switch (values.kind) {
    case 'integer':
      return { sql: unpadded, tidy: String };
    case 'decimal':
      return { sql: `concat(${unpadded})` };
    case 'float':
      // The server cuts a float's text to its column's width, and the driver rounds some. As JSON, it has every digit.
      return {
        sql: `concat(cast(cast(${column} as double) as json))`,
        tidy: (text: string) => floatText(Number(text)),
      };
    case 'bits':
      return { sql: `lpad(bin(${column} + 0), ${values.length}, '0')` };
    case 'binary':
      return { sql: values.opaque ? whole(`cast(${column} as binary)`) : bounded, tidy: hex };
    case 'datetime':
    case 'time':
      return { sql: column, tidy: values.precision > 0 ? withShortFraction : undefined };
    case 'json':
      return { sql: whole(`cast(${column} as char)`) };
    case 'text': {
      if (COMPLETE_CHARSETS.includes(values.charset!)) return { sql: bounded };
      // The server would send a question mark for a byte that means nothing in the character set.
      const back = `convert(convert(${column} using utf8mb4) using ${values.charset})`;
      return {
        sql: whole(`if(cast(${back} as binary) = cast(${column} as binary), convert(${column} using utf8mb4), null)`),
      };
    }
    default:
      return { sql: column };
  }
}

/** Builds a document from its parts, so that each number gets a type that holds it. */
function jsonSql(tree: JsonTree): string {
  if (Array.isArray(tree)) return `json_array(${tree.map(jsonSql).join()})`;
  if (tree instanceof Map)
    return `json_object(${[...tree].flatMap(([key, value]) => [mysqlString(key), jsonSql(value)]).join()})`;
  return `cast(${/^[-\d]/.test(tree) ? mysqlNumber(tree) : mysqlString(tree)} as json)`;
}

function literal(value: string, values: ValueType): string {
  if (values.kind === 'binary' && /^\\x[\da-f]*$/.test(value)) return `x'${value.slice(2)}'`;
  if (values.kind === 'bits' && /^[01]*$/.test(value)) return `b'${value}'`;
  // In quotes, the year 0 would be 2000.
  if (values.kind === 'integer' && /^-?\d+$/.test(value)) return value;
  if (values.kind === 'json' && LONG_NUMBER.test(value)) return jsonSql(parseJson(value, 'mysql'));
  return mysqlString(value);
}

/** MySQL's SQL. */
export const mysqlDialect: Dialect = {
  engine: 'mysql',
  quote,
  literal,
  parseType: (type) => parseMysqlType(type),
  typeFor: mysqlTypeFor,
  reading,

  defaultFor(means, values) {
    if (means === 'uuid') return values.kind === 'text' ? '(uuid())' : undefined;
    if (means === 'now' && values.kind === 'datetime') return `current_timestamp(${values.precision})`;
    if (typeof means === 'string')
      return values.kind === 'date' || values.kind === 'datetime' ? '(curdate())' : undefined;
    // Large types take a default only as an expression.
    const isLarge = values.kind === 'json' || ('bytes' in values && values.bytes !== undefined);
    return isLarge ? `(${literal(means.value, values)})` : literal(means.value, values);
  },

  countBy: (table, column) =>
    `select ${reading(column).sql} as c0, count(*) from ${rowsOf(table)} group by cast(${column.readAs ?? `t.${quote(column.name)}`} as binary)`,

  inOrder(table) {
    const key = keyOf(table).map((name) => `t.${quote(name)}`);
    if (key.length > 0) return `order by ${key.join(', ')}`;
    return table.kind === 'view' ? '' : 'use index ()';
  },
};
