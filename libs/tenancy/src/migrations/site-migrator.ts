import { isTransient, messageOf } from 'leasehold/core';
import { quoteIdentifier, type Database, type Session } from 'leasehold/datasource';
import { tenancyError } from '../errors.ts';
import type { Kernel } from '../kernel.ts';
import { schemaLock, withSessionLock, withTransactionLock } from '../placement/advisory-lock.ts';
import { LEASEHOLD_SCHEMA, REFERENCE_SCHEMA, searchPath, SHARED_SCHEMA } from '../placement/names.ts';
import type { Roles, Site } from '../placement/sites.ts';
import { LEDGER_TABLE, pendingIn, readLedger, record, type Ledger } from './ledger.ts';
import { databaseSteps, placementSteps, type Step } from './plan.ts';

/** DDL that waits for a lock holds up every query behind it, so it gives up, and a later run tries again. */
const DEFAULT_LOCK_TIMEOUT_MS = 30_000;

/** Brings one physical database, and placements in it, up to date. Any number of them may work on it at once. */
export class SiteMigrator {
  readonly #kernel: Kernel;
  readonly #site: Site;
  readonly #ledger: Ledger;
  readonly #owner: Database;
  #roles: Promise<Roles> | undefined;
  lockTimeout = DEFAULT_LOCK_TIMEOUT_MS;

  /** `schema` narrows what is read to one placement. */
  static async open(kernel: Kernel, site: Site, schema?: string): Promise<SiteMigrator> {
    const schemas = schema === undefined ? undefined : [LEASEHOLD_SCHEMA, REFERENCE_SCHEMA, schema];
    return new SiteMigrator(kernel, site, await readLedger(site.owner, schemas));
  }

  private constructor(kernel: Kernel, site: Site, ledger: Ledger) {
    this.#kernel = kernel;
    this.#site = site;
    this.#ledger = ledger;
    const target = Object.freeze({ datasource: site.datasource, database: site.database, login: 'owner' });
    this.#owner = kernel.router.bind(() => target, { orm: kernel.orm });
  }

  pendingInDatabase(): Step[] {
    return this.#databaseSteps().flatMap(([schema, steps]) => pendingIn(this.#ledger, schema, steps));
  }

  pendingInPlacement(schema: string): Step[] {
    return pendingIn(this.#ledger, schema, placementSteps(this.#kernel.plan));
  }

  async migrateDatabase(): Promise<void> {
    if (!this.#ledger.has(LEASEHOLD_SCHEMA)) {
      await this.createSchema(REFERENCE_SCHEMA);
      await this.createSchema(SHARED_SCHEMA);
      await this.createSchema(LEASEHOLD_SCHEMA, LEDGER_TABLE);
    }
    for (const [schema, steps] of this.#databaseSteps()) {
      for (const step of pendingIn(this.#ledger, schema, steps)) await this.#apply(schema, step);
    }
  }

  /** Makes the placement's schema unless it has had a migration. Only provisioning may: a dropped schema stays so. */
  async ensurePlacement(schema: string): Promise<void> {
    if (schema !== SHARED_SCHEMA && !this.#ledger.has(schema)) await this.createSchema(schema);
  }

  async migratePlacement(schema: string, onApplied?: (step: Step) => void): Promise<void> {
    for (const step of this.pendingInPlacement(schema)) {
      await this.#apply(schema, step);
      onApplied?.(step);
    }
  }

  /** Records a step as applied without running it. */
  async assume(schema: string, step: Step): Promise<void> {
    await record(this.#owner, schema, step.name);
    this.#ledger.set(schema, (this.#ledger.get(schema) ?? new Set<string>()).add(step.name));
  }

  async createSchema(schema: string, contents = ''): Promise<void> {
    const { request, system } = await this.#readRoles();
    const name = quoteIdentifier(schema);
    await withTransactionLock(this.#owner, schemaLock(schema), (tx) =>
      tx.script(`
        create schema if not exists ${name};
        grant usage on schema ${name} to ${quoteIdentifier(request)}, ${quoteIdentifier(system)};
        ${contents}`),
    );
  }

  #databaseSteps() {
    return databaseSteps(this.#kernel.plan, this.#site.key === this.#kernel.sites.home.key);
  }

  #readRoles(): Promise<Roles> {
    return (this.#roles ??= this.#kernel.sites.roles(this.#site.datasource));
  }

  async #apply(schema: string, step: Step): Promise<void> {
    const roles = await this.#readRoles();
    const run = async (session: Session) => {
      const { rows } = await session.query<{ applied: boolean; present: boolean }>(
        `select set_config('search_path', $3, $5), set_config('lock_timeout', $4, $5),
           exists (select from leasehold.migrations where schema_name = $1::text and name = $2) as applied,
           exists (select from pg_namespace where nspname = $1::text::name) as present`,
        [schema, step.name, searchPath(schema), String(this.lockTimeout), step.transactional],
      );
      if (rows[0]!.applied) return;
      // PostgreSQL would pass over a missing schema, and make the tables in the next one on the path.
      if (!rows[0]!.present) throw new Error('the schema does not exist');
      await step.run(session, roles);
      await record(session, schema, step.name);
    };
    try {
      if (step.transactional) await withTransactionLock(this.#owner, schemaLock(schema), run);
      else {
        await withSessionLock(this.#owner, schemaLock(schema), (session) =>
          run(session).finally(() => session.script('reset search_path; reset lock_timeout')),
        );
      }
    } catch (cause) {
      if (isTransient(cause)) throw cause;
      throw tenancyError(
        'migration-failed',
        `The migration "${step.name}" failed in the schema "${schema}" of "${this.#site.key}": ${messageOf(cause)}`,
        { cause },
      );
    }
  }
}
