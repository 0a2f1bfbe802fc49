import type { Transaction } from 'leasehold/datasource';
import { asOneStatement, loadRows, planKeyChecksAnew } from '#tenancy-internal';
import { cliError } from '../../errors.ts';
import { lastNumbers } from '../counters.ts';
import { childrenOf, pointedAt } from '../database/prepare-target.ts';
import type { Meter } from '../meter.ts';
import type { Job } from '../plan/match-columns.ts';
import { postgresDialect } from '../postgres/postgres-dialect.ts';
import { advanceSequence, recordText, transferTable } from '../postgres/postgres-rows.ts';
import { Checksum } from '../rows/checksum.ts';
import { differenceOf } from '../rows/compare.ts';
import { sourceRows, sumOf, type Batches, type Reader } from '../rows/job-rows.ts';
import { rowsOf, type Table } from '../table.ts';
import type { Ownership } from './find-owners.ts';
import { ofTenants, tenantsWithRows, type PlacementJobs } from './placement-jobs.ts';

/** Some tenants of one placement, in a transaction there. */
export interface TenantWork extends PlacementJobs {
  readonly tx: Transaction;
  readonly ids: readonly string[];
  readonly source: Reader;
  readonly owners: ReadonlyMap<Table, Ownership>;
  readonly meter: Meter;
}

/** The values of the source's tenant column that stand for the tenants. */
export function valuesOf({ owners, ids }: TenantWork, job: Job): Set<string> {
  return new Set(ids.flatMap((id) => owners.get(job.from)!.tenants.get(id)?.values ?? []));
}

async function* rowsFor(work: TenantWork, job: Job): Batches {
  const values = valuesOf(work, job);
  if (values.size > 0) yield* sourceRows(work.source, job, values);
}

/** Reads the tenants' rows of the source, and writes nothing. */
export async function sumTenants(work: TenantWork): Promise<Map<Job, Checksum>> {
  const sums = new Map<Job, Checksum>();
  for (const job of work.jobs) sums.set(job, await sumOf(job, rowsFor(work, job), work.meter('reading', job)));
  return sums;
}

/** How the tenants' rows differ from those of the source, whose checksums these are. Undefined if they do not. */
export async function differenceOfTenants(work: TenantWork, sums: ReadonlyMap<Job, Checksum>) {
  const target = { tx: work.tx, dialect: postgresDialect };
  for (const [job, sum] of sums) {
    const sides = { job, source: () => rowsFor(work, job), target, only: new Set(work.ids) };
    const difference = await differenceOf(sides, sum, work.meter('comparing', job));
    if (difference) return difference;
  }
  return undefined;
}

/** Deletes the tenants' rows in the tables of the copy, unless a table outside it has rows that could go along. */
export async function emptyTenants(work: TenantWork): Promise<void> {
  const { tx, ids, jobs, tables } = work;
  const emptied = jobs.map(({ to }) => to);
  for (const child of childrenOf(emptied, [...tables.keys()])) {
    if ((await tenantsWithRows(tx, work, [child], ids)).length > 0) throw pointedAt(child);
  }
  await planKeyChecksAnew(tx);
  await asOneStatement(
    tx,
    emptied.map((table) => `delete from ${rowsOf(table)} ${ofTenants(tables.get(table)!, ids)}`),
  );
}

/** Gives tenants that have none their rows, reads them back, and moves the sequences past them. */
export async function loadTenants(work: TenantWork): Promise<Map<Job, Checksum>> {
  const { tx, ids, jobs, tables } = work;
  const sums = new Map(jobs.map((job) => [job, new Checksum(job)]));
  const parentsOf = ({ to }: Job) => tables.get(to)!.references.map(({ parent }) => parent);
  const loaded = new Map(
    jobs.map((job) => [
      transferTable(
        job.to,
        job.pairs.map(({ to }) => to),
        parentsOf(job),
      ),
      job,
    ]),
  );
  await loadRows(tx, [...loaded.keys()], async function* (table) {
    const job = loaded.get(table)!;
    const [sum, count] = [sums.get(job)!, work.meter('copying', job)];
    for await (const rows of rowsFor(work, job)) {
      for (const row of rows) sum.add(row);
      yield rows.map(recordText);
      count(rows.length);
    }
  });
  await tx.script('set constraints all immediate');
  const difference = await differenceOfTenants(work, sums);
  if (difference)
    throw cliError('copy-differs', `${difference} Something such as a trigger changes rows, so they were not kept.`);
  for (const job of jobs) {
    const lasts = await lastNumbers(tx, postgresDialect, job, job.to, ofTenants(tables.get(job.to)!, ids));
    for (const [column, last] of lasts) await advanceSequence(tx, column, last);
  }
  return sums;
}
