import { withScope, type Tenancy } from 'leasehold/tenancy';
import { ignoring, pageOf } from '#core-internal';
import { NO_SUCH_TENANT } from '../consuming/handlers.ts';
import { recordInInbox } from '../consuming/inbox.ts';
import type { LifeCheck } from '../consuming/life-check.ts';
import type { Subscriptions } from '../consuming/subscriptions.ts';
import { messagingError } from '../errors.ts';
import type { HeldMessages } from './held-messages.ts';
import type { ParkedMessage, ParkedMessages, ParkedState } from './parked.ts';

const MAX_PAGE = 500;
const MAX_SEARCH_LENGTH = 200;
/** A shorter text would be found somewhere in most messages, so it has to be a whole value. */
const TELLING_LENGTH = 8;
const SEARCHED_PAYLOAD_BYTES = 4096;
const STATES: readonly ParkedState[] = ['parked', 'retrying', 'waiting'];

const SUMMARY = `position::text as id, state, direction, nullif(subscription, '') as subscription, tenant_id as tenant, topic,
  key, message_id as "messageId", type, attempts, reason, created_at as since, retry_at as "retryAt"`;

// No index: held messages are few, and those who have none would pay for it in an outage.
const MATCHES = `
  case when length($7) < ${TELLING_LENGTH}
    then lower($7) in (lower(message_id), lower(key)) or strpos(lower(replace(headers::text, '\\', '')), lower(':"' || $7 || '"')) > 0
    else strpos(lower(concat_ws(' ', message_id, key, headers, encode(substr(payload, 1, ${SEARCHED_PAYLOAD_BYTES}), 'escape'))), lower($7)) > 0
  end`;

const LIST = `
  select ${SUMMARY} from leasehold.held_messages
  where service = $1 and ($2::text is null or state = $2) and position > $3 and ($7::text is null or ${MATCHES})
    and ($4::text is null or tenant_id = $4) and ($5::text is null or subscription = $5)
  order by position limit $6`;

const GET = `
  select ${SUMMARY}, source, headers, payload, coalesce(claim is not null and retry_at > now(), false) as running, (
    select count(*)::integer from leasehold.held_messages b
    where (b.tenant_id, b.service, b.subscription, b.key) = (h.tenant_id, h.service, h.subscription, h.key)
      and b.position > h.position) as waiting, (
    select min(b.position)::text from leasehold.held_messages b
    where (b.tenant_id, b.service, b.subscription, b.key) = (h.tenant_id, h.service, h.subscription, h.key)
      and b.position < h.position) as "blockedBy"
  from leasehold.held_messages h where service = $1 and position = $2`;

const REPLAY = `
  update leasehold.held_messages
  set state = 'retrying', retry_at = now(), attempts = 0, outages = 0, deaths = 0, exhausted = false
  where position = $1 and state <> 'waiting' and claim is null`;

const REFUSED_ROW = 'where refused and tenant_id = $1 and topic = $2 and message_id = $3';

const COUNT = 'select state, count(*)::integer as count from leasehold.held_messages where service = $1 group by state';

interface Row extends ParkedMessage {
  source: string;
  headers: Record<string, string>;
  payload: Buffer | null;
  running: boolean;
  waiting: number;
  blockedBy: string | null;
}

interface ParkedParts {
  held: HeldMessages;
  tenancy: Tenancy;
  lives: LifeCheck;
  subscriptions: Subscriptions;
  wakeRetrier(): void;
  wakeRelay(tenant: string): void;
}

export function createParkedMessages(parts: ParkedParts): ParkedMessages {
  const { held, tenancy } = parts;

  async function find(id: string): Promise<Row> {
    const row = isPosition(id) ? (await held.db.query<Row>(GET, [held.service, id])).rows[0] : undefined;
    if (row) return row;
    throw messagingError(
      'parked-message-not-found',
      'No parked message has this id. It may have been handled or discarded.',
    );
  }

  const remove = (row: Row) => held.remove({ ...row, position: row.id, subscription: row.subscription ?? '' });

  /** The entry goes last, so that a crash in between leaves no row held back without being listed. */
  async function resolveOutgoing(row: Row, change: string): Promise<void> {
    const { system } = await tenancy.databaseOf(row.tenant);
    await system.query(`${change} ${REFUSED_ROW}`, [row.tenant, row.topic, row.messageId]);
    await remove(row);
    parts.wakeRelay(row.tenant);
  }

  return {
    async list(query = {}) {
      const search = query.search?.trim() || null;
      const { state = search ? null : 'parked', tenant, subscription, limit = 50, cursor = '0' } = query;
      const valid =
        (state === null || STATES.includes(state)) &&
        Number.isInteger(limit) &&
        limit >= 1 &&
        limit <= MAX_PAGE &&
        isPosition(cursor);
      if (!valid || (search ?? '').length > MAX_SEARCH_LENGTH || `${tenant}${subscription}${search}`.includes('\0')) {
        throw messagingError(
          'parked-query-invalid',
          `Give a state of ${STATES.join(', ')}, a limit from 1 to ${MAX_PAGE}, a cursor that a listing returned, ` +
            `and a search of at most ${MAX_SEARCH_LENGTH} characters.`,
        );
      }
      const values = [held.service, state, cursor, tenant ?? null, subscription ?? null, limit + 1, search];
      const { rows } = await held.db.query<ParkedMessage>(LIST, values);
      return pageOf(rows, limit, ({ id }) => id);
    },

    async get(id) {
      const { source, running, payload, ...detail } = await find(id);
      return { ...detail, payload: payload?.toString() ?? null };
    },

    async replay(id) {
      const row = await find(id);
      if (row.direction === 'outgoing') return resolveOutgoing(row, 'update leasehold.outbox set refused = false');
      if ((await held.db.query(REPLAY, [id])).rowCount === 0) throw busy(row);
      parts.wakeRetrier();
    },

    async discard(id) {
      const row = await find(id);
      const { tenant, subscription, messageId, source } = row;
      if (row.direction === 'outgoing') return resolveOutgoing(row, 'delete from leasehold.outbox');
      if (row.running) throw busy(row);
      // With the inbox row, a duplicate that comes later is not handled after the messages that followed it.
      if (subscription !== null && !(await parts.lives.drops(tenant, row.headers))) {
        const record = () =>
          tenancy.db.transaction(async (tx) => {
            await recordInInbox(tx, held.service, subscription, { id: messageId, source });
            await parts.subscriptions.named(subscription)?.onDiscarded?.({ id: messageId, headers: row.headers });
          });
        await withScope({ tenant }, record).catch(ignoring(...NO_SUCH_TENANT));
      }
      await remove(row);
      parts.wakeRetrier();
    },
  };
}

export async function countHeldMessages(held: HeldMessages): Promise<Record<ParkedState, number>> {
  const { rows } = await held.db.query<{ state: ParkedState; count: number }>(COUNT, [held.service]);
  return { parked: 0, retrying: 0, waiting: 0, ...Object.fromEntries(rows.map(({ state, count }) => [state, count])) };
}

function isPosition(text: string): boolean {
  return /^\d{1,18}$/.test(text);
}

function busy({ state }: Row): Error {
  return messagingError(
    'parked-message-busy',
    state === 'waiting'
      ? 'The message waits behind an earlier one of its key. Replay or discard that one.'
      : 'The message is being handled at this moment. Look again when that attempt has ended.',
  );
}
