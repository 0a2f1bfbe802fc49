import { compileSchema, defaultLogger, mapConcurrent, repeat, toMilliseconds, type Repeating } from 'leasehold/core';
import { refuseIssues, withoutUndefined } from './config/refuse-issues.ts';
import { RouterConfig } from './config/router-config.ts';
import { groupCommit } from './database/group-commit.ts';
import { routedDatabase } from './database/routed-database.ts';
import type { Target } from './database/target.ts';
import { dataSourceError } from './errors.ts';
import { followProvider } from './providers/follow-provider.ts';
import type { ProviderHandle, Router, RouterOptions } from './router.ts';
import { chosenTarget } from './routing/chosen-target.ts';
import { openDataSource, PROBES_AT_ONCE, probeDataSources } from './routing/probe-datasources.ts';
import { Registry } from './routing/registry.ts';
import { routeLeases, type RoutingTrace } from './routing/route-leases.ts';
import type { DataSource } from './datasource/datasource.ts';

const routerConfig = compileSchema(RouterConfig);

/** Checks the configuration, and opens nothing. With exactly one datasource, that one is the primary by default. */
export function createRouter(options: RouterOptions = {}): Router {
  const { orm, keyring, getPassword, logger = defaultLogger, ...given } = options;
  const budget = typeof given.budget === 'number' ? { max: given.budget } : (given.budget ?? {});
  const config = withoutUndefined({ ...given, budget });
  refuseIssues(routerConfig.accepts(config) ? [] : routerConfig.issues(config));
  const {
    datasources = {},
    groups,
    primary,
    pool,
    health = {},
    groupCommit: grouping = 'all',
  } = config as RouterConfig;

  const names = Object.keys(datasources);
  const registry = new Registry({ pool, budget, health, keyring, logger, getPassword });
  // A router that starts with no datasources may name a primary that comes later.
  void registry.apply({ set: { datasources, groups, primary: names.length > 0 ? primary : undefined } });
  const trace: RoutingTrace = ({ datasource: asked, database, login }, datasource, reason) =>
    void (given.traceRouting && logger.debug({ asked, database, login, datasource, reason }, 'Routed'));
  const connections = routeLeases(registry, trace);
  const mayGroup = ({ datasource }: Target) => grouping !== 'off' && registry.isPlainPostgres(datasource);
  const together = groupCommit(connections, mayGroup, grouping === 'all');
  const implied = primary ?? (names.length === 1 ? names[0] : undefined);

  const orms = [orm ?? []].flat();
  const closing = new AbortController();
  const providers: ProviderHandle[] = [];
  let probing: Repeating | undefined;
  const all = () => [...registry.datasources.values()];
  const withDraining = () => [...all(), ...registry.draining.keys()];
  const open = (datasource: DataSource) => openDataSource(datasource, closing.signal, health.retryFor ?? '1m');
  const bind: Router['bind'] = (resolve, own) =>
    routedDatabase({ connections, together, mayGroup, resolve, logger, orms: own?.orm ? [own.orm] : orms });
  const probeAll = () => probeDataSources(registry);

  const router: Router = {
    db: bind(chosenTarget(registry, trace, implied, given.fallbackToPrimary ?? false)),
    at: (target, own) => bind(() => target, own),
    bind,
    for(entity) {
      const datasource = orms.map((each) => each.dataSourceOf(entity)).find(Boolean);
      return datasource === undefined ? router.db : router.at({ datasource });
    },

    add(name, datasource) {
      if (registry.has(name))
        throw dataSourceError('datasource-name-taken', `"${name}" exists. Replace it, or use another name.`);
      void registry.apply({ set: { datasources: { [name]: datasource ?? null } } });
    },
    async replace(name, datasource) {
      registry.datasource(name);
      await registry.apply({ set: { datasources: { [name]: datasource ?? null } } });
    },
    setGroup: (name, group) => void registry.apply({ set: { datasources: {}, groups: { [name]: group ?? null } } }),
    async remove(name) {
      if (!registry.has(name)) registry.datasource(name);
      await registry.apply({ drop: [name] });
    },
    has: (name) => registry.has(name),
    list: () =>
      all().map(({ name, engine, server, endpoint, config: { logins = {} } }) => ({
        name,
        engine: engine.name,
        server: server.name,
        database: endpoint.database,
        user: endpoint.user,
        logins: Object.fromEntries(Object.entries(logins).map(([login, { user }]) => [login, user])),
        groups: [...registry.groups].flatMap(([group, { config }]) => (config.members.includes(name) ? group : [])),
      })),
    async use(from) {
      const provider =
        typeof from === 'function'
          ? { name: from.name || 'provider', load: async () => ({ value: await from() }) }
          : from;
      const handle = await followProvider(provider, { router, registry, logger, open, started: () => !!probing });
      providers.push(handle);
      if (registry.closed) await handle.stop();
      return handle;
    },

    async start() {
      await mapConcurrent(all(), PROBES_AT_ONCE, open);
      registry.assertOpen();
      probing ??= repeat(health.interval ?? '10s', probeAll, (err) =>
        logger.error({ err }, 'Probing datasources failed'),
      );
    },
    async open(name) {
      const datasource = registry.datasource(name);
      await open(datasource);
      return datasource.health.report();
    },
    health: () => all().map((datasource) => datasource.health.report()),
    stats: () => ({
      servers: [...new Set(withDraining().map(({ server }) => server))].map((server) => server.stats()),
      datasources: all().map((datasource) => ({ name: datasource.name, ...datasource.counts() })),
    }),

    async closeDatabase({ datasource, database }, { timeout } = {}) {
      const { server, endpoint } = registry.datasource(datasource);
      const limit = timeout === undefined ? undefined : toMilliseconds(timeout);
      const sharing = withDraining().filter((other) => other.server === server);
      await Promise.all(sharing.map((other) => other.drainDatabase(database ?? endpoint.database, limit)));
    },
    async close() {
      closing.abort();
      await Promise.all([registry.close(), probing?.stop(), ...providers.map((provider) => provider.stop())]);
    },
  };
  return router;
}
