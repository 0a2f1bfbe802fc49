import type { Session } from 'leasehold/datasource';
import { columnList, type Column, type Table } from './layout.ts';

/** Temporary tables of one transaction. Each also serves as the type that reads a row's text. */
export class Staging {
  readonly #tx: Session;
  readonly #purpose: string;
  readonly #names = new Map<readonly Column[], string>();

  /** `purpose` keeps apart the tables of two that share a transaction. */
  constructor(tx: Session, purpose = 'staged') {
    this.#tx = tx;
    this.#purpose = purpose;
  }

  /** The table for these columns, which is made on first use. */
  async tableFor(columns: readonly Column[]): Promise<string> {
    let name = this.#names.get(columns);
    if (name === undefined) {
      this.#names.set(columns, (name = `pg_temp.lh_${this.#purpose}_${this.#names.size}`));
      const definitions = columns.map((column) => `${column.name} ${column.type}`).join(', ');
      await this.#tx.script(`create temporary table ${name} (${definitions}) on commit drop`);
    }
    return name;
  }

  async stage(columns: readonly Column[], rows: readonly string[]): Promise<void> {
    if (rows.length === 0) return;
    const name = await this.tableFor(columns);
    await this.#tx.query(`insert into ${name} select * from unnest($1::${name}[])`, [rows]);
  }

  async insertDirectly(table: Table, rows: readonly string[]): Promise<void> {
    await this.#tx.query(insertFrom(table, `unnest($1::${await this.tableFor(table.columns)}[])`), [rows]);
  }

  async insertStaged(tables: readonly Table[]): Promise<void> {
    const inserts = [];
    for (const table of tables) inserts.push(insertFrom(table, await this.tableFor(table.columns)));
    await asOneStatement(this.#tx, inserts);
  }

  /** Autovacuum cannot see temporary tables, and without figures the planner would scan the tables that they join. */
  async analyze(): Promise<void> {
    if (this.#names.size > 0) await this.#tx.script(`analyze ${[...this.#names.values()].join(', ')}`);
  }
}

export function insertFrom({ name, columns }: Table, rows: string): string {
  return `insert into ${name} (${columnList(columns)}) overriding system value select * from ${rows}`;
}

/** Foreign keys are checked when the statement ends, so its parts need no order, and cycles do no harm. */
export async function asOneStatement(tx: Session, parts: readonly string[], values?: unknown[]): Promise<void> {
  if (parts.length > 0)
    await tx.query(`with ${parts.map((sql, at) => `part${at} as (${sql})`).join(', ')} select`, values);
}
