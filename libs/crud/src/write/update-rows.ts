import { crudError } from '../errors.ts';
import type { Access, StoredRow, View } from '../exposure/view.ts';
import type { HookContext } from '../model/model-options.ts';
import type { Values } from '../model/row-types.ts';
import { visibleSql } from '../query/filter-sql.ts';
import { allOf, SqlBuilder, statementOf } from '../query/sql-builder.ts';
import { readId } from '../read/get-row.ts';
import { checkExpectation, expectationSql, type Expectation } from './expectation.ts';
import { amongIdsSql, inOrderOf, lockAims, lockMatching, type Aim, type Locked } from './lock-rows.ts';
import { readChanges, recheckValues, requireBatch, requireObject } from './read-values.ts';
import { invalidFields, type RowNumber } from './row-errors.ts';
import { runHooks } from './run-hooks.ts';
import { atomically, runWrite, wholeRow, writeNamingRow } from './run-write.ts';
import { needsScopeChecks, requireInScope, requireVisibleReferences } from './scope-checks.ts';
import { updateSql } from './write-sql.ts';

/** `input` holds the changes, and perhaps the expected `version` and the row's own `id`. */
export async function updateRow(
  access: Access,
  id: unknown,
  input: unknown,
  expected: Expectation,
): Promise<StoredRow> {
  const { view } = access;
  const { hooks } = view.model;
  const aim = readAim(view, id, input, undefined, expected);
  return runWrite(access, async () => {
    if (!hooks.beforeUpdate && !hooks.afterUpdate && !needsScopeChecks(access, aim.values)) {
      const [updated] = await update(access, [{ ...aim.values, id: aim.id }], (sql) =>
        allOf(visibleSql(sql, view), ...expectationSql(sql, view, aim.expected)),
      );
      // If it changed nothing, the longer way finds out why.
      if (updated) return updated;
    }
    return (await updateAims(access, [aim]))[0]!;
  });
}

/** Each row of the batch holds an `id`, its changes, and perhaps the expected `version`. */
export async function updateRows(access: Access, input: unknown): Promise<StoredRow[]> {
  const aims = requireBatch(input).map((one, row) => readAim(access.view, idInBody(one, row), one, row));
  return runWrite(access, () => updateAims(access, aims));
}

export async function updateMatching(access: Access, filter: unknown, input: unknown, max: unknown): Promise<number> {
  const values = readChanges(access.view, input, undefined);
  if (Object.keys(values).length === 0) throw crudError('row-invalid', 'Name at least one field to change.');
  const work = async (context: HookContext) => {
    const targets = (await lockMatching(access, filter, max)).map((locked) => ({ ...locked, values: { ...values } }));
    return (await updateLocked(access, targets, context)).length;
  };
  return runWrite(access, () => atomically(access, work));
}

export function idInBody(input: unknown, row?: RowNumber): unknown {
  const { id } = requireObject(input, row);
  if (id === undefined || id === null) throw invalidFields([{ field: 'id', message: 'is required.' }], row);
  return id;
}

function readAim(view: View, givenId: unknown, input: unknown, row: RowNumber, expected: Expectation = {}) {
  const { id, version = expected.version, ...changes } = requireObject(input, row);
  const isOwnId = id === undefined || id === givenId || (typeof id === 'number' && String(id) === givenId);
  const values = readChanges(view, isOwnId ? changes : { ...changes, id }, row);
  return {
    row,
    values,
    id: readId(view, givenId, row),
    expected: checkExpectation(view, { ...expected, version }, row),
  };
}

function updateAims(access: Access, aims: readonly (Aim & { values: Values })[]): Promise<StoredRow[]> {
  return atomically(access, async (context) => updateLocked(access, await lockAims(access, aims), context));
}

export async function updateLocked(
  access: Access,
  targets: readonly (Locked & { values: Values })[],
  context: HookContext,
): Promise<StoredRow[]> {
  const { view } = access;
  const { hooks } = view.model;
  await requireVisibleReferences(access, targets);
  if (hooks.beforeUpdate) {
    await runHooks(targets, ({ values, current }) => hooks.beforeUpdate?.(values, wholeRow(view, current), context));
    for (const { values, row } of targets) recheckValues(view, values, row);
  }
  const written = await writeNamingRow(view, targets, async (some) => {
    const rows = some.map(({ values, current }) => ({ ...values, id: current.id }));
    return inOrderOf(some, await update(access, rows));
  });
  await requireInScope(access, targets, written);
  if (hooks.afterUpdate) {
    await runHooks(targets, ({ current }, index) =>
      hooks.afterUpdate?.(wholeRow(view, written[index]!), wholeRow(view, current), context),
    );
  }
  return written;
}

async function update({ view, caller }: Access, rows: Values[], condition?: (sql: SqlBuilder) => string) {
  const { model } = view;
  for (const field of model.fields.values()) {
    if (field.makeOnUpdate) for (const values of rows) values[field.name] = field.makeOnUpdate(values);
  }
  const { text, records } = updateSql(model, rows);
  const sql = new SqlBuilder(caller);
  sql.values.push(records);
  const where = allOf(`t.${model.id.column} = v.id`, amongIdsSql(sql, view, rows), condition?.(sql) ?? '');
  return (await model.db.query(statementOf(`${text} where ${where} returning ${model.allSelected}`), sql.values)).rows;
}
