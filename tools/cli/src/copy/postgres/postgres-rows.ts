import { quoteIdentifier, type Session } from 'leasehold/datasource';
import { advanceSequences, type TransferTable } from '#tenancy-internal';
import type { Column, Row, Table } from '../table.ts';

/** A row as PostgreSQL writes a record, which is how tenancy's transfers take it. */
export function recordText(row: Row): string {
  return `(${row.map((value) => (value === null ? '' : `"${value.replace(/["\\]/g, '\\$&')}"`)).join()})`;
}

/** Some columns of a table, as `loadRows` takes them. It looks at no key. */
export function transferTable({ sql }: Table, chosen: readonly Column[], parents: readonly string[]): TransferTable {
  const columns = chosen.map(({ name, type }) => ({ name: quoteIdentifier(name), type, fixed: false }));
  const references = parents.map((parent) => ({ parent, columns: [], parentColumns: [] }));
  return { name: sql, columns, references, tenant: columns[0]!, key: [], keyed: false, queueOrder: undefined };
}

/** Moves a column's sequence forwards, in whichever schema it is. Needs a transaction. */
export async function advanceSequence(tx: Session, { counter }: Column, last: string): Promise<void> {
  const { schema, name } = counter!.sequence!;
  const enter = (path: string) => tx.query(`select set_config('search_path', $1, true)`, [path]);
  const { rows } = await tx.query<{ path: string }>(`select current_setting('search_path') as path`);
  await enter(quoteIdentifier(schema));
  await advanceSequences(tx, { [name]: last });
  await enter(rows[0]!.path);
}
