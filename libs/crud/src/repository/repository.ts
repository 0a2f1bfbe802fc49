import type { Readable } from 'node:stream';
import type { Aggregate, AggregateQuery } from '../aggregate/aggregate-types.ts';
import type { CsvExportOptions, CsvImportOptions, CsvImportResult } from '../csv/csv-options.ts';
import type { HistoryEntry, HistoryQuery } from '../history/history-types.ts';
import type { Caller, Input, Values } from '../model/row-types.ts';
import type { Filter, Names, Page, Query, Selection } from '../query/query-types.ts';

/** The value of a row's primary key, or an object with the fields of a composite one. */
type Id = string | number | Readonly<Values>;

/**
 * What a write does to a relation to many rows. A plain list stands for `set` in a many-to-many relation, and for
 * `create` among the children of a new row.
 */
export interface RelationChange {
  /** Many-to-many: links exactly these rows. Links to rows that the caller cannot reach stay. */
  set?: readonly Id[];
  /** Many-to-many: links these rows too. One that the caller cannot reach is `row-invalid`. */
  add?: readonly Id[];
  /** Many-to-many: unlinks these rows, if they are linked. It comes before `add`. */
  remove?: readonly Id[];
  /** Creates these rows, with their own checks and hooks, and relates them to this one. */
  create?: readonly Values[];
}

/** A row's fields, and changes to its relations. */
type Write<R, Many extends string> = Input<R> & { [K in Many]?: readonly Id[] | RelationChange };

export interface VersionOption {
  /** The write fails with `row-version-stale` unless the row still has this version. */
  version?: number;
}

interface KeyOption {
  /** The fields of a unique key. It may be left out where there is only one. */
  key?: Names;
}

export interface CapOption {
  /** The write fails with `too-many-rows`, and changes nothing, if more rows match. The default is 100. */
  max?: number;
}

/**
 * The operations behind the CRUD routes, with the same checks, hooks and errors. They run as the tenant in scope, and
 * join its transaction if there is one. Included relations are further members of a row.
 */
export interface Repository<R = Values, Many extends string = never> {
  /** The same repository for one caller, whom row scopes and hooks are given, and row rules are applied to. */
  as(caller: Caller | undefined): Repository<R, Many>;
  /** One row by its primary key. It throws `row-not-found`, as does every write that names an id. */
  get(id: Id, selection?: Selection): Promise<R>;
  /** One page of the rows that match: 20, unless `limit` says otherwise. */
  find(query?: Query<R>): Promise<Page<R>>;
  /** The first row that matches, if there is one. */
  findOne(query?: Omit<Query<R>, 'limit' | 'page'>): Promise<R | undefined>;
  /** How many rows match. */
  count(filter?: Filter<R>): Promise<number>;
  /** Counts the rows that match, by groups, with their sums, averages, lowest and highest values. */
  aggregate(query?: AggregateQuery<R>): Promise<{ items: Aggregate[] }>;
  /** Runs a named query. Its own parameters stand beside the usual ones. */
  query(name: string, parameters?: Query<R> & Values): Promise<Page<R>>;
  /**
   * All rows that match, or the first `limit`, as CSV in UTF-8. They are read page by page as the stream is, for the
   * tenant that was in scope at this call. A failure is the stream's error, so consume it with `pipeline`.
   */
  exportCsv(query?: Omit<Query<R>, 'page'> & CsvExportOptions): Readable;
  /** Writes the rows of a CSV file, all or nothing. It needs the verb `createMany`. An error names its `line`. */
  importCsv(file: string | Uint8Array, options?: CsvImportOptions): Promise<CsvImportResult>;
  /** Creates a row. It throws `row-invalid` or `row-duplicate`, and never updates one. */
  create(values: Write<R, Many>): Promise<R>;
  /** Creates up to 10,000 rows, all or none. They come back in the input's order. */
  createMany(rows: readonly Write<R, Many>[]): Promise<R[]>;
  /** Changes the fields that are given. One that is left out stays, and null clears it. */
  update(id: Id, changes: Write<R, Many>, options?: VersionOption): Promise<R>;
  /** Changes up to 10,000 rows, all or none. Each holds its primary key. */
  updateMany(rows: readonly (Write<R, Many> & VersionOption)[]): Promise<R[]>;
  /** Changes the rows that match, and returns how many. An empty filter is `filter-empty`. */
  updateWhere(filter: Filter<R>, changes: Write<R, Many>, options?: CapOption): Promise<number>;
  /** Updates the row that has the values' unique key, or else creates it. */
  upsert(values: Write<R, Many>, options?: KeyOption): Promise<{ row: R; created: boolean }>;
  /** Deletes a row, softly if its model says so. It throws `row-referenced` while other rows refer to it. */
  delete(id: Id, options?: VersionOption): Promise<void>;
  /** Deletes up to 10,000 rows, all or none, and returns how many. */
  deleteMany(ids: readonly Id[]): Promise<number>;
  /** Deletes the rows that match, and returns how many. An empty filter is `filter-empty`. */
  deleteWhere(filter: Filter<R>, options?: CapOption): Promise<number>;
  /** Undoes a soft delete. A row that is not deleted is returned as it is. */
  restore(id: Id, options?: VersionOption): Promise<R>;
  /** One page of a row's changes, oldest first, also after its deletion. The entity needs a `history`. */
  history(id: Id, query?: HistoryQuery): Promise<Page<HistoryEntry<R>>>;
  /** Erases all of a row's history, and returns the number of entries. The row itself stays as it is. */
  eraseHistory(id: Id): Promise<number>;
}
