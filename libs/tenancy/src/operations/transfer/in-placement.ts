import { outsideTransaction, type Queryable, type Transaction, type TransactionOptions } from 'leasehold/datasource';
import { COPYING_SETTING } from '../../schema/storage/adoption/triggers.sql.ts';
import type { Placement } from '../../serving/catalog/tenant.ts';
import { schemaLock, withSharedLocks } from '../../serving/placement/advisory-lock.ts';
import type { Databases } from '../../serving/placement/databases.ts';
import { LEASEHOLD_SCHEMA, searchPath } from '../../serving/placement/names.ts';

/** With these, a value has the same text on every server, and guarded triggers stay quiet. */
export const TRANSFER_SETTINGS = {
  [COPYING_SETTING]: 'on',
  timezone: 'UTC',
  datestyle: 'ISO, MDY',
  intervalstyle: 'postgres',
  extra_float_digits: '3',
  bytea_output: 'hex',
  lc_monetary: 'C',
  cursor_tuple_fraction: '1',
  jit: 'off',
};

/** Gives the rest of a transaction the settings under which rows of the schema are read, written and erased. */
export async function setUpForCopying(tx: Queryable, schema: string): Promise<void> {
  const settings = JSON.stringify({ ...TRANSFER_SETTINGS, search_path: searchPath(schema) });
  await tx.query('select set_config(key, value, true) from json_each_text($1)', [settings]);
}

/**
 * Runs `work` in a transaction of the cross-tenant role, which has no time limit. No migration of the placement runs
 * meanwhile. It may be nested in another, for the other side of a copy.
 */
export function inPlacement<T>(
  databases: Databases,
  placement: Placement,
  work: (tx: Transaction) => Promise<T>,
  isolation?: TransactionOptions['isolation'],
): Promise<T> {
  const locks = [schemaLock(placement.schema), schemaLock(LEASEHOLD_SCHEMA)];
  return outsideTransaction(() =>
    withSharedLocks(databases.at(placement).system, locks, { isolation }, async (tx) => {
      await setUpForCopying(tx, placement.schema);
      return work(tx);
    }),
  );
}

/** Runs `work` in a transaction of its own, as the owner, with the placement's search path and no time limit. */
export function asOwnerIn<T>(databases: Databases, placement: Placement, work: (tx: Transaction) => Promise<T>) {
  const entered = (tx: Transaction) => {
    tx.defer(`select set_config('search_path', $1, true)`, [searchPath(placement.schema)]);
    return work(tx);
  };
  return databases.at(placement).owner.transaction(entered, { propagation: 'independent', statementTimeout: 0 });
}
