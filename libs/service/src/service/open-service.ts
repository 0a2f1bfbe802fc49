import { crudStorage, idempotency } from 'leasehold/crud';
import { createRouter, yamlSources } from 'leasehold/datasource';
import { createEventStore, eventStorage } from 'leasehold/events';
import { createValkeyStore, flowProtection, type Filter } from 'leasehold/http';
import { createMessaging, kafkaBroker, messagingStorage } from 'leasehold/messaging';
import { createSagas, sagaStorage } from 'leasehold/saga';
import { createTenancy, currentScope, PLATFORM_TENANT, tenantScope, withTenant } from 'leasehold/tenancy';
import { Environment, type Variables } from '../config/environment.ts';
import { readServiceConfig } from '../config/service-config.ts';
import { databaseStateCopy, serviceStorage } from '../control/database-state-copy.ts';
import { assembleHost } from '../host/create-host.ts';
import type { Host } from '../host/host.ts';
import { operationRoutes } from '../operations/operation-routes.ts';
import { flowSetting } from '../settings/flow-setting.ts';
import { createLogger } from '../telemetry/create-logger.ts';
import { AddedServers } from '../tenants/added-servers.ts';
import { handleTenantCommands } from '../tenants/handle-tenant-commands.ts';
import { HOME_DATASOURCE } from '../tenants/tenant-commands.ts';
import type { ServiceContext, ServiceDefinition } from './define-service.ts';

export interface ServiceOptions {
  /** The default is `process.env`. */
  env?: Variables;
}

export interface OpenedService extends ServiceContext {
  close(): Promise<void>;
}

const asPlatform: Filter = (request) => (rest) =>
  withTenant(PLATFORM_TENANT, rest, { actor: request.principal?.subject, correlationId: request.id });

/** Wires a service and runs its `setup`, but migrates nothing, consumes nothing and does not listen. */
export async function openService(definition: ServiceDefinition, options: ServiceOptions = {}): Promise<OpenedService> {
  const { context, close } = await wireService(definition, options);
  return { ...context, close };
}

export async function wireService(definition: ServiceDefinition, { env }: ServiceOptions) {
  const { name: service, storage = [], settings = [] } = definition;
  const keepsTenants = definition.tenants !== false;
  const environment = new Environment(env);
  const config = readServiceConfig(environment);
  const { home, keyring, budget, sourcesFile, profile } = config;
  const logger = createLogger(service, environment);

  // Closed in reverse: requests end first, then message handlers, and the connections that both use go last.
  await using opened = new AsyncDisposableStack();
  const router = createRouter({
    sources: { [HOME_DATASOURCE]: home.source },
    primary: HOME_DATASOURCE,
    budget,
    keyring,
    logger,
  });
  opened.defer(() => router.close());
  if (sourcesFile) await router.use(yamlSources({ file: sourcesFile, profiles: profile ? [profile] : [], env }));
  const tenancy = await createTenancy({
    ...definition,
    router,
    home: HOME_DATASOURCE,
    storage: [serviceStorage, crudStorage, messagingStorage, sagaStorage, eventStorage, ...storage],
    logger,
  });
  opened.defer(() => tenancy.close());
  const messaging = createMessaging({ service, tenancy, broker: kafkaBroker(config.kafka), logger });
  opened.defer(() => messaging.stop());
  const store = config.valkeyUrl === undefined ? undefined : await createValkeyStore({ url: config.valkeyUrl, logger });
  opened.defer(() => store?.close());
  const copy = databaseStateCopy(tenancy.home.system, profile);
  const host: Host = await assembleHost(
    { ...definition, settings: [flowSetting, ...settings] },
    { environment, logger, keepsTenants, copy },
  );
  opened.defer(() => host.stop());

  const { app, control } = host;
  const sagas = createSagas({ service, tenancy, messaging, logger });
  const events = createEventStore({ service, tenancy, messaging, keyring, logger });
  if (keepsTenants) {
    const servers = new AddedServers({ router, home, keyring, logger });
    servers.follow(control.state.datasources);
    control.onChange(({ datasources }) => servers.follow(datasources));
    handleTenantCommands(service, sagas, tenancy, servers);
    await app.register(tenantScope, { tenancy });
  } else {
    app.filters.replace('tenant', asPlatform);
  }
  await app.register(flowProtection, {
    rules: (tenant) => host.settings.get(flowSetting, tenant),
    tenantOf: (request) => request.principal?.tenant ?? (keepsTenants ? currentScope()?.tenant : undefined),
    store,
  });
  await app.register(idempotency, { tenancy });

  const { db } = tenancy;
  const context: ServiceContext = {
    ...host,
    ...{ router, tenancy, db, messaging, outbox: messaging.outbox, sagas, events, keyring },
  };
  operationRoutes(context);
  await definition.setup(context);

  const resources = opened.move();
  return { context, host, migrates: config.migrates, close: () => resources.disposeAsync() };
}
