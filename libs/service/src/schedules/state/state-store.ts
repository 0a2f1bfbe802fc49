import { isDeepStrictEqual } from 'node:util';
import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import { newId } from 'leasehold/core';
import { prepared, type Database, type Transaction } from 'leasehold/datasource';
import type { Outbox } from 'leasehold/messaging';
import { withScope, type Tenant } from 'leasehold/tenancy';
import { lockKeys } from '#core-internal';
import { pinOf } from '#tenancy-internal';
import type { scheduleMessages } from '../schedule-messages.ts';
import type { Change, ScheduleState } from './schedule-state.ts';

/** Not a row's lock, since the row may not exist yet. */
const LOCK = prepared(`select pg_advisory_xact_lock(${lockKeys.application(`'lh_schedule/' || $1::text`)})`);
const OF_TENANT = 'where tenant_id = leasehold.current_tenant() and name = $1';
const READ = prepared(`select state from leasehold.schedule_states ${OF_TENANT}`);
const DROP = prepared(`delete from leasehold.schedule_states ${OF_TENANT}`);
const WRITE = prepared(`
  insert into leasehold.schedule_states (name, state) values ($1, $2)
  on conflict (tenant_id, name) do update set state = excluded.state`);

type Decide = (state: ScheduleState | undefined) => Change | Promise<Change>;

/** Reads and changes the states of the tenant in scope. */
export type StateStore = ReturnType<typeof createStateStore>;

/** A state commits together with its timer and its run, so neither is ever lost or made twice. */
export function createStateStore(db: Database, outbox: Outbox, { Timer, Run }: ReturnType<typeof scheduleMessages>) {
  async function change(tx: Transaction, schedule: string, decide: Decide): Promise<ScheduleState | undefined> {
    const [, read] = await tx.batch([LOCK, READ].map((sql) => ({ sql, values: [schedule] })));
    const before = read!.rows[0]?.state as ScheduleState | undefined;
    const { state, send } = await decide(before);
    if (send) await outbox.publish(Run, send, { id: send.id, headers: { schedule } });
    if (before?.timer?.id && before.timer.id !== state?.timer?.id) await outbox.cancel(before.timer.id);
    if (state?.timer?.id === null) {
      state.timer = { ...state.timer, id: newId() };
      await outbox.publish(Timer, { schedule }, { id: state.timer.id!, at: new Date(state.timer.dueAt) });
    }
    if (!state) tx.defer(DROP, [schedule]);
    else if (!isDeepStrictEqual(state, before)) tx.defer(WRITE, [schedule, JSON.stringify(state)]);
    return state;
  }

  return {
    read: async (schedule: string) => (await db.query<{ state: ScheduleState }>(READ, [schedule])).rows[0]?.state,
    /** Joins the transaction in scope, if there is one. */
    change: (schedule: string, decide: Decide) => db.transaction((tx) => change(tx, schedule, decide)),
  };
}

/** Runs `work` as a schedule of one life of a tenant. Each timer sets the next, so their trace would never end. */
export function asSchedule<T>({ id, life, generation = 0 }: Tenant, schedule: string, work: () => T, pin?: string): T {
  const scope = { tenant: id, actor: `schedule:${schedule}`, life: pin ?? pinOf(life, generation), outsideRules: true };
  return context.with(ROOT_CONTEXT, () => withScope(scope, work));
}
