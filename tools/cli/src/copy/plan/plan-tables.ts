import { suggest } from 'leasehold/core';
import { neededFirst } from '#tenancy-internal';
import type { Side } from '../dialect.ts';
import { invalid } from '../failures.ts';
import type { Progress } from '../progress-table.ts';
import { shown, type Table } from '../table.ts';
import type { Choices } from './choices.ts';
import { designTables, type Design } from './design-tables.ts';
import { matchColumns, type Job } from './match-columns.ts';
import { findNamed } from './names.ts';

/** The target as it was found. */
export interface Found {
  readonly tables: readonly Table[];
  readonly progress: ReadonlyMap<string, Progress>;
  readonly foldsNames: boolean;
}

const UNFIT: Partial<Record<Table['kind'], string>> = {
  view: 'is a view. Name a table with --rename',
  protected: "holds tenants' rows. Copy into it with --service",
  plain: 'has no transactions, so a copy into it could not be resumed. Make it an InnoDB table',
};

/** A job for each table, parents first, and the design of those that the copy makes. */
export function planTables(
  target: Side,
  found: Found,
  choices: Choices,
  create: boolean,
): { jobs: Job[]; design: Design } {
  const there = new Map(choices.tables.map((table) => [table, findNamed(found.tables, choices.nameOf(table))]));
  const isOurs = (table: Table) => typeof found.progress.get(table.name)?.shape === 'string';
  const made = choices.tables.filter((table) => {
    const existing = there.get(table);
    if (existing || create) return !existing || isOurs(existing);
    throw missingTable(table, found.tables, choices, 'Give --create, ');
  });
  const remade = new Set(made.map((table) => there.get(table)));
  const design = designTables(
    made,
    found.tables.filter((table) => !remade.has(table)),
    target,
    choices,
    found.foldsNames,
  );
  const jobs = choices.tables.map((from) => {
    const to = design.tables.get(from) ?? there.get(from)!;
    if (UNFIT[to.kind]) throw invalid(`The target's ${shown(to.name)} ${UNFIT[to.kind]}.`);
    return matchColumns(from, to, design.tables.has(from), choices);
  });
  noteUnusedTypes(jobs);
  return { jobs: parentsFirst(jobs), design };
}

/** The error for a table of the source that the target lacks. */
export function missingTable(table: Table, known: readonly Table[], choices: Choices, advice: string): Error {
  const [name, wanted] = [shown(table.name), choices.nameOf(table)];
  const close = suggest(
    wanted,
    known.map((each) => each.name),
  );
  return invalid(
    `The target has no table ${shown(wanted)}.${close} ${advice}--rename ${name}=<table>, or --skip ${name}.`,
  );
}

/** Orders jobs by the target's foreign keys, as far as cycles allow. Two may not fill one table. */
export function parentsFirst(jobs: readonly Job[]): Job[] {
  const byName = new Map(jobs.map((job) => [job.to.name, job]));
  const second = jobs.find((job) => byName.get(job.to.name) !== job);
  if (second)
    throw invalid(`Two tables of the source would fill ${shown(second.to.name)}. Copy a view of their union.`);
  return neededFirst(jobs, ({ to }) => to.foreignKeys.flatMap(({ parent }) => byName.get(parent!) ?? []));
}

function noteUnusedTypes(jobs: readonly Job[]): void {
  for (const { from, choices } of jobs.filter(({ creates }) => !creates)) {
    const column = from.columns.find((each) => choices.types.has(each));
    if (column)
      choices.notes.add(
        `--type has no effect on ${shown(from.name, column.name)}, as the target has its table already.`,
      );
  }
}
