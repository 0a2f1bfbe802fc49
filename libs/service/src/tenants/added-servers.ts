import { createHash } from 'node:crypto';
import type { Keyring, Logger } from 'leasehold/core';
import { createRouter, type Router } from 'leasehold/datasource';
import { preparedDataSource, prepareDatabase, type PrepareDatabaseOptions, type Tenancy } from 'leasehold/tenancy';
import { rolesOf, templateNameOf } from '#tenancy-internal';
import type { HomeDatabase } from '../config/service-config.ts';
import type { SealedDataSource } from '../control/control-protocol.ts';
import { serviceError } from '../errors.ts';
import { HOME_DATASOURCE } from './tenant-commands.ts';

const EXISTING = `
  select array(select datname::text from pg_database where datname = any($1) order by 1) as databases,
    array(select rolname::text from pg_roles where rolname = any($2) order by 1) as roles`;

interface Footprint {
  databases: string[];
  roles: string[];
}

interface Parts {
  router: Router;
  tenancy: Tenancy;
  home: HomeDatabase;
  keyring: Keyring;
  logger: Logger;
}

/**
 * The servers that operators add through control. On each, the service has a database and three roles of its own,
 * with the passwords of its home roles. The operator's URL is used only to make those.
 */
export class AddedServers {
  readonly #parts: Parts;
  /** The datasource URL under each name that control has listed. */
  readonly #followed = new Map<string, string>();
  #listed: readonly SealedDataSource[] = [];

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Brings the router in line with control's list. No connection is opened until a tenant needs one. */
  follow(datasources: readonly SealedDataSource[]): void {
    const { logger } = this.#parts;
    this.#listed = datasources;
    for (const name of this.#followed.keys()) {
      if (datasources.some((known) => known.name === name)) continue;
      this.#followed.delete(name);
      this.#leave(name).catch((err: unknown) => logger.warn({ err, datasource: name }, 'A datasource did not drain'));
    }
    for (const datasource of datasources) {
      try {
        this.#put(datasource);
      } catch (err) {
        logger.error({ err, datasource: datasource.name }, 'A datasource from control cannot be used');
      }
    }
  }

  /** Makes the service's roles and database there, and resolves to the datasource's name. */
  async prepare(datasource: SealedDataSource | undefined): Promise<string> {
    if (!datasource) return HOME_DATASOURCE;
    await prepareDatabase(this.#databaseOn(datasource));
    this.#put(datasource);
    return datasource.name;
  }

  /**
   * The databases and roles that the service has made on a server, apart from tenants' own. Nothing ever drops them.
   * Unless it is `checked`, the server could not be asked, and these are the names that they would have.
   */
  async footprint(name: string): Promise<Footprint & { checked: boolean }> {
    const datasource = this.#listed.find((known) => known.name === name);
    if (!datasource) return { databases: [], roles: [], checked: true };
    const { logger } = this.#parts;
    const { adminUrl, name: stem } = this.#databaseOn(datasource);
    const [databases, roles] = [[stem, templateNameOf(stem)], Object.values(rolesOf(stem)) as string[]];
    const admin = createRouter({ datasources: { admin: { url: adminUrl } }, primary: 'admin', logger });
    try {
      return { ...(await admin.db.query<Footprint>(EXISTING, [databases, roles])).rows[0]!, checked: true };
    } catch (err) {
      logger.warn({ err, datasource: name }, 'A datasource could not be asked what it keeps');
      return { databases, roles, checked: false };
    } finally {
      await admin.close();
    }
  }

  /** The old copies of tenants that have moved away could not be dropped later. */
  async #leave(name: string): Promise<void> {
    const { router, tenancy, logger } = this.#parts;
    await tenancy.moves
      .dropOldCopies({ datasource: name })
      .catch((err: unknown) =>
        logger.warn({ err, datasource: name }, 'Old copies of tenants stay on a removed datasource'),
      );
    if (!this.#followed.has(name)) await router.remove(name);
  }

  #put(datasource: SealedDataSource): void {
    const { router, logger } = this.#parts;
    const { name } = datasource;
    const config = preparedDataSource(this.#databaseOn(datasource));
    const before = this.#followed.get(name);
    if (before === config.url) return;
    if (!router.list().some((known) => known.name === name)) router.add(name, config);
    else
      router.replace(name, config).catch((err: unknown) => logger.warn({ err, datasource: name }, 'A change failed'));
    this.#followed.set(name, config.url);
  }

  #databaseOn({ name, url }: SealedDataSource): PrepareDatabaseOptions {
    const { home, keyring } = this.#parts;
    if (Object.values(home.passwords).includes('')) {
      const message = `The home roles have no fixed passwords to use on "${name}". Set LEASEHOLD_ADDED_SERVERS_SECRET.`;
      throw serviceError('environment-invalid', message);
    }
    // The database is named for the datasource too, since two datasources, or one and home, may be the same server.
    const mark = createHash('sha256').update(`${home.name}/${name}`).digest('hex').slice(0, 8);
    const stem = `${home.name.slice(0, 20)}_${name.slice(0, 16)}_${mark}`.toLowerCase().replace(/[^a-z0-9]+/g, '_');
    return { adminUrl: keyring.decrypt(url), name: stem.replace(/^(?![a-z])/, 'db'), passwords: home.passwords };
  }
}
