import { prepared, type Database } from 'leasehold/datasource';

const BATCH_ROWS = 1000;
/** A row that is due but stayed is locked by someone who is moving or cancelling it. */
const LOCKED_RETRY_MS = 100;

/** The copy of a tenant that is moving in, or has left, must send nothing. */
const LIVES_HERE = 'tenant_id in (select tenant from leasehold.residents)';

const RELEASE = prepared(`
  with due as (
    delete from leasehold.delayed_messages
    where ctid = any(array(
      select ctid from leasehold.delayed_messages where due_at <= now() and ${LIVES_HERE}
      order by due_at limit ${BATCH_ROWS} for update skip locked))
    returning *
  ), released as (
    insert into leasehold.outbox (tenant_id, message_id, topic, key, headers, payload, bytes)
    select tenant_id, message_id, topic, key, headers, payload, bytes from due order by due_at, message_id
  )
  select (select count(*)::integer from due) as released, (
    select extract(epoch from due_at - clock_timestamp())::float8 * 1000 from leasehold.delayed_messages
    where (tenant_id, message_id) not in (select tenant_id, message_id from due) and ${LIVES_HERE}
    order by due_at limit 1) as wait,
    (select min(position) from leasehold.outbox) is not null as pending`);

/**
 * Moves the delayed messages that are due into the outbox. It tells in how many milliseconds the next one is due, and
 * whether the outbox holds anything, so that sweeping an idle database takes this one statement.
 */
export async function releaseDueMessages(db: Database, brief: boolean): Promise<{ wait: number; pending: boolean }> {
  const { rows } = await db.transaction(
    (tx) => tx.query<{ released: number; wait: number | null; pending: boolean }>(RELEASE),
    { brief },
  );
  const { released, wait, pending } = rows[0]!;
  const soonest = released > 0 ? 0 : LOCKED_RETRY_MS;
  return { wait: wait === null ? Infinity : wait > 0 ? wait : soonest, pending: pending || released > 0 };
}
