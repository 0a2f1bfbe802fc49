import * as fc from 'fast-check';
import { createRepository, crud, defineModel, expose } from 'leasehold/crud';
import { caller, Migration, p, plainEntity, tenantEntity, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { COLUMNS, TYPES_DDL } from './support/columns.ts';
import { ONE_TENANT, pluck, serve, type Client, type Served } from './support/serve.ts';

const Room = tenantEntity({ name: 'Room', properties: { open: p.boolean() } });
const Ticket = tenantEntity({
  name: 'Ticket',
  properties: {
    team: p.text(),
    title: p.text(),
    cost: p.decimal().precision(30).scale(2).nullable(),
    pin: p.text().nullable(),
    room: () => p.manyToOne(Room).nullable(),
  },
  rules: { admin: true, guest: true, agent: { read: { team: caller.attribute('teams') } } },
  history: { omit: ['pin'] },
});
const Memo = tenantEntity({
  name: 'Memo',
  properties: { text: p.text(), deletedAt: p.datetime(3).nullable() },
  filters: { published: { name: 'published', cond: { text: { $ne: 'draft' } }, default: true } },
  history: true,
});
/** Named like a type of PostgreSQL's, with a key of several types and no stamps. */
const Line = plainEntity({
  name: 'Line',
  properties: {
    code: p.string().length(3).primary(),
    day: p.datetime().primary(),
    amount: p.integer(),
    margin: p.integer().nullable(),
  },
  history: true,
});

let served: Served, admin: Client, guest: Client;

beforeAll(async () => {
  const tenants = { ...ONE_TENANT, neighbour: 'column', schema: 'schema' } as const;
  served = await serve({ entities: [Room, Ticket, Memo, Line], tenants }, async (app, tenancy) => {
    defineModel(tenancy, Memo, { softDelete: true });
    const group = (name, models, verbs?) =>
      app.register(crud, { tenancy, prefix: `/${name}`, roles: [name], models, verbs });
    await group(
      'admin',
      [Room, Ticket, Memo, Line],
      ['read', 'create', 'update', 'delete', 'restore', 'history', 'eraseHistory'],
    );
    await group('agent', [Ticket], ['read', 'history', 'eraseHistory']);
    await group('plain', [Memo]);
    const inOpenRoom = () => ({ room: { open: true } });
    const ticket = expose(Ticket, { hide: ['cost', 'updatedBy'], rename: { title: 'label' }, scope: inOpenRoom });
    await group('guest', [ticket, expose(Line, { hide: ['margin'] })], ['read', 'history']);
  });
  [admin, guest] = [served.client('column'), served.client('column', 'guest')];
}, 120_000);
afterAll(() => served?.close());

const fold = (entries) =>
  Object.fromEntries(entries.flatMap(({ changes }) => Object.entries(changes).map(([name, { to }]) => [name, to])));

async function asAgent(method: 'GET' | 'DELETE', id: string) {
  const token = await served.signer.sign({
    subject: 'al',
    roles: ['agent'],
    attributes: { teams: ['red'] },
    tenant: 'column',
  });
  return served.app.inject({
    method,
    url: `/agent/tickets/${id}/history`,
    headers: { authorization: `Bearer ${token}` },
  });
}

test.each(['column', 'schema'])('a history tells who changed what, and outlives its row (%s)', async (tenant) => {
  const [ada, bob] = [served.client(tenant, 'admin', 'ada'), served.client(tenant, 'admin', 'bob')];
  const { id } = await ada.make('/tickets', {
    team: 'red',
    title: 'a',
    cost: '1234567890123456789012345678.10',
    pin: '1',
  });
  const patched = await bob.patch(`/tickets/${id}`, { title: 'b' });
  const { pin: _pin, ...row } = patched.body;
  const { body } = await ada.get(`/tickets/${id}/history`);
  expect(body).toMatchObject({
    items: [
      { action: 'create', by: 'ada', changes: { cost: { from: null, to: '1234567890123456789012345678.10' } } },
      {
        action: 'update',
        by: 'bob',
        requestId: patched.headers['x-request-id'],
        changes: { title: { from: 'a', to: 'b' } },
      },
    ],
    nextCursor: null,
  });
  expect(body.items[1].changes).not.toHaveProperty('team');
  expect(Math.abs(Date.parse(body.items[1].at) - Date.parse(row.updatedAt))).toBeLessThan(10_000);
  expect(fold(body.items)).toEqual(row);

  await ada.delete(`/tickets/${id}`);
  expect((await ada.get(`/tickets/${id}/history`)).body.items[2]).toMatchObject({
    action: 'delete',
    changes: { title: { from: 'b', to: null } },
  });
  expect((await served.client('neighbour').get(`/tickets/${id}/history`)).status).toBe(404);
});

test('pages follow each other, and bad input is refused', async () => {
  const { id } = await admin.make('/tickets', { team: 'red', title: '0' });
  for (const title of '1234') await admin.patch(`/tickets/${id}`, { title });
  const pages = [];
  for (let cursor = ''; cursor !== null;) {
    const { body } = await admin.get(`/tickets/${id}/history?limit=2&cursor=${cursor}`);
    pages.push(body.items.map(({ changes }) => changes.title.to).join(''));
    cursor = body.nextCursor;
  }
  expect(pages).toEqual(['01', '23', '4']);
  for (const [query, code] of [
    ['cursor=x', 'cursor-invalid'],
    ['limit=1001', 'query-invalid'],
    ['sort=at', 'query-invalid'],
  ]) {
    expect((await admin.get(`/tickets/${id}/history?${query}`)).body).toMatchObject({ status: 400, code });
  }
  for (const other of ['x', crypto.randomUUID()])
    expect((await admin.get(`/tickets/${other}/history`)).status).toBe(404);
});

test('row rules hide a row, and the time that it spent out of sight', async () => {
  const { id } = await admin.make('/tickets', { team: 'blue', title: 'secret' });
  expect((await asAgent('GET', id)).statusCode).toBe(404);
  expect((await asAgent('DELETE', id)).statusCode).toBe(404);
  await admin.patch(`/tickets/${id}`, { team: 'red', title: 'open' });
  await admin.patch(`/tickets/${id}`, { title: 'later' });
  const seen = await asAgent('GET', id);
  expect(seen.body).not.toMatch(/secret|blue/);
  expect(seen.json().items.map(({ changes }) => changes.title)).toEqual([
    { to: 'open' },
    { from: 'open', to: 'later' },
  ]);

  await admin.patch(`/tickets/${id}`, { team: 'blue' });
  expect((await asAgent('GET', id)).statusCode).toBe(404);
  await admin.delete(`/tickets/${id}`);
  expect((await asAgent('GET', id)).statusCode).toBe(404);
});

test('a group gets its own names, fields and scope, also for a deleted row', async () => {
  const [open, closed] = [await admin.make('/rooms', { open: true }), await admin.make('/rooms', { open: false })];
  const seen = await admin.make('/tickets', { team: 'red', title: 'a', cost: '7.77', roomId: open.id });
  const unseen = await admin.make('/tickets', { team: 'red', title: 'b', roomId: closed.id });
  for (const { id } of [seen, unseen]) await admin.delete(`/tickets/${id}`);
  const { body, text } = await guest.get(`/tickets/${seen.id}/history`);
  expect(body.items).toMatchObject([
    { action: 'create', by: null, changes: { label: { to: 'a' } } },
    { action: 'delete' },
  ]);
  expect(text).not.toMatch(/cost|"7\.77|title|updatedBy/);
  expect((await guest.get(`/tickets/${unseen.id}/history`)).status).toBe(404);
});

test('a key of several columns is found in any spelling, and a change of hidden fields alone is not shown', async () => {
  await admin.make('/lines', { code: 'a,"', day: '2030-01-01T00:00:00Z', amount: 1 });
  const path = (code: string) =>
    `/lines/${encodeURIComponent(code)}/${encodeURIComponent('2030-01-01T02:00:00+02:00')}`;
  await admin.patch(path('a,"'), { margin: 5 });
  await admin.delete(path('a,"'));
  expect(pluck((await admin.get(`${path('a,"')}/history`)).body.items, 'action')).toEqual([
    'create',
    'update',
    'delete',
  ]);
  expect(pluck((await guest.get(`${path('a,"')}/history`)).body.items, 'action')).toEqual(['create', 'delete']);
  expect((await admin.get(`${path('a,"x')}/history`)).status).toBe(404);
  const tooLong = () => served.tenancy.history.erase(Line, ['a,"x', '2030-01-01T00:00:00Z']);
  expect(await withTenant('column', tooLong)).toBe(0);
  expect((await admin.delete(`${path('a,"')}/history`)).status).toBe(204);
  expect((await admin.get(`${path('a,"')}/history`)).status).toBe(404);
});

test('a soft delete is a delete, and default filters hide earlier rows as they do present ones', async () => {
  const { id } = await admin.make('/memos', { text: 'a' });
  await admin.delete(`/memos/${id}`);
  expect((await admin.get(`/memos/${id}/history`)).body.items).toHaveLength(2);
  await admin.post(`/memos/${id}/restore`);
  const setText = (text) => withTenant('column', () => served.tenancy.db.query('update memo set text = $1', [text]));
  await setText('draft');
  await setText('b');
  const { body, text } = await admin.get(`/memos/${id}/history`);
  expect(pluck(body.items, 'action')).toEqual(['create', 'delete', 'update', 'update']);
  expect(text).not.toContain('draft');
});

test("the application's own restrictive policy hides earlier rows too", async () => {
  const Doc = tenantEntity({ name: 'Doc', properties: { level: p.integer() }, history: true });
  const own = await serve({ entities: [Doc], tenants: ONE_TENANT }, async () => {});
  try {
    const run = (sql: string) => withTenant('column', () => own.tenancy.db.query(sql));
    const { id } = (await run('insert into doc (level) values (9) returning id')).rows[0];
    await run('update doc set level = 1');
    const history = () => withTenant('column', () => createRepository(own.tenancy, Doc).history(id));
    expect((await history()).items).toHaveLength(2);
    await own.asSuperuser('create policy low on doc as restrictive using (exists (select where doc.level < 5))');
    const { items } = await history();
    expect(items.map(({ changes }) => changes.level)).toEqual([{ to: 1 }]);
  } finally {
    await own.close();
  }
});

test('the verbs are given only by name, and only for an entity with a history', async () => {
  const { id } = await admin.make('/memos', { text: 'a' });
  expect((await served.client('column', 'plain').get(`/memos/${id}/history`)).status).toBe(404);
  expect((await guest.delete(`/tickets/${id}/history`)).status).toBeOneOf([404, 405]);
  expect(() => createRepository(served.tenancy, expose(Room, { verbs: ['history'] }))).toThrow('history: true');
  await expect(createRepository(served.tenancy, Room).history(id)).rejects.toMatchObject({ code: 'verb-refused' });

  const { paths, components } = (await served.app.inject('/openapi.json')).json();
  expect(Object.keys(paths['/admin/tickets/{id}/history'])).toEqual(['get', 'delete']);
  expect(paths).not.toHaveProperty(['/admin/rooms/{id}/history']);
  const { changes } = components.schemas['GuestTicket.History'].properties.items.items.properties;
  expect(Object.keys(changes.properties).filter((name) => /label|title|cost|pin/.test(name))).toEqual(['label']);
});

test('a repository reads and erases within a transaction, which other SQL still cannot', async () => {
  const memos = createRepository(served.tenancy, Memo);
  await withTenant('column', () =>
    served.tenancy.db.transaction(async (tx) => {
      const { id } = await memos.create({ text: 'a' });
      expect((await memos.history(id)).items).toHaveLength(1);
      expect((await tx.query('select from leasehold.changes')).rowCount).toBe(0);
      expect(await memos.eraseHistory(id)).toBe(1);
      expect(await memos.history(id)).toEqual({ items: [], nextCursor: null });
    }),
  );
});

test('writing, reading and erasing touch only the entries of their own row', async () => {
  const { tenancy } = served;
  const [memos, tickets] = [createRepository(tenancy, Memo), createRepository(tenancy, Ticket)];
  const touched = `select pg_stat_get_xact_tuples_returned(oid)::int as rows from pg_class
    where relnamespace = 'leasehold'::regnamespace and relname like 'changes%'`;
  const work = async (tx) => {
    const count = async () => (await tx.query(touched)).rows.reduce((sum, { rows }) => sum + rows, 0);
    await tx.query(`insert into memo (text) select 'x' from generate_series(1, 500)`);
    await tx.query(`insert into ticket (team, title) select 'red', 'x' from generate_series(1, 500)`);
    const before = await count();
    for (const [rows, values] of [
      [memos, { text: 'a' }],
      [tickets, { team: 'red', title: 'a' }],
    ] as const) {
      const { id } = await rows.create(values);
      await rows.update(id, values);
      await tx.query('delete from memo where id = $1', [id]);
      await rows.history(id);
      await rows.eraseHistory(id);
    }
    expect((await count()) - before).toBeOneOf(Array.from({ length: 100 }, (_, at) => at + 1));
  };
  await withTenant('neighbour', () => tenancy.db.transaction(work), { caller: { subject: 'ada', roles: ['admin'] } });
});

test('a scope on an omitted field is refused, since it cannot judge earlier rows', async () => {
  const { id } = await admin.make('/tickets', { team: 'red', title: 'a' });
  const unpinned = expose(Ticket, { verbs: ['history'], scope: () => ({ pin: null }) });
  const tickets = createRepository(served.tenancy, unpinned).as({ subject: 'ada', roles: ['admin'] });
  await expect(withTenant('column', () => tickets.history(id))).rejects.toMatchObject({ code: 'row-scope-refused' });
});

test('values of every type are those that a read gave, whatever the writer had set', async () => {
  const columns = COLUMNS.filter(({ type }) => type !== 'hstore');
  const properties = Object.fromEntries(columns.map(({ name, property }) => [name, property]));
  const Wide = plainEntity({ name: 'Wide', properties: { id: p.integer().primary(), ...properties }, history: true });
  const ddl = `${TYPES_DDL}
    create table wide (tenant_id text default leasehold.current_tenant(), id int, primary key (tenant_id, id),
      ${columns.map(({ name, type }) => `"${name}" ${type}`).join()});
    call leasehold.protect('wide');
    create trigger lh_history after insert or update or delete on wide for each row
      when (not leasehold.copying_rows()) execute function leasehold.record_change('wide', 'tenant_id', '{id}', '{}')`;
  class MakeWide extends Migration {
    up = () => this.addSql(ddl);
  }
  const own = await serve(
    { entities: [Wide], migrations: [{ name: 'wide', class: MakeWide }], tenants: ONE_TENANT },
    async () => {},
  );
  const [rows, { db }] = [createRepository(own.tenancy, Wide), own.tenancy];
  const upsert = `insert into wide (id, ${columns.map(({ name }) => `"${name}"`).join()})
    values (1, ${columns.map(({ type }, at) => `$${at + 1}::text::${type}`).join()}) on conflict (tenant_id, id)
    do update set ${columns.map(({ name }) => `"${name}" = excluded."${name}"`).join()}`;
  const oddSettings = `select set_config(key, value, true) from json_each_text('{"timezone": "Asia/Kathmandu",
    "datestyle": "SQL, DMY", "intervalstyle": "sql_standard", "extra_float_digits": "-9", "bytea_output": "escape"}')`;
  try {
    const holds = fc.asyncProperty(fc.tuple(...columns.map(({ texts }) => fc.option(texts))), (values) =>
      withTenant('column', async () => {
        await db.batch([{ sql: oddSettings }, { sql: upsert, values }]);
        expect(fold((await rows.history(1)).items)).toEqual(await rows.get(1));
      }),
    );
    await fc.assert(holds, { seed: 1, numRuns: 40, endOnFailure: true });
  } finally {
    await own.close();
  }
}, 60_000);
