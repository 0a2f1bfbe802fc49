import type { EngineName, Host } from '../config/parse-database-url.ts';
import type { Query, QueryResult, TransactionOptions } from '../database/database.ts';
import type { Target } from '../database/target.ts';
import type { Endpoint } from '../datasource/endpoint.ts';
import type { PoolSettings } from '../datasource/pool-settings.ts';
import type { Sql } from '../sql/statement.ts';

export interface Step extends Query {
  /** `silent`: its result is dropped. `control`: silent, and independent of the search path. `orm`: times stay text. */
  kind?: 'silent' | 'control' | 'orm';
}

export const control = (sql: Sql): Step => ({ sql, kind: 'control' });

/** One physical connection. It does one thing at a time; its holder waits for each call before the next. */
export interface Connection {
  /** `failed`: in a transaction that accepts only a rollback. */
  readonly state: 'idle' | 'transaction' | 'failed' | 'closed';
  /** Whether the server last said that it is a standby. Undefined where it does not say. */
  readonly standby?: boolean;
  /** The codes of Leasehold's own notices that have come since its holder last cleared them. Not in MySQL. */
  notices?: Set<string> | undefined;
  /** Whether this is the error of a server that takes no writes, as far as can be told without knowing the work. */
  isWriteRefusal(error: unknown): boolean;
  /** Runs the steps in order, atomically, and gives the results of those that are neither silent nor control. */
  send(steps: readonly Step[], searchPath: string): Promise<QueryResult[]>;
  /** Hears how many bytes have arrived. While a promise that it gives is pending, no more are read. Not in MySQL. */
  onData?: ((bytes: number) => Promise<void> | undefined) | undefined;
  /** Runs statements separated by semicolons, and gives the last one's result as the ORM reads it. */
  script(sql: string): Promise<QueryResult>;
  /** Forgets what a session left behind: settings, locks and temporary tables. */
  reset(): Promise<void>;
  /** Interrupts what is running. It resolves once the server has let go, and never rejects. */
  close(): Promise<void>;
}

/** What differs between PostgreSQL and MySQL: connecting, and the statements that go round the caller's own. */
export interface Engine {
  readonly name: EngineName;
  readonly commit: Step;
  readonly rollback: Step;
  /** What goes before statements that run outside a transaction. */
  single(target: Target, pool: PoolSettings, readOnly: boolean): Step[];
  begin(target: Target, pool: PoolSettings, options: TransactionOptions): Step[];
  /** False if a transaction of only these steps can be sent like a batch, with no BEGIN and no COMMIT. */
  needsBegin(steps: readonly Step[], options: TransactionOptions): boolean;
  session(target: Target, pool: PoolSettings): Step[];
  /** `onLost` is called when an open connection breaks. */
  connect(endpoint: Endpoint, host: Host, pool: PoolSettings, onLost: () => void): Promise<Connection>;
  initScript(sql: string): string;
}
