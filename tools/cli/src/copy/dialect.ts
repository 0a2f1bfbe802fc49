import type { Queryable, Session, Transaction } from 'leasehold/datasource';
import type { Column, Row, Table } from './table.ts';
import type { Engine, ValueType } from './values/value-type.ts';

/** How a column is read: the SQL, and what brings the driver's value into the form in which values travel. */
export interface Reading {
  readonly sql: string;
  readonly tidy?: (value: never) => string;
}

/** A statement of DDL, with the name of what it makes. */
export interface Addition {
  readonly name: string;
  readonly sql: string;
}

/** What differs between the engines, and needs no connection. */
export interface Dialect {
  readonly engine: Engine;
  readonly quote: (name: string) => string;
  /** A value of a type, as SQL. */
  literal(value: string, values: ValueType): string;
  parseType(type: string): ValueType;
  /** The type for a column of the other engine, if there is one. `keyed` columns are part of a unique or foreign key. */
  typeFor(column: Column, keyed: boolean): string | undefined;
  /** The default that has this meaning, if there is one. */
  defaultFor(means: NonNullable<NonNullable<Column['default']>['means']>, values: ValueType): string | undefined;
  /** The table is named `t`. */
  reading(column: Column): Reading;
  /** A query for each value of a column, told apart byte by byte, with its number of rows. */
  countBy(table: Table, column: Column): string;
  /** What follows the table in a query, so that its rows come in the same order each time. */
  inOrder(table: Table): string;
}

/** The source or the target of a copy: one schema of PostgreSQL, or one database of MySQL. */
export interface Side {
  readonly dialect: Dialect;
  /** Runs `work` on one snapshot. The work may open transactions elsewhere. */
  read<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
  write<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** For DDL, which is a transaction only in PostgreSQL. */
  alter<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /** Equal for two sides that have the same tables. It throws if the schema or the database is missing. */
  identity(db: Queryable): Promise<string>;
  /** Whether it stores the names of tables in lower case, as MySQL does on Windows. */
  foldsNames(db: Queryable): Promise<boolean>;
  tables(db: Queryable): Promise<Table[]>;
  /** Keeps the tables from being emptied or rewritten under a snapshot. */
  pin(tx: Session, tables: readonly Table[]): Promise<void>;
  /** The SQL for a table that may not exist yet. */
  tableSql(name: string): string;

  /** Makes the table anew, with what it needs to take rows. */
  create(session: Session, table: Table): Promise<void>;
  /** What is added to tables that `create` made, once they have their rows. */
  additions(tables: readonly Table[]): Addition[];
  /** Deletes all rows. `isReferenced` says that another table, which is empty, points at one of them. */
  empty(tx: Session, tables: readonly Table[], isReferenced: boolean): Promise<void>;
  /** Gives a way to insert the rows, together with an update that has to find a row. If it finds none, that gives false. */
  prepareInsert(table: Table, columns: readonly Column[], rows: readonly Row[]): (update: string) => Promise<boolean>;
  /** Makes the column's counter go on after `last`, unless it is further already. */
  advance(session: Session, table: Table, column: Column, last: string): Promise<void>;
}
