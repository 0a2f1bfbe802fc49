import type { Database } from 'leasehold/datasource';
import { HOME_DATASOURCE } from 'leasehold/service';
import { controlError } from '../errors.ts';
import { instant, toPage } from '../route-conventions.ts';
import type { Isolation, TenantRow, TenantStatus } from './tenant.ts';

/** A tenant's `status`, from a row of `control.tenants`. */
export const STATUS = `case when wanted = 'deleted' then 'deleting' when restoring then 'restoring'
  when move_isolation is not null then 'moving' else status end`;
const DATASOURCE = `coalesce(datasource, '${HOME_DATASOURCE}')`;
const SEARCHED = `concat_ws(' ', id collate "default", name, external_id, array_to_string(domains, ' '))`;
const COLUMNS = `id, life, generation, isolation, ${STATUS} as status, ${DATASOURCE} as datasource, services, saga_id as "sagaId", failure,
  ${instant('created_at')} as "createdAt", ${instant('updated_at')} as "updatedAt",
  name, plan, external_id as "externalId", domains, metadata, provisioner, restoring, mute, mute is not null as muted,
  status as settled, wanted, coalesce(retry_at > now(), false) as resting`;

const CHANGEABLE = {
  settled: 'status',
  wanted: 'wanted',
  services: 'services',
  sagaId: 'saga_id',
  failure: 'failure',
  retryAt: 'retry_at',
  restoring: 'restoring',
  mute: 'mute',
  generation: 'generation',
} as const;

export type TenantChanges = Partial<Pick<TenantRow & { retryAt: Date | null }, keyof typeof CHANGEABLE>>;

export interface TenantQuery {
  search?: string;
  status?: TenantStatus;
  isolation?: Isolation;
  datasource?: string;
  plan?: string;
  externalId?: string;
  provisioner?: string;
  cursor?: string;
  limit: number;
}

export class TenantTable {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** For a provisioner, only the tenants that it has created exist. */
  get(id: string, provisioner?: string): Promise<TenantRow> {
    const sql = `select ${COLUMNS} from control.tenants where id = $1 and ($2::text is null or provisioner = $2)`;
    return this.#one(sql, [id, provisioner]);
  }

  async find(id: string): Promise<TenantRow | undefined> {
    return (await this.#db.query<TenantRow>(`select ${COLUMNS} from control.tenants where id = $1`, [id])).rows[0];
  }

  /** Reads the tenant, and keeps others from changing it until the transaction in scope ends. */
  lock(id: string): Promise<TenantRow> {
    return this.#one(`select ${COLUMNS} from control.tenants where id = $1 for update`, [id]);
  }

  /** False if the id is taken. A tenant whose creation failed was wholly undone, so it is tried again, in the same life. */
  async insert(id: string, isolation: Isolation, datasource: string): Promise<boolean> {
    const { rowCount } = await this.#db.query(
      `insert into control.tenants as t (id, isolation, datasource, status, wanted, life, created_at)
       values ($1, $2, nullif($3, '${HOME_DATASOURCE}'), 'provisioning', 'active', leasehold.new_id(), clock_timestamp())
       on conflict (id) do update set isolation = excluded.isolation, datasource = excluded.datasource,
         status = excluded.status, wanted = excluded.wanted, failure = null, updated_at = now()
       where t.status = 'failed' and t.wanted <> 'deleted'`,
      [id, isolation, datasource],
    );
    return rowCount === 1;
  }

  update(id: string, changes: TenantChanges): Promise<TenantRow> {
    const keys = Object.keys(changes) as (keyof TenantChanges)[];
    const assignments = keys.map((key, index) => `${CHANGEABLE[key]} = $${index + 2}`).join(', ');
    return this.#one(
      `update control.tenants set ${assignments}, updated_at = now() where id = $1 returning ${COLUMNS}`,
      [id, ...keys.map((key) => changes[key])],
    );
  }

  /** Notes who creates the tenant in this transaction. False where a provisioner tries another's failed one again. */
  async claim(id: string, provisioner: string | undefined): Promise<boolean> {
    const { rowCount } = await this.#db.query(
      `update control.tenants set provisioner = $2
       where id = $1 and ($2::text is null or provisioner = $2 or provisioner is null and created_at >= now())`,
      [id, provisioner],
    );
    return rowCount === 1;
  }

  async exists(id: string): Promise<boolean> {
    return (await this.#db.query('select from control.tenants where id = $1 for update', [id])).rowCount > 0;
  }

  async delete(id: string): Promise<void> {
    await this.#db.query('delete from control.tenants where id = $1', [id]);
  }

  async page({ search, status, isolation, datasource, plan, externalId, provisioner, cursor, limit }: TenantQuery) {
    const where = `($1::text is null or strpos(lower(${SEARCHED}), lower(trim($1))) > 0) and ($2::text is null or ${STATUS} = $2)
      and ($3::text is null or isolation = $3) and ($4::text is null or ${DATASOURCE} = $4)
      and ($5::text is null or plan = $5) and ($6::text is null or external_id = $6)
      and ($7::text is null or provisioner = $7)`;
    const filters = [search, status, isolation, datasource, plan, externalId, provisioner];
    const { rows } = await this.#db.query<TenantRow>(
      `select ${COLUMNS} from control.tenants where ${where} and id > $8 order by id limit $9`,
      [...filters, cursor ?? '', limit + 1],
    );
    const counted = await this.#db.query<{ total: number }>(
      `select count(*)::integer as total from control.tenants where ${where}`,
      filters,
    );
    return { ...toPage(rows, limit, ({ id }) => id), total: counted.rows[0]?.total ?? 0 };
  }

  async countByPlan(): Promise<Map<string, number>> {
    const sql = 'select plan, count(*)::integer from control.tenants where plan is not null group by plan';
    const { rows } = await this.#db.query<{ plan: string; count: number }>(sql);
    return new Map(rows.map(({ plan, count }) => [plan, count]));
  }

  /** Idle tenants that one of `services` does not serve yet: few enough that at most `limit` sagas are under way. */
  async lacking(services: readonly string[], limit: number): Promise<string[]> {
    // Tenants have only a few different lists of services, which the index gives one by one. With "=" and no order,
    // the planner would expect each list to be that of most tenants, and read the table.
    const { rows } = await this.#db.query<{ id: string }>(
      `with recursive lists (list) as (
         (select services from control.tenants order by services limit 1)
         union all
         select (select services from control.tenants where services > list order by services limit 1)
         from lists where list is not null)
       select id from lists, lateral (
         select id from control.tenants
         where services between list and list and saga_id is null and move_isolation is null and status in ('active', 'suspended')
           and (retry_at is null or retry_at <= now())
         order by services limit $2) as idle
       where not list @> $1
       limit (select greatest($2::bigint - count(*), 0) from control.tenants where saga_id is not null)`,
      [services, limit],
    );
    return rows.map(({ id }) => id);
  }

  async #one(sql: string, values: [id: string, ...unknown[]]): Promise<TenantRow> {
    const [tenant] = (await this.#db.query<TenantRow>(sql, values)).rows;
    if (!tenant)
      throw controlError(
        'tenant-not-found',
        `No tenant has the id "${values[0]}". Check the id, or create the tenant.`,
      );
    return tenant;
  }
}
