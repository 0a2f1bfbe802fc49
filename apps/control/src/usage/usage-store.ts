import type { Database } from 'leasehold/datasource';
import { Instant } from 'leasehold/http';
import { HOME_DATASOURCE, type controlProtocol } from 'leasehold/service';
import { UNNAMED_LIFE } from '#tenancy-internal';
import Type, { type Static } from 'typebox';
import { instant } from '../route-conventions.ts';
import { STATUS } from '../tenants/tenant-table.ts';
import { Isolation, TenantStatus } from '../tenants/tenant.ts';

const counts = {
  requests: Type.Integer(),
  errors: Type.Integer({ description: 'Requests that were answered with 400 or above.' }),
  databaseMs: Type.Number({ description: 'Time spent in statements, without waiting for a connection.' }),
  messages: Type.Integer({ description: 'Messages published, and attempts at handling one.' }),
};

export const Usage = Type.Object({
  ...counts,
  bytes: Type.Integer({ description: 'The size of its rows, without indexes, when they were last measured.' }),
});

export const Ranking = Type.Object({
  from: Instant,
  to: Instant,
  items: Type.Array(
    Type.Object({
      id: Type.String(),
      status: TenantStatus,
      isolation: Isolation,
      datasource: Type.String(),
      ...Usage.properties,
      minutes: Type.Array(Type.Object({ at: Instant, ...counts }), { description: 'Idle minutes are left out.' }),
    }),
  ),
  total: Usage,
});

export type Figure = keyof Static<typeof Usage>;
export const FIGURES = Object.keys(Usage.properties) as Figure[];

const NONE = { requests: 0, errors: 0, databaseMs: 0, messages: 0, bytes: 0 };

const FIRST_MINUTE = `date_trunc('minute', now()) - interval '1 hour'`;

// An instance that does not know a tenant's life has only the time to go by. Rows are locked in one order.
const ADD = `
  with fresh as (insert into control.lh_usage_reports (id) values ($1) on conflict do nothing returning id),
  given as (
    select t.id, t.life, began, requests, errors, "databaseMs", messages, bytes
    from fresh, json_to_recordset($3) as u (tenant text, life uuid, "ageMs" float8,
        requests bigint, errors bigint, "databaseMs" float8, messages bigint, bytes bigint),
      lateral (select now() - "ageMs" * interval '1 ms' as began) as time, control.tenants t
    where t.id = u.tenant collate "C" and (u.life = t.life or u.life = '${UNNAMED_LIFE}' and began >= t.created_at)
  ),
  sizes as (
    insert into control.lh_stored_bytes select distinct on (id) id, life, $2, bytes from given where bytes is not null order by id
    on conflict (tenant, life, service) do update set bytes = excluded.bytes
  )
  insert into control.lh_usage as known
  select id, life, date_trunc('minute', began), sum(requests), sum(errors), sum("databaseMs"), sum(messages)
  from given where requests + errors + "databaseMs" + messages > 0 group by 1, 2, 3 order by 1, 2, 3
  on conflict (tenant, life, minute) do update set
    requests = known.requests + excluded.requests, errors = known.errors + excluded.errors,
    database_ms = known.database_ms + excluded.database_ms, messages = known.messages + excluded.messages`;

const OWN = `(tenant, life) = (t.id, t.life)`;
const sum = (column: string) => `coalesce(round(sum(${column})::numeric, 1), 0)::float8`;

/** A tenant with no figures has no row, so the cost follows the tenants that were active. */
const totalsWhere = (condition: string) => `
  select id, life, ${STATUS} as status, isolation, coalesce(datasource, '${HOME_DATASOURCE}') as datasource,
    requests, errors, "databaseMs", messages, bytes
  from control.tenants join (
    select tenant as id, life, sum(requests) as requests, sum(errors) as errors, sum(messages) as messages,
      round(sum(database_ms) * 10) / 10 as "databaseMs", sum(bytes) as bytes
    from (
      select tenant, life, requests::float8, errors::float8, database_ms, messages::float8, 0::float8 as bytes
      from control.lh_usage where minute >= ${FIRST_MINUTE}
      union all select tenant, life, 0, 0, 0, 0, bytes from control.lh_stored_bytes) as figures
    where ${condition} group by tenant, life) as sums using (id, life)`;

const rankingBy = (figure: Figure) => `
  with totals as (${totalsWhere('true')})
  select ${instant(`(${FIRST_MINUTE})`)} as from, ${instant(`date_trunc('minute', now())`)} as to,
    (select json_build_object(${FIGURES.map((name) => `'${name}', ${sum(`"${name}"`)}`).join()}) from totals) as total,
    (select coalesce(json_agg(ranked order by "${figure}" desc, id), '[]') from (
      select *, array(
        select json_build_object('at', ${instant('minute')}, 'requests', requests, 'errors', errors,
          'databaseMs', round(database_ms::numeric, 1), 'messages', messages)
        from control.lh_usage where ${OWN} and minute >= ${FIRST_MINUTE} order by minute) as minutes
      from (select * from totals where "${figure}" > 0 order by "${figure}" desc, id limit $1) as t) as ranked) as items`;

/** What each tenant has used in the last hour, by the minute and over all services. */
export class UsageStore {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** A report counts once, however often it is sent. */
  async add(id: string, { service, tenants }: Static<typeof controlProtocol.UsageReport>): Promise<void> {
    await this.#db.query(ADD, [id, service, JSON.stringify(tenants)]);
  }

  /** A tenant that does not exist has none. */
  async of(tenant: string): Promise<Static<typeof Usage>> {
    return (await this.#db.query<Static<typeof Usage>>(totalsWhere('tenant = $1'), [tenant])).rows[0] ?? NONE;
  }

  async rank(figure: Figure, limit: number): Promise<Static<typeof Ranking>> {
    return (await this.#db.query<Static<typeof Ranking>>(rankingBy(figure), [limit])).rows[0]!;
  }

  async removeOld(): Promise<void> {
    const gone = `not exists (select from control.tenants t where (t.id, t.life) = (old.tenant, old.life))`;
    await this.#db.query(`delete from control.lh_usage old where minute < ${FIRST_MINUTE} or ${gone}`);
    await this.#db.query(`delete from control.lh_usage_reports where at < ${FIRST_MINUTE}`);
    await this.#db.query(
      `delete from control.lh_stored_bytes old where ${gone} or service not in (select name from control.services)`,
    );
  }
}
