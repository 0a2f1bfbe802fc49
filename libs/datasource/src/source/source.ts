import { messageOf, type Logger } from 'leasehold/core';
import type { Target } from '../database/target.ts';
import type { Connection, Engine } from '../engine/engine.ts';
import { postgresEngine } from '../engine/postgres/postgres-engine.ts';
import { datasourceError } from '../errors.ts';
import { Lane } from '../pool/lane.ts';
import type { ServerPool } from '../pool/server-pool.ts';
import { unknownName } from '../routing/unknown-name.ts';
import { quoteIdentifier } from '../sql/quote.ts';
import type { Endpoint } from './endpoint.ts';
import type { PoolSettings } from './pool-settings.ts';
import { Route } from './route.ts';
import type { SourceConfig } from './source-config.ts';

export interface SourceParts {
  name: string;
  config: SourceConfig;
  endpoint: Endpoint;
  settings: PoolSettings;
  server: ServerPool;
  logger: Logger;
}

/** One configuration of a named source. Replacing the source makes a new one, while this one drains. */
export class Source {
  readonly name: string;
  readonly config: SourceConfig;
  readonly endpoint: Endpoint;
  readonly settings: PoolSettings;
  readonly server: ServerPool;
  readonly logger: Logger;
  readonly engine: Engine;
  readonly #lanes = new Map<string | undefined, Map<string | undefined, Lane>>();
  readonly #routes = new WeakMap<Target, Route>();

  constructor(parts: SourceParts) {
    this.name = parts.name;
    this.config = parts.config;
    this.endpoint = parts.endpoint;
    this.settings = parts.settings;
    this.server = parts.server;
    this.logger = parts.logger;
    this.engine = postgresEngine;
  }

  route(target: Target): Route {
    let route = this.#routes.get(target);
    if (!route || route.lane.draining) this.#routes.set(target, (route = new Route(this, this.#lane(target), target)));
    return route;
  }

  lanes(): Lane[] {
    return [...this.#lanes.values()].flatMap((byLogin) => [...byLogin.values()]);
  }

  async drain(timeout = this.settings.drainTimeout): Promise<void> {
    await Promise.all(this.lanes().map((lane) => this.server.drain(lane, timeout)));
  }

  async drainDatabase(database: string | undefined, timeout = this.settings.drainTimeout): Promise<void> {
    const lanes = [...(this.#lanes.get(database)?.values() ?? [])];
    this.#lanes.delete(database);
    await Promise.all(lanes.map((lane) => this.server.drain(lane, timeout)));
  }

  #lane({ database = this.endpoint.database, login }: Target): Lane {
    const byLogin = this.#lanes.get(database) ?? new Map<string | undefined, Lane>();
    let lane = byLogin.get(login);
    if (!lane) {
      const endpoint = { ...this.endpoint, database, ...this.#credentials(login) };
      const other = database !== this.endpoint.database;
      // The server would cut a longer name short, or end it at a NUL, and so open some other database.
      if (other) quoteIdentifier(database ?? '');
      const label = `source "${this.name}"${other ? ` (database "${database}")` : ''}`;
      lane = new Lane(label, this.settings, (onLost) => this.#connect(label, endpoint, onLost));
      this.#lanes.set(database, byLogin.set(login, lane));
    }
    return lane;
  }

  #credentials(login: string | undefined): Partial<Endpoint> {
    if (login === undefined) return {};
    const logins = this.config.logins ?? {};
    if (!Object.hasOwn(logins, login)) throw unknownName(`login of "${this.name}"`, login, Object.keys(logins));
    return { user: logins[login]!.user, password: logins[login]!.password };
  }

  async #connect(label: string, endpoint: Endpoint, onLost: () => void): Promise<Connection> {
    try {
      return await this.engine.connect(endpoint, this.settings, onLost);
    } catch (cause) {
      const reason = messageOf(cause);
      const advice = reason.includes('unsupported startup parameter')
        ? 'Behind PgBouncer, set pool.pooler.'
        : 'Check that the server is up, and the URL.';
      throw datasourceError('source-unreachable', `Cannot connect to ${label}: ${reason}. ${advice}`, { cause });
    }
  }
}
