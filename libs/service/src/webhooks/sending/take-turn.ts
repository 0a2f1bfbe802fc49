import { prepared, type Database, type Transaction } from 'leasehold/datasource';
import type { Outbox } from 'leasehold/messaging';
import type { StoredSecret } from '../secrets.ts';
import { TEST_TYPE } from '../webhook-options.ts';
import { claimDue, settle, type Claimed, type Result } from './claims.ts';
import type { DeliveriesDue } from './deliveries-due.ts';
import { SWITCHED_OFF } from './fan-out.ts';
import { healthAfter, type Health } from './retry-rules.ts';

const GIVE_UP_ROWS = 1000;
/** Held deliveries are looked at again after a quarter of the time that they have waited, within these bounds. */
const HELD_MS = { min: 1000, max: 300_000 };

const LOCK = prepared(`
  select url, secrets, timer_id as "timerId", held_since as "heldSince",
    failing_since as "failingSince", failed_at as "failedAt", failing_ms as "failingMs", last_error as "lastError",
    disabled_at as "disabledAt", disabled_reason as "disabledReason"
  from leasehold.webhook_endpoints where id = $1 for no key update`);

const SAVE = prepared(`
  update leasehold.webhook_endpoints set timer_id = $2, held_since = $3, failing_since = $4, failed_at = $5,
    failing_ms = $6, last_error = $7, disabled_at = $8, disabled_reason = $9
  where id = $1`);

const GIVE_UP = prepared(`
  update leasehold.webhook_deliveries set status = 'failed', due_at = null, claim = null, error = $3
  where id = any(array(
    select id from leasehold.webhook_deliveries
    where endpoint_id = $1 and due_at is not null and type <> '${TEST_TYPE}' and (claim is null or due_at <= $2)
    limit ${GIVE_UP_ROWS}))`);

const NEXT = prepared(`
  select (select min(due_at) from leasehold.webhook_deliveries where endpoint_id = $1 and due_at is not null) as first,
    (select min(due_at) from leasehold.webhook_deliveries where endpoint_id = $1 and due_at > $2) as coming`);

/** What a turn works with. */
export interface TurnParts {
  db: Database;
  outbox: Outbox;
  due: DeliveriesDue;
  now: () => Date;
  /** How long a claim lasts: for longer than a request can. */
  leaseMs: number;
}

/** Where deliveries go, and what signs them. */
export interface Target {
  url: string;
  secrets: StoredSecret[];
}

interface Turn {
  results: readonly Result[];
  /** How many more requests this instance would send. */
  room: number;
  /** Nothing may be sent for now, and no request's end will call for another turn. */
  held: boolean;
}

type Endpoint = Target & Health & { timerId: string | null; heldSince: Date | null };

/**
 * All that an endpoint's sending does in the database, as one short transaction: it logs the results, claims what is
 * due, and sets the endpoint's one timer. So whenever a delivery is pending, a message exists that leads to it, also if
 * this process dies with its claims.
 */
export function takeTurn(parts: TurnParts, id: string, { results, room, held }: Turn) {
  const { db, outbox, due, leaseMs } = parts;
  return db.transaction(
    async (tx): Promise<{ target: Target; claimed: Claimed[]; switchedOff: boolean } | undefined> => {
      const [endpoint] = (await tx.query<Endpoint>(LOCK, [id])).rows;
      if (!endpoint) return undefined;
      const now = parts.now();

      let health: Health = endpoint;
      for (const result of results) {
        const counts = (await settle(tx, result, now)) && result.url === endpoint.url;
        if (counts && result.delivery.type !== TEST_TYPE) health = healthAfter(health, result.answer!, now);
      }
      const enabled = health.disabledAt === null;
      const givenUp = enabled ? 0 : (await tx.query(GIVE_UP, [id, now, SWITCHED_OFF])).rowCount;
      const claimed = held || room <= 0 ? [] : await claimDue(tx, { id, enabled }, { room, now, leaseMs });

      const heldSince = held ? (endpoint.heldSince ?? now) : null;
      const delay = givenUp === GIVE_UP_ROWS ? 0 : await untilNextTurn(tx, id, { now, heldSince, leaseMs });
      // Each timer has an id of its own, since a message with the id of one that is being retried would be dropped.
      if (endpoint.timerId !== null) await outbox.cancel(endpoint.timerId);
      const timerId = delay === undefined ? null : await outbox.publish(due, { endpoint: id }, { delay });
      const { failingSince, failedAt, failingMs, lastError, disabledAt, disabledReason } = health;
      tx.defer(SAVE, [
        id,
        timerId,
        heldSince,
        failingSince,
        failedAt,
        failingMs,
        lastError,
        disabledAt,
        disabledReason,
      ]);
      return { target: endpoint, claimed, switchedOff: !enabled && endpoint.disabledAt === null };
    },
  );
}

/** Undefined if nothing is pending. What is due and unclaimed waits for a request's end, which takes a turn itself. */
async function untilNextTurn(
  tx: Transaction,
  id: string,
  { now, heldSince, leaseMs }: { now: Date; heldSince: Date | null; leaseMs: number },
): Promise<number | undefined> {
  const { first, coming } = (await tx.query<Record<'first' | 'coming', Date | null>>(NEXT, [id, now])).rows[0]!;
  const until = (time: Date) => time.getTime() - now.getTime();
  if (!first) return undefined;
  if (heldSince) return Math.max(until(first), HELD_MS.min, Math.min(Math.ceil(-until(heldSince) / 4), HELD_MS.max));
  return Math.min(coming ? until(coming) : Infinity, until(first) > 0 ? Infinity : leaseMs);
}
