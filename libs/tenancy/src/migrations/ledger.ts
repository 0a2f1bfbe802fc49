import type { Queryable } from 'leasehold/datasource';

/** The names of the applied steps, by schema. */
export type Ledger = Map<string, Set<string>>;

export const LEDGER_TABLE = `
  create table if not exists leasehold.migrations (
    schema_name text not null,
    name text not null,
    applied_at timestamptz not null default now(),
    primary key (schema_name, name)
  );`;

/** One query covers a database, however many schemas it has. `schemas` narrows it. */
export async function readLedger(db: Queryable, schemas?: readonly string[]): Promise<Ledger> {
  const present = await db.query(`select from pg_tables where schemaname = 'leasehold' and tablename = 'migrations'`);
  if (present.rowCount === 0) return new Map();
  const { rows } = await db.query<{ schema_name: string; names: string[] }>(
    `select schema_name, array_agg(name) as names from leasehold.migrations
     where $1::text[] is null or schema_name = any($1) group by schema_name`,
    [schemas ?? null],
  );
  return new Map(rows.map((row) => [row.schema_name, new Set(row.names)]));
}

export function pendingIn<T extends { name: string }>(ledger: Ledger, schema: string, steps: readonly T[]): T[] {
  return steps.filter(({ name }) => !ledger.get(schema)?.has(name));
}

export async function record(db: Queryable, schema: string, name: string): Promise<void> {
  await db.query('insert into leasehold.migrations (schema_name, name) values ($1, $2) on conflict do nothing', [
    schema,
    name,
  ]);
}
