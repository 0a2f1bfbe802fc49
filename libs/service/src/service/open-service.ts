import { crudStorage, idempotency } from 'leasehold/crud';
import { createRouter, yamlDataSources } from 'leasehold/datasource';
import { createEventStore, eventStorage } from 'leasehold/events';
import type { Filter } from 'leasehold/http';
import { createMessaging, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { createSagas, sagaStorage } from 'leasehold/saga';
import { createTenancy, PLATFORM_TENANT, tenantFromHeader, tenantScope, withTenant } from 'leasehold/tenancy';
import { confineServiceTokens } from '../access/confine-service-tokens.ts';
import { backupStorage } from '../backup/backup-storage.ts';
import { serveBackups } from '../backup/serve-backups.ts';
import { admitCalls } from '../calls/admit-calls.ts';
import { closeCallees, createClients, type Callees } from '../calls/create-clients.ts';
import { Environment, type Variables } from '../config/environment.ts';
import { readHostConfig } from '../config/host-config.ts';
import { readServiceConfig } from '../config/service-config.ts';
import { databaseStateCopies, serviceStorage } from '../control/database-state-copy.ts';
import { assembleHost } from '../host/create-host.ts';
import { LifecycleHooks } from '../lifecycle/lifecycle-hooks.ts';
import { onboardingStorage } from '../lifecycle/onboarding-storage.ts';
import { auditOperators } from '../operations/audit-operators.ts';
import { footprintRoute } from '../operations/footprint-route.ts';
import { operationRoutes } from '../operations/operation-routes.ts';
import { scheduleRoutes } from '../operations/schedule-routes.ts';
import { whereaboutsRoute } from '../operations/whereabouts-route.ts';
import { tenantFromDomain } from '../profiles/tenant-from-domain.ts';
import { createSchedules } from '../schedules/create-schedules.ts';
import { scheduleStorage } from '../schedules/schedule-storage.ts';
import { quotaSettings } from '../settings/quota-settings.ts';
import { createLogger } from '../telemetry/create-logger.ts';
import { reportDataSources } from '../telemetry/report-datasources.ts';
import { AddedServers } from '../tenants/added-servers.ts';
import { handleTenantCommands } from '../tenants/handle-tenant-commands.ts';
import { MoveReports, moveReportStorage } from '../tenants/move-reports.ts';
import { refuseEarlierTokens } from '../tenants/refuse-earlier-tokens.ts';
import { refusePendingSuspensions } from '../tenants/refuse-pending-suspensions.ts';
import { HOME_DATASOURCE } from '../tenants/tenant-commands.ts';
import { originStorage } from '../tenants/tenant-origins.ts';
import type { Discovery } from '../upstreams/open-balancer.ts';
import { reportUsage } from '../usage/report-usage.ts';
import { UsageCounter } from '../usage/usage-counter.ts';
import { webhookStorage } from '../webhooks/webhook-storage.ts';
import type { ServiceContext, ServiceDefinition } from './define-service.ts';

/** How to open or start a service. */
export interface ServiceOptions {
  /** The default is `process.env`. */
  env?: Variables;
  /** @internal By how many milliseconds the clock of `createTestPlatform` is ahead. */
  clockOffset?: () => number;
  /** @internal Where the services of a test platform with no control are. */
  discovery?: Discovery;
}

/** A service that is wired for a script, and neither listens nor consumes. */
export interface OpenedService extends ServiceContext {
  /** Closes every connection. The process does not exit by itself without it. */
  close(): Promise<void>;
}

const asPlatform: Filter = (request) => (rest) =>
  withTenant(PLATFORM_TENANT, rest, { actor: request.principal?.subject, correlationId: request.id });

/**
 * Wires a service and runs its `setup`, but migrates nothing, consumes nothing and does not listen. It is for scripts,
 * so it logs to standard error.
 */
export async function openService(definition: ServiceDefinition, options: ServiceOptions = {}): Promise<OpenedService> {
  const { context, close } = await wireService(definition, options, 'stderr');
  return { ...context, close };
}

export async function wireService(definition: ServiceDefinition, options: ServiceOptions, logTo: 'stdout' | 'stderr') {
  const { env, clockOffset } = options;
  const { name: service, storage = [], resolvers = [tenantFromHeader(), tenantFromDomain()] } = definition;
  const keepsTenants = definition.tenants !== false;
  const environment = new Environment(env);
  const config = readServiceConfig(environment);
  const { home, keyring, budget, dataSourcesFile, profile } = config;
  const logger = createLogger(service, environment, logTo);
  const { control: controlAccess } = readHostConfig(environment);
  const usage = keepsTenants && controlAccess ? new UsageCounter() : undefined;

  // Closed in reverse: requests end first, then message handlers, and the connections that both use go last.
  await using opened = new AsyncDisposableStack();
  const router = createRouter({
    datasources: { [HOME_DATASOURCE]: home.datasource },
    primary: HOME_DATASOURCE,
    budget,
    groupCommit: config.groupCommit,
    getPassword: definition.getPassword,
    keyring,
    logger,
  });
  opened.defer(() => router.close());
  if (dataSourcesFile)
    await router.use(yamlDataSources({ file: dataSourcesFile, profiles: profile ? [profile] : [], env }));
  const tenancy = await createTenancy({
    ...definition,
    router,
    home: HOME_DATASOURCE,
    onDatabaseTime: usage && (({ id, life }, milliseconds) => usage.add(id, life, 'databaseMs', milliseconds)),
    quotaLimit: (quota, tenant): number | null => host.settings.get(quotas.get(quota)!, tenant),
    storage: [
      serviceStorage,
      originStorage,
      moveReportStorage,
      backupStorage,
      crudStorage,
      messagingStorage,
      sagaStorage,
      eventStorage,
      onboardingStorage,
      scheduleStorage,
      ...(definition.webhooks ? [webhookStorage] : []),
      ...storage,
    ],
    logger,
  });
  opened.defer(() => tenancy.close());
  const callees: Callees = new Map();
  opened.defer(() => closeCallees(callees));
  const broker = kafkaBroker(config.kafka);
  const onMessage = usage && (() => usage.addMessage(tenancy.lives));
  const messaging = createMessaging({
    ...definition.messaging,
    onMessage,
    clockOffset,
    service,
    tenancy,
    broker,
    logger,
  });
  opened.defer(() => messaging.stop());
  const copies = databaseStateCopies(tenancy.home.system, profile);
  const datasources = () => reportDataSources(router);
  const lives = keepsTenants ? tenancy.lives : undefined;
  const quotas = quotaSettings(tenancy.entities, definition.settings);
  const settings = [...(definition.settings ?? []), ...quotas.values()];
  const host = await assembleHost(
    { ...definition, settings },
    { environment, logger, keepsTenants, copies, lives, datasources },
  );
  opened.defer(() => host.stop());

  const { app, control, profiles } = host;
  const sagas = createSagas({ ...definition.sagas, service, tenancy, messaging, logger });
  const events = createEventStore({ service, tenancy, messaging, keyring, logger });
  const hooks = new LifecycleHooks(tenancy, keepsTenants);
  if (keepsTenants) {
    const servers = new AddedServers({ router, tenancy, home, keyring, logger });
    servers.follow(control.state.datasources);
    control.onChange(({ datasources }) => servers.follow(datasources));
    footprintRoute(app, servers);
    const reports = new MoveReports(service, tenancy, messaging);
    app.addHook('onReady', () => reports.start(logger));
    app.addHook('onClose', () => reports.stop());
    const beforeDeleting = serveBackups(service, { app, tenancy, messaging, sagas, events });
    handleTenantCommands(service, {
      sagas,
      tenancy,
      servers,
      reports,
      profiles,
      hooks,
      outbox: messaging.outbox,
      beforeDeleting,
    });
    await app.register(tenantScope, { tenancy, resolvers });
    app.filters.add({ name: 'reused-ids', at: 'tenant', run: refuseEarlierTokens(control, tenancy.lives) });
    app.filters.add({ name: 'pending-suspensions', at: 'tenant', run: refusePendingSuspensions(app, control) });
    app.filters.add({ name: 'service-tokens', at: 'tenant', run: confineServiceTokens(host.settings) });
    if (usage && controlAccess) reportUsage(service, { app, tenancy, logger, counter: usage, control: controlAccess });
  } else {
    app.filters.replace('tenant', asPlatform);
  }
  admitCalls(app, lives);
  await app.register(idempotency, { tenancy });

  const { db } = tenancy;
  const calling = { name: service, environment, tenancy: keepsTenants ? tenancy : undefined };
  const schedules = createSchedules({ ...host, tenancy, messaging, keepsTenants });
  app.addHook('onClose', async () => schedules.running()?.stop());
  const context: ServiceContext = {
    ...host,
    lifecycle: hooks.declarations,
    schedules: schedules.declarations,
    clients: createClients({ ...calling, app, control: options.discovery ?? control, logger }, callees),
    ...{ router, tenancy, db, messaging, outbox: messaging.outbox, now: messaging.now, sagas, events, keyring },
  };
  if (environment.optional('LEASEHOLD_CONTROL_URL')) auditOperators(service, context);
  operationRoutes(context);
  scheduleRoutes(app, schedules.running);
  whereaboutsRoute(context, definition.tenantColumn);
  await definition.setup(context);
  await schedules.seal();
  await Promise.all(callees.values());
  // After `setup`, so that the hooks which it adds reach these routes too.
  const webhooks = definition.webhooks && (await loadWebhooks()).serveWebhooks(definition, context);

  const resources = opened.move();
  return {
    context,
    host,
    schedules: schedules.running(),
    webhooks,
    migrates: config.migrates,
    close: () => resources.disposeAsync(),
  };
}

/** A function of its own, because the compiler leaves the `.ts` in an import that follows a `using`. */
function loadWebhooks() {
  return import('../webhooks/serve-webhooks.ts');
}
