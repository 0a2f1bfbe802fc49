import {
  compileSchema,
  defaultLogger,
  describeIssues,
  toMilliseconds,
  type Duration,
  type Logger,
} from 'leasehold/core';
import type { Database } from './database/database.ts';
import { RoutedDatabase } from './database/routed-database.ts';
import type { Target, TargetResolver } from './database/target.ts';
import type { EngineName } from './engine/engine.ts';
import { datasourceError } from './errors.ts';
import type { Orm } from './orm/orm.ts';
import { ServerPool, type ServerStats } from './pool/server-pool.ts';
import type { Routing } from './routing/routing.ts';
import { unknownName } from './routing/unknown-name.ts';
import { currentDataSource } from './routing/with-data-source.ts';
import { parseEndpoint, serverOf, URL_ADVICE } from './source/endpoint.ts';
import { resolvePoolSettings } from './source/pool-settings.ts';
import { SourceConfig, type PoolConfig } from './source/source-config.ts';
import { Source } from './source/source.ts';

export interface RouterOptions {
  sources?: Record<string, SourceConfig>;
  primary?: string;
  pool?: PoolConfig;
  budget?: number | { max?: number; reserve?: number; servers?: Record<string, number> };
  orm?: Orm | readonly Orm[];
  logger?: Logger;
}

export interface SourceInfo {
  name: string;
  engine: EngineName;
  server: string;
  database: string | undefined;
}

export interface RouterStats {
  servers: ServerStats[];
}

export interface Router {
  readonly db: Database;
  at(target: Target, options?: { orm?: Orm }): Database;
  bind(resolve: TargetResolver, options?: { orm?: Orm }): Database;
  add(name: string, config: SourceConfig): void;
  replace(name: string, config: SourceConfig): Promise<void>;
  remove(name: string): Promise<void>;
  has(name: string): boolean;
  list(): SourceInfo[];
  stats(): RouterStats;
  closeDatabase(target: Pick<Target, 'source' | 'database'>, options?: { timeout?: Duration }): Promise<void>;
  close(): Promise<void>;
}

const check = compileSchema(SourceConfig);

export function createRouter(options: RouterOptions = {}): Router {
  const { logger = defaultLogger } = options;
  const budget = typeof options.budget === 'number' ? { max: options.budget } : (options.budget ?? {});
  const sources = new Map<string, Source>();
  const servers = new Map<string, ServerPool>();
  const targets = new Map<string, Target>();
  let closed = false;
  const get = (name: string) => {
    if (closed) throw datasourceError('source-closed', 'The router is closed.');
    const source = sources.get(name);
    if (source) return source;
    throw unknownName('source', name, [...sources.keys()]);
  };
  const set = (name: string, config: SourceConfig) => {
    if (!check.accepts(config)) throw datasourceError('source-invalid', describeIssues(check.issues(config)));
    const endpoint = parseEndpoint(config);
    if (!endpoint) throw datasourceError('source-invalid', `url ${URL_ADVICE}`);
    const key = config.server ?? serverOf(endpoint);
    const server = servers.get(key) ?? new ServerPool(key, budget.servers?.[key] ?? budget.max ?? 20, budget.reserve);
    servers.set(key, server);
    const settings = resolvePoolSettings(options.pool, config.pool);
    sources.set(name, new Source({ name, config, endpoint, server, logger, settings }));
    targets.set(name, { source: name });
  };
  const routing: Routing = {
    logger,
    route: (target) => get(target.source).route(target),
    engineOf: (target) => get(target.source).engine.name,
  };
  const bind: Router['bind'] = (resolve, own) =>
    new RoutedDatabase(routing, resolve, [own?.orm ?? options.orm ?? []].flat());
  for (const [name, config] of Object.entries(options.sources ?? {})) set(name, config);
  return {
    db: bind(() => targets.get(get(currentDataSource() ?? options.primary ?? [...sources.keys()][0] ?? '').name)!),
    at: (target, own) => bind(() => target, own),
    bind,
    add(name, config) {
      if (sources.has(name)) throw datasourceError('source-exists', `The source "${name}" exists. Use replace.`);
      set(name, config);
    },
    replace(name, config) {
      const old = get(name);
      set(name, config);
      return old.drain();
    },
    async remove(name) {
      const old = get(name);
      sources.delete(name);
      await old.drain();
    },
    has: (name) => sources.has(name),
    list: () =>
      [...sources.values()].map(({ name, engine, server, endpoint }) => ({
        name,
        engine: engine.name,
        server: server.name,
        database: endpoint.database,
      })),
    stats: () => ({ servers: [...servers.values()].map((server) => server.stats()) }),
    async closeDatabase({ source, database }, { timeout } = {}) {
      const { server, endpoint } = get(source);
      const ms = timeout === undefined ? undefined : toMilliseconds(timeout);
      const sharing = [...sources.values()].filter((other) => other.server === server);
      await Promise.all(sharing.map((other) => other.drainDatabase(database ?? endpoint.database, ms)));
    },
    async close() {
      closed = true;
      await Promise.all([...sources.values()].map((source) => source.drain()));
    },
  };
}
