import type { Access, StoredRow, View } from '../exposure/view.ts';
import type { HookContext } from '../model/model-options.ts';
import { visibleSql } from '../query/filter-sql.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { readId } from '../read/get-row.ts';
import { checkExpectation, expectationSql, type Expectation } from './expectation.ts';
import { amongIdsSql, inOrderOf, lockAims, lockMatching, type Locked } from './lock-rows.ts';
import { requireBatch } from './read-values.ts';
import { runHooks } from './run-hooks.ts';
import { atomically, runWrite, wholeRow, writeNamingRow } from './run-write.ts';
import { setSql } from './write-sql.ts';

const DELETING = { deleting: true };

export async function deleteRow(access: Access, id: unknown, expected: Expectation): Promise<void> {
  const { view } = access;
  const { hooks } = view.model;
  const aim = { id: readId(view, id), expected: checkExpectation(view, expected), row: undefined };
  const work = async () => {
    if (!hooks.beforeDelete && !hooks.afterDelete) {
      const sql = new SqlBuilder(access.caller);
      const where = allOf(amongIdsSql(sql, view, [aim]), visibleSql(sql, view), ...expectationSql(sql, view, expected));
      // If it deleted nothing, the longer way finds out why.
      if ((await remove(view, sql, where)).length > 0) return;
    }
    await atomically(access, async (context) => deleteLocked(access, await lockAims(access, [aim]), context));
  };
  return runWrite(access, work, DELETING);
}

export async function deleteRows(access: Access, ids: unknown): Promise<number> {
  const aims = requireBatch(ids).map((id, row) => ({ id: readId(access.view, id, row), expected: {}, row }));
  return deleteFound(access, () => lockAims(access, aims));
}

export function deleteMatching(access: Access, filter: unknown, max: unknown): Promise<number> {
  return deleteFound(access, () => lockMatching(access, filter, max));
}

function deleteFound(access: Access, lock: () => Promise<Locked[]>): Promise<number> {
  const work = async (context: HookContext) => deleteLocked(access, await lock(), context);
  return runWrite(access, () => atomically(access, work), DELETING);
}

async function deleteLocked({ view, caller }: Access, targets: Locked[], context: HookContext): Promise<number> {
  const { hooks } = view.model;
  if (hooks.beforeDelete) {
    await runHooks(targets, ({ current }) => hooks.beforeDelete?.(wholeRow(view, current), context));
  }
  const write = async (some: readonly Locked[]) => {
    const sql = new SqlBuilder(caller);
    const rows = some.map(({ current }) => current);
    return inOrderOf(some, await remove(view, sql, amongIdsSql(sql, view, rows)));
  };
  const deleted = await writeNamingRow(view, targets, write, DELETING);
  if (hooks.afterDelete) {
    await runHooks(targets, (_, index) => hooks.afterDelete?.(wholeRow(view, deleted[index]!), context));
  }
  return deleted.length;
}

async function remove({ model }: View, sql: SqlBuilder, where: string): Promise<StoredRow[]> {
  const { deletedAt, table } = model;
  const action = deletedAt
    ? `update ${table} t set ${setSql(model, [`${deletedAt.column} = now()`])}`
    : `delete from ${table} t`;
  return (await model.db.query(statementOf(`${action} where ${where} returning ${model.allSelected}`), sql.values))
    .rows;
}
