import { defaultLogger, repeat, toMilliseconds, type Repeating } from 'leasehold/core';
import { outsideTransaction } from 'leasehold/datasource';
import { exportTenant } from './operations/archive/export-tenant.ts';
import { importTenant } from './operations/archive/import-tenant.ts';
import { createBackupSteps } from './operations/backup/backup-steps.ts';
import { isMuted, requireUnmuted } from './operations/backup/muted-tenants.ts';
import { updateGlobals } from './operations/globals/update-globals.ts';
import { catalogFile } from './operations/lifecycle/catalog-file.ts';
import { dropEmptiedDatabases } from './operations/lifecycle/drop-database.ts';
import { createTenantLock } from './operations/lifecycle/tenant-lock.ts';
import { createTenants } from './operations/lifecycle/tenants.ts';
import { createMoves } from './operations/moves/create-moves.ts';
import { MoveRecords } from './operations/moves/move-records.ts';
import { createMover } from './operations/moves/mover.ts';
import { queryAllTenants } from './operations/reports/query-all-tenants.ts';
import { createIntake } from './operations/transfer/intake.ts';
import { auditAll, checkRequestRole, refuseIfUnsafe, refuseUnsafeRole } from './schema/audit/audit.ts';
import { checkServer } from './schema/audit/check-server.ts';
import { rehearsePlacements } from './schema/audit/rehearse-placements.ts';
import { diffModels } from './schema/ddl/diff-models.ts';
import { modelEntities } from './schema/ddl/model-entities.ts';
import { EMPTY_MODEL } from './schema/ddl/schema-model.ts';
import { startOrm } from './schema/ddl/start-orm.ts';
import { describeEntities } from './schema/entities/describe-entities.ts';
import { makeUpsertsTenantFirst } from './schema/entities/tenant-first-upserts.ts';
import { migrate } from './schema/migrations/migrate.ts';
import { migrationFromEntities } from './schema/migrations/migration-from-entities.ts';
import { createPlan } from './schema/migrations/plan.ts';
import { refuseIfBehind } from './schema/migrations/refuse-if-behind.ts';
import { readRules } from './schema/rules/read-rules.ts';
import { Catalog } from './serving/catalog/catalog.ts';
import { resolveTenantColumn } from './serving/catalog/tenant-column.ts';
import { eraseHistory } from './serving/history/erase-history.ts';
import { historyRetention } from './serving/history/history-retention.ts';
import { publishedChanges } from './serving/history/published-changes.ts';
import { createLives } from './serving/lives/lives.ts';
import { Databases } from './serving/placement/databases.ts';
import { physicalDatabases } from './serving/placement/physical-databases.ts';
import { createTenantDatabase } from './serving/placement/tenant-database.ts';
import { Quotas } from './serving/quotas/quotas.ts';
import { explainAccess } from './serving/rules/explain-access.ts';
import { lackedRolesComment } from './serving/rules/lacked-roles.ts';
import { crossTenantWork } from './serving/scope/cross-tenant.ts';
import { requireScope } from './serving/scope/scope.ts';
import type { Tenancy, TenancyOptions } from './tenancy.ts';

