import type { Queryable } from 'leasehold/datasource';
import type { Column, Default, Index, Table } from '../table.ts';
import { floatText } from '../values/numbers.ts';
import type { ValueType } from '../values/value-type.ts';
import { TABLES } from './postgres-tables.sql.ts';
import { parsePostgresType } from './postgres-types.ts';

type FoundColumn = Omit<Column, 'engine' | 'values' | 'default'> & { labels?: string[]; default?: string };
type FoundTable = Omit<Table, 'columns' | 'indexes'> & {
  columns: FoundColumn[];
  indexes: (Index & { definition: string; plain: boolean })[];
};

const CONSTANT = /^(?:'((?:[^']|'')*)'::(?:"[^"]*"|[\w .[\]]|\([\d,]+\))+|(\d+(?:\.\d+)?|true|false))$/;

/** The tables and views of the first schema on the search path. */
export async function readPostgresTables(db: Queryable): Promise<Table[]> {
  const { rows } = await db.query<FoundTable>(TABLES);
  return rows.map((table) => ({
    ...table,
    columns: table.columns.map(toColumn),
    indexes: table.indexes.map(({ definition, plain, ...index }) => ({
      ...index,
      native: { definition, kind: plain ? undefined : 'special' },
    })),
    foreignKeys: table.foreignKeys.map((key) => ({ ...key, parent: key.parent ?? null })),
  }));
}

function toColumn({ labels, default: sql, ...column }: FoundColumn): Column {
  const kind = column.type.endsWith('[]') ? 'array' : 'enum';
  const values: ValueType = labels ? { kind, labels } : parsePostgresType(column.type);
  const hasDefault = sql !== undefined && !column.counter && !sql.startsWith('NULL::');
  return {
    ...column,
    engine: 'postgres',
    values,
    default: hasDefault ? { sql, means: meaningOf(sql, values) } : undefined,
  };
}

function meaningOf(sql: string, values: ValueType): Default['means'] {
  if (/^(?:now\(\)|(?:CURRENT_TIMESTAMP|LOCALTIMESTAMP)(?:\(\d\))?|\w+_timestamp\(\))$/.test(sql)) return 'now';
  if (sql === 'CURRENT_DATE') return 'today';
  if (/^(?:gen_random_uuid|uuid_generate_v4|uuidv[47])\(\)$/.test(sql)) return 'uuid';
  const [, quoted, bare] = CONSTANT.exec(sql) ?? [];
  const value = quoted?.replaceAll("''", "'") ?? bare;
  if (value === undefined) return undefined;
  if (values.kind === 'boolean') return { value: value === 'true' ? '1' : '0' };
  if (values.kind === 'float') return { value: floatText(values.single ? Math.fround(Number(value)) : Number(value)) };
  return { value: values.kind === 'datetime' ? value.replace('+00', '') : value };
}
