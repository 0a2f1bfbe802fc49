import { prepared } from 'leasehold/datasource';
import { CLAIM_MS, storable, type HeldKey, type HeldMessages } from './held-messages.ts';
import type { NextAttempt } from './next-attempt.ts';

export interface Claimed extends HeldKey {
  position: string;
  topic: string;
  headers: Record<string, string>;
  payload: Buffer | null;
  attempts: number;
  outages: number;
  /** How many claims in a row lapsed: the process died or froze while it had the message. */
  deaths: number;
  exhausted: boolean;
  reason: string | null;
}

const LAPSES_AT = `now() + interval '${CLAIM_MS} ms'`;
/** During a rolling update, an instance leaves alone the subscriptions that it does not have. */
const MINE = `service = $1 and state = 'retrying' and subscription = any($2::text[])`;

const claim = (condition: string) =>
  prepared(`
    update leasehold.held_messages
    set claim = $3, retry_at = ${LAPSES_AT}, deaths = deaths + (claim is not null)::integer
    where position = any(array(
      select position from leasehold.held_messages
      where ${MINE} and retry_at <= now() and ${condition}
      order by retry_at limit $5 for update skip locked))
    returning position, tenant_id as tenant, subscription, key, topic, headers, payload, attempts, outages, deaths,
      exhausted, reason`);

const CLAIM_DUE = claim('claim is null and tenant_id <> all($4::text[])');
const CLAIM_LAPSED = claim('claim is not null and position <> all($4::bigint[])');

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

/** How instances share the held messages that are due: each is claimed, in the database, before it runs. */
export class Claims {
  readonly #held: HeldMessages;
  readonly #scope: [service: string, subscriptions: string[]];

  constructor(held: HeldMessages, subscriptions: string[]) {
    this.#held = held;
    this.#scope = [held.service, subscriptions];
  }

  /** Only reads, so an idle service writes nothing. `wait` is the time until the next message falls due. */
  async peek(): Promise<{ due: boolean; lapsed: boolean; wait: number | null }> {
    return (await this.#held.db.query<{ due: boolean; lapsed: boolean; wait: number | null }>(PEEK, this.#scope))
      .rows[0]!;
  }

  async claimDue(exceptTenants: string[], limit: number): Promise<Claimed[]> {
    return (await this.#held.db.query<Claimed>(CLAIM_DUE, [...this.#scope, this.#held.instance, exceptTenants, limit]))
      .rows;
  }

  async claimLapsed(exceptPositions: string[]): Promise<Claimed | undefined> {
    return (await this.#held.db.query<Claimed>(CLAIM_LAPSED, [...this.#scope, this.#held.instance, exceptPositions, 1]))
      .rows[0];
  }

  async renew(positions: string[]): Promise<void> {
    await this.#held.db.query(RENEW, [positions, this.#held.instance]);
  }

  async release(position: string): Promise<void> {
    await this.#held.db.query(RELEASE, [position, this.#held.instance]);
  }

  /** Records a failure. With no `wait`, the message is parked. */
  async settle(position: string, next: Omit<NextAttempt, 'wait'> & { wait: number | null }): Promise<void> {
    const { attempts, outages, exhausted, reason, wait } = next;
    await this.#held.db.query(SETTLE, [
      position,
      this.#held.instance,
      attempts,
      outages,
      exhausted,
      storable(reason),
      wait,
    ]);
  }
}
