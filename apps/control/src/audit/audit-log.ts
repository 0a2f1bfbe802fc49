import { newId } from 'leasehold/core';
import type { Database } from 'leasehold/datasource';
import { Instant } from 'leasehold/http';
import { defineEvent, type Outbox } from 'leasehold/messaging';
import { requireScope } from 'leasehold/tenancy';
import Type, { type Static } from 'typebox';
import { DEFAULT_PAGE_SIZE, instant, Nullable, toPage } from '../route-conventions.ts';
import { auditCondition, type AuditQuery } from './audit-query.ts';

const Change = Type.Object({
  actor: Type.String(),
  action: Type.String({ description: 'Such as `tenant.create` or `setting.set`.' }),
  target: Type.String({ description: 'Such as `tenant/acme` or `setting/flow`.' }),
  details: Type.Record(Type.String(), Type.Unknown()),
});

export const AuditEntry = Type.Object({
  id: Type.String(),
  at: Instant,
  life: Nullable(Type.String({ description: 'The life of the tenant that it is about.' })),
  ...Change.properties,
});

export const Changed = defineEvent({
  context: 'control',
  name: 'changed',
  version: 1,
  schema: Change,
  key: ({ target }) => target,
});

const INSERT = `insert into control.audit (id, actor, action, target, details, at)
  values ($1, $2, $3, $4, $5, coalesce($6, clock_timestamp()))`;

export function currentActor(): string {
  return requireScope().actor ?? 'control';
}

export class AuditLog {
  readonly #db: Database;
  readonly #outbox: Outbox;

  constructor(db: Database, outbox: Outbox) {
    this.#db = db;
    this.#outbox = outbox;
  }

  /** Stores and publishes a change, in the transaction that makes it. `details` hold no secret. `at` is for a change that was made elsewhere. */
  async record(action: string, target: string, details: Record<string, unknown> = {}, at?: Date): Promise<void> {
    const actor = currentActor();
    await this.#db.transaction(async (tx) => {
      tx.defer(INSERT, [newId(), actor, action, target, JSON.stringify(details), at]);
      await this.#outbox.publish(Changed, { actor, action, target, details });
    });
  }

  /** Newest first. While a tenant has the id that is asked for, the default `life` is that tenant's. */
  async page(query: AuditQuery) {
    const { limit = DEFAULT_PAGE_SIZE } = query;
    const { where, values } = auditCondition(query);
    const { rows } = await this.#db.query<Static<typeof AuditEntry>>(
      `select id, ${instant('at')} as at, life, actor, action, target, details from control.audit
       where ${where} order by id desc limit $${values.length + 1}`,
      [...values, limit + 1],
    );
    return toPage(rows, limit, ({ id }) => id);
  }

  /** Every action that has an entry. It steps from one to the next in the index, and so reads one row of each. */
  async actions(): Promise<string[]> {
    const { rows } = await this.#db.query<{ action: string }>(
      `with recursive found (action) as (
         select min(action) from control.audit
         union all
         select (select min(action) from control.audit where action > found.action) from found where action is not null
       ) select action from found where action is not null`,
    );
    return rows.map(({ action }) => action);
  }
}
