import { prepared, type Queryable } from 'leasehold/datasource';

const RECORD = prepared(
  'insert into leasehold.inbox (message_id, source, subscriber) values ($1, $2, $3) on conflict do nothing',
);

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

const HAS = prepared(`
  select from leasehold.inbox
  where tenant_id = leasehold.current_tenant() and message_id = $1 and source = $2 and subscriber = $3`);

/** The inbox of the tenant in scope, for the messages that a service sends itself. */
export interface OwnInbox {
  has(subscription: string, id: string): Promise<boolean>;
  record(subscription: string, id: string): Promise<unknown>;
}

/** Both calls join the transaction in scope. */
export function ownInbox(db: Queryable, service: string): OwnInbox {
  return {
    has: async (subscription, id) => (await db.query(HAS, [id, service, `${service}/${subscription}`])).rowCount > 0,
    record: (subscription, id) => recordInInbox(db, service, subscription, { id, source: service }),
  };
}
