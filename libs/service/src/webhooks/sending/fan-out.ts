import { prepared, type Database } from 'leasehold/datasource';
import type { Message } from 'leasehold/messaging';
import { v5 } from 'uuid';
import { ignoring } from '#core-internal';

/** The error of a delivery that was not sent for this reason. */
export const SWITCHED_OFF = 'The endpoint was switched off. Switch it on, and send the delivery again.';

// A subscription may be behind, or read its topic again, and an endpoint is not to get what happened before it was there.
const WANTING = prepared('select id from leasehold.webhook_endpoints where $1 = any(types) and created_at <= $2');

const QUEUE = prepared(`
  insert into leasehold.webhook_deliveries (id, endpoint_id, type, data, occurred_at, queued_at, status, due_at, error)
  select given.id, given.endpoint_id, $3, $4::json, $5::timestamptz, $6::timestamptz,
    case when disabled_at is null then 'pending' else 'failed' end,
    case when disabled_at is null then $6::timestamptz end,
    case when disabled_at is not null then $7 end
  from unnest($1::uuid[], $2::uuid[]) as given (id, endpoint_id)
  join leasehold.webhook_endpoints endpoint on endpoint.id = given.endpoint_id
  on conflict do nothing returning endpoint_id as endpoint, status`);

interface Parts {
  db: Database;
  now: () => Date;
  wake: (endpoint: string) => Promise<unknown>;
}

/**
 * Logs a delivery for each endpoint that wants the message. Its id follows from the message's, so it needs no inbox, a
 * tenant without endpoints costs one read, and a receiver sees the same id if a restore has it queued again.
 */
export async function fanOut({ db, now, wake }: Parts, data: unknown, message: Message): Promise<void> {
  const { source, id, type, time } = message;
  // The first reading of a topic meets the events of tenants that are long gone.
  const wanting = await db.query<{ id: string }>(WANTING, [type, time]).catch(ignoring('tenant-not-found'));
  const endpoints = wanting?.rows.map((row) => row.id) ?? [];
  if (endpoints.length === 0) return;
  // The tenant is no part of it: a copy gets messages again whose rows it has from its original.
  const ids = endpoints.map((endpoint) => v5(JSON.stringify([source, id]), endpoint));
  await db.transaction(async (tx) => {
    const values = [ids, endpoints, type, JSON.stringify(data), time, now(), SWITCHED_OFF];
    const { rows } = await tx.query<{ endpoint: string; status: string }>(QUEUE, values);
    for (const { endpoint, status } of rows) if (status === 'pending') await wake(endpoint);
  });
}
