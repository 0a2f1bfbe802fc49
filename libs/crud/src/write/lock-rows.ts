import { crudError } from '../errors.ts';
import type { Access, StoredRow, View } from '../exposure/view.ts';
import { LIMITS } from '../limits.ts';
import { filterSql, visibleSql } from '../query/filter-sql.ts';
import { readCount } from '../query/parameters.ts';
import type { Selection } from '../query/query-types.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { notFound } from '../read/get-row.ts';
import { requireVersion, type Expectation } from './expectation.ts';
import { invalidFields } from './row-errors.ts';
import type { Numbered } from './run-write.ts';

/** A row that a write aims at. */
export interface Aim extends Numbered {
  id: unknown;
  expected: Expectation;
}

export interface Locked extends Numbered {
  current: StoredRow;
}

/** In the order of their ids, so that two batches do not deadlock. */
export async function lockWhere({ model }: View, sql: SqlBuilder, where: string, limit: number): Promise<StoredRow[]> {
  const text = `select ${model.allSelected} from ${model.table} t where ${where}
    order by t.${model.id.column} limit ${limit} for no key update of t`;
  return (await model.db.query(statementOf(text), sql.values)).rows;
}

/** Locks the rows aimed at. Every one must be visible, and have the version that is expected. */
export async function lockAims<Target extends Aim>(
  { view, caller }: Access,
  aims: readonly Target[],
  deleted?: Selection['deleted'],
): Promise<(Target & Locked)[]> {
  const sql = new SqlBuilder(caller);
  const where = allOf(amongIdsSql(sql, view, aims), visibleSql(sql, view, 't', deleted));
  const rows = await lockWhere(view, sql, where, aims.length > 1 ? LIMITS.batchRows : 1);
  const byId = new Map(rows.map((stored) => [String(stored.id), stored]));
  const seen = new Set<StoredRow>();
  return aims.map((aim) => {
    const current = byId.get(String(aim.id));
    if (!current) throw notFound(view, aim.row);
    if (seen.has(current)) throw invalidFields([{ field: 'id', message: 'stands twice in the batch.' }], aim.row);
    seen.add(current);
    requireVersion(view, aim.expected, current, aim.row);
    return { ...aim, current };
  });
}

export async function lockMatching({ view, caller }: Access, filter: unknown, givenMax: unknown): Promise<Locked[]> {
  const max = readCount(givenMax, 'max', LIMITS.batchRows) ?? LIMITS.defaultAffectedRows;
  const sql = new SqlBuilder(caller);
  const where = allOf(filterSql(sql, view, filter, { mustNarrow: true }), visibleSql(sql, view));
  const rows = await lockWhere(view, sql, where, max + 1);
  if (rows.length <= max) return rows.map((current) => ({ current, row: undefined }));
  throw crudError(
    'too-many-rows',
    `The filter matches more than ${max} rows, so none was changed. Narrow it, or raise max (up to ${LIMITS.batchRows}).`,
  );
}

export function amongIdsSql(sql: SqlBuilder, { model: { id } }: View, rows: readonly { id?: unknown }[]): string {
  // With a plain equality PostgreSQL knows that there is one row, and keeps one plan for all calls.
  if (rows.length === 1) return `t.${id.column} = ${sql.value(id.type, rows[0]!.id)}`;
  const ids = rows.map((row) => row.id);
  return `t.${id.column} = any(${sql.list(id.type, ids)})`;
}

/** An UPDATE or DELETE returns its rows in the order of its plan. */
export function inOrderOf(targets: readonly Locked[], rows: readonly StoredRow[]): StoredRow[] {
  const byId = new Map(rows.map((stored) => [stored.id, stored]));
  return targets.map(({ current }) => byId.get(current.id) ?? current);
}
