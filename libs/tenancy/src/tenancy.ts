import type { EntityName } from '@mikro-orm/core';
import type { Duration, Logger } from 'leasehold/core';
import type { Database, OrmOptions, Router, Transaction } from 'leasehold/datasource';
import type { Archives } from './operations/archive/archives.ts';
import type { BackupSteps } from './operations/backup/backup-steps.ts';
import type { Tenants } from './operations/lifecycle/tenants.ts';
import type { Moves } from './operations/moves/move.ts';
import type { AllTenantsQuery, TenantRow } from './operations/reports/all-tenants-query.ts';
import type { Intake } from './operations/transfer/intake.ts';
import type { AuditOptions } from './schema/audit/audit.ts';
import type { Finding } from './schema/audit/finding.ts';
import type { EntityDescription } from './schema/entities/describe-entities.ts';
import type { MigrateOptions, MigrationReport } from './schema/migrations/migrate.ts';
import type { MigrationList } from './schema/migrations/mikro-orm-steps.ts';
import type { StorageModule } from './schema/storage/storage-module.ts';
import type { TenantColumn } from './serving/catalog/tenant-column.ts';
import type { Tenant } from './serving/catalog/tenant.ts';
import type { RowHistories } from './serving/history/row-histories.ts';
import type { Lives } from './serving/lives/lives.ts';
import type { PhysicalDatabase } from './serving/placement/physical-databases.ts';
import type { QuotaLimit, QuotaUsage } from './serving/quotas/quota.ts';
import type { AccessExplanation } from './serving/rules/explain-access.ts';
import type { RowKey } from './serving/rules/row-key.ts';
import type { Caller } from './serving/scope/caller.ts';
import type { CrossTenantAccess, ForEachTenantOptions, TenantOutcome } from './serving/scope/cross-tenant.ts';

/** The options of `createTenancy`. */
export interface TenancyOptions {
  /** It owns the connections. Close it yourself, after the tenancy. */
  router: Router;
  /** The datasource whose database holds the catalog. It needs the logins `owner` and `system`, as does any with tenants. */
  home: string;
  /** The application's entities. Each belongs to tenants unless it is declared global. */
  entities?: Readonly<NonNullable<OrmOptions['entities']>>;
  /** `'from-entities'` makes the tables once from the entities, and follows no later change: for tests and trials. */
  migrations?: MigrationList | 'from-entities';
  /** The tables of other Leasehold libs, such as `messagingStorage`. */
  storage?: readonly StorageModule[];
  /** By default the tenants are those that `tenants.provision` has recorded in a table. */
  catalog?: {
    /** A YAML or JSON file that lists the tenants instead. It is read again every 5 seconds. */
    file: string;
  };
  /** The default is `tenant_id`, of type `text`. */
  tenantColumn?: Partial<TenantColumn>;
  /** Findings of the audit that are not to stop `start()`. */
  audit?: AuditOptions;
  /** How long work waits for a placement that turns it away, before it fails with 503. The default is 10 seconds. */
  admissionWait?: Duration;
  /** Further options of MikroORM, such as a naming strategy or subscribers. */
  orm?: Omit<OrmOptions, 'entities'>;
  /** Told of each round trip of `db`, without the wait for a connection. It must be quick, and must not throw. */
  onDatabaseTime?: (tenant: Tenant, milliseconds: number) => void;
  /** Gives a tenant's limit under an entity's `quota`, from memory, and null for none. A service takes it from its settings. */
  quotaLimit?: QuotaLimit;
  /** Gets each cross-tenant access, and the failures of background work. */
  logger?: Logger;
}

/** One service's tenants, and their data. */
export interface Tenancy {
  /** Routed and confined by the tenant in scope. */
  readonly db: Database;
  /** Provisions, suspends and deletes tenants. */
  readonly tenants: Tenants;
  /** @internal For Leasehold's own code. It may change in any release. */
  readonly lives: Lives;
  /** Moves a tenant to another isolation mode or datasource while it is served. */
  readonly moves: Moves;
  /** Exports a tenant to a file, and imports it. */
  readonly archives: Archives;
  /** Erases and expires rows' histories. */
  readonly history: RowHistories;
  /** @internal For Leasehold's own code. It may change in any release. */
  readonly logger: Logger;
  /** @internal Tenancy's part in a backup of all services. */
  readonly backups: BackupSteps;
  /** @internal Tenancy's part in `leasehold copy`. */
  readonly intake: Intake;
  /** @internal The tenant, if it can be served. It answers from memory where it can. */
  locate(id: string): Tenant | Promise<Tenant>;
  /** The entities that have a table or a view, without pivot tables. */
  readonly entities: readonly EntityDescription[];
  /** Throws `entity-invalid` for an entity that `createTenancy` was not given. */
  describe(entity: EntityName): EntityDescription;

