import { repeat, type Logger, type Repeating } from 'leasehold/core';
import { outsideTransaction, prepared, type Database } from 'leasehold/datasource';
import { shareRuns } from '#core-internal';
import { tenancyError } from '../../errors.ts';
import { LifeRecords, type LifeColumns } from '../lives/life-records.ts';
import type { DatabaseHandle } from '../placement/databases.ts';
import { SHARED_SCHEMA } from '../placement/names.ts';
import { PLATFORM_TENANT } from '../scope/scope.ts';
import { OccupiedPlacements } from './occupied-placements.ts';
import { tableRunSql } from './restore-signs.ts';
import { couldBeTenantId, unknownTenant } from './tenant-id.ts';
import { isSamePlacement, isServed, type Isolation, type Tenant, type TenantStatus } from './tenant.ts';

interface Row {
  latest: string;
  /** Changes with every restart, failover and restore of the home database. */
  run: string;
  id: string | null;
  isolation: Isolation;
  status: TenantStatus | 'deleted';
  datasource: string;
  database_name: string | null;
  schema_name: string;
  whole: LifeColumns;
}

const CHANGES = prepared(`
  select r.revision as latest, t.id, t.isolation, t.status, t.datasource, t.database_name, t.schema_name,
    to_jsonb(t) as whole, ${tableRunSql('r')} as run
  from leasehold.catalog_revision r left join leasehold.tenants t on t.revision > $1`);
const UNDEFINED_TABLE = '42P01';

/** The copy in memory of `leasehold.tenants`. Keeping it fresh costs one small query a second, whatever its size. */
export class Catalog {
  readonly lives = new LifeRecords();
  /** When the last read that has ended, well or not, began. */
  readAt = 0;
  /** `PLATFORM_TENANT`, which the table does not list. */
  readonly platform: Tenant;
  readonly #db: Database;
  readonly #tenants = new Map<string, Tenant>();
  readonly #occupied = new OccupiedPlacements();
  readonly #listeners = new Set<(tenant: string) => void>();
  #revision = -1n;
  #run: string | undefined;
  #served: readonly Tenant[] | undefined;
  #polling: Repeating | undefined;

  constructor({ datasource, system }: DatabaseHandle) {
    this.platform = { id: PLATFORM_TENANT, isolation: 'column', status: 'active', datasource, schema: SHARED_SCHEMA };
    this.#db = system;
  }

  cached(id: string): Tenant | undefined {
    return this.#tenants.get(id);
  }

  /** The tenant, if its storage is whole. It answers from memory, and asks the table only before it refuses. */
  locate(id: string): Tenant | Promise<Tenant> {
    const known = id === PLATFORM_TENANT ? this.platform : this.#tenants.get(id);
    if (known && isServed(known)) return known;
    return this.read(id).then((tenant) => {
      if (!tenant || tenant.status === 'deleting') throw unknownTenant(id);
      if (isServed(tenant)) return tenant;
      throw tenancyError(
        'tenant-not-ready',
        `The tenant "${id}" is still being provisioned. Wait, or provision it again if that was interrupted.`,
      );
    });
  }

  async locateNow(id: string): Promise<Tenant> {
    await this.refresh();
    return this.locate(id);
  }

  /** The tenant as the table has it now. */
  async read(id: string): Promise<Tenant | undefined> {
    if (!couldBeTenantId(id)) return undefined;
    await this.refresh();
    return this.#tenants.get(id);
  }

  /** Every tenant as the table has it now, by id. */
  async list(): Promise<Tenant[]> {
    await this.refresh();
    return [...this.#tenants.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** The tenants whose storage is whole. It is the same array until the catalog changes. */
  async served(): Promise<readonly Tenant[]> {
    if (!this.#polling) await this.refresh();
    return (this.#served ??= [...this.#tenants.values()].filter(isServed));
  }

  /** The databases of those tenants, by their keys. */
  async occupied(): Promise<OccupiedPlacements['databases']> {
    if (!this.#polling) await this.refresh();
    return this.#occupied.databases;
  }

  /** Resolves after a read that began after the call. Callers share reads, so a flood of misses is one query at a time. */
  readonly refresh = shareRuns(() => {
    const began = Date.now();
    return outsideTransaction(() => this.#readChanges()).finally(() => (this.readAt = began));
  });

  onArrival(listener: (tenant: string) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  announceArrival(id: string): void {
    for (const listener of this.#listeners) listener(id);
  }

  startPolling(logger: Logger): void {
    let failing = false;
    this.#polling ??= repeat(
      '1s',
      async () => {
        await this.refresh();
        failing = false;
      },
      (err) => {
        if (!failing) logger.warn({ err }, 'The tenant catalog cannot be read; known tenants are still served');
        failing = true;
      },
    );
  }

  async stopPolling(): Promise<void> {
    await this.#polling?.stop();
    this.#polling = undefined;
  }

  async #readChanges(): Promise<void> {
    let rows = await this.#changesAfter(this.#revision);
    const { run } = rows[0]!;
    // A database that has gone back gives out the same revisions again, for other changes.
    if (BigInt(rows[0]!.latest) < this.#revision || run !== (this.#run ?? run)) {
      rows = await this.#changesAfter(-1n);
      const kept = new Set(rows.map(({ id }) => id));
      for (const id of this.#tenants.keys()) if (!kept.has(id)) this.#put(id, undefined);
      this.lives.clear();
      this.#served = undefined;
    }
    this.#run = run;
    const latest = BigInt(rows[0]!.latest);
    if (latest !== this.#revision) this.#served = undefined;
    const first = this.#revision < 0n;
    this.#revision = latest;
    for (const { id, isolation, status, datasource, database_name: database, schema_name: schema, whole } of rows) {
      if (id === null) continue;
      const before = this.#tenants.get(id);
      const { life, generation } = this.lives.put(id, whole);
      if (status === 'deleted') {
        this.#put(id, undefined);
        continue;
      }
      const optional = { ...(database && { database }), ...(life && { life }), ...(generation && { generation }) };
      const tenant = Object.freeze({ id, isolation, status, datasource, schema, ...optional });
      this.#put(id, tenant);
      const resumed = before?.status === 'suspended' && status === 'active';
      const stays = before && isServed(before) && isSamePlacement(before, tenant) && !resumed;
      if (!first && isServed(tenant) && !(stays && before.generation === tenant.generation)) this.announceArrival(id);
    }
  }

  #put(id: string, tenant: Tenant | undefined): void {
    this.#occupied.replace(this.#tenants.get(id), tenant);
    if (tenant) this.#tenants.set(id, tenant);
    else this.#tenants.delete(id);
  }

  async #changesAfter(revision: bigint): Promise<Row[]> {
    try {
      return (await this.#db.query<Row>(CHANGES, [String(revision)])).rows;
    } catch (cause) {
      if (!['3F000', UNDEFINED_TABLE].includes((cause as { code?: string }).code ?? '')) throw cause;
      throw tenancyError(
        'tenancy-not-migrated',
        'The home database has no tenant catalog. Run `leasehold migrate`, or call tenancy.migrate().',
        { cause },
      );
    }
  }
}
