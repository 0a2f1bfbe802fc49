import { toMilliseconds, type Duration } from 'leasehold/core';
import { quoteIdentifier } from 'leasehold/datasource';
import type { Tenancy } from 'leasehold/tenancy';

/** Small enough to finish well within a statement time-out. */
const ROWS_PER_STATEMENT = 5000;

/**
 * Forgets all tenants' keys that are older than `olderThan`, and returns how many. A database that fails does not keep
 * the others from being purged; its error is thrown at the end.
 */
export async function purgeIdempotencyKeys(tenancy: Tenancy, olderThan: Duration = '24h'): Promise<number> {
  const age = toMilliseconds(olderThan);
  const failures: unknown[] = [];
  let purged = 0;
  for (const database of await tenancy.databases()) {
    try {
      for (const schema of await database.schemas()) {
        const table = `${quoteIdentifier(schema)}.lh_idempotency_keys`;
        const sql = `delete from ${table} where ctid = any(array(
          select ctid from ${table} where created_at < now() - $1 * interval '1 ms'
            and tenant_id in (select tenant from leasehold.residents where schema_name = $2) limit ${ROWS_PER_STATEMENT}))`;
        for (let deleted = ROWS_PER_STATEMENT; deleted === ROWS_PER_STATEMENT; purged += deleted) {
          deleted = (await database.system.query(sql, [age, schema])).rowCount;
        }
      }
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return purged;
}
