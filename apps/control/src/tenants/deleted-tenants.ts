import type { Database } from 'leasehold/datasource';
import type { Revision } from '../state/revision.ts';

/** When each id was last deleted. Services refuse older tokens once the id is another tenant's. */
export class DeletedTenants {
  readonly #db: Database;
  readonly #revision: Revision;

  constructor(db: Database, revision: Revision) {
    this.#db = db;
    this.#revision = revision;
  }

  async add(id: string): Promise<void> {
    await this.#db.query(
      'insert into control.deleted_tenants values ($1, now()) on conflict (id) do update set deleted_at = now()',
      [id],
    );
  }

  /** Call it first in the transaction that creates a tenant. One that exists now may be deleted before the insert. */
  async announceIfReused(id: string): Promise<void> {
    const { rowCount } = await this.#db.query(
      'select from control.deleted_tenants where id = $1 union all select from control.tenants where id = $1',
      [id],
    );
    if (rowCount > 0) await this.#revision.change(() => Promise.resolve());
  }

  /** In whole seconds, as tokens have their time of issue. */
  async reused(): Promise<{ tenant: string; since: number }[]> {
    const { rows } = await this.#db.query<{ tenant: string; since: number }>(
      `select id as tenant, floor(extract(epoch from deleted_at))::float8 as since
       from control.deleted_tenants join control.tenants using (id)`,
    );
    return rows;
  }
}
