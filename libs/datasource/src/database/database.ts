import type { EntityManager } from '@mikro-orm/sql';
import type { Duration } from 'leasehold/core';
import type { Sql } from '../sql/statement.ts';
import type { Target } from './target.ts';

/** `int8` and `numeric` are strings, `date` is `YYYY-MM-DD`, `timestamptz` is a Date, and JSON is parsed. */
export interface QueryResult<Row = Record<string, unknown>> {
  /** Keyed by the columns' names. `Row` is taken on trust. */
  rows: Row[];
  /** The rows returned or changed. */
  rowCount: number;
  /** MySQL only: the first AUTO_INCREMENT value that the statement made. */
  insertId?: string;
}

/** One statement of a batch. */
export interface Query {
  /** With `$1`, `$2` and so on for the values, or `?` in MySQL. */
  sql: Sql;
  /** They are sent apart from the text. There may be 65,535. */
  values?: readonly unknown[];
  /**
   * Gets each row as it arrives, in place of the result. PostgreSQL's values are text, and MySQL's are text, numbers or
   * bytes. While a promise that it gives is pending, no more is read, and if that rejects, the connection is closed.
   * It must not throw. In MySQL the statement takes no values. A row of `COPY ... TO STDOUT` is one Buffer, which is
   * good only during the call.
   * @internal For Leasehold's own code. It may change in any release.
   */
  onRow?: (row: unknown[]) => Promise<void> | undefined;
  /**
   * All the data of a PostgreSQL `COPY ... FROM STDIN`.
   * @internal For Leasehold's own code. It may change in any release.
   */
  input?: Buffer;
}

/** What a database, a transaction and a session all can do. */
export interface Queryable {
  /** Runs one statement. */
  query<Row = Record<string, unknown>>(sql: Sql, values?: readonly unknown[]): Promise<QueryResult<Row>>;
  /**
   * Runs the statements in order, in one round trip. If one fails, none has any effect. Give the type of each
   * statement's rows, as for `query`: `const [items, counts] = await tx.batch<[Item, Count]>([first, second])`.
   */
  batch<Rows extends readonly unknown[] = never>(
    queries: NoInfer<{ readonly [At in keyof Rows]: Query }>,
  ): Promise<{ [At in keyof Rows]: QueryResult<Rows[At]> }>;
  /** Runs any number of statements in the same way, and leaves their rows untyped. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Only overloads with equal type parameters give a wrapper's argument its type.
  batch<Rows extends readonly unknown[] = never>(queries: readonly Query[]): Promise<QueryResult[]>;
}

/** One connection, for as long as the function that was given it runs. */
export interface Session extends Queryable {
  /** Runs several statements separated by semicolons, with no parameters and no result. */
  script(sql: string): Promise<void>;
  /**
   * True for a session of a datasource that has only a pooler's address. Each statement may reach another backend.
   * @internal For Leasehold's own code. It may change in any release.
   */
  readonly behindPooler?: boolean;
}

/** An open transaction. Using it after its function has returned is the error `transaction-ended`. */
export interface Transaction extends Session {
  /** Where it runs. */
  readonly target: Target;
  /** Made on first use and flushed before the commit. It needs an ORM: see `createOrm`. */
  readonly em: EntityManager;
  /** Sends a statement with the next one, or with the commit. If it fails, that call throws its error. */
  defer(sql: Sql, values?: readonly unknown[]): void;
  /** Runs, and is awaited, after a successful commit and outside the transaction. Its failure is only logged. */
  afterCommit(hook: () => unknown): void;
}

/** Except for `propagation`, these take effect only on a transaction that joins no other. */
export interface TransactionOptions {
  /**
   * What to do inside another transaction: `join` it (the default), commit apart from it (`independent`), or be
   * able to fail without it (`savepoint`). If a joined function throws, the whole transaction rolls back.
   */
  propagation?: 'join' | 'independent' | 'savepoint';
  /** An outermost read-only transaction goes to a replica, if the datasource has one that is fresh enough. */
  readOnly?: boolean;
  /** The default is the server's. A nested transaction cannot ask for more than the outer one has. */
  isolation?: 'read committed' | 'repeatable read' | 'serializable';
  /** How often to run the function again after a serialization failure or a deadlock. The default is 0. */
  retries?: number;
  /** Replaces the datasource's limit for this transaction's statements; 0 lifts it. */
  statementTimeout?: Duration;
  /** For rare visits to idle databases: a connection that had to be opened for it is closed afterwards. */
  brief?: boolean;
  /**
   * Lets it run as one turn of a shared transaction. It needs `onUnsharable`, and of the rest takes only `retries`.
   * @internal For Leasehold's own code. It may change in any release.
   */
  turn?: object;
  /**
   * Called if a transaction like this one may not be shared, with or without a `turn`.
   * @internal For Leasehold's own code. It may change in any release.
   */
  onUnsharable?: () => void;
}

/** Every call joins the transaction in scope, and is an error if that has another target. */
export interface Database extends Queryable {
  /** Runs one statement that may only read. Outside a transaction it goes to a replica, if one is fresh enough. */
  read<Row = Record<string, unknown>>(sql: Sql, values?: readonly unknown[]): Promise<QueryResult<Row>>;
  /** Commits when `work` resolves, and rolls back when it throws. With `retries`, `work` may run again. */
  transaction<T>(work: (tx: Transaction) => Promise<T>, options?: TransactionOptions): Promise<T>;
  /**
   * Lends one connection, with no transaction and no statement time-out: for CREATE DATABASE or advisory locks. It goes
   * past the URL's `pooler=host:port`. With only a pooler's address, nothing may be kept from one statement to the next.
   */
  session<T>(work: (session: Session) => Promise<T>): Promise<T>;
}
