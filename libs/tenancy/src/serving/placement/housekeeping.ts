import { mapConcurrent } from 'leasehold/core';
import { outsideTransaction, type Query } from 'leasehold/datasource';
import type { PhysicalDatabase } from './physical-databases.ts';

/** Small enough to finish well within a statement time-out. */
const BATCH_ROWS = 5000;
const DATABASES_AT_ONCE = 2;

/**
 * A condition for work across tenants. It leaves out the copies of tenants that are moving in or have left, which must
 * be neither changed, counted nor sent. For a placement's own table, `schema` is the SQL for the name of its schema.
 */
export function livesHere(schema?: string): string {
  return `tenant_id in (select tenant from leasehold.residents${schema ? ` where schema_name = ${schema}` : ''})`;
}

/** Deletes some of the residents' rows that meet the condition. It waits for no lock. */
export function deleteBatchSql(table: string, where: string, { order = '', schema = '', rows = BATCH_ROWS } = {}) {
  return `delete from ${table} where ctid = any(array(
    select ctid from ${table} where ${where} and ${livesHere(schema)}
    ${order && `order by ${order}`} limit ${rows} for update skip locked))`;
}

/**
 * Repeats each of a database's statements, made by `deleteBatchSql`, until it finds less than a batch. A database that
 * fails is left for the next time. It counts the rows by the place of their statement in the list.
 */
export async function purgeDatabases(
  databases: readonly PhysicalDatabase[],
  statementsFor: (database: PhysicalDatabase) => Query[] | Promise<Query[]>,
  onFailure: (error: unknown, database: string) => void,
  signal?: AbortSignal,
): Promise<number[]> {
  const purged: number[] = [];
  async function purge(database: PhysicalDatabase): Promise<void> {
    // Tenants' own databases may be hundreds, and connections to them that stayed open would fill the budget.
    const brief = database.key.includes('/');
    for (const [at, { sql, values }] of (await statementsFor(database)).entries()) {
      for (let count = BATCH_ROWS; count === BATCH_ROWS && !signal?.aborted; purged[at] = (purged[at] ?? 0) + count) {
        count = (await database.system.transaction((tx) => tx.query(sql, values), { brief })).rowCount;
      }
    }
  }
  await outsideTransaction(() =>
    mapConcurrent(databases, DATABASES_AT_ONCE, (each) => purge(each).catch((error) => onFailure(error, each.key))),
  );
  return purged;
}
