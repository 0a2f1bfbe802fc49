import { prepared, type Database, type Queryable } from 'leasehold/datasource';

const PURGE_ROWS = 5000;

const RECORD = prepared(
  'insert into leasehold.inbox (message_id, source, subscriber) values ($1, $2, $3) on conflict do nothing',
);

const PURGE = `
  delete from leasehold.inbox where ctid = any(array(
    select ctid from leasehold.inbox where handled_at < now() - $1::float8 * interval '1 ms'
      and tenant_id in (select tenant from leasehold.residents)
    order by handled_at limit ${PURGE_ROWS} for update skip locked))`;

/**
 * Says whether the message is new to the subscription. While another transaction is handling it, this waits for that
 * one's outcome, which is what keeps two instances from overtaking each other on a key.
 */
export async function recordInInbox(
  db: Queryable,
  service: string,
  subscription: string,
  message: { id: string; source: string },
): Promise<boolean> {
  const { rowCount } = await db.query(RECORD, [message.id, message.source, `${service}/${subscription}`]);
  return rowCount === 1;
}

/** Deletes in short transactions, and returns how many rows went. */
export async function purgeInbox(system: Database, retention: number, signal: AbortSignal): Promise<number> {
  let purged = 0;
  for (let last = PURGE_ROWS; last === PURGE_ROWS && !signal.aborted; purged += last) {
    last = (await system.query(PURGE, [retention])).rowCount;
  }
  return purged;
}
