import { prepared, type Sql } from 'leasehold/datasource';
import { LEASE_MS, storable, type HeldKey, type HeldMessages } from './held-messages.ts';
import type { FailedAttempt } from './next-attempt.ts';

export interface LeasedMessage extends HeldKey {
  position: string;
  topic: string;
  headers: Record<string, string>;
  payload: Buffer | null;
  attempts: number;
  outages: number;
  /** How many leases in a row lapsed: the process died or froze while it had the message. */
  deaths: number;
  exhausted: boolean;
  reason: string | null;
}

const LAPSES_AT = `now() + interval '${LEASE_MS} ms'`;
/** During a rolling update, an instance leaves alone the subscriptions that it does not have. */
const MINE = `service = $1 and state = 'retrying' and subscription = any($2::text[])`;

const take = (condition: string) =>
  prepared(`
    update leasehold.held_messages
    set claim = $3, retry_at = ${LAPSES_AT}, deaths = deaths + (claim is not null)::integer
    where position = any(array(
      select position from leasehold.held_messages
      where ${MINE} and retry_at <= now() and ${condition}
      order by retry_at limit $5 for update skip locked))
    returning position, tenant_id as tenant, subscription, key, topic, headers, payload, attempts, outages, deaths,
      exhausted, reason`);

const TAKE_DUE = take('claim is null and tenant_id <> all($4::text[]) and position <> all($6::bigint[])');
const TAKE_LAPSED = take('claim is not null and position <> all($4::bigint[])');

const soonest = (condition: string) => `(
  select extract(epoch from retry_at - now())::float8 * 1000 from leasehold.held_messages
  where ${MINE} and ${condition} order by retry_at limit 1)`;

const PEEK = prepared(`
  select ${soonest('retry_at <= now()')} is not null as due, ${soonest('retry_at > now()')} as wait,
    ${soonest('claim is not null and retry_at <= now()')} is not null as lapsed`);

const RENEW = prepared(`
  update leasehold.held_messages set retry_at = ${LAPSES_AT}
  where position = any(array(
    select position from leasehold.held_messages where position = any($1::bigint[]) and claim = $2 for update skip locked))`);

const RELEASE = prepared(
  'update leasehold.held_messages set claim = null, retry_at = now() where position = $1 and claim = $2',
);

const SETTLE = prepared(`
  update leasehold.held_messages
  set claim = null, deaths = 0, attempts = $3, outages = $4, exhausted = $5, reason = $6,
    state = case when $7::float8 is null then 'parked' else 'retrying' end, retry_at = now() + $7 * interval '1 ms'
  where position = $1 and claim = $2`);

/** How instances share the held messages that are due: each is leased, in the column `claim`, before it runs. */
export function createLeases(held: HeldMessages, subscriptions: string[]) {
  const { service, instance } = held;
  const lease = async (sql: Sql, except: string[], limit: number, ...more: unknown[]) =>
    (await held.db.query<LeasedMessage>(sql, [service, subscriptions, instance, except, limit, ...more])).rows;
  return {
    /** Only reads, so an idle service writes nothing. `wait` is the time until the next message falls due. */
    peek: async () =>
      (await held.db.query<{ due: boolean; lapsed: boolean; wait: number | null }>(PEEK, [service, subscriptions]))
        .rows[0]!,
    takeDue: (exceptTenants: string[], exceptPositions: string[], limit: number) =>
      lease(TAKE_DUE, exceptTenants, limit, exceptPositions),
    takeLapsed: async (exceptPositions: string[]) => (await lease(TAKE_LAPSED, exceptPositions, 1))[0],
    renew: (positions: string[]) => held.db.query(RENEW, [positions, instance]),
    release: (position: string) => held.db.query(RELEASE, [position, instance]),
    settle: (position: string, { attempts, outages, exhausted, reason, wait }: FailedAttempt) =>
      held.db.query(SETTLE, [position, instance, attempts, outages, exhausted, storable(reason), wait]),
  };
}
