import { quoteIdentifier, quoteLiteral, type Session } from 'leasehold/datasource';
import type { TransferTable } from '#tenancy-internal';
import type { Choices } from '../plan/choices.ts';
import { matchColumns, type Job } from '../plan/match-columns.ts';
import { findNamed } from '../plan/names.ts';
import { missingTable, parentsFirst } from '../plan/plan-tables.ts';
import { readPostgresTables } from '../postgres/read-postgres-tables.ts';
import { rowsOf, type Table } from '../table.ts';
import type { Ownership } from './find-owners.ts';

/** The tables of one placement, and what is copied into them. */
export interface PlacementJobs {
  readonly jobs: readonly Job[];
  /** The application's tenant tables, each with tenancy's own description. */
  readonly tables: ReadonlyMap<Table, TransferTable>;
}

/** Matches the source's tables with the tenant tables of the placement that `tx` is in. */
export async function placementJobs(
  tx: Session,
  layout: readonly TransferTable[],
  owners: ReadonlyMap<Table, Ownership>,
  choices: Choices,
): Promise<PlacementJobs> {
  const described = new Map(layout.map((table) => [table.name, table]));
  const own = (await readPostgresTables(tx)).filter(({ name, sql }) => described.has(sql) && !name.startsWith('lh_'));
  const tables = new Map(own.map((table) => [table, described.get(table.sql)!]));
  const jobs = [...owners].map(([from, { column, idOf }]) => {
    const to = findNamed(own, choices.nameOf(from));
    if (!to) throw missingTable(from, own, choices, 'Only the tables of tenants take rows. Give ');
    const tenant = to.columns.find(({ name }) => [name, quoteIdentifier(name)].includes(tables.get(to)!.tenant.name))!;
    return matchColumns(from, to, false, choices, { from: column, to: tenant, convert: idOf });
  });
  return { jobs: parentsFirst(jobs), tables };
}

/** The condition for some tenants' rows, in the table `t`. */
export function ofTenants({ tenant }: TransferTable, ids: readonly string[]): string {
  return `where t.${tenant.name} in (${ids.map(quoteLiteral).join(', ')})`;
}

/** Those of the tenants that have a row in any of the tables. */
export async function tenantsWithRows(
  tx: Session,
  { tables }: PlacementJobs,
  among: readonly Table[],
  ids: readonly string[],
) {
  const tests = among.map((table) => {
    const { name, type } = tables.get(table)!.tenant;
    return `exists (select from ${rowsOf(table)} where t.${name} = wanted.id::${type})`;
  });
  const sql = `select id from unnest($1::text[]) wanted (id) where ${tests.join(' or ')}`;
  return (await tx.query<{ id: string }>(sql, [ids])).rows.map(({ id }) => id);
}
