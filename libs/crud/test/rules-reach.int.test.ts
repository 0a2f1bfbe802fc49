import { createRepository, crudStorage } from 'leasehold/crud';
import { caller, p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pluck } from './support/serve.ts';

const Ticket = tenantEntity({
  name: 'Ticket',
  properties: { id: p.integer().primary(), team: p.text() },
  rules: { admin: true, agent: { read: { team: caller.attribute('team') } } },
});

const Remark = tenantEntity({
  name: 'Remark',
  properties: { id: p.integer().primary(), ticket: () => p.manyToOne(Ticket) },
  rules: { agent: { read: { ticket: {} } } },
});

let app: TestTenancy;

// The red team has 40 of the large tenant's 10,000 rows, and all of the other's.
beforeAll(async () => {
  const tenants = { large: 'column', other: 'column' } as const;
  app = await createTestTenancy({ entities: [Ticket, Remark], storage: [crudStorage], tenants });
  await app.router.at({ datasource: 'main', login: 'owner' }).session((session) =>
    session.script(`
      insert into public.ticket (tenant_id, id, team)
      select 'large', n, case n % 250 when 0 then 'red' else 'blue' end from generate_series(1, 10000) n
      union all select 'other', n, 'red' from generate_series(1, 2000) n;
      insert into public.remark (tenant_id, id, ticket_id) select tenant_id, id, id from public.ticket;
      analyze public.ticket, public.remark`),
  );
}, 120_000);
afterAll(() => app?.close());

/** A page, and how many tickets PostgreSQL read for it. */
function find(team: string, query: object, entity: typeof Ticket | typeof Remark = Ticket) {
  const { db } = app.tenancy;
  const agent = { subject: 'al', roles: ['agent'], attributes: { team } };
  const sql = `select seq_tup_read + idx_tup_fetch as n from pg_stat_xact_user_tables where relid = 'ticket'::regclass`;
  const readSoFar = async () => Number((await db.query(sql)).rows[0].n);
  const work = async () => {
    const before = await readSoFar();
    const page = await createRepository(app.tenancy, entity).as(agent).find(query);
    return { ...page, ids: pluck(page.items, 'id'), read: (await readSoFar()) - before };
  };
  return withTenant('large', () => db.transaction(work), { caller: agent });
}

const ids = (first: number, step: number) => Array.from({ length: 20 }, (_, at) => first + at * step);

test("a caller who sees few rows reads few, though the caller's values are common in another tenant", async () => {
  const first = await find('red', { sort: 'id' });
  const next = await find('red', { sort: 'id', cursor: first.nextCursor });
  const numbered = await find('red', { sort: '-id', page: 2 });
  expect([first.ids, next.ids, numbered.ids]).toEqual([ids(250, 250), ids(5250, 250), ids(5000, -250)]);
  expect([next.nextCursor, numbered.total]).toEqual([null, 40]);
  for (const { read } of [first, next, numbered]) {
    expect(read).toBeGreaterThanOrEqual(20);
    expect(read).toBeLessThan(100);
  }
});

test('a caller who sees most rows still reads only a page of them', async () => {
  await find('blue', { sort: 'id' });
  const { ids: found, read } = await find('blue', { sort: 'id' });
  expect(found).toEqual(ids(1, 1));
  expect(read).toBeLessThan(30);
});

test('in a busy list under a rule by parent, a caller who sees many parents reads a page of them, and one who sees few reads those', async () => {
  const busy = async (team: string) => {
    for (let round = 0; round < 17; round++) await find(team, {}, Remark);
    return find(team, {}, Remark);
  };
  const [many, few] = [await busy('blue'), await busy('red')];
  expect([many.ids, few.ids]).toEqual([ids(1, 1), ids(250, 250)]);
  expect(many.read).toBe(21);
  expect(few.read).toBeLessThan(400);
  expect((await find('blue', { cursor: many.nextCursor }, Remark)).ids).toEqual(ids(21, 1));
});

test('numbered pages keep their plan, which leaves out the roles that the caller lacks', async () => {
  const { db } = app.tenancy;
  const agent = { subject: 'al', roles: ['agent'], attributes: { team: 'red' } };
  const work = async () => {
    const tickets = createRepository(app.tenancy, Ticket);
    for (let round = 0; round < 10; round++) for (const page of [1, 2]) await tickets.find({ sort: 'team', page });
    return db.query(
      `select generic_plans::int, statement from pg_prepared_statements where statement ~ 'order by .*team'`,
    );
  };
  const { rows } = await withTenant('large', () => db.transaction(work), { caller: agent });
  const pages = rows.filter(({ statement }) => statement.endsWith('/* caller lacks admin */'));
  expect(pages.map(({ generic_plans }) => generic_plans >= 5)).toEqual([true, true]);
});
