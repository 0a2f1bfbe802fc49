import { randomUUID } from 'node:crypto';
import { prepared, type Transaction } from 'leasehold/datasource';
import type { Answer } from '../guard/guarded-client.ts';
import type { StoredEvent } from '../payload.ts';
import { TEST_TYPE } from '../webhook-options.ts';
import { waitAfter } from './retry-rules.ts';

/** How many requests one endpoint has at once, from all instances together. */
export const ENDPOINT_CONCURRENCY = 8;
const KEPT_ATTEMPTS = 20;
const PUT_BACK_MS = 1000;

/** One request, as the log shows it. */
interface Attempt extends Pick<Answer, 'status' | 'error'> {
  at: string;
  durationMs: number;
}

/** A delivery that one instance may send, until its claim lapses. */
export interface Claimed extends StoredEvent {
  id: string;
  claim: string;
  failures: number;
  attempts: Attempt[];
}

/** What became of a claimed delivery. It has no `answer` if the service itself could not make the attempt. */
export interface Result {
  delivery: Claimed;
  url: string;
  answer?: Answer & Attempt;
}

const CLAIM = prepared(`
  update leasehold.webhook_deliveries set claim = $3, due_at = $4
  where id = any(array(
    select id from leasehold.webhook_deliveries
    where endpoint_id = $1 and due_at <= $2 and ($6 or type = '${TEST_TYPE}') order by due_at
    limit greatest(0, least($5, ${ENDPOINT_CONCURRENCY} - (
      select count(*) from leasehold.webhook_deliveries where endpoint_id = $1 and claim is not null and due_at > $2)))))
  returning id, claim, type, data::text, occurred_at as "occurredAt", failures, attempts`);

const SETTLE = prepared(`
  update leasehold.webhook_deliveries
  set claim = null, status = $3, due_at = $4, failures = $5, attempts = $6, error = $7 where id = $1 and claim = $2`);

const PUT_BACK = prepared(
  'update leasehold.webhook_deliveries set claim = null, due_at = $3 where id = $1 and claim = $2',
);

/** Claims up to `room` of the deliveries that are due, oldest first. The endpoint's row must be locked. */
export async function claimDue(
  tx: Transaction,
  endpoint: { id: string; enabled: boolean },
  { room, now, leaseMs }: { room: number; now: Date; leaseMs: number },
): Promise<Claimed[]> {
  const values = [endpoint.id, now, randomUUID(), later(now, leaseMs), room, endpoint.enabled];
  return (await tx.query<Claimed>(CLAIM, values)).rows;
}

/** Logs the attempt and sets the next. It says false if there was none, or the claim has passed to someone else. */
export async function settle(tx: Transaction, { delivery, answer }: Result, now: Date): Promise<boolean> {
  const { id, claim, type } = delivery;
  if (!answer) {
    tx.defer(PUT_BACK, [id, claim, later(now, PUT_BACK_MS)]);
    return false;
  }
  const { at, status, error, durationMs } = answer;
  const failures = delivery.failures + Number(error !== null);
  const wait = error === null || type === TEST_TYPE ? undefined : waitAfter(failures, answer);
  const next = wait === undefined ? [error === null ? 'delivered' : 'failed', null] : ['pending', later(now, wait)];
  const attempts = JSON.stringify([...delivery.attempts, { at, status, error, durationMs }].slice(-KEPT_ATTEMPTS));
  return (await tx.query(SETTLE, [id, claim, ...next, failures, attempts, error])).rowCount > 0;
}

const later = (now: Date, milliseconds: number) => new Date(now.getTime() + milliseconds);
