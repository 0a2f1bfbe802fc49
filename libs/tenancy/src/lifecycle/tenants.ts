import { outsideTransaction } from 'leasehold/datasource';
import { checkIsolation, checkTenantId, unknownTenant } from '../catalog/tenant-id.ts';
import { isServed, type NewTenant, type Tenant, type TenantStatus } from '../catalog/tenant.ts';
import { tenancyError } from '../errors.ts';
import type { Kernel } from '../kernel.ts';
import { endMoves } from '../moves/end-moves.ts';
import { addResident } from '../placement/residents.ts';
import { copyReferenceData } from '../reference/copy-reference-data.ts';
import { buildPlacement, choosePlacement } from './build-placement.ts';
import { eraseStorage } from './erase-storage.ts';

/** Every change is safe to run again, also after a crash half-way, and commits apart from any transaction in scope. */
export interface Tenants {
  /** Resolves when the tenant can be served. A tenant that exists with the same isolation and datasource is left as it is. */
  provision(tenant: NewTenant): Promise<Tenant>;
  /** Refuses the tenant's requests, in other processes within about a second. Background work goes on. */
  suspend(id: string): Promise<Tenant>;
  resume(id: string): Promise<Tenant>;
  /** Removes the tenant and all its rows, for good. An unknown id is no error. */
  delete(id: string): Promise<void>;
  get(id: string): Promise<Tenant | undefined>;
  list(): Promise<Tenant[]>;
}

export function createTenants(kernel: Kernel): Tenants {
  const { catalog, lockTenant } = kernel;

  async function switchTo(id: string, from: TenantStatus, to: TenantStatus): Promise<Tenant> {
    const tenant = (await catalog.read(id)) && (await setStatus(kernel, id, [from], to));
    if (!tenant) throw unknownTenant(id);
    if (isServed(tenant)) return tenant;
    throw tenancyError('tenant-not-ready', `The tenant "${id}" is ${tenant.status}. Let that finish first.`);
  }

  return {
    async provision({ id, isolation, datasource = kernel.sites.home.datasource }) {
      checkTenantId(id, kernel.tenantColumn);
      checkIsolation(isolation);
      return lockTenant(id, () => provisionTenant(kernel, { id, isolation, datasource }));
    },
    suspend: (id) => switchTo(id, 'active', 'suspended'),
    resume: (id) => switchTo(id, 'suspended', 'active'),
    async delete(id) {
      if (!(await catalog.read(id))) return;
      // A mover holds the lock, and would otherwise finish its copy first.
      await kernel.moves.cancel(id);
      await lockTenant(id, () => deleteTenant(kernel, id));
    },
    get: (id) => catalog.read(id),
    list: () => catalog.list(),
  };
}

/** Needs the tenant's lock. `fill` runs when the storage is whole, before anyone is admitted to it. */
export async function provisionTenant(
  kernel: Kernel,
  wanted: Required<NewTenant>,
  fill?: (place: Tenant) => Promise<void>,
) {
  const { id } = wanted;
  const tenant = (await kernel.catalog.read(id)) ?? (await register(kernel, wanted));
  checkSame(tenant, wanted);
  if (isServed(tenant)) return tenant;
  await buildPlacement(kernel, tenant);
  await fill?.(tenant);
  const site = kernel.sites.at(tenant);
  await addResident(site.owner, id, tenant.schema);
  const active = (await setStatus(kernel, id, ['provisioning'], 'active'))!;
  // A change of global data that came after the first copy passed this database by.
  if (tenant.database !== undefined) await copyReferenceData(kernel, site);
  return active;
}

/** Needs the tenant's lock. */
export async function deleteTenant(kernel: Kernel, id: string): Promise<void> {
  if (!(await setStatus(kernel, id, ['provisioning', 'active', 'suspended'], 'deleting'))) return;
  await endMoves(kernel, id);
  await eraseStorage(kernel, id, (await kernel.catalog.read(id))!);
  await setStatus(kernel, id, ['deleting'], 'deleted');
}

async function setStatus(kernel: Kernel, id: string, from: readonly TenantStatus[], to: TenantStatus | 'deleted') {
  const sql = 'update leasehold.tenants set status = $3 where id = $1 and status = any($2)';
  const { rowCount } = await outsideTransaction(() => kernel.sites.home.owner.query(sql, [id, from, to]));
  if (rowCount > 0) kernel.logger.info({ tenant: id, status: to }, "A tenant's status changed");
  return kernel.catalog.read(id);
}

async function register(kernel: Kernel, { id, isolation, datasource }: Required<NewTenant>): Promise<Tenant> {
  const placement = await choosePlacement(kernel, id, isolation, datasource);
  await kernel.sites.home.owner.query(
    `insert into leasehold.tenants (id, isolation, status, datasource, database_name, schema_name, migrated)
     values ($1, $2, 'provisioning', $3, $4, $5, $6)
     on conflict (id) do update set (isolation, status, datasource, database_name, schema_name, migrated) =
       ($2, 'provisioning', $3, $4, $5, $6)`,
    [id, isolation, datasource, placement.database ?? null, placement.schema, kernel.plan.fingerprint],
  );
  return { id, isolation, status: 'provisioning', ...placement };
}

function checkSame(tenant: Tenant, { id, isolation, datasource }: Required<NewTenant>): void {
  if (tenant.status === 'deleting') {
    throw tenancyError('tenant-not-ready', `The tenant "${id}" is half deleted. Delete it again, then provision it.`);
  }
  if (tenant.isolation === isolation && tenant.datasource === datasource) return;
  throw tenancyError(
    'tenant-conflict',
    `The tenant "${id}" exists, with ${tenant.isolation} isolation on the datasource "${tenant.datasource}". ` +
      'Move it, or choose another id.',
  );
}
