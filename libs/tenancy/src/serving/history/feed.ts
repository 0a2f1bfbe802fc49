import { prepared, type Query } from 'leasehold/datasource';
import { SERVER_RUN, tableCopySql } from '../catalog/restore-signs.ts';
import { READING_SETTING } from './history-protocol.ts';

/** In one batch with a statement of the request role, these let it alone see the tenant's `leasehold.changes`. */
export const OPEN_CHANGES: Query = { sql: prepared(`select set_config('${READING_SETTING}', 'on', true)`) };
/** Follows the statement that `OPEN_CHANGES` precedes. */
export const CLOSE_CHANGES: Query = { sql: prepared(`select set_config('${READING_SETTING}', '', true)`) };

/** SQL for an entry's `row_key`, from the values of the key's columns, each in its column's type. */
export function changeKeySql(values: readonly string[]): string {
  const texts = values.map((value) => `leasehold.key_text(${value})`);
  return texts.length === 1 ? texts[0]! : `array[${texts.join(', ')}]::text`;
}

/**
 * A subquery for the entries that were committed after the snapshot `from`, and by `to`: of one tenant, or of all. Both
 * are SQL of the type `pg_snapshot`. Each commit lies between exactly one pair of successive snapshots, however late.
 *
 * The planner is shown ranges that it cannot judge. Where large batches have written most entries, it would expect a
 * list of transactions to match most of them, and read the whole table.
 */
export function changesBetween(from: string, to: string, tenant?: string): string {
  return `(select lh_c.* from (
      select pg_snapshot_xmax(${from}), pg_snapshot_xmax(${to})
      union all select lh_open, lh_open from pg_snapshot_xip(${from}) lh_open where pg_visible_in_snapshot(lh_open, ${to})
      offset 0) lh_range (low, high)
    cross join lateral (
      select * from leasehold.changes
      where run = pg_postmaster_start_time() and xid between lh_range.low and lh_range.high
        and pg_visible_in_snapshot(xid, ${to})${tenant ? ` and tenant_id = ${tenant}` : ''}
      offset 0) lh_c)`;
}

/** SQL for text that changes whenever the server may give out transaction ids again: after a start, and after a crash. */
export const FEED_RUN = `concat_ws('/', ${SERVER_RUN}, extract(epoch from pg_stat_get_bgwriter_stat_reset_time()))`;

/**
 * For the system role: text that stays the same for as long as a tenant's snapshots can be compared. It is null where the
 * tenant does not live. A resident's row is replaced at each arrival and restore, and a crash resets the statistics.
 */
export function feedEpochSql(tenant: string): string {
  return `(select concat_ws('/', ${FEED_RUN}, ${tableCopySql('lh_r')}, lh_r.xmin)
    from leasehold.residents lh_r where lh_r.tenant = ${tenant} and lh_r.schema_name <> '' limit 1)`;
}

/** For work that replaces the rows of the tenant `$1` while it stays a resident. It voids all positions. */
export const RENEW_FEED_EPOCH = 'update leasehold.residents set generation = generation where tenant = $1';

/** For the system role: whether retention or an erasure has removed an entry that the snapshot `from` may not have seen. */
export function feedLostSql(tenant: string, from: string): string {
  return `exists (select from leasehold.change_horizons lh_h
    where lh_h.tenant_id = ${tenant} and lh_h.run = pg_postmaster_start_time()
      and not pg_visible_in_snapshot(lh_h.remover, ${from}) and (lh_h.xid >= pg_snapshot_xmax(${from})
      or exists (select from pg_snapshot_xip(${from}) lh_open
        where lh_open <= lh_h.xid and pg_visible_in_snapshot(lh_open, pg_current_snapshot()))))`;
}
