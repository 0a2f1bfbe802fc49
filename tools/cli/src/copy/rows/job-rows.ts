import type { Session } from 'leasehold/datasource';
import type { Dialect } from '../dialect.ts';
import { failed } from '../failures.ts';
import type { Job } from '../plan/match-columns.ts';
import { rowsOf, shown, type Column, type Row, type Table } from '../table.ts';
import { rowConverter, type OnRefusal } from './convert-rows.ts';
import { readBatches } from './read-batches.ts';

/** A transaction, and the SQL that it speaks. */
export interface Reader {
  readonly tx: Session;
  readonly dialect: Dialect;
}

/** A table's rows, in batches. */
export type Batches = AsyncIterable<Row[]>;

/** Some of a table's rows: those whose first column, which is the tenant, has one of these values. */
export type Only = ReadonlySet<string> | undefined;

function whereOf({ dialect }: Reader, { name, values, readAs }: Column, only: Only): string {
  if (!only || readAs) return '';
  return `where t.${dialect.quote(name)} in (${[...only].map((value) => dialect.literal(value, values)).join(', ')})`;
}

async function* select(reader: Reader, table: Table, columns: readonly Column[], rest: string, side: string): Batches {
  const readings = columns.map((column) => reader.dialect.reading(column));
  // MySQL's driver refuses a column that is named like a property of every object.
  const sql = `select ${readings.map((reading, at) => `${reading.sql} as c${at}`).join(', ')} from ${rowsOf(table)} ${rest}`;
  try {
    yield* readBatches(reader.tx, sql, readings);
  } catch (cause) {
    throw failed(cause, `Reading ${shown(table.name)} of the ${side}`);
  }
}

/** The source's rows, as the target is to hold them. All of a table's come in the same order each time. */
export async function* sourceRows(source: Reader, job: Job, only?: Only, onRefusal?: OnRefusal): Batches {
  const columns = job.pairs.map(({ from }) => from);
  const rest = only ? whereOf(source, columns[0]!, only) : source.dialect.inOrder(job.from);
  const convert = rowConverter(job, onRefusal);
  for await (const batch of select(source, job.from, columns, rest, 'source')) {
    // The server's comparison may ignore letter case and trailing spaces.
    const rows = only ? batch.filter(([tenant]) => only.has(tenant!)) : batch;
    for (const row of rows) convert(row);
    if (rows.length > 0) yield rows;
  }
}

/** What the target holds, in no order. */
export function targetRows(target: Reader, job: Job, only?: Only): Batches {
  const columns = job.pairs.map(({ to }) => to);
  return select(target, job.to, columns, whereOf(target, columns[0]!, only), 'target');
}

/** How many rows a table has. */
export async function countRows(on: Session, table: Table): Promise<number> {
  const { rows } = await on.query<{ total: string }>(`select count(*) as total from ${rowsOf(table)}`);
  return Number(rows[0]!.total);
}

/** Whether a table has any row. */
export async function hasRows(on: Session, table: Table, where = ''): Promise<boolean> {
  return (await on.query(`select 1 from ${rowsOf(table)} ${where} limit 1`)).rowCount > 0;
}
