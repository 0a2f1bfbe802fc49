import type { Database } from 'leasehold/datasource';
import type { Sagas } from 'leasehold/saga';
import type { AuditLog } from '../audit/audit-log.ts';
import type { Datasources } from '../datasources/datasources.ts';
import { controlError } from '../errors.ts';
import type { Services } from '../instances/services.ts';
import type { SettingStore } from '../settings/setting-store.ts';
import type { DeletedTenants } from './deleted-tenants.ts';
import { defineTenantSagas } from './tenant-sagas.ts';
import type { TenantChanges, TenantTable } from './tenant-table.ts';
import type { Isolation, TenantRow } from './tenant.ts';

interface Parts {
  db: Database;
  sagas: Sagas;
  tenantTable: TenantTable;
  deleted: DeletedTenants;
  services: Services;
  datasources: Datasources;
  settings: SettingStore;
  audit: AuditLog;
}

const MOST_SAGAS_FOR_CATCHING_UP = 32;
const REST_AFTER_FAILURE_MS = 60_000;
const ACTIONS = { active: 'tenant.resume', suspended: 'tenant.suspend', deleted: 'tenant.delete' } as const;

/**
 * A request records what is wanted for a tenant. One saga at a time then works towards that, and each, as it ends,
 * starts the next; so requests that overlap take effect in order, and none has to be refused for being early.
 */
export class TenantLifecycle {
  readonly #parts: Parts;
  readonly #sagas: ReturnType<typeof defineTenantSagas>;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#sagas = defineTenantSagas({
      provisioned: (id, services) =>
        this.#finish(id, (tenant) => ({
          settled: tenant.settled === 'provisioning' ? 'active' : tenant.settled,
          services: [...new Set([...tenant.services, ...services])].sort(),
        })),
      notProvisioned: (id, why) =>
        this.#finish(id, ({ settled }) => ({
          failure: `Provisioning was undone: ${why}`,
          ...(settled === 'provisioning'
            ? { settled: 'failed' }
            : { retryAt: new Date(Date.now() + REST_AFTER_FAILURE_MS) }),
        })),
      statusChanged: (id, suspended) => this.#finish(id, () => ({ settled: suspended ? 'suspended' : 'active' })),
      deleted: async (id) => {
        await parts.settings.removeTenant(id);
        await parts.tenantTable.delete(id);
        await parts.deleted.add(id);
      },
      notDeleted: (id, why) =>
        this.#finish(id, ({ settled }) => ({
          failure: `Deleting was undone: ${why}`,
          wanted: settled === 'suspended' ? 'suspended' : 'active',
        })),
    });
    parts.sagas.register(...Object.values(this.#sagas));
  }

  create({ id, isolation, datasource }: { id: string; isolation: Isolation; datasource?: string }): Promise<TenantRow> {
    const { db, datasources, tenantTable, deleted, audit } = this.#parts;
    return db.transaction(async () => {
      await deleted.announceIfReused(id);
      const place = await datasources.choose(datasource);
      if (!(await tenantTable.insert(id, isolation, place))) {
        throw controlError('tenant-id-taken', `A tenant with the id "${id}" exists already. Choose another id.`);
      }
      await audit.record('tenant.create', `tenant/${id}`, { isolation, datasource: place });
      return this.#advance(await tenantTable.get(id));
    });
  }

  want(id: string, wanted: TenantRow['wanted']): Promise<TenantRow> {
    const { db, tenantTable, audit } = this.#parts;
    return db.transaction(async () => {
      const tenant = await tenantTable.lock(id);
      if (wanted !== 'deleted' && (tenant.status === 'deleting' || tenant.status === 'failed')) {
        throw controlError(
          'tenant-status-conflict',
          `The status of "${id}" is ${tenant.status}, so it cannot be suspended or resumed.`,
        );
      }
      if (tenant.wanted === wanted) return tenant;
      await audit.record(ACTIONS[wanted], `tenant/${id}`);
      return this.#advance(await tenantTable.update(id, { wanted }));
    });
  }

  /** Has services that were added later provision the tenants that were there before them. */
  async catchUp(): Promise<void> {
    const { db, tenantTable, services } = this.#parts;
    for (const id of await tenantTable.lacking(await services.keepingTenants(), MOST_SAGAS_FOR_CATCHING_UP)) {
      await db.transaction(async () => this.#advance(await tenantTable.lock(id)));
    }
  }

  async #finish(id: string, changes: (tenant: TenantRow) => TenantChanges): Promise<void> {
    const { tenantTable } = this.#parts;
    const tenant = await tenantTable.lock(id);
    await this.#advance(await tenantTable.update(id, { sagaId: null, failure: null, ...changes(tenant) }));
  }

  async #advance(tenant: TenantRow): Promise<TenantRow> {
    const saga = tenant.sagaId === null ? await this.#startNext(tenant) : undefined;
    if (saga) await this.#parts.tenantTable.update(tenant.id, { sagaId: saga.id });
    return { ...tenant, sagaId: saga?.id ?? tenant.sagaId };
  }

  async #startNext(tenant: TenantRow): Promise<{ id: string } | undefined> {
    const { sagas, datasources } = this.#parts;
    const { id, isolation, settled, wanted, services } = tenant;
    const suspended = settled === 'suspended';
    if (wanted === 'deleted') return sagas.start(this.#sagas.remove, { id, services, suspended });
    if (settled === 'failed') return undefined;
    if (settled !== 'provisioning' && settled !== wanted) {
      return sagas.start(this.#sagas.changeStatus, { id, services, suspended: !suspended });
    }
    const missing = (await this.#parts.services.keepingTenants()).filter((service) => !services.includes(service));
    if (settled !== 'provisioning' && (missing.length === 0 || tenant.resting)) return undefined;
    const datasource = await datasources.sealed(tenant.datasource);
    return sagas.start(this.#sagas.provision, { id, services: missing, suspended, isolation, datasource });
  }
}
