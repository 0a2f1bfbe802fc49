import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { Dialect, Reading } from '../dialect.ts';
import { keyOf, rowsOf, type Column } from '../table.ts';
import { MOST_BYTES, UNREADABLE } from '../values/misfit.ts';
import { floatText } from '../values/numbers.ts';
import type { ValueType } from '../values/value-type.ts';
import { parsePostgresType, postgresTypeFor } from './postgres-types.ts';

/** The cast after which PostgreSQL writes a value in the form in which it travels, as nearly as it can. */
function castOf(values: ValueType): string {
  if (values.kind === 'boolean') return '::integer';
  if (values.kind === 'float') return '::float8';
  if (values.kind === 'datetime' && values.zoned) return '::timestamp';
  return values.kind === 'text' && values.padded ? '::text' : '';
}

function reading({ name, values, readAs }: Column): Reading {
  const tidy = values.kind === 'float' ? (value: string) => floatText(Number(value)) : undefined;
  const column = `t.${quoteIdentifier(name)}`;
  const isUnbounded = values.kind === 'binary' || (values.kind === 'text' && values.characters === undefined);
  const bounded = `case when octet_length(${column}) > ${MOST_BYTES} then '${UNREADABLE}' else ${column}::text end`;
  return { sql: readAs ?? (isUnbounded ? bounded : column + castOf(values)), tidy };
}

/** PostgreSQL's SQL. */
export const postgresDialect: Dialect = {
  engine: 'postgres',
  quote: quoteIdentifier,
  literal: (value, values) => quoteLiteral(values.kind === 'boolean' ? String(value === '1') : value),
  parseType: parsePostgresType,
  typeFor: postgresTypeFor,
  reading,

  defaultFor(means, values) {
    if (typeof means === 'object') return this.literal(means.value, values);
    if (means === 'uuid') return values.kind === 'uuid' || values.kind === 'text' ? 'gen_random_uuid()' : undefined;
    if (values.kind !== 'date' && values.kind !== 'datetime') return undefined;
    return means === 'now' ? 'now()' : 'current_date';
  },

  countBy: (table, column) =>
    `select (${reading(column).sql})::text collate "C", count(*) from ${rowsOf(table)} group by 1`,

  inOrder(table) {
    const key = keyOf(table).map((name) => `t.${quoteIdentifier(name)}`);
    return key.length > 0 ? `order by ${key.join(', ')}` : '';
  },
};
