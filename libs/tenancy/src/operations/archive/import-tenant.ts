import type { Transaction } from 'leasehold/datasource';
import { tenancyError } from '../../errors.ts';
import { checkIsolation, checkTenantId } from '../../serving/catalog/tenant-id.ts';
import { isServed, type Tenant } from '../../serving/catalog/tenant.ts';
import { RENEW_FEED_EPOCH } from '../../serving/history/feed.ts';
import { pauseResident, requireResident } from '../../serving/placement/residents.ts';
import { deleteTenant, provisionTenant, type LifecycleDeps } from '../lifecycle/tenants.ts';
import { archiveFile, checkArchive } from './archive-file.ts';
import type { ImportOptions } from './archives.ts';
import { summarize } from './export-tenant.ts';
import { loadArchive, requireKnownMigrations } from './load-archive.ts';

export async function importTenant(deps: LifecycleDeps, file: string, options: ImportOptions = {}) {
  const source = archiveFile(file);
  const header = await checkArchive(source);
  const { tenant: id } = header;
  const { isolation = header.isolation, datasource = deps.databases.home.datasource, replace, onProgress } = options;
  checkTenantId(id, deps.tenantColumn);
  checkIsolation(isolation);
  requireKnownMigrations(deps.plan, header);
  const archive = { ...source, header };

  async function replaceTenant(tenant: Tenant): Promise<void> {
    const conflict = (problem: string) => tenancyError('tenant-conflict', `The tenant "${id}" ${problem}`);
    if (!replace) throw conflict('exists. To overwrite it, give --replace, or `replace: true`.');
    const differs = (key: 'isolation' | 'datasource') => (options[key] ?? tenant[key]) !== tenant[key];
    if (differs('isolation') || differs('datasource')) {
      throw conflict('is replaced where it is. Move it before or afterwards.');
    }
    const before = async (tx: Transaction) => {
      await pauseResident(tx, id, tenant.schema);
      await requireResident(tx, id, tenant.schema, 'Import it again.');
      tx.defer(RENEW_FEED_EPOCH, [id]);
    };
    // Messages that a served tenant has committed are still sent.
    await loadArchive(deps, archive, tenant, { onProgress, keepQueues: true, before });
    deps.catalog.announceArrival(id);
  }

  await deps.lockTenant(id, async () => {
    const tenant = await deps.catalog.read(id);
    if (tenant && isServed(tenant)) return replaceTenant(tenant);
    try {
      await provisionTenant(deps, { id, isolation, datasource }, (made) =>
        loadArchive(deps, archive, made, { onProgress }),
      );
    } catch (error) {
      if (!tenant && (await deps.catalog.read(id))?.status === 'provisioning') await deleteTenant(deps, id);
      throw error;
    }
  });
  deps.logger.warn({ tenant: id, file }, 'A tenant was imported');
  return summarize(header);
}
