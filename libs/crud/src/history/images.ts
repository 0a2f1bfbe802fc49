import { crudError } from '../errors.ts';
import type { View, ViewField } from '../exposure/view.ts';
import type { Model } from '../model/model.ts';
import { scopeSql } from '../query/filter-sql.ts';
import type { Selection } from '../query/query-types.ts';
import { allOf, type SqlBuilder } from '../query/sql-builder.ts';

/**
 * A FROM item that gives a recorded row the columns and types that its table has now. The type is not named, since a
 * table called `line` or `date` would lose to PostgreSQL's own type.
 */
export function imageSql({ table }: Model, image: string): string {
  return `json_populate_record((select lh_row from ${table} lh_row where false), ${image})`;
}

/** The fields that the view reads, and that are recorded. */
export function keptFields({ all, model }: View): readonly ViewField[] {
  return all.fields.filter(({ field }) => !model.history?.omittedColumns.includes(field.columnName));
}

/**
 * The condition that the caller could read the recorded row `t`, if it were in its table. No policy guards such a row,
 * so this applies the rules and the table's own policies too. Related rows are taken as they are now.
 */
export function imageVisibleSql(sql: SqlBuilder, view: View, deleted: Selection['deleted'] = 'exclude'): string {
  const { table, deletedAt, filters, stored, history, readableSql } = view.model;
  const scope = scopeSql(sql, view);
  // These name the table itself, so the one row takes its name.
  const queries = filters
    .filter(({ properties }) => deleted === 'exclude' || !deletedAt || properties?.join() !== deletedAt.name)
    .flatMap((filter) => (filter.sql ? `exists (with ${table} as (select t.*) ${filter.sql()})` : []));
  const policies = (stored?.policies ?? []).map((each) => `exists (select from (select t.*) ${table} where ${each})`);

  const words = new Set([...queries, ...policies].join().split(/[^\p{L}\p{N}_$]+/u));
  const missing = view.model
    .fieldsAt(history?.omittedColumns ?? [])
    ?.find(({ column, columnName }) => scope.includes(`t.${column}`) || words.has(columnName));
  if (missing) {
    // It would be null, and a condition such as "is not secret" would let the row through.
    const cause = new Error(`A scope, filter or policy reads ${missing.name}, which the history omits.`);
    throw crudError('row-scope-refused', `It cannot be told which earlier rows of ${view.name} the caller sees.`, {
      cause,
    });
  }
  const live =
    deletedAt && deleted !== 'include' ? `t.${deletedAt.column} is ${deleted === 'only' ? 'not ' : ''}null` : '';
  return allOf(live, scope, ...queries, ...policies, readableSql?.('t') ?? '');
}
