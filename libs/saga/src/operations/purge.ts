import { mapConcurrent, type Logger } from 'leasehold/core';
import { outsideTransaction, type Queryable } from 'leasehold/datasource';
import type { Tenancy } from 'leasehold/tenancy';
import { DATABASES_AT_ONCE, LIVES_HERE } from './list-sagas.ts';

const BATCH = 2000;

// Each statement names its cut-off twice: by the time of making, which has an index, and by the last change.
const PURGE_FENCES = `
  delete from leasehold.saga_fences where ctid = any(array(
    select ctid from leasehold.saga_fences where created_at < $1 and updated_at < $1 and ${LIVES_HERE}
    limit ${BATCH} for update skip locked))`;

const PURGE_SAGAS = `
  with ended as (
    delete from leasehold.sagas where ctid = any(array(
      select ctid from leasehold.sagas where run < $2 and updated_at < $1 and status in ('completed', 'compensated')
        and ${LIVES_HERE}
      limit ${BATCH} for update skip locked))
    returning tenant_id, run
  ), history as (
    delete from leasehold.saga_history where (tenant_id, run) in (select tenant_id, run from ended)
  )
  select from ended`;

/** Retentions are in milliseconds. A database that is away is left for the next time. */
export async function purge(tenancy: Tenancy, retention: { sagas: number; fences: number }, logger: Logger) {
  const cutOff = (age: number) => new Date(Math.max(Date.now() - age, 0));
  const [fencesBefore, sagasBefore] = [cutOff(retention.fences), cutOff(retention.sagas)];
  const deleted = { sagas: 0, fences: 0 };

  async function drain(db: Queryable, kind: keyof typeof deleted, sql: string, values: unknown[]): Promise<void> {
    for (let count = BATCH; count === BATCH; deleted[kind] += count) count = (await db.query(sql, values)).rowCount;
  }

  await outsideTransaction(async () =>
    mapConcurrent(await tenancy.databases(), DATABASES_AT_ONCE, async ({ key, system }) => {
      try {
        await drain(system, 'fences', PURGE_FENCES, [fencesBefore]);
        await drain(system, 'sagas', PURGE_SAGAS, [sagasBefore, firstIdAt(sagasBefore)]);
      } catch (error) {
        logger.warn({ err: error, database: key }, 'Could not purge the sagas of a database');
      }
    }),
  );
  return deleted;
}

/** A UUIDv7 begins with its time in milliseconds. */
const firstIdAt = (time: Date) => time.getTime().toString(16).padStart(12, '0').padEnd(32, '0');
