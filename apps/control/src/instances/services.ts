import type { Database } from 'leasehold/datasource';
import Type, { type Static } from 'typebox';
import type { AuditLog } from '../audit/audit-log.ts';
import { controlError } from '../errors.ts';

export const KnownService = Type.Object({
  name: Type.String(),
  keepsTenants: Type.Boolean(),
  instances: Type.Integer(),
});

/** The services of the platform. One stays known while it is down, so that no tenant is called active without it. */
export class Services {
  readonly #db: Database;
  readonly #audit: AuditLog;
  readonly #expected: readonly string[];

  /** `expected` names services that count even before their first instance has registered. */
  constructor(db: Database, audit: AuditLog, expected: readonly string[]) {
    this.#db = db;
    this.#audit = audit;
    this.#expected = expected;
  }

  async addExpected(): Promise<void> {
    await this.#db.query('insert into control.services select unnest($1::text[]), true on conflict do nothing', [
      this.#expected,
    ]);
  }

  async register(name: string, keepsTenants: boolean): Promise<void> {
    await this.#db.query(
      'insert into control.services values ($1, $2) on conflict (name) do update set keeps_tenants = $2',
      [name, keepsTenants],
    );
  }

  async list(): Promise<Static<typeof KnownService>[]> {
    const { rows } = await this.#db.query<Static<typeof KnownService>>(
      `select name, keeps_tenants as "keepsTenants",
              (select count(*)::integer from control.instances where service = name) as instances
       from control.services order by name`,
    );
    return rows;
  }

  async keepingTenants(): Promise<string[]> {
    return (await this.list()).filter(({ keepsTenants }) => keepsTenants).map(({ name }) => name);
  }

  /** Stops asking a retired service to take part. Its databases are left as they are. */
  async forget(name: string): Promise<void> {
    await this.#db.transaction(async (tx) => {
      const service = (await this.list()).find((known) => known.name === name);
      if (!service)
        throw controlError('service-not-found', `No service is named "${name}". List the services to see their names.`);
      if (service.instances > 0 || this.#expected.includes(name)) {
        throw controlError('service-in-use', `Stop "${name}" and take it out of LEASEHOLD_SERVICES first.`);
      }
      await tx.query('delete from control.services where name = $1', [name]);
      await tx.query('update control.tenants set services = array_remove(services, $1) where $1 = any(services)', [
        name,
      ]);
      await this.#audit.record('service.forget', `service/${name}`);
    });
  }
}
