import { newId, type Keyring } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import type { Outbox } from 'leasehold/messaging';
import { validate as isUuid } from 'uuid';
import { lockKeys } from '#core-internal';
import { serviceError } from '../../errors.ts';
import type { AddressGuard } from '../guard/address-guard.ts';
import { checkUrl } from '../guard/check-url.ts';
import { withNewSecret, type StoredSecret } from '../secrets.ts';
import { instantSql, type Endpoint } from './schemas.ts';

/** The rest of a longer log can no longer be read, and goes when its retention ends. */
const DELETED_AT_ONCE = 10_000;

const VIEW = `id, url, types, description, disabled_at is null as enabled, ${instantSql('created_at')} as "createdAt",
  ${instantSql('disabled_at')} as "disabledAt", disabled_reason as "disabledReason",
  ${instantSql('failing_since')} as "failingSince", last_error as "lastError"`;

const TABLE = 'leasehold.webhook_endpoints';

interface Parts {
  db: Database;
  outbox: Outbox;
  keyring: Keyring;
  allows: AddressGuard;
  offered: readonly string[];
  maxEndpoints: number;
  now: () => Date;
  wake: (endpoint: string) => Promise<unknown>;
}

type Fields = Pick<Endpoint, 'url' | 'types' | 'description' | 'enabled'>;

/** The endpoints of the tenant in scope. */
export type Endpoints = ReturnType<typeof createEndpoints>;

/** A `secret` in what these return is still encrypted. */
export function createEndpoints({ db, outbox, keyring, allows, offered, maxEndpoints, now, wake }: Parts) {
  async function one<Row = Endpoint>(sql: string, id: string, ...values: unknown[]): Promise<Row> {
    const row = isUuid(id) && (await db.query<Row>(sql, [id, ...values])).rows[0];
    if (row) return row;
    throw serviceError('webhook-not-found', 'There is no such webhook endpoint. Check the id.');
  }
  const update = (id: string, set: string, ...values: unknown[]) =>
    one(`update ${TABLE} set ${set} where id = $1 returning ${VIEW}`, id, ...values);
  const lock = (id: string) => one(`select ${VIEW} from ${TABLE} where id = $1 for no key update`, id);

  function checkTypes(given: readonly string[]): string[] {
    const types = [...new Set(given.map((type) => type.trim().toLowerCase()))];
    const unknown = types.find((type) => !offered.includes(type));
    if (unknown === undefined) return types;
    const message = `${JSON.stringify(unknown)} is not offered as a webhook. Choose from ${offered.join(', ')}.`;
    throw serviceError('webhook-type-unknown', message);
  }

  return {
    list: async () => (await db.query<Endpoint>(`select ${VIEW} from ${TABLE} order by id`)).rows,
    get: (id: string) => one(`select ${VIEW} from ${TABLE} where id = $1`, id),
    /** As `get`. Until the transaction ends, no turn of the endpoint is taken. */
    lock,

    async create({ url, types, description = '' }: Pick<Fields, 'url' | 'types'> & Partial<Fields>) {
      const secrets = withNewSecret(keyring, [], 0, 0);
      // The real time, since it is compared with that of messages.
      const values = [checkUrl(url, allows), checkTypes(types), description, JSON.stringify(secrets), new Date()];
      return db.transaction(async (tx) => {
        await tx.query(`select pg_advisory_xact_lock(${lockKeys.webhookEndpoints})`);
        if ((await tx.query(`select from ${TABLE}`)).rowCount >= maxEndpoints) {
          const message = `A tenant may have ${maxEndpoints} webhook endpoints. Delete one first.`;
          throw serviceError('webhook-limit-reached', message);
        }
        const insert = `insert into ${TABLE} (id, url, types, description, secrets, created_at)
          values ($1, $2, $3, $4, $5, $6) returning ${VIEW}`;
        return { ...(await one(insert, newId(), ...values)), secret: secrets[0]!.encrypted };
      });
    },

    async change(id: string, { enabled, description, ...given }: Partial<Fields>): Promise<Endpoint> {
      const url = given.url === undefined ? undefined : checkUrl(given.url, allows);
      const types = given.types && checkTypes(given.types);
      return db.transaction(async () => {
        const before = await lock(id);
        if (enabled === false && before.enabled) {
          await update(id, "disabled_at = $2, disabled_reason = 'It was switched off on request.'", now());
          await wake(id);
        }
        if (enabled) await update(id, 'disabled_at = null, disabled_reason = null');
        if ((enabled && !before.enabled) || (url ?? before.url) !== before.url)
          await update(id, 'failing_since = null, failed_at = null, failing_ms = 0, last_error = null');
        const values = [url ?? before.url, types ?? before.types, description ?? before.description];
        return update(id, 'url = $2, types = $3, description = $4', ...values);
      });
    },

    rotateSecret: (id: string, graceMs: number) =>
      db.transaction(async () => {
        const sql = `select secrets from ${TABLE} where id = $1 for no key update`;
        const before = await one<{ secrets: StoredSecret[] }>(sql, id);
        const time = now().getTime();
        const secrets = withNewSecret(keyring, before.secrets, time, time + graceMs);
        return { ...(await update(id, 'secrets = $2', JSON.stringify(secrets))), secret: secrets[0]!.encrypted };
      }),

    delete: (id: string) =>
      db.transaction(async (tx) => {
        const sql = `delete from ${TABLE} where id = $1 returning timer_id as "timerId"`;
        const { timerId } = await one<{ timerId: string | null }>(sql, id);
        if (timerId !== null) await outbox.cancel(timerId);
        const log = `delete from leasehold.webhook_deliveries where id = any(array(
          select id from leasehold.webhook_deliveries where endpoint_id = $1 limit ${DELETED_AT_ONCE}))`;
        await tx.query(log, [id]);
      }),
  };
}
