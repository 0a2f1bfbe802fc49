import { prepared, type Transaction } from 'leasehold/datasource';
import { inventoryError } from '../errors.ts';

// Two moves that are each harmless can close a circle together, so a tenant's moves are checked one at a time.
const TAKE_TURN = prepared(
  `select pg_advisory_xact_lock(hashtextextended('categories/' || leasehold.current_tenant(), 0))`,
);

const IS_OWN_ANCESTOR = prepared(`
  with recursive ancestors(id) as (
    select parent_id from category where id = $1
    union
    select parent_id from category join ancestors using (id))
  select from ancestors where id = $1`);

export async function requireNoCycle(tx: Transaction, id: string): Promise<void> {
  const [, found] = await tx.batch([{ sql: TAKE_TURN }, { sql: IS_OWN_ANCESTOR, values: [id] }]);
  if (found!.rowCount === 0) return;
  throw inventoryError('category-cycle', 'That parent is this category, or lies under it. Choose another.', {
    details: { field: 'parentId' },
  });
}
