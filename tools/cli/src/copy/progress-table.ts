import { randomUUID } from 'node:crypto';
import type { Session } from 'leasehold/datasource';
import { cliError } from '../errors.ts';
import type { Side } from './dialect.ts';
import { shown, type Table } from './table.ts';

/** It is in the target only while a copy is unfinished. */
export const PROGRESS_TABLE = 'lh_copy_progress';

/** How far the copy into one table has come. */
export interface Progress {
  /** The first rows of the source that the table has, and their checksum. */
  readonly rows: number;
  readonly checksum: string;
  /** Null for a table that was there. For one that the copy makes, a hash of its definition, or empty until it exists. */
  readonly shape: string | null;
}

/** The error of a run whose tables another has taken. */
export const superseded = (table: Table): Error =>
  cliError(
    'copy-superseded',
    `Another copy into ${shown(table.name)} has started, and goes on from here. Let it finish.`,
  );

/** A table's progress commits with its rows, so the two agree after any crash. Only the latest run can change it. */
export class ProgressTable {
  readonly #target: Side;
  readonly #sql: string;
  readonly #run = `'${randomUUID()}'`;

  constructor(target: Side) {
    this.#target = target;
    this.#sql = target.tableSql(PROGRESS_TABLE);
  }

  /** By the name of the target's table. `tables` are those that the target has. */
  async read(on: Session, tables: readonly Table[]): Promise<Map<string, Progress>> {
    if (!tables.some(({ name }) => name === PROGRESS_TABLE)) return new Map();
    const { rows } = await on.query<Omit<Progress, 'rows'> & { name: string; copied: string }>(
      `select * from ${this.#sql}`,
    );
    return new Map(rows.map(({ name, copied, checksum, shape }) => [name, { rows: Number(copied), checksum, shape }]));
  }

  /** Makes the table if it is missing. */
  async open(): Promise<void> {
    const options =
      this.#target.dialect.engine === 'mysql' ? 'engine = InnoDB character set utf8mb4 collate utf8mb4_0900_bin' : '';
    await this.#target.alter((session) =>
      session.script(`create table if not exists ${this.#sql} (name varchar(64) primary key, run varchar(36) not null,
        copied bigint not null, checksum varchar(16) not null, shape varchar(64)) ${options}`),
    );
  }

  /** Takes the tables over. It waits for a batch that an earlier run has under way, and no other will follow. */
  async claim(on: Session, names: readonly string[]): Promise<void> {
    await on.query(`update ${this.#sql} set run = ${this.#run} where name in (${names.map(this.#text).join(', ')})`);
  }

  /** Records a table as empty. It fails if another run has recorded it meanwhile. */
  async begin(on: Session, { name }: Table, shape: string | null): Promise<void> {
    await on.query(`delete from ${this.#sql} where ${this.#ours(name)}`);
    await on.query(
      `insert into ${this.#sql} values (${this.#text(name)}, ${this.#run}, 0, '', ${shape === null ? 'null' : `'${shape}'`})`,
    );
  }

  /** The update for a batch. It finds no row if another run has taken the table. */
  advanceSql({ name }: Table, rows: number, checksum: string): string {
    return `update ${this.#sql} set copied = ${rows}, checksum = '${checksum}' where ${this.#ours(name)}`;
  }

  /** Throws unless the table is still this run's, and keeps it so until the transaction ends. */
  async hold(on: Session, table: Table): Promise<void> {
    const { rowCount } = await on.query(`select 1 from ${this.#sql} where ${this.#ours(table.name)} for update`);
    if (rowCount === 0) throw superseded(table);
  }

  /** Forgets this run's tables, and drops the table unless another copy needs it. */
  async close(on: Session): Promise<void> {
    await on.query(`delete from ${this.#sql} where run = ${this.#run}`);
    if ((await on.query(`select 1 from ${this.#sql} limit 1`)).rowCount === 0)
      await on.script(`drop table ${this.#sql}`);
  }

  readonly #text = (text: string) => this.#target.dialect.literal(text, { kind: 'text' });

  #ours(name: string): string {
    return `name = ${this.#text(name)} and run = ${this.#run}`;
  }
}
