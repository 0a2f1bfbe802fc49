import type { Session } from 'leasehold/datasource';
import type { Dialect } from '../dialect.ts';
import { failed, failing } from '../failures.ts';
import type { Job } from '../plan/match-columns.ts';
import { rowsOf, shown, type Column, type Row, type Table } from '../table.ts';
import type { Convert } from '../values/value-type.ts';
import { Checksum } from './checksum.ts';
import { rowConverter, type OnRefusal } from './convert-rows.ts';
import { readBatches } from './read-batches.ts';

const ROWS_PER_UPDATE = 10_000;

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

function queryOf({ dialect }: Reader, table: Table, columns: readonly Column[], rest: string) {
  const readings = columns.map((column) => dialect.reading(column));
  // MySQL's driver refuses a column that is named like a property of every object.
  const list = readings.map((reading, at) => `${reading.sql} as c${at}`).join(', ');
  return { readings, sql: `select ${list} from ${rowsOf(table)} ${rest}` };
}

async function* select(reader: Reader, table: Table, columns: readonly Column[], rest: string, side: string): Batches {
  const { sql, readings } = queryOf(reader, table, columns, rest);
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

/** The checksum of all the rows. */
export async function sumOf(job: Job, batches: Batches, onBatch: (rows: number) => void): Promise<Checksum> {
  const sum = new Checksum(job);
  for await (const rows of batches) {
    for (const row of rows) sum.add(row);
    onBatch(rows.length);
  }
  return sum;
}

/** The checksum of what the target holds. */
export async function sumOfTarget(target: Reader, job: Job, only: Only, onBatch: (rows: number) => void) {
  if (target.dialect.engine === 'mysql') return sumOf(job, targetRows(target, job, only), onBatch);
  const columns = job.pairs.map(({ to }) => to);
  const { sql, readings } = queryOf(target, job.to, columns, whereOf(target, columns[0]!, only));
  const tidiers = readings.map(({ tidy }) => tidy as Convert | undefined);
  const sum = new Checksum(job);
  let failure: Error | undefined;
  function onRow(row: unknown[]): undefined {
    try {
      sum.addLine(row[0] as Buffer, tidiers);
      if (sum.rows % ROWS_PER_UPDATE === 0) onBatch(ROWS_PER_UPDATE);
    } catch (error) {
      failure ??= error as Error;
    }
  }
  await target.tx
    .batch([{ sql: `copy (${sql}) to stdout`, onRow }])
    .catch(failing(`Reading ${shown(job.to.name)} of the target`));
  if (failure) throw failure;
  onBatch(sum.rows % ROWS_PER_UPDATE);
  return sum;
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
