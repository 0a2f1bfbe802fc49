import type { Session } from 'leasehold/datasource';
import type { Dialect } from './dialect.ts';
import type { Job } from './plan/match-columns.ts';
import { rowsOf, type Column, type Table } from './table.ts';

/**
 * The number after which each counter of a filled table has to go on: its highest value, or the source's last if rows
 * were deleted there. `table` is the target's as it is now.
 */
export async function lastNumbers(on: Session, dialect: Dialect, job: Job, table: Table, where = '') {
  const lasts: [Column, string][] = [];
  for (const column of table.columns.filter(
    ({ counter, values }) => counter && /^(?:integer|decimal)$/.test(values.kind),
  )) {
    const pair = job.pairs.find(({ to }) => to.name === column.name);
    if (!pair) continue;
    const sql = `select concat(max(t.${dialect.quote(column.name)})) as highest from ${rowsOf(table)} ${where}`;
    const { rows } = await on.query<{ highest: string | null }>(sql);
    const [highest, given] = [rows[0]!.highest, pair.from.counter?.last].map((text) =>
      BigInt(text?.split('.')[0] ?? 0),
    ) as [bigint, bigint];
    const last = given > highest ? given : highest;
    if (last > 0n) lasts.push([column, String(last)]);
  }
  return lasts;
}
