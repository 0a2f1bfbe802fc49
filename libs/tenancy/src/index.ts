/**
 * Keeps tenants apart in PostgreSQL. Work runs in a tenant's scope, and `tenancy.db` reaches only that tenant's rows,
 * whether they are in shared tables, in a schema of its own or in a database of its own.
 *
 * @example
 * ```ts
 * import { createTenancy, p, tenantEntity, withTenant } from 'leasehold/tenancy';
 *
 * const Note = tenantEntity({ name: 'Note', properties: { text: p.text() } });
 * const tenancy = await createTenancy({ router, home: 'home', entities: [Note], migrations: 'from-entities' });
 * await tenancy.migrate();
 * await tenancy.start();
 * await tenancy.tenants.provision({ id: 'acme', isolation: 'schema' });
 * const notes = await withTenant('acme', () => tenancy.db.transaction(({ em }) => em.findAll(Note)));
 * ```
 *
 * @module
 */

/** MikroORM's builders of properties, as in `p.text().nullable()`. */
export { p } from '@mikro-orm/core';
/** The type of an entity's rows, as in `InferEntity<typeof Item>`. */
export { type InferEntity } from '@mikro-orm/core';
/** MikroORM's base class of migrations. Name no schema in one, since it runs in every placement. */
export { Migration } from '@mikro-orm/migrations';
export { createTenancy } from './create-tenancy.ts';
export type { Archives, ArchiveSummary, ExportOptions, ImportOptions } from './operations/archive/archives.ts';
export {
  prepareDatabase,
  preparedDataSource,
  type PrepareDatabaseOptions,
} from './operations/lifecycle/prepare-database.ts';
export type { Tenants } from './operations/lifecycle/tenants.ts';
export type { Move, MoveOptions, MovePhase, Moves, Place } from './operations/moves/move.ts';
export { adoptDatabase } from './schema/adoption/adopt-database.ts';
export type { AdoptionPlan, AdoptOptions } from './schema/adoption/adoption.ts';
export type { AuditOptions } from './schema/audit/audit.ts';
export type { Finding } from './schema/audit/finding.ts';
export {
  globalEntity,
  tenantEntity,
  type DeclaredEntity,
  type EntityOptions,
  type TenantEntityOptions,
} from './schema/entities/declare-entity.ts';
export type { EntityDescription, UniqueKey } from './schema/entities/describe-entities.ts';
export { plainEntity } from './schema/entities/plain-entity.ts';
export type { HistoryOptions } from './schema/history/history-options.ts';
export {
  createMigration,
  type CreatedMigration,
  type CreateMigrationOptions,
} from './schema/migrations/create-migration.ts';
export type { MigrateOptions, MigrationReport, PlacementReport } from './schema/migrations/migrate.ts';
export type { MigrationClass, MigrationList } from './schema/migrations/mikro-orm-steps.ts';
export { andBelow, caller, valuesOf } from './schema/rules/rules.ts';
export type { Grant, StorageContext, StorageMigration, StorageModule } from './schema/storage/storage-module.ts';
export type { TenantColumn } from './serving/catalog/tenant-column.ts';
export type { Isolation, NewTenant, Placement, Tenant, TenantStatus } from './serving/catalog/tenant.ts';
export type { RowHistories } from './serving/history/row-histories.ts';
export {
  tenantFromClaim,
  tenantFromFunction,
  tenantFromHeader,
  tenantFromPath,
  tenantFromSubdomain,
  type ResolverOptions,
  type TenantResolver,
} from './serving/http/resolvers.ts';
export { accessOf, tenantScope, type TenantScopeOptions } from './serving/http/tenant-scope.ts';
export type { Life } from './serving/lives/life.ts';
export type { AllTenantsQuery, TenantRow, UnreachedTenants } from './operations/reports/all-tenants-query.ts';
export type { PhysicalDatabase } from './serving/placement/physical-databases.ts';
export type { QuotaUsage } from './serving/quotas/quota.ts';
export type { AccessExplanation } from './serving/rules/explain-access.ts';
export type { CrossTenantAccess, ForEachTenantOptions, TenantOutcome } from './serving/scope/cross-tenant.ts';
export { lockInTenant } from './serving/scope/lock-in-tenant.ts';
export {
  bindScope,
  currentScope,
  PLATFORM_TENANT,
  requireScope,
  withScope,
  withTenant,
  type Scope,
  type ScopeDetails,
} from './serving/scope/scope.ts';
export type { Tenancy, TenancyOptions } from './tenancy.ts';
