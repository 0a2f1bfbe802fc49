import { cliError } from '../../errors.ts';
import type { CopyOptions, CopyReport, TableReport } from '../copy-options.ts';
import type { Side } from '../dialect.ts';
import { invalid } from '../failures.ts';
import { meterOf, type Meter } from '../meter.ts';
import { notesOf, readChoices } from '../plan/choices.ts';
import type { Job } from '../plan/match-columns.ts';
import { planTables, type Found } from '../plan/plan-tables.ts';
import { PROGRESS_TABLE, ProgressTable } from '../progress-table.ts';
import { checkValues } from '../rows/check-values.ts';
import type { Checksum } from '../rows/checksum.ts';
import { differenceOf } from '../rows/compare.ts';
import { countRows, sourceRows, sumOf, type Reader } from '../rows/job-rows.ts';
import { shown } from '../table.ts';
import { finishTables } from './finish-tables.ts';
import { loadTables } from './load-tables.ts';
import { checkTarget, prepareTarget } from './prepare-target.ts';

/** Copies tables of one database into another, as of one instant, or goes on with a copy that was interrupted. */
export function copyToDatabase(from: Side, target: Side, options: CopyOptions): Promise<CopyReport> {
  return from.read(async (tx) => {
    const source = { tx, dialect: from.dialect };
    const identity = await from.identity(tx);
    const choices = readChoices(await from.tables(tx), options);
    await from.pin(tx, choices.tables);
    const progress = new ProgressTable(target);
    const look = () =>
      target.read(async (on): Promise<Found & { identity: string }> => {
        const [identity, tables] = [await target.identity(on), await target.tables(on)];
        return { identity, tables, foldsNames: await target.foldsNames(on), progress: await progress.read(on, tables) };
      });
    let found = await look();
    const { jobs, design } = planTables(target, found, choices, options.create ?? false);
    const own =
      found.identity === identity && jobs.find(({ to }) => choices.tables.some(({ name }) => name === to.name));
    if (own)
      throw invalid(
        `${shown(own.to.name)} is both in the source and the target. Name another target, or give --rename.`,
      );

    for (const name of found.progress.keys()) {
      if (jobs.some(({ to }) => to.name === name) || !found.tables.some((table) => table.name === name)) continue;
      choices.notes.add(
        `The target's ${shown(name)} is from an unfinished copy. Finish that, or drop it and ${PROGRESS_TABLE}.`,
      );
    }

    let total = 0;
    for (const job of jobs) total += await countRows(tx, job.from);
    const meter = meterOf(options, options.dryRun ? total : 2 * total);
    const report = (tables: TableReport[], problems: string[] = []) => ({ tables, notes: notesOf(choices), problems });
    const check = () => target.read((on) => checkTarget(on, jobs, found, options));

    if (options.verify) {
      const sums = new Map<Job, Checksum>();
      for (const job of jobs) sums.set(job, await sumOf(job, sourceRows(source, job), meter('reading', job)));
      await requireEqual(source, target, sums, meter, '');
      return report([...sums].map(([job, sum]) => lineOf(job, sum.rows, 0, sum.text)));
    }
    if (options.dryRun) {
      await check();
      const checked = new Map<Job, { rows: number; problems: string[] }>();
      for (const job of jobs) checked.set(job, await checkValues(source, job, meter('checking', job)));
      const problems = [...checked.values()].flatMap((each) => each.problems);
      return report(
        [...checked].map(([job, { rows }]) => lineOf(job, rows, 0, '-')),
        problems,
      );
    }

    if (found.progress.size > 0) {
      await target.write((on) =>
        progress.claim(
          on,
          jobs.map(({ to }) => to.name),
        ),
      );
      found = await look();
    }
    const { resumed, ...preparation } = await check();
    await progress.open();
    await prepareTarget(target, jobs, progress, { resumed, ...preparation });
    const sums = await loadTables({ source, target, progress, resumed, meter }, jobs);
    const advice = ' Something in the target, such as a trigger, changes rows. Stop it, and give --restart.';
    await requireEqual(source, target, sums, meter, advice);
    await finishTables(target, jobs, design, progress);
    return report(
      [...sums].map(([job, { rows, text }]) => lineOf(job, rows, rows - (resumed.get(job)?.rows ?? 0), text)),
    );
  });
}

function lineOf({ from, to }: Job, rows: number, written: number, checksum: string): TableReport {
  return { table: from.name, target: to.name, rows, written, checksum };
}

function requireEqual(source: Reader, target: Side, sums: ReadonlyMap<Job, Checksum>, meter: Meter, advice: string) {
  return target.read(async (tx) => {
    const differences: string[] = [];
    for (const [job, sum] of sums) {
      const sides = {
        job,
        source: () => sourceRows(source, job),
        target: { tx, dialect: target.dialect },
      };
      const difference = await differenceOf(sides, sum, meter('comparing', job));
      if (difference) differences.push(difference);
    }
    if (differences.length > 0) throw cliError('copy-differs', differences.join(' ') + advice);
  });
}
