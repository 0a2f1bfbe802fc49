import type { Database } from 'leasehold/datasource';
import type { StorageModule } from 'leasehold/tenancy';

export const originStorage: StorageModule = {
  name: 'tenant-origins',
  migrations: [
    {
      name: '0001-origins',
      scope: 'home',
      sql: ({ roles }) => `
        create table leasehold.tenant_origins (id text primary key, command text not null);
        grant select, insert, update, delete on leasehold.tenant_origins to ${roles.system};`,
    },
  ],
};

/** Which command made each tenant's storage, so that undoing a command never removes storage that it only found. */
export class TenantOrigins {
  readonly #db: Database;

  constructor(system: Database) {
    this.#db = system;
  }

  async record(id: string, command: string): Promise<void> {
    await this.#db.query(
      'insert into leasehold.tenant_origins values ($1, $2) on conflict (id) do update set command = $2',
      [id, command],
    );
  }

  async madeBy(id: string, command: string | undefined): Promise<boolean> {
    const sql = 'select from leasehold.tenant_origins where id = $1 and command = $2';
    return (await this.#db.query(sql, [id, command])).rowCount > 0;
  }

  async forget(id: string): Promise<void> {
    await this.#db.query('delete from leasehold.tenant_origins where id = $1', [id]);
  }
}
