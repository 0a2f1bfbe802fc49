import { createHash } from 'node:crypto';
import type { Session } from 'leasehold/datasource';
import { cliError } from '../../errors.ts';
import type { CopyOptions } from '../copy-options.ts';
import type { Side } from '../dialect.ts';
import { failing } from '../failures.ts';
import type { Job } from '../plan/match-columns.ts';
import type { Found } from '../plan/plan-tables.ts';
import type { Progress, ProgressTable } from '../progress-table.ts';
import { countRows, hasRows } from '../rows/job-rows.ts';
import { shown, type Table } from '../table.ts';

/** What is to happen to the target's tables before they get rows. */
export interface Preparation {
  readonly resumed: ReadonlyMap<Job, Progress>;
  readonly emptied: readonly Table[];
  /** Whether a table outside the copy points at one that is emptied. */
  readonly isReferenced: boolean;
}

/** Equal as long as a table that was created need not be made again. PostgreSQL's keys come after the rows. */
function shapeOf({ columns, indexes, checks }: Table): string {
  const parts = [columns, columns[0]!.engine === 'mysql' && [indexes, checks]];
  const text = JSON.stringify(parts, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return createHash('sha256').update(text).digest('hex');
}

/** Decides which tables go on and which begin anew. It refuses to lose any row that no option has given up. */
export async function checkTarget(
  on: Session,
  jobs: readonly Job[],
  found: Found,
  options: CopyOptions,
): Promise<Preparation> {
  const resumed = new Map<Job, Progress>();
  const emptied: Table[] = [];
  for (const job of jobs) {
    const table = found.tables.find(({ name }) => name === job.to.name);
    if (!table) continue;
    const progress = found.progress.get(table.name);
    if (progress?.shape === '') continue;
    if (progress && !options.restart) {
      const rows = await countRows(on, table);
      if (rows !== progress.rows) {
        throw cliError(
          'copy-target-not-empty',
          `An unfinished copy wrote ${progress.rows} row(s) to ${shown(table.name)}, which now has ${rows}. ` +
            'To delete all rows of the tables and begin again, give --restart.',
        );
      }
      if (!job.creates || progress.shape === shapeOf(job.to)) resumed.set(job, progress);
    } else if (!job.creates && (await hasRows(on, table))) {
      if (progress || options.replace) emptied.push(table);
      else {
        throw cliError(
          'copy-target-not-empty',
          `The target's ${shown(table.name)} has rows, and nothing was changed. --verify compares them with the source's, ` +
            `--replace deletes them first, and --skip ${shown(job.from.name)} leaves the table alone.`,
        );
      }
    }
  }
  const children = childrenOf(emptied, found.tables);
  for (const child of children) if (await hasRows(on, child)) throw pointedAt(child);
  return { resumed, emptied, isReferenced: children.length > 0 };
}

/** The further tables that have a foreign key to one of these. */
export function childrenOf(parents: readonly Table[], all: readonly Table[]): Table[] {
  const names = new Set(parents.map(({ name }) => name));
  return all.filter(
    ({ name, foreignKeys }) => !names.has(name) && foreignKeys.some(({ parent }) => names.has(parent!)),
  );
}

/** The error for rows that a deletion would take along, or leave without their parents. */
export function pointedAt({ name }: Table): Error {
  return cliError(
    'copy-target-not-empty',
    `The target's ${shown(name)} has rows, and a foreign key to a table whose rows would be deleted. Copy it too, or empty it first.`,
  );
}

/** Empties and creates tables, in steps after each of which a crash leaves a copy that can go on. */
export async function prepareTarget(
  target: Side,
  jobs: readonly Job[],
  progress: ProgressTable,
  preparation: Preparation,
) {
  const { resumed, emptied, isReferenced } = preparation;
  const fresh = jobs.filter((job) => !resumed.has(job));
  await target
    .write(async (tx) => {
      for (const { to, creates } of fresh) if (!creates) await progress.begin(tx, to, null);
      if (emptied.length > 0) await target.empty(tx, emptied, isReferenced);
    })
    .catch(failing('Emptying the target'));
  for (const { from, to } of fresh.filter(({ creates }) => creates)) {
    // MySQL's DDL commits by itself. A table that is recorded with no shape is made again, whatever it holds.
    await target.write((tx) => progress.begin(tx, to, ''));
    await target
      .alter((session) => target.create(session, to))
      .catch(
        failing(`Creating ${shown(to.name)}`, `Give --type, --rename or --skip for that part of ${shown(from.name)}.`),
      );
    await target.write((tx) => progress.begin(tx, to, shapeOf(to)));
  }
}
