import { newId } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import type { People } from 'leasehold/events';
import { Instant, invalidRequest } from 'leasehold/http';
import { validate as isUuid } from 'uuid';
import { checkOf, packCursor, pageOf, unpackCursor } from '#core-internal';
import { serviceError } from '../../errors.ts';
import { payloadOf } from '../payload.ts';
import { TEST_TYPE } from '../webhook-options.ts';
import type { Endpoints } from './endpoints.ts';
import { instantSql, type Delivery } from './schemas.ts';

const TESTS_A_MINUTE = 10;
const RESENT_AT_ONCE = 5000;

const TABLE = 'leasehold.webhook_deliveries';

const VIEW = `id, type, ${instantSql('occurred_at')} as timestamp, status, error, attempts,
  case when claim is null then ${instantSql('due_at')} end as "nextAttemptAt"`;

/** One that is being sent keeps its claim, so that sending again cannot get round the limit of requests at once. */
const REQUEUE = `update ${TABLE} set status = 'pending', failures = 0, error = null, queued_at = $2, due_at = $2
  where endpoint_id = $1 and claim is null`;

interface Parts {
  db: Database;
  endpoints: Endpoints;
  people: Pick<People, 'open'>;
  now: () => Date;
  wake: (endpoint: string) => Promise<unknown>;
}

interface Query {
  status?: Delivery['status'];
  limit?: number;
  cursor?: string;
}

/** The logs of the endpoints of the tenant in scope. */
export type Deliveries = ReturnType<typeof createDeliveries>;

/** Each call throws `webhook-not-found` unless the endpoint exists. */
export function createDeliveries({ db, endpoints, people, now, wake }: Parts) {
  async function find<More = object>(endpoint: string, id: string, more = ''): Promise<Delivery & More> {
    const sql = `select ${VIEW}${more} from ${TABLE} where endpoint_id = $1 and id = $2`;
    const row = isUuid(id) && (await db.query<Delivery & More>(sql, [endpoint, id])).rows[0];
    if (row) return row;
    throw serviceError('webhook-delivery-not-found', "The endpoint's log has no such delivery. It may have expired.");
  }

  async function requeue(endpoint: string, condition: string, value: unknown): Promise<number> {
    if (!(await endpoints.lock(endpoint)).enabled)
      throw serviceError('webhook-disabled', 'The endpoint is switched off. Set "enabled" to true first.');
    await wake(endpoint);
    return (await db.query(`${REQUEUE} and ${condition}`, [endpoint, now(), value])).rowCount;
  }

  return {
    /** Newest first. */
    async list(endpoint: string, { status, limit = 50, cursor }: Query) {
      await endpoints.get(endpoint);
      const values: unknown[] = [endpoint, limit + 1];
      const conditions = ['endpoint_id = $1'];
      if (status) conditions.push(`status = $${values.push(status)}`);
      if (status && status !== 'delivered') conditions.push("status <> 'delivered'");
      if (cursor !== undefined) {
        const [time, id] = positionOf(cursor);
        conditions.push(`(occurred_at, id) < ($${values.push(time)}::timestamptz, $${values.push(id)}::uuid)`);
      }
      const sql = `select ${VIEW} from ${TABLE} where ${conditions.join(' and ')}
        order by occurred_at desc, id desc limit $2`;
      const { rows } = await db.query<Delivery>(sql, values);
      return pageOf(rows, limit, ({ timestamp, id }) => packCursor([timestamp, id]));
    },

    async get(endpoint: string, id: string) {
      await endpoints.get(endpoint);
      const { data, ...delivery } = await find<{ data: string }>(endpoint, id, ', data::text');
      const event = { type: delivery.type, occurredAt: new Date(delivery.timestamp), data };
      return { ...delivery, payload: await payloadOf(event, people) };
    },

    resend: (endpoint: string, id: string) =>
      db.transaction(async () => {
        await requeue(endpoint, 'id = $3', isUuid(id) ? id : null);
        return find(endpoint, id);
      }),

    /** Queues those that were given up or wait for a retry, oldest first, and counts them. */
    resendFailed(endpoint: string, since: string | undefined): Promise<number> {
      const failed = `id = any(array(
        select id from ${TABLE}
        where endpoint_id = $1 and status <> 'delivered' and (status = 'failed' or failures > 0) and claim is null
          and type <> '${TEST_TYPE}' and occurred_at >= $3
        order by occurred_at limit ${RESENT_AT_ONCE}))`;
      return db.transaction(() => requeue(endpoint, failed, since ?? '-infinity'));
    },

    sendTest: (endpoint: string) =>
      db.transaction(async (tx) => {
        await endpoints.lock(endpoint);
        const [id, time] = [newId(), now()];
        const recent = `select from ${TABLE} where endpoint_id = $1 and type = '${TEST_TYPE}' and occurred_at > $2`;
        if ((await tx.query(recent, [endpoint, new Date(time.getTime() - 60_000)])).rowCount >= TESTS_A_MINUTE) {
          const message = `An endpoint may get ${TESTS_A_MINUTE} tests a minute. Wait, and try again.`;
          throw serviceError('webhook-tests-exceeded', message);
        }
        const insert = `insert into ${TABLE} (id, endpoint_id, type, data, status, occurred_at, queued_at, due_at)
          values ($1, $2, '${TEST_TYPE}', $3, 'pending', $4, $4, $4)`;
        await tx.query(insert, [id, endpoint, JSON.stringify({ endpointId: endpoint }), time]);
        await wake(endpoint);
        return find(endpoint, id);
      }),
  };
}

function positionOf(cursor: string): unknown[] {
  const [time, id] = unpackCursor(cursor);
  if (checkOf(Instant).accepts(time) && isUuid(id)) return [time, id];
  throw invalidRequest('query', [{ path: ['cursor'], message: 'must be the nextCursor of an earlier page.' }]);
}
