import { apiNameOf, type Access, type StoredRow } from '../exposure/view.ts';
import type { Model } from '../model/model.ts';
import type { Values } from '../model/row-types.ts';
import { scopeSql, visibleSql } from '../query/filter-sql.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { missingReference, rowError } from './row-errors.ts';
import type { Numbered } from './run-write.ts';

export interface Written extends Numbered {
  values: Values;
  current?: StoredRow;
}

export function needsScopeChecks({ view }: Access, values: Values): boolean {
  return view.scope !== undefined || view.guardedReferences.some(({ relation }) => values[relation.field.name] != null);
}

/** A foreign key alone would let a caller attach a row to one that they cannot see, and so learn that it exists. */
export async function requireVisibleReferences({ view, caller }: Access, rows: readonly Written[]): Promise<void> {
  for (const { relation, target } of view.guardedReferences) {
    const { field, targetField } = relation;
    const name = apiNameOf(view, field);
    const pointing = rows.filter(({ values, current }) => {
      const key = values[field.name];
      return key != null && key !== current?.[field.name];
    });
    if (name === undefined || pointing.length === 0) continue;
    const sql = new SqlBuilder(caller);
    const keys = sql.list(
      field.type,
      pointing.map(({ values }) => values[field.name]),
    );
    const found = allOf(`t.${targetField.column} = wanted.key`, visibleSql(sql, target));
    const missing = await firstPosition(
      view.model,
      sql,
      keys,
      `not exists (select from ${target.model.table} t where ${found})`,
    );
    if (missing !== undefined) throw missingReference(name, pointing[missing]!.row);
  }
}

/** A write may not put a row where its caller could not reach it. */
export async function requireInScope(access: Access, targets: readonly Numbered[], written: readonly StoredRow[]) {
  const { view } = access;
  const { model } = view;
  const sql = new SqlBuilder(access.caller);
  const scope = scopeSql(sql, view);
  if (scope === '' || written.length === 0) return;
  const ids = sql.list(
    model.id.type,
    written.map(({ id }) => id),
  );
  const found = allOf(`t.${model.id.column} = wanted.key`, scope);
  const outside = await firstPosition(model, sql, ids, `not exists (select from ${model.table} t where ${found})`);
  if (outside === undefined) return;
  const message = `With these values, the ${view.name} would lie outside the rows that you can reach.`;
  throw rowError('row-not-found', message, { row: targets[outside]!.row });
}

/** The index of the first of the keys that meets a condition on `wanted.key`. */
async function firstPosition({ db }: Model, sql: SqlBuilder, keys: string, condition: string) {
  const text = `select min(wanted.n)::int - 1 as position from unnest(${keys}) with ordinality wanted(key, n) where ${condition}`;
  const { rows } = await db.query<{ position: number | null }>(statementOf(text), sql.values);
  return rows[0]!.position ?? undefined;
}
