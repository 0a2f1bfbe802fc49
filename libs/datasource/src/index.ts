export {
  SourceSet,
  type BudgetConfig,
  type GroupConfig,
  type GroupMember,
  type Strategy,
} from './config/router-config.ts';
export { PoolConfig, SourceConfig } from './config/source-config.ts';
export { createRouter } from './create-router.ts';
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
export { dataSourceScope, type DataSourceScopeOptions } from './fastify/data-source-scope.ts';
export { sourceFromClaim, sourceFromHeader, sourceFromParam, type SourceResolver } from './fastify/resolvers.ts';
export { createOrm, type OrmOptions } from './orm/create-orm.ts';
export type { Orm } from './orm/orm.ts';
export type { ServerStats } from './pool/server-pool.ts';
export type { ProviderHandle, SourceProvider } from './providers/source-provider.ts';
export { tableSources, type TableSourcesOptions } from './providers/table-sources.ts';
export { yamlSources, type YamlSourcesOptions } from './providers/yaml-sources.ts';
export { withoutReplicas, withReadYourWrites } from './replicas/write-scope.ts';
export type { Router, RouterOptions, RouterStats, SourceInfo } from './router.ts';
export { bindDataSource } from './routing/bind-data-source.ts';
export { currentDataSource, withDataSource } from './routing/with-data-source.ts';
export type { SourceHealth } from './source/source-health.ts';
export { quoteIdentifier, quoteLiteral } from './sql/quote.ts';
export { prepared, type Sql, type Statement } from './sql/statement.ts';
export { currentTransaction, outsideTransaction } from './transaction/frame.ts';
