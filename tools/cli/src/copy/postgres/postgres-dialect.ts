import { quoteIdentifier, quoteLiteral } from 'leasehold/datasource';
import type { Dialect, Reading } from '../dialect.ts';
import { keyOf, rowsOf, type Column } from '../table.ts';
import { floatText } from '../values/numbers.ts';
import type { Convert, ValueType } from '../values/value-type.ts';
import { parsePostgresType, postgresTypeFor } from './postgres-types.ts';

/** From the text that PostgreSQL writes to the form in which values travel, where the two differ. */
export function tidyPostgres(values: ValueType): Convert | undefined {
  if (values.kind === 'boolean') return (value) => (value.startsWith('t') ? '1' : '0');
  if (values.kind === 'float') return (value) => floatText(Number(value));
  if (values.kind === 'datetime' && values.zoned) return (value) => value.replace('+00', '');
  return undefined;
}

function reading({ name, values, readAs }: Column): Reading {
  const column = `t.${quoteIdentifier(name)}`;
  const cast = values.kind === 'float' ? '::float8' : values.kind === 'text' && values.padded ? '::text' : '';
  return { sql: readAs ?? column + cast, tidy: tidyPostgres(values) };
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
