import { compileSchema, defaultLogger, mapConcurrent, repeat, toMilliseconds, type Repeating } from 'leasehold/core';
import { refuseIssues, withoutUndefined } from './config/refuse-issues.ts';
import { RouterConfig } from './config/router-config.ts';
import { RoutedDatabase } from './database/routed-database.ts';
import { datasourceError } from './errors.ts';
import { followProvider } from './providers/follow-provider.ts';
import type { ProviderHandle } from './providers/source-provider.ts';
import type { Router, RouterOptions, RouterStats } from './router.ts';
import { chosenTarget } from './routing/chosen-target.ts';
import { PROBES_AT_ONCE, probeSources } from './routing/probe-sources.ts';
import { Registry } from './routing/registry.ts';
import { Routing } from './routing/routing.ts';
import { openSource } from './source/open-source.ts';
import type { Source } from './source/source.ts';

const routerConfig = compileSchema(RouterConfig);

/** Checks the configuration, and opens nothing. With exactly one source, that one is the primary by default. */
export function createRouter({ orm, keyring, logger = defaultLogger, ...given }: RouterOptions = {}): Router {
  const budget = typeof given.budget === 'number' ? { max: given.budget } : (given.budget ?? {});
  const config = withoutUndefined({ ...given, budget });
  refuseIssues(routerConfig.accepts(config) ? [] : routerConfig.issues(config));
  const { sources = {}, groups, primary, pool, health = {} } = config as RouterConfig;

  const names = Object.keys(sources);
  const registry = new Registry({ pool, budget, health, keyring, logger });
  // A router that starts with no sources may name a primary that comes later.
  void registry.apply({ set: { sources, groups, primary: names.length > 0 ? primary : undefined } });
  const routing = new Routing(registry, logger, given.traceRouting ?? false);
  const implied = primary ?? (names.length === 1 ? names[0] : undefined);

  const orms = [orm ?? []].flat();
  const closing = new AbortController();
  const providers: ProviderHandle[] = [];
  let probing: Repeating | undefined;
  const all = () => [...registry.sources.values()];
  const withDraining = () => [...all(), ...registry.draining.keys()];
  const open = (source: Source) => openSource(source, closing.signal, health.retryFor);
  const bind: Router['bind'] = (resolve, own) => new RoutedDatabase(routing, resolve, own?.orm ? [own.orm] : orms);
  const probeAll = () => probeSources(registry);

  const router: Router = {
    db: bind(chosenTarget(registry, routing, implied, given.fallbackToPrimary ?? false)),
    at: (target, own) => bind(() => target, own),
    bind,
    for(entity) {
      const source = orms.map((each) => each.sourceOf(entity)).find(Boolean);
      return source === undefined ? router.db : router.at({ source });
    },

    add(name, source) {
      if (registry.has(name))
        throw datasourceError('source-exists', `"${name}" exists. Replace it, or use another name.`);
      void registry.apply({ set: { sources: { [name]: source ?? null } } });
    },
    async replace(name, source) {
      registry.source(name);
      await registry.apply({ set: { sources: { [name]: source ?? null } } });
    },
    setGroup: (name, group) => void registry.apply({ set: { sources: {}, groups: { [name]: group ?? null } } }),
    async remove(name) {
      if (!registry.has(name)) registry.source(name);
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
        groups: [...registry.groups.values()].flatMap((group) =>
          group.config.members.includes(name) ? group.name : [],
        ),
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
      probing ??= repeat(health.interval ?? '10s', probeAll, (err) => logger.error({ err }, 'Probing sources failed'));
    },
    async open(name) {
      const source = registry.source(name);
      await open(source);
      return source.health.report();
    },
    health: () => all().map((source) => source.health.report()),
    stats: () => ({
      servers: [...new Set(withDraining().map(({ server }) => server))].map((server) => server.stats()),
      sources: all().map(statsOf),
    }),

    async closeDatabase({ source, database }, { timeout } = {}) {
      const { server, endpoint } = registry.source(source);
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

function statsOf(source: Source): RouterStats['sources'][number] {
  const figures = { name: source.name, open: 0, busy: 0, idle: 0, waiting: 0 };
  for (const lane of source.lanes()) {
    figures.open += lane.size;
    figures.busy += lane.busy;
    figures.idle += lane.idle.length;
    figures.waiting += lane.waiting;
  }
  return figures;
}
