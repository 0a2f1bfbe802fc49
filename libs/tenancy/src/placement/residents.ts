import type { Queryable } from 'leasehold/datasource';

/**
 * The fence. Each database lists who lives in which of its schemas, and every transaction of a tenant starts with
 * this expression, which takes the tenant's lock in shared mode and checks that list. So a process with a stale
 * catalog can neither read nor write where a tenant no longer is.
 */
export const ADMISSION = 'leasehold.admit(current_schema())';

/** The SQLSTATE of a refusal. Nothing of the transaction has run by then. */
export const NOT_ADMITTED = 'LH001';

export async function addResident(db: Queryable, tenant: string, schema: string): Promise<void> {
  await db.query('insert into leasehold.residents values ($1, $2) on conflict do nothing', [tenant, schema]);
}

/** Waits for the tenant's transactions under way, and turns away new ones from the moment that it starts to wait. */
export async function evictResident(db: Queryable, tenant: string, schema: string): Promise<void> {
  await db.batch([
    { sql: 'select pg_advisory_xact_lock(leasehold.resident_lock($1, $2))', values: [tenant, schema] },
    { sql: 'delete from leasehold.residents where tenant = $1 and schema_name = $2', values: [tenant, schema] },
  ]);
}

export function wasNotAdmitted(error: unknown): boolean {
  return hasSqlState(error, NOT_ADMITTED);
}

/** A dropped database cannot refuse anyone, so its absence is the sign that the tenant has left. */
export function isDatabaseGone(error: unknown): boolean {
  return hasSqlState(error, '3D000');
}

/** Looks through causes, since MikroORM and the router wrap the driver's errors. */
function hasSqlState(error: unknown, state: string): boolean {
  for (let depth = 0; error instanceof Error && depth < 8; depth++, error = error.cause) {
    if ((error as { code?: unknown }).code === state) return true;
  }
  return false;
}
