import type { Query } from 'leasehold/datasource';
import { imageSql, imageVisibleSql, keptFields } from '../../history/images.ts';
import type { Model } from '../../model/model.ts';
import type { Caller } from '../../model/row-types.ts';
import { visibleSql } from '../../query/filter-sql.ts';
import { equalSql } from '../../query/row-keys.ts';
import { allOf, SqlBuilder, statementOf } from '../../query/sql-builder.ts';
import { selectSql } from '../../values/field-type.ts';
import type { Entry } from '../feed/read-window.ts';
import type { Followed } from './audience.ts';
import type { DecidingRows } from './deciding-rows.ts';

/**
 * Gives a row for each entry that the caller is to hear of: its number `$n`, whether the row `$was` and `$is` in view,
 * and its key. If it can be `$read`, its fields follow. A change of hidden fields alone gives none.
 */
export function judgeQuery(caller: Caller, { view, isLimited }: Followed, entries: readonly Entry[]): Query {
  const { model, all } = view;
  const sql = new SqlBuilder(caller);
  const kept = keptFields(view).map(({ field }) => field.column);
  const isWhole = kept.length === all.fields.length;
  const visible = imageVisibleSql(sql, view);
  const keys = model.key.map(
    (field, at) => `${field.of('t')} as k${at}, ${selectSql(field.type, `t.${field.column}`)} as "$key${at}"`,
  );
  const sameKey = equalSql(
    model.key.map((field) => field.of('t')),
    model.key.map((_, at) => `lh_key.k${at}`),
  );
  // Fields are shown only if the table's own policies still let the caller read the row.
  const present = () => `${model.table} t where ${allOf('lh_seen.is_now is not null', sameKey, visibleSql(sql, view))}`;
  const recorded = () =>
    `${imageSql(model, 'lh_entry.after')} t where lh_seen.is_now is not null
     ${isLimited ? `and exists (select from ${present()})` : ''}`;
  const text = `
    select lh_entry.n::integer as "$n", lh_seen.was is not null as "$was", lh_seen.is_now is not null as "$is",
      ${model.key.map((_, at) => `lh_key."$key${at}"`).join(', ')}, lh_shown.*
    from ${entriesSql(sql, entries)}
    cross join lateral (
      select ${seenSql(model, 'before', kept, visible)} as was, ${seenSql(model, 'after', kept, visible)} as is_now
      offset 0) lh_seen
    cross join lateral (
      select ${keys.join(', ')} from ${imageSql(model, 'coalesce(lh_entry.after, lh_entry.before)')} t) lh_key
    left join lateral (select true as "$read", ${all.selected} from ${isWhole ? recorded() : present()} limit 1) lh_shown on true
    where ${isWhole ? 'lh_seen.was is distinct from lh_seen.is_now' : 'coalesce(lh_seen.was, lh_seen.is_now) is not null'}`;
  return { sql: statementOf(text), values: sql.values };
}

/** Gives a row if one of the entries makes a row begin or cease to decide what the caller reads, or leads elsewhere. */
export function shiftQuery(caller: Caller, rows: DecidingRows, entries: readonly Entry[]): Query {
  const sql = new SqlBuilder(caller);
  const decides = rows.sql(sql);
  const seen = (side: 'before' | 'after') => seenSql(rows.model, side, rows.columns, decides);
  const text = `select from ${entriesSql(sql, entries)} where ${seen('before')} is distinct from ${seen('after')} limit 1`;
  return { sql: statementOf(text), values: sql.values };
}

function entriesSql(sql: SqlBuilder, entries: readonly Entry[]): string {
  const images = (side: 'before' | 'after') =>
    sql.parameter(
      'text[]',
      entries.map((entry) => entry[side]),
    ) + '::json[]';
  return `unnest(${images('before')}, ${images('after')}) with ordinality lh_entry (before, after, n)`;
}

/** The text of these columns on one side of an entry. Null if there is no row, or it does not meet the condition. */
function seenSql(model: Model, side: 'before' | 'after', columns: readonly string[], condition: string): string {
  return `(case when lh_entry.${side} is not null then (
    select row(${columns.map((column) => `t.${column}`).join(', ')})::text
    from ${imageSql(model, `lh_entry.${side}`)} t where ${condition}) end)`;
}
