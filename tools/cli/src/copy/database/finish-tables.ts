import type { Session } from 'leasehold/datasource';
import { cliError } from '../../errors.ts';
import { lastNumbers } from '../counters.ts';
import type { Side } from '../dialect.ts';
import { failing } from '../failures.ts';
import type { Design } from '../plan/design-tables.ts';
import type { Job } from '../plan/match-columns.ts';
import type { ProgressTable } from '../progress-table.ts';
import { rowsOf, shown, type ForeignKey, type Table } from '../table.ts';

/** Adds keys and indexes, sets the counters, and ends the copy. Whatever MySQL has committed of it is not done twice. */
export function finishTables(
  target: Side,
  jobs: readonly Job[],
  design: Design,
  progress: ProgressTable,
): Promise<void> {
  const { dialect } = target;
  const adviceFor = (name: string) => {
    const origin = design.origins.get(name);
    return origin
      ? `To do without it, run the command again with --skip ${origin}.`
      : 'Correct the source, and give --restart.';
  };
  return target.alter(async (session) => {
    for (const { to } of jobs) await progress.hold(session, to);
    const now = new Map((await target.tables(session)).map((table) => [table.name, table]));
    if (dialect.engine === 'mysql') {
      for (const { to } of jobs) {
        for (const key of to.foreignKeys)
          await requireParents(session, target, to, key, adviceFor(shown(to.name, key.name)));
      }
    }
    const present = new Set(
      [...now.values()].flatMap(({ name, foreignKeys }) => foreignKeys.map((key) => shown(name, key.name))),
    );
    for (const { name, sql } of target.additions([...design.tables.values()])) {
      if (!present.has(name)) await session.query(sql).catch(failing(`Adding ${name}`, adviceFor(name)));
    }
    for (const job of jobs) {
      const table = now.get(job.to.name)!;
      for (const [column, last] of await lastNumbers(session, dialect, job, table)) {
        await target
          .advance(session, table, column, last)
          .catch(failing(`Setting the counter of ${shown(table.name, column.name)}`));
      }
    }
    await progress.close(session);
  });
}

/** MySQL does not check the rows that it took while its foreign keys were off. */
async function requireParents(
  on: Session,
  { dialect, ...target }: Side,
  table: Table,
  key: ForeignKey,
  advice: string,
) {
  if (key.parent === null) return;
  const columns = key.columns.map((name) => `t.${dialect.quote(name)}`);
  const matches = key.parentColumns.map((name, at) => `p.${dialect.quote(name)} = ${columns[at]}`).join(' and ');
  const { rows } = await on.query<{ orphan: string }>(`
    select cast(concat_ws(',', ${columns.join(', ')}) as char(100)) as orphan from ${rowsOf(table)}
    where ${columns.map((column) => `${column} is not null`).join(' and ')}
      and not exists (select 1 from ${target.tableSql(key.parent)} p where ${matches}) limit 1`);
  if (rows.length === 0) return;
  throw cliError(
    'copy-failed',
    `The foreign key ${shown(table.name, key.name)} points at ${shown(String(rows[0]!.orphan))}, which ${shown(key.parent)} lacks. ${advice}`,
  );
}
