import type { Logger } from 'leasehold/core';
import { withTenant, type Tenancy } from 'leasehold/tenancy';
import { livesHere } from '#tenancy-internal';

/** A timer that exists has fired long before this. */
const OVERDUE_MS = 60_000;

const OVERDUE = `
  select tenant_id::text as tenant, id from leasehold.webhook_endpoints endpoint
  where ${livesHere()} and exists (
    select from leasehold.webhook_deliveries
    where tenant_id = endpoint.tenant_id and endpoint_id = endpoint.id and due_at < $1)`;

interface Parts {
  tenancy: Tenancy;
  wake: (endpoint: string) => Promise<unknown>;
  now: () => Date;
  logger: Logger;
}

/**
 * Calls for a turn of each endpoint that has an overdue delivery. The message that was to do so may be gone: an archive
 * lacks what was in Kafka, and an operator can discard one. A turn too many does no harm.
 */
export async function wakeOverdue({ tenancy, wake, now, logger }: Parts): Promise<void> {
  const before = new Date(now().getTime() - OVERDUE_MS);
  for (const { key, system } of await tenancy.databases()) {
    const warn = (err: unknown) => void logger.warn({ err, database: key }, 'Overdue webhooks were not taken up');
    const found = await system.query<{ tenant: string; id: string }>(OVERDUE, [before]).catch(warn);
    for (const { tenant, id } of found?.rows ?? []) await withTenant(tenant, async () => wake(id)).catch(warn);
  }
}
