import { repeat, type Repeating } from 'leasehold/core';
import {
  defineService,
  readStaticServices,
  RecordOperation,
  ReportMove,
  tenantCommands,
  tenantEvents,
} from 'leasehold/service';
import { PLATFORM_TENANT, withTenant } from 'leasehold/tenancy';
import { grantableRoles } from './access/grants.ts';
import { AuditLog, Changed } from './audit/audit-log.ts';
import { auditRoutes } from './audit/audit-routes.ts';
import { backupRoutes } from './backups/backup-routes.ts';
import { RestoreTable } from './backups/restore-table.ts';
import { TenantBackups } from './backups/tenant-backups.ts';
import { TenantSettings } from './backups/tenant-settings.ts';
import { dataSourceRoutes } from './datasources/datasource-routes.ts';
import { DataSources } from './datasources/datasources.ts';
import { instanceRoutes } from './instances/instance-routes.ts';
import { Instances } from './instances/instances.ts';
import { Readings } from './instances/readings.ts';
import { Services } from './instances/services.ts';
import { ProfileFeed } from './profiles/profile-feed.ts';
import { TenantProfiles } from './profiles/tenant-profiles.ts';
import { serveAccess } from './serve-access.ts';
import { planRoutes } from './settings/plan-routes.ts';
import { SettingDeclarations } from './settings/setting-declarations.ts';
import { settingRoutes } from './settings/setting-routes.ts';
import { SettingStore } from './settings/setting-store.ts';
import { Revision } from './state/revision.ts';
import { stateRoutes } from './state/state-routes.ts';
import { controlStorage, tablesWithoutPolicy } from './storage.ts';
import { DeletedTenants } from './tenants/deleted-tenants.ts';
import { moveRoutes } from './tenants/move-routes.ts';
import { PendingSuspensions } from './tenants/pending-suspensions.ts';
import { TenantLifecycle } from './tenants/tenant-lifecycle.ts';
import { TenantMoves } from './tenants/tenant-moves.ts';
import { tenantRoutes } from './tenants/tenant-routes.ts';
import { TenantTable } from './tenants/tenant-table.ts';
import { usageRoutes } from './usage/usage-routes.ts';
import { UsageStore } from './usage/usage-store.ts';

const WITHOUT_TENANTS = ['control', 'gateway'];

export default defineService({
  name: 'control',
  tenants: false,
  settings: [grantableRoles],
  storage: [controlStorage],
  audit: { accept: tablesWithoutPolicy },
  setup({ app, db, outbox, messaging, sagas, keyring, environment, logger, settings: own }) {
    const expected = [...readStaticServices(environment).keys()].filter((name) => !WITHOUT_TENANTS.includes(name));
    const audit = new AuditLog(db, outbox);
    const revision = new Revision(db, logger);
    const services = new Services(db, audit, expected);
    const declarations = new SettingDeclarations(db);
    const readings = new Readings(db);
    const instances = new Instances({ db, revision, services, declarations, readings, audit });
    const settings = new SettingStore({ db, revision, declarations, audit });
    const datasources = new DataSources({ db, revision, keyring, audit, logger });
    const tenantTable = new TenantTable(db);
    const profiles = new TenantProfiles({ db, revision, tenantTable, audit, outbox });
    const access = serveAccess({ app, db, messaging, environment, settings: own, revision, tenantTable, audit });
    const deleted = new DeletedTenants(db, revision);
    const moves = new TenantMoves(db);
    const suspensions = new PendingSuspensions(db, revision);
    const usage = new UsageStore(db);
    const lifecycle = new TenantLifecycle({
      suspensions,
      outbox,
      db,
      sagas,
      tenantTable,
      profiles,
      moves,
      deleted,
      services,
      datasources,
      settings,
      audit,
    });
    const restores = new RestoreTable(db);
    const ownSettings = new TenantSettings(settings, declarations);
    const backups = new TenantBackups({
      db,
      sagas,
      tenantTable,
      profiles,
      lifecycle,
      restores,
      members: access.members,
      settings: ownSettings,
      services,
      audit,
    });
    messaging.publishes(Changed, ...expected.flatMap((service) => Object.values(tenantCommands(service))));
    messaging.publishes(...Object.values(tenantEvents));
    messaging.subscribe(RecordOperation, ({ action, target, details }, { time }) =>
      audit.record(action, target, details, time),
    );
    messaging.subscribe(ReportMove, ({ id, move, service, progress }) =>
      lifecycle.noteProgress(id, move, { name: service, ...progress }),
    );

    tenantRoutes(app, tenantTable, lifecycle, profiles, access.members);
    moveRoutes(app, moves, lifecycle);
    backupRoutes(app, backups, restores);
    dataSourceRoutes(app, datasources);
    settingRoutes(app, { settings, declarations });
    planRoutes(app, settings, () => tenantTable.countByPlan());
    instanceRoutes(app, { instances, services, readings });
    stateRoutes(app, {
      revision,
      settings,
      datasources,
      instances,
      deleted,
      suspensions,
      profiles: new ProfileFeed(db),
      revocations: access.revocations,
    });
    usageRoutes(app, usage, tenantTable);
    auditRoutes(app, audit);

    const upkeep: Repeating[] = [];
    const every = (pause: string, failure: string, task: () => Promise<void>) =>
      upkeep.push(repeat(pause, task, (err) => logger.warn({ err }, failure)));
    app.addHook('onReady', () =>
      withTenant(PLATFORM_TENANT, async () => {
        await services.addExpected();
        every('1s', 'Lapsed leases were not removed', () => instances.removeLapsed());
        every('1s', 'Waiting tenants were not provisioned', () => lifecycle.catchUp());
        every('1s', 'Suspensions were not announced', () => suspensions.announce());
        every('1m', 'Old usage was not removed', () => usage.removeOld());
        every('1m', 'Expired tokens and invitations were not removed', access.removeExpired);
        every('3s', 'Datasources were not probed', () => datasources.probeAll());
        every('1m', 'Old figures were not removed', () => readings.removeOld());
      }),
    );
    app.addHook('preClose', async () => {
      await Promise.all([revision, ...upkeep].map((part) => part.stop()));
    });
  },
});
