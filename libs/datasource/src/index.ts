export type {
  Database,
  Query,
  Queryable,
  QueryResult,
  Session,
  Transaction,
  TransactionOptions,
} from './database/database.ts';
export type { Target } from './database/target.ts';
export { quoteIdentifier, quoteLiteral } from './sql/quote.ts';
export { prepared, type Sql, type Statement } from './sql/statement.ts';
export { createOrm, type OrmOptions } from './orm/create-orm.ts';
export type { Orm } from './orm/orm.ts';
export type { ServerStats } from './pool/server-pool.ts';
export { createRouter, type Router, type RouterOptions, type RouterStats, type SourceInfo } from './router.ts';
export { currentDataSource, withDataSource } from './routing/with-data-source.ts';
export { PoolConfig, SourceConfig } from './source/source-config.ts';
export { currentTransaction, outsideTransaction } from './transaction/frame.ts';
