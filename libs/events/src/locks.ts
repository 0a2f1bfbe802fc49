import { prepared, type Transaction } from 'leasehold/datasource';
import { lockKeys } from '#core-internal';

// Each tenant has one write lock. Whoever writes derived or personal data shares it, and takes it before any other
// lock. Starting a rebuild, switching to its result and forgetting a person hold it alone, so no write is half done.
export const SHARE_WRITES = prepared(`select pg_advisory_xact_lock_shared(${lockKeys.events("''")})`, { quick: true });
export const BLOCK_WRITES = prepared(`select pg_advisory_xact_lock(${lockKeys.events("''")})`);

const LOCK = prepared(
  `select pg_advisory_xact_lock(${lockKeys.events("'/' || name")}) from unnest($1::text[]) as name`,
);

/** Holds names of the tenant in scope until the transaction ends. Sorted, so that two callers cannot deadlock. */
export function lockNames(tx: Transaction, names: readonly string[]): void {
  tx.defer(LOCK, [names.toSorted()]);
}

/** Holds a stream of the tenant in scope until the transaction ends. */
export function lockStream(tx: Transaction, stream: string, id: string): void {
  lockNames(tx, [`stream/${stream}/${id}`]);
}

/** An expression that takes the same lock if it is free, and says whether it did. */
export function tryStreamLockSql(stream: string, id: string): string {
  return `pg_try_advisory_xact_lock(${lockKeys.events(`'/stream/' || ${stream} || '/' || ${id}`)})`;
}
