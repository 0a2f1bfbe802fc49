import type { EntityName } from '@mikro-orm/core';
import type { RowKey } from '../rules/row-key.ts';

/** Removes what entities with a `history` have recorded. `leasehold/crud` reads it. */
export interface RowHistories {
  /**
   * Erases all that is recorded of one row of the tenant in scope, and returns the number of entries. It joins the
   * transaction in scope, and ignores row rules. Delete or overwrite the row first, since that is recorded too.
   *
   * @example
   * ```ts
   * await db.transaction(async (tx) => {
   *   await tx.query('delete from item where id = $1', [id]);
   *   await tenancy.history.erase(Item, id);
   * });
   * ```
   */
  erase(entity: EntityName, key: RowKey): Promise<number>;
  /**
   * Removes all tenants' entries that are past their retention at `now`, and returns how many. After `start()` this
   * happens by itself, at least once an hour. A database's failure is thrown after the others have been purged.
   */
  purge(now?: Date): Promise<number>;
}
