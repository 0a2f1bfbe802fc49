import type { Logger } from 'leasehold/core';
import type { Tenancy } from 'leasehold/tenancy';
import { deleteBatchSql, purgeDatabases } from '#tenancy-internal';

const EXPIRED = deleteBatchSql('leasehold.webhook_deliveries', 'queued_at < $1');

/** Deletes all tenants' deliveries that were last queued before this time. */
export async function purgeDeliveries(tenancy: Tenancy, before: Date, logger: Logger): Promise<void> {
  await purgeDatabases(
    await tenancy.databases(),
    () => [{ sql: EXPIRED, values: [before] }],
    (err, database) => logger.warn({ err, database }, 'Old webhook deliveries were not purged'),
  );
}