  /** @internal Whether any entity has row rules. */
  readonly hasRules: boolean;
  /** @internal A comment for the end of a statement of the caller in scope, which keeps other roles' rules out of its plan. */
  readonly lackedRoles: () => string;
  /**
   * Runs `work` with all rows of the tenant in scope, whatever the rules say. In a transaction it is a savepoint, so
   * await it before the next statement. The reason is logged at the level `debug`.
   *
   * @example
   * ```ts
   * const { rows } = await tenancy.withoutRules({ reason: 'Stock is counted over all items' }, () =>
   *   db.query('select sum(stock) from item'),
   * );
   * ```
   */
  withoutRules<T>(access: Pick<CrossTenantAccess, 'reason'>, work: () => Promise<T>): Promise<T>;
  /** Why the caller does or does not reach a row of the tenant in scope. It tells that a hidden row exists. */
  explainAccess(entity: EntityName, key: RowKey, caller: Caller): Promise<AccessExplanation>;

  /** Runs `work` as one tenant, outside row rules, and logs that with the reason. */
  actAs<T>(tenant: string, access: CrossTenantAccess, work: () => Promise<T>): Promise<T>;
  /** Runs `work` as each tenant in turn, outside row rules, and logs the reason. One tenant's failure is its outcome, and stops no other. */
  forEachTenant<T>(options: ForEachTenantOptions, work: (tenant: Tenant) => Promise<T>): Promise<TenantOutcome<T>[]>;
  /**
   * Runs one read-only statement in each placement, outside policies and row rules, and logs the reason. The rows come
   * in no order across placements. After the last, it throws `tenants-unreached` if any tenant could not be read.
   *
   * @example
   * ```ts
   * const sql = 'select tenant_id, count(*)::integer as items from item group by tenant_id';
   * for await (const { tenant, row } of tenancy.queryAllTenants<{ items: number }>({ reason: 'monthly usage', sql })) {
   *   console.log(tenant, row.items);
   * }
   * ```
   */
  queryAllTenants<Row = Record<string, unknown>>(query: AllTenantsQuery): AsyncGenerator<TenantRow<Row>, void>;
  /** Changes global tables in the home database, then copies them to every other database. */
  updateGlobals<T>(access: CrossTenantAccess, work: (tx: Transaction) => Promise<T>): Promise<T>;

  /** How much of each quota the tenant in scope uses. It counts the rows only of those for which it has no count yet. */
  quotas(): Promise<QuotaUsage[]>;

  /** Whether the tenant in scope is a restored copy that may not act on outside systems yet. It costs a query. */
  isMuted(): Promise<boolean>;
  /** Throws `tenant-muted` if so. That counts as an outage, so a message whose handler calls this waits. */
  requireUnmuted(): Promise<void>;

  /** The database that holds the catalog. */
  readonly home: PhysicalDatabase;
  /** The home database and all that hold tenants. After `start()` it answers from memory. */
  databases(): Promise<PhysicalDatabase[]>;
  /** Where the tenant is at the moment. It rejects with `tenant-not-found` or `tenant-not-ready`. */
  databaseOf(tenant: string): Promise<PhysicalDatabase>;
  /** Tells of each tenant that is provisioned, moved, imported or resumed, for work that its rows may ask for. Returns a way to stop. */
  onArrival(listener: (tenant: string) => void): () => void;

  /** @internal Tells of each tenant whose work in this process may have published a change. Returns a way to stop. */
  onPublished(listener: (tenant: string) => void): () => void;

  /** Rejects only when the home database fails. Any other placement's failure is logged, and is in the report. */
  migrate(options?: MigrateOptions): Promise<MigrationReport>;
  /** Looks through every schema of every database for what would defeat isolation. */
  audit(): Promise<Finding[]>;
  /**
   * The checks that work before the first migration: what the roles lack on the home server, and what the request role
   * has too much.
   * @internal For `leasehold doctor`. It may change in any release.
   */
  readonly preflight: Record<'server' | 'requestRole', () => Promise<Finding[]>>;
  /** Refuses an unmigrated or unsafe home database, and from then on follows the catalog and carries on moves. */
  start(): Promise<void>;
  /** Stops the background work, and leaves the router open. Another process carries on a move that is under way. */
  close(): Promise<void>;
}
