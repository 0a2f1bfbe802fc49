import type { StoredRow, View } from '../exposure/view.ts';
import type { SqlBuilder } from '../query/sql-builder.ts';
import { invalidFields, rowError, type RowNumber } from './row-errors.ts';

/** The optimistic lock of a write. Each of the two that is given must hold. */
export interface Expectation {
  version?: unknown;
  /** The versions in an `If-Match` header. */
  etags?: readonly number[];
}

export function checkExpectation(view: View, expected: Expectation, row?: RowNumber): Expectation {
  const { version } = view.model;
  if (expected.version === undefined) return expected;
  const message = version ? version.type.check(expected.version) : `is not a field of ${view.name}.`;
  if (message) throw invalidFields([{ field: 'version', message }], row);
  return expected;
}

export function expectationSql(sql: SqlBuilder, { model: { version } }: View, expected: Expectation): string[] {
  const lists = [expected.version === undefined ? undefined : [expected.version], expected.etags];
  return lists.flatMap((list) => {
    if (!list) return [];
    return version ? `t.${version.column} = any(${sql.list(version.type, list)})` : 'false';
  });
}

export function requireVersion(view: View, { version, etags }: Expectation, current: StoredRow, row: RowNumber): void {
  const message = `This ${view.name} has changed since it was read. Read it again, and repeat the change.`;
  if (etags && !etags.includes(Number(current.version))) throw rowError('etag-stale', message);
  if (version !== undefined && Number(version) !== Number(current.version)) {
    throw rowError('row-version-stale', message, { row, faults: [{ field: 'version', message: 'is stale.' }] });
  }
}
