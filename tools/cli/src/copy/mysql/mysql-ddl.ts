import type { Addition } from '../dialect.ts';
import { shown, type Column, type Index, type Table } from '../table.ts';
import { mysqlDialect } from './mysql-dialect.ts';

const { quote } = mysqlDialect;

/** It tells all different texts apart, as PostgreSQL does, so that no two keys become one. */
const TABLE_OPTIONS = 'engine = InnoDB default character set utf8mb4 collate utf8mb4_0900_bin';
/** The characters of a large text that an index holds. */
const PREFIX = 191;

/** Makes a table anew, with all but its foreign keys. */
export function createMysqlTable(table: Table): string {
  const counter = table.columns.find((column) => column.counter);
  const isIndexed = table.indexes.some(({ parts }) => parts[0]?.column === counter?.name);
  const parts = [
    ...table.columns.map(columnSql),
    ...table.indexes.map((index) => indexSql(table, index)),
    ...(counter && !isIndexed ? [`key (${quote(counter.name)})`] : []),
    ...table.checks.map(({ name, definition }) => `constraint ${quote(name)} ${definition}`),
  ];
  return `drop table if exists ${table.sql}; create table ${table.sql} (${parts.join(', ')}) ${TABLE_OPTIONS}`;
}

function columnSql(column: Column): string {
  const { name, type, collation, generated, counter, nullable, onUpdate } = column;
  const value = counter ? 'auto_increment' : column.default && `default ${column.default.sql}`;
  return [quote(name), type, collation, generated, nullable ? 'null' : 'not null', value, onUpdate]
    .filter(Boolean)
    .join(' ');
}

function indexSql({ columns }: Table, { name, primary, unique, parts, native }: Index): string {
  const list = parts.map(({ column, descending, prefix }) => {
    const isLarge = /^\w*(?:text|blob)$/i.test(columns.find((each) => each.name === column)!.type);
    const length = prefix ?? (isLarge && !unique ? PREFIX : undefined);
    return `${quote(column)}${length ? `(${length})` : ''}${descending ? ' desc' : ''}`;
  });
  const kind = native?.kind === 'fulltext' || native?.kind === 'spatial' ? native.kind : unique ? 'unique' : '';
  return `${primary ? 'primary key' : `${kind} key ${quote(name)}`} ${native?.definition ?? `(${list.join(', ')})`}`;
}

/** The foreign keys. */
export function mysqlAdditions(tables: readonly Table[]): Addition[] {
  const names = (columns: readonly string[]) => columns.map(quote).join(', ');
  return tables.flatMap((table) =>
    table.foreignKeys.map(({ name, columns, parent, parentColumns, actions }) => ({
      name: shown(table.name, name),
      sql: `alter table ${table.sql} add constraint ${quote(name)} foreign key (${names(columns)})
        references ${quote(parent!)} (${names(parentColumns)}) ${actions}`,
    })),
  );
}
