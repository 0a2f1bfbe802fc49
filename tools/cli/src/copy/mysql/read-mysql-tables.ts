import type { Queryable } from 'leasehold/datasource';
import type { Column, ForeignKey, Index, Table } from '../table.ts';
import { computedDefault, constantDefault, expressionOf, mayBeGarbled } from './mysql-defaults.ts';
import { mysqlDialect } from './mysql-dialect.ts';
import { parseMysqlType } from './mysql-types.ts';

const { quote } = mysqlDialect;

/** Each query names its table `owner`. */
const QUERIES = {
  tables: `
    select table_name as owner, table_type as type, cast(auto_increment as char) as next, transactions as transactions,
      create_options as options
    from information_schema.tables left join information_schema.engines using (engine)
    where table_schema = database() order by table_name`,
  columns: `
    select table_name as owner, column_name as name, column_type as type, is_nullable as nullable, column_default as shown,
      extra as extra, generation_expression as expression, character_set_name as charset, collation_name as collation
    from information_schema.columns where table_schema = database() order by ordinal_position`,
  indexes: `
    select table_name as owner, index_name as name, non_unique as repeats, column_name as part, expression as expression,
      collation as direction, sub_part as prefix, index_type as type
    from information_schema.statistics where table_schema = database() order by index_name <> 'PRIMARY', index_name, seq_in_index`,
  foreignKeys: `
    select k.table_name as owner, k.constraint_name as name, column_name as part, referenced_column_name as parentPart,
      if(referenced_table_schema = database(), k.referenced_table_name, null) as parent,
      lower(concat('on delete ', delete_rule, ' on update ', update_rule)) as actions
    from information_schema.key_column_usage k join information_schema.referential_constraints r
      on (r.constraint_schema, r.table_name, r.constraint_name) = (k.constraint_schema, k.table_name, k.constraint_name)
    where k.table_schema = database() and referenced_column_name is not null order by k.constraint_name, ordinal_position`,
  checks: `
    select table_name as owner, constraint_name as name, check_clause as expression, enforced as enforced
    from information_schema.table_constraints join information_schema.check_constraints using (constraint_schema, constraint_name)
    where table_schema = database() and constraint_type = 'CHECK' order by constraint_name`,
  triggers:
    'select event_object_table as owner from information_schema.triggers where event_object_schema = database()',
};

type Found = Record<'owner' | 'name', string> & Partial<Record<string, string>>;

/** The tables and views of the connection's database. */
export async function readMysqlTables(db: Queryable): Promise<Table[]> {
  async function byTable(sql: string) {
    const asText = (row: object) =>
      Object.fromEntries(
        Object.entries(row).flatMap(([key, value]) => (value === null ? [] : [[key, String(value)]])),
      ) as Found;
    const groups = Map.groupBy((await db.query(sql)).rows.map(asText), ({ owner }) => owner);
    return { groups, of: (table: string) => groups.get(table) ?? [] };
  }
  const tables = await byTable(QUERIES.tables);
  const columns = await byTable(QUERIES.columns);
  const indexes = await byTable(QUERIES.indexes);
  const foreignKeys = await byTable(QUERIES.foreignKeys);
  const checks = await byTable(QUERIES.checks);
  const triggers = await byTable(QUERIES.triggers);

  const described: Table[] = [];
  for (const { owner: name, type, next, transactions, options } of [...tables.groups.values()].flat()) {
    const isView = type !== 'BASE TABLE';
    const own = columns.of(name).map((found) => (isView ? { ...found, shown: undefined } : found));
    const needsDefinition = own.some(
      ({ shown, type }) => shown !== undefined && mayBeGarbled(shown, parseMysqlType(type!)),
    );
    const shownTable = needsDefinition ? await db.query<Found>(`show create table ${quote(name)}`) : undefined;
    described.push({
      name,
      sql: quote(name),
      kind: isView ? 'view' : transactions === 'YES' ? 'table' : 'plain',
      columns: own.map((found) => toColumn(found, next, shownTable?.rows[0]!['Create Table'] ?? '')),
      indexes: byName(indexes.of(name)).map(toIndex),
      foreignKeys: byName(foreignKeys.of(name)).map(toForeignKey),
      checks: checks.of(name).map((check) => ({
        name: check.name,
        definition: `check (${expressionOf(check.expression!)})${check.enforced === 'NO' ? ' not enforced' : ''}`,
      })),
      extras: [
        ...(options?.includes('partitioned') ? ['partitions'] : []),
        ...(triggers.groups.has(name) ? ['triggers'] : []),
      ],
    });
  }
  return described;
}

const byName = (rows: Found[]) => [...Map.groupBy(rows, ({ name }) => name).values()];

function toColumn(found: Found, next: string | undefined, tableDefinition: string): Column {
  const { name, type = '', shown, extra = '', expression, charset, collation } = found;
  const values = parseMysqlType(type, charset);
  const start = `\n  ${quote(name)} ${type}`;
  const definition = () => tableDefinition.slice(tableDefinition.indexOf(start) + start.length);
  const defaultOf = (text: string) =>
    extra.includes('DEFAULT_GENERATED') && !(values.kind === 'datetime' && /^\d/.test(text))
      ? computedDefault(text, values)
      : constantDefault(text, values, mayBeGarbled(text, values) ? definition() : undefined);
  return {
    ...{ name, engine: 'mysql', type, values, nullable: found.nullable === 'YES' },
    default: shown === undefined ? undefined : defaultOf(shown),
    counter: extra.includes('auto_increment') ? { last: next && String(BigInt(next) - 1n) } : undefined,
    generated: expression
      ? `generated always as (${expressionOf(expression)}) ${extra.includes('STORED') ? 'stored' : 'virtual'}`
      : undefined,
    collation: charset && `character set ${charset} collate ${collation}`,
    onUpdate: /on update \S+/i.exec(extra)?.[0],
  };
}

function toIndex(rows: Found[]): Index {
  const [{ name, repeats, type = '' }] = rows as [Found];
  const special = type === 'FULLTEXT' || type === 'SPATIAL' ? type.toLowerCase() : undefined;
  const parts = rows.flatMap(({ part, direction, prefix }) =>
    part === undefined
      ? []
      : { column: part, descending: direction === 'D', prefix: prefix && !special ? Number(prefix) : undefined },
  );
  const partSql = ({ part, expression, direction, prefix }: Found) =>
    `${part === undefined ? `(${expressionOf(expression!)})` : quote(part)}${prefix && !special ? `(${prefix})` : ''}${direction === 'D' ? ' desc' : ''}`;
  const kind = special ?? (parts.length < rows.length ? 'special' : undefined);
  const native = { definition: `(${rows.map(partSql).join(', ')})`, kind };
  return { name, primary: name === 'PRIMARY', unique: repeats === '0', constraint: repeats === '0', parts, native };
}

function toForeignKey(rows: Found[]): ForeignKey {
  const [{ name, parent = null, actions = '' }] = rows as [Found];
  return {
    name,
    parent,
    actions,
    columns: rows.map(({ part }) => part!),
    parentColumns: rows.map(({ parentPart }) => parentPart!),
  };
}
