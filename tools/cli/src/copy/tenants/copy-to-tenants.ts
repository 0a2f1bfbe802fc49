import type { Tenant } from 'leasehold/tenancy';
import type { Intake } from '#tenancy-internal';
import { cliError } from '../../errors.ts';
import type { CopyOptions, CopyReport } from '../copy-options.ts';
import type { Side } from '../dialect.ts';
import { failing } from '../failures.ts';
import { meterOf } from '../meter.ts';
import { notesOf, readChoices } from '../plan/choices.ts';
import type { Job } from '../plan/match-columns.ts';
import { checkValues } from '../rows/check-values.ts';
import { Checksum } from '../rows/checksum.ts';
import { shown, type Table } from '../table.ts';
import { findOwners } from './find-owners.ts';
import { groupTenants } from './group-tenants.ts';
import {
  differenceOfTenants,
  emptyTenants,
  loadTenants,
  sumTenants,
  valuesOf,
  type TenantWork,
} from './load-tenants.ts';
import { placementJobs, tenantsWithRows } from './placement-jobs.ts';

/**
 * Gives each tenant its rows of the source in one transaction. So no progress is stored, which a move, a restore or a
 * deletion could make wrong: a tenant has none of the rows, or all, and then they are compared.
 */
export function copyToTenants(from: Side, intake: Intake, options: CopyOptions): Promise<CopyReport> {
  return from.read(async (sourceTx) => {
    const source = { tx: sourceTx, dialect: from.dialect };
    await from.identity(sourceTx);
    const choices = readChoices(await from.tables(sourceTx), options);
    await from.pin(sourceTx, choices.tables);
    const owners = await findOwners(source, choices, options);
    const groups = await groupTenants(intake, owners.values());
    const total = [...owners.values()]
      .flatMap(({ tenants }) => [...tenants.values()])
      .reduce((sum, { rows }) => sum + rows, 0);
    const meter = meterOf(options, options.dryRun ? total : 2 * total);
    const totals = new Map<Table, { target: string; rows: number; written: number; sum: Checksum }>();
    const problems = new Set<string>();

    function tally(job: Job, rows: number, written: number, sum?: Checksum): void {
      const line = totals.get(job.from) ?? { target: job.to.name, rows: 0, written: 0, sum: new Checksum(job) };
      totals.set(job.from, { ...line, rows: line.rows + rows, written: line.written + written });
      if (sum) line.sum.merge(sum);
    }

    const within = <T>(tenants: readonly Tenant[], act: (work: TenantWork) => Promise<T>) =>
      intake
        .inPlacement(tenants[0]!, async (tx, layout) => {
          const ids = tenants.map(({ id }) => id);
          return act({ ...(await placementJobs(tx, layout, owners, choices)), tx, ids, source, owners, meter });
        })
        .catch(
          failing(
            `Writing the rows of ${namesOf(tenants.map(({ id }) => id))}`,
            'They were not kept. Once that is settled, the same command goes on.',
          ),
        );
    const occupied = (work: TenantWork) =>
      tenantsWithRows(
        work.tx,
        work,
        work.jobs.map(({ to }) => to),
        work.ids,
      );

    /** Compares the tenants that have rows, without holding them up. It gives the ids of those that need none. */
    async function compare(work: TenantWork): Promise<readonly string[]> {
      const ids = options.verify ? work.ids : await occupied(work);
      if (ids.length === 0) return ids;
      // Rows that are read again afterwards must not be counted twice.
      const changes = new Map(choices.changes);
      const some = { ...work, ids, meter: options.dryRun || options.replace ? meterOf({}, 0) : meter };
      const sums = await sumTenants(some);
      const difference = await differenceOfTenants(some, sums);
      if (difference && options.verify) throw cliError('copy-differs', `For ${namesOf(ids)}, ${difference}`);
      if (difference && !options.replace) {
        throw cliError(
          'copy-target-not-empty',
          `There are rows of ${namesOf(ids)} already, which are not those of the source: ${difference} ` +
            '--replace deletes the rows of each tenant first, and --tenants names those to copy.',
        );
      }
      if (difference || options.dryRun) {
        choices.changes.clear();
        for (const [what, count] of changes) choices.changes.set(what, count);
        return [];
      }
      for (const [job, sum] of sums) {
        tally(job, sum.rows, 0, sum);
        if (options.replace) meter('comparing', job)(2 * sum.rows);
      }
      return ids;
    }

    async function check(work: TenantWork): Promise<void> {
      for (const job of work.jobs) {
        const values = valuesOf(work, job);
        const checked = values.size > 0 ? await checkValues(source, job, meter('checking', job), values) : undefined;
        for (const problem of checked?.problems ?? []) problems.add(problem);
        tally(job, checked?.rows ?? 0, 0);
      }
      if (problems.size === 0 && !options.replace) await compare(work);
    }

    async function load(tenants: readonly Tenant[]): Promise<void> {
      const { sums, tables } = await within(tenants, async (work) => {
        await intake.hold(work.tx, tenants);
        const late = await occupied(work);
        if (late.length > 0 && !options.replace)
          throw cliError(
            'copy-target-not-empty',
            `Rows of ${namesOf(late)} have just been written by someone else. Run the command again.`,
          );
        if (late.length > 0) await emptyTenants({ ...work, ids: late });
        return { sums: await loadTenants(work), tables: work.tables };
      });
      for (const [job, sum] of sums) tally(job, sum.rows, sum.rows, sum);
      await intake.analyze(
        tenants[0]!,
        [...sums.keys()].map(({ to }) => tables.get(to)!),
        [...sums.values()].map(({ rows }) => rows),
      );
    }

    // All tenants are looked at before any is written to.
    const waiting: Tenant[][] = [];
    for (const group of groups) {
      if (options.dryRun) await within(group, check);
      else {
        const done = await within(group, compare);
        waiting.push(group.filter(({ id }) => !done.includes(id)));
      }
    }
    for (const tenants of waiting) if (tenants.length > 0) await load(tenants);

    const suspended = groups.flat().filter(({ status }) => status === 'suspended');
    if (suspended.length > 0) choices.notes.add(`The suspension of ${namesOf(suspended.map(({ id }) => id))} goes on.`);
    const tables = [...totals].map(([{ name }, { sum, ...line }]) => ({
      table: name,
      ...line,
      checksum: options.dryRun ? '-' : sum.text,
    }));
    return { tables, notes: notesOf(choices), problems: [...problems] };
  });
}

function namesOf([first, ...others]: readonly string[]): string {
  return `the tenant ${shown(first!)}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}
