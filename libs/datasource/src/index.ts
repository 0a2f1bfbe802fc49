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
