import { prepared, type Query } from 'leasehold/datasource';

const keyOf = (name: string) => `hashtextextended('lh_events/' || current_setting('leasehold.tenant') || ${name}, 0)`;

/**
 * Each tenant has one gate. Whoever writes derived or personal data holds it shared, and takes it before any other
 * lock. Starting a rebuild, switching to its result and forgetting a person hold it alone, so no write is half done.
 */
export const PASS_GATE: Query = {
  sql: prepared(`select pg_advisory_xact_lock_shared(${keyOf("''")})`, { quick: true }),
};
export const CLOSE_GATE: Query = { sql: prepared(`select pg_advisory_xact_lock(${keyOf("''")})`) };

const LOCK = prepared(`select pg_advisory_xact_lock(${keyOf("'/' || name")}) from unnest($1::text[]) as name`);

/** Holds names of the tenant in scope until the transaction ends. Sorted, so that two callers cannot deadlock. */
export function lock(names: readonly string[]): Query {
  return { sql: LOCK, values: [names.toSorted()] };
}
