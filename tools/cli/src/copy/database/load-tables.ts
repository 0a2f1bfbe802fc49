import { loadRows } from '#tenancy-internal';
import { cliError } from '../../errors.ts';
import type { Side } from '../dialect.ts';
import { failed, failing } from '../failures.ts';
import type { Meter } from '../meter.ts';
import type { Job } from '../plan/match-columns.ts';
import { recordText, transferTable } from '../postgres/postgres-rows.ts';
import { superseded, type Progress, type ProgressTable } from '../progress-table.ts';
import { Checksum } from '../rows/checksum.ts';
import { describeRow } from '../rows/convert-rows.ts';
import { sourceRows, type Batches, type Reader } from '../rows/job-rows.ts';
import { shown, type Row } from '../table.ts';

/** What loading works with. */
export interface Loading {
  readonly source: Reader;
  readonly target: Side;
  readonly progress: ProgressTable;
  readonly resumed: ReadonlyMap<Job, Progress>;
  readonly meter: Meter;
}

const AGAIN = 'Once that is settled, the same command goes on.';

/** Writes the rows that the tables lack, and gives the checksum of each table of the source. `jobs` has parents first. */
export async function loadTables(loading: Loading, jobs: readonly Job[]): Promise<Map<Job, Checksum>> {
  const sums = new Map(jobs.map((job) => [job, new Checksum(job)]));
  const missing = new Map(jobs.map((job) => [job.to.name, job]));
  // A table that is created has no foreign key yet, and MySQL's are switched off.
  const awaited = ({ to, creates }: Job) =>
    creates || loading.target.dialect.engine === 'mysql'
      ? []
      : to.foreignKeys.flatMap(({ parent }) => missing.get(parent!) ?? []);
  let group: Job[] = [];
  for (const job of jobs) {
    group.push(job);
    if (!group.flatMap(awaited).every((parent) => group.includes(parent))) continue;
    if (group.flatMap(awaited).length === 0) await loadInBatches(loading, job, sums.get(job)!);
    else await loadTogether(loading, group, sums, awaited);
    for (const { to } of group) missing.delete(to.name);
    group = [];
  }
  return sums;
}

/**
 * The rows that the target lacks. Those that it has are the first in the source's own order, so no key is ever compared
 * across engines, and none is needed. They are read again, to be sure that they still are what was written.
 */
async function* remainingRows({ source, resumed, meter }: Loading, job: Job, sum: Checksum): Batches {
  const { rows: written = 0, checksum } = resumed.get(job) ?? {};
  const changed = () =>
    cliError(
      'copy-source-changed',
      `The ${written} row(s) that were copied from ${shown(job.from.name)} are no longer its first ones, or the options ` +
        'have changed their values. Stop the writes to the source, and give --restart to begin again.',
    );
  const count = meter('copying', job);
  for await (const batch of sourceRows(source, job)) {
    const known = Math.max(written - sum.rows, 0);
    for (const row of batch) {
      sum.add(row);
      if (sum.rows === written && sum.text !== checksum) throw changed();
    }
    if (known < batch.length) yield known > 0 ? batch.slice(known) : batch;
    count(batch.length);
  }
  if (sum.rows < written) throw changed();
}

/** Each batch commits by itself, while the next is read and converted. */
async function loadInBatches(loading: Loading, job: Job, sum: Checksum): Promise<void> {
  const { target, progress } = loading;
  const columns = job.pairs.map(({ to }) => to);
  async function send(insert: (update: string) => Promise<boolean>, rows: Row[]): Promise<void> {
    const before = sum.rows - rows.length;
    const isOurs = await insert(progress.advanceSql(job.to, sum.rows, sum.text)).catch((cause: unknown) => {
      const { where = '', message = '' } = cause as { where?: string; message?: string };
      const line = Number((/^COPY .*?, line (\d+)/m.exec(where) ?? / at row (\d+)$/.exec(message))?.[1]);
      const row = rows[line - 1] ? describeRow(job, rows[line - 1]!, before + line) : 'rows';
      throw failed(cause, `Writing ${row} of ${shown(job.from.name)}`, AGAIN);
    });
    if (!isOurs) throw superseded(job.to);
  }
  let sending = Promise.resolve();
  try {
    for await (const rows of remainingRows(loading, job, sum)) {
      const insert = target.prepareInsert(job.to, columns, rows);
      await sending;
      (sending = send(insert, rows)).catch(() => {});
    }
  } finally {
    await sending;
  }
}

/** Tables of PostgreSQL whose rows may point at later ones take one transaction, with their foreign keys in force. */
async function loadTogether(
  loading: Loading,
  jobs: readonly Job[],
  sums: Map<Job, Checksum>,
  parentsOf: (job: Job) => Job[],
) {
  const { target, progress } = loading;
  const tables = new Map(
    jobs.map((job) => [
      transferTable(
        job.to,
        job.pairs.map(({ to }) => to),
        parentsOf(job).map(({ to }) => to.sql),
      ),
      job,
    ]),
  );
  await target
    .write(async (tx) => {
      for (const { to } of jobs) await progress.hold(tx, to);
      await loadRows(tx, [...tables.keys()], async function* (table) {
        const job = tables.get(table)!;
        for await (const rows of remainingRows(loading, job, sums.get(job)!)) yield rows.map(recordText);
      });
      for (const job of jobs) await tx.query(progress.advanceSql(job.to, sums.get(job)!.rows, sums.get(job)!.text));
    })
    .catch(failing(`Writing the rows of ${jobs.map(({ from }) => shown(from.name)).join(', ')}`, AGAIN));
}
