export { p, type InferEntity } from '@mikro-orm/core';
export {
  globalEntity,
  tenantEntity,
  type DeclaredEntity,
  type EntityOptions,
  type TenantEntityOptions,
} from './entities/declare-entity.ts';
export {
  bindScope,
  currentScope,
  PLATFORM_TENANT,
  requireScope,
  withScope,
  withTenant,
  type Scope,
  type ScopeDetails,
} from './scope/scope.ts';
export type { Grant, StorageContext, StorageMigration, StorageModule } from './storage/storage-module.ts';