/** Opens no connection. Call `migrate()` where migrations are to run, then `start()`. */
export async function createTenancy(options: TenancyOptions): Promise<Tenancy> {
  const { router, home, migrations = [], storage = [], audit = {}, logger = defaultLogger } = options;
  const tenantColumn = resolveTenantColumn(options.tenantColumn);
  const orm = await startOrm(options);
  const model = modelEntities(orm, tenantColumn);
  makeUpsertsTenantFirst(orm.mikro.em.getPlatform(), model, tenantColumn);
  const list =
    migrations === 'from-entities'
      ? migrationFromEntities(diffModels(orm, EMPTY_MODEL, model, tenantColumn))
      : migrations;

  const plan = await createPlan(orm, storage, list);
  const databases = new Databases(router, orm, home);
  const catalog = new Catalog(databases.home);
  const admissionWait = toMilliseconds(options.admissionWait ?? '10s');
  const rules = readRules(orm);
  const roles = new Set([...rules.values()].flatMap((table) => table.roles.map(({ role }) => role)));
  const described = describeEntities(orm, model, tenantColumn);
  const quotas = new Quotas(model.tables, described.entities, options.quotaLimit, logger);
  const published = publishedChanges(described.entities, storage);
  const { db, withoutAdmission } = createTenantDatabase(databases, catalog, {
    admissionWait,
    onTime: options.onDatabaseTime,
    quotas: quotas.exist ? quotas : undefined,
    roles: rules.size > 0 ? [...roles] : undefined,
    namesRequest: model.tables.some(({ history, publish }) => history ?? publish),
    onNotice: published.onNotice,
  });

  const lockTenant = createTenantLock(databases.home);
  const building = { databases, plan, catalog, logger };
  const auditing = { ...building, model, tenantColumn };
  const moving = { ...building, moves: new MoveRecords(databases.home.owner) };
  const lifecycle = { ...moving, tenantColumn, lockTenant };
  const mover = createMover(moving);
  const tenants = createTenants(lifecycle);
  const moves = createMoves(moving, lockTenant, mover.wake);
  const file = options.catalog && catalogFile(options.catalog.file, { tenants, moves, home, tenantColumn, logger });
  const sweep = () => Promise.all(databases.inUse().map((datasource) => dropEmptiedDatabases(databases, datasource)));
  const physical = physicalDatabases(databases, catalog);
  const retention = historyRetention(described.entities, () => physical.databases());
  let sweeping: Repeating | undefined;

  return {
    db,
    tenants: file?.tenants ?? tenants,
    lives: createLives(catalog),
    moves: file?.moves ?? moves,
    archives: {
      export: (id, path, how) => outsideTransaction(() => exportTenant(building, id, path, how)),
      import: (path, how) => outsideTransaction(() => importTenant(lifecycle, path, how)),
    },
    history: {
      erase: async (entity, key) => eraseHistory(db, databases, described.describe(entity), key),
      purge: retention.purge,
    },
    backups: createBackupSteps(lifecycle, withoutAdmission),
    intake: createIntake(building),
    logger,
    ...described,
    hasRules: rules.size > 0,
    lackedRoles: lackedRolesComment(roles),
    explainAccess: async (entity, key, caller) => explainAccess(db, rules, described.describe(entity), key, caller),
    ...physical,
    ...crossTenantWork(catalog, db, logger),
    queryAllTenants: (query) => queryAllTenants({ ...building, column: tenantColumn.name, admissionWait }, query),
    locate: (id) => catalog.locate(id),
    updateGlobals: (access, work) => updateGlobals(building, access, work),
    async quotas() {
      const tenant = await catalog.locate(requireScope().tenant);
      return quotas.usage(tenant, databases.at(tenant).system);
    },
    isMuted: () => isMuted(databases.home.system),
    requireUnmuted: () => requireUnmuted(databases.home.system),
    onArrival: (listener) => catalog.onArrival(listener),
    onPublished: published.listen,
    migrate: (how) =>
      outsideTransaction(async () => {
        await refuseUnsafeRole(databases.home);
        const report = await migrate({ ...moving, lockTenant }, how);
        if (!how?.dryRun) await file?.apply();
        return report;
      }),
    audit: () => auditAll(auditing, audit, () => rehearsePlacements({ ...building, lockTenant })),
    preflight: { server: () => checkServer(databases.home), requestRole: () => checkRequestRole(databases.home) },
    async start() {
      await refuseUnsafeRole(databases.home);
      await refuseIfBehind({ databases, plan });
      await refuseIfUnsafe(auditing, audit);
      await file?.apply();
      file?.watch();
      catalog.startPolling(logger);
      mover.start();
      retention.start(logger);
      sweeping ??= repeat('1h', sweep, (err) => logger.warn({ err }, 'An emptied database could not be dropped'));
    },
    async close() {
      await Promise.all([file?.stop(), catalog.stopPolling(), mover.stop(), retention.stop(), sweeping?.stop()]);
      await orm.close();
    },
  };
}
