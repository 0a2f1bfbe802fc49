import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EventSource } from 'eventsource';
import { crud, expose } from 'leasehold/crud';
import { p, tenantEntity } from 'leasehold/tenancy';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { patiently, told } from './support/follow.ts';
import { serveLive, type Live } from './support/live.ts';

vi.setConfig({ testTimeout: 60_000 });

const Tool = tenantEntity({
  name: 'Tool',
  properties: {
    id: p.integer().primary(),
    name: p.text().default(''),
    serial: p.bigint().nullable(),
    cost: p.decimal().precision(40).scale(2).nullable(),
  },
  history: true,
});
const Memo = tenantEntity({ name: 'Memo', properties: { id: p.integer().primary() }, history: true });
const Plain = tenantEntity({ name: 'Plain', properties: { id: p.integer().primary() } });

let live: Live;
let last = 0;
const add = async (tenant = 'acme', id = ++last) => (
  await live.sql(`insert into tool (id) values (${id})`, tenant),
  id
);
/** Proves that nothing else came: a new row's event follows all that was committed before it. */
async function rest(stream, tenant = 'acme') {
  const marker = await add(tenant);
  return told(await stream.until(({ id }) => id === marker)).slice(0, -1);
}
const provision = (id: string) => live.tenancy.tenants.provision({ id, isolation: 'column' });

beforeAll(async () => {
  const tenants = { acme: 'column', neighbour: 'column', schema: 'schema', database: 'database' } as const;
  live = await serveLive({ entities: [Tool, Memo, Plain], tenants }, async (app, tenancy) => {
    const group = (role: string, changes, models = [Tool]) =>
      app.register(crud, { tenancy, prefix: `/${role}`, roles: [role], models, changes });
    await group('admin', true, [Tool, Memo, Plain]);
    await group('client', true, [expose(Tool, { name: 'offer', read: ['name'], rename: { name: 'title' } })]);
    await group('hasty', { heartbeat: '300ms' });
    await group('few', { maxStreams: 3, maxStreamsPerTenant: 2 });
  });
}, 120_000);
afterAll(() => live?.close());

describe('what is sent', () => {
  test.each(['acme', 'schema', 'database'])(
    "%s hears of another instance's SQL, with rows as CRUD has them",
    async (tenant) => {
      await add(tenant);
      const stream = await live.follow('admin', { tenant });
      expect(stream.response.headers).toMatchObject({ 'content-type': 'text/event-stream; charset=utf-8' });
      const id = ++last;
      await add('neighbour', id);
      const values = `${id}, e'a\\n\\ndata: "b"', 9007199254740993, 12345678901234567890123456.10`;
      await live.sql(`insert into tool (id, name, serial, cost) values (${values})`, tenant);
      const headers = { authorization: `Bearer ${await live.token('admin', { tenant })}` };
      const row = await (await fetch(`${live.url}/admin/tools/${id}`, { headers })).json();
      expect(await stream.next()).toEqual({ model: 'tool', id, action: 'create', row });
      expect(row).toMatchObject({ serial: '9007199254740993', cost: '12345678901234567890123456.10' });

      await live.sql(`update tool set name = 'b' where id = ${id}`, tenant);
      await live.sql(`delete from tool where id = ${id}`, tenant);
      expect(await stream.next()).toMatchObject({ id, action: 'update', row: { name: 'b' } });
      expect(await stream.next()).toEqual({ model: 'tool', id, action: 'delete' });
      expect(await rest(stream, tenant)).toEqual([]);
    },
  );

  test('a group gets its own names, and nothing of hidden fields or other models', async () => {
    const stream = await live.follow('client');
    const id = await add();
    expect(await stream.next()).toEqual({ model: 'offer', id, action: 'create', row: { id, title: '' } });
    await live.sql(`update tool set cost = 5 where id = ${id}`);
    await live.sql('insert into memo (id) values (1)');
    expect(await rest(stream)).toEqual([]);
  });

  test('models narrows a stream, and anything else in the URL is refused', async () => {
    const stream = await live.follow('admin', { query: '?models=memo' });
    await add();
    await live.sql('insert into memo (id) values (2)');
    expect(await stream.next()).toMatchObject({ model: 'memo', id: 2 });
    for (const query of ['?models=plain', '?models=', '?access_token=x'])
      expect((await live.follow('admin', { query })).problem).toMatchObject({ status: 400, code: 'query-invalid' });
    expect((await live.follow('admin', { roles: ['client'] })).status).toBe(403);
  });

  test('a rollback sends nothing, and a row too large for an event is left out of it', async () => {
    const stream = await live.follow('admin');
    await expect(live.sql(`insert into tool (id) values (${++last}), (${last})`)).rejects.toThrow();
    await live.sql(`insert into tool (id, name) values (${++last}, repeat('x', 1100000))`);
    expect(await stream.next()).toEqual({ model: 'tool', id: last, action: 'create' });
  });

  test('the OpenAPI document has the stream, with the rows of the group', async () => {
    const { paths, components } = await (await fetch(`${live.url}/openapi.json`)).json();
    const { schema } = paths['/client/changes'].get.responses[200].content['text/event-stream'];
    expect(schema).toEqual({ $ref: '#/components/schemas/Client.Change' });
    expect(components.schemas['Client.Change'].oneOf).toMatchObject([
      { properties: { model: { enum: ['offer'] }, row: { $ref: '#/components/schemas/ClientOffer' } } },
      { properties: { action: { enum: ['reload'] } } },
    ]);
  });
});

describe('resuming', () => {
  test('a transaction that commits late is not missed, and holds up no other', async () => {
    const stream = await live.follow('admin');
    const [late, gate, began] = [++last, Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const slow = live.asAdmin('acme', () =>
      live.other.db.transaction(async (tx) => {
        await tx.query(`insert into tool (id) values (${late})`);
        began.resolve();
        await gate.promise;
      }),
    );
    await began.promise;
    const early = await add();
    expect(told([await stream.next()])).toEqual([`create ${early}`]);
    stream.close();
    gate.resolve();
    await slow;
    const { url: at } = await live.listen(live.other);
    expect(await rest(await live.follow('admin', { at, lastId: stream.ids[0] }))).toEqual([`create ${late}`]);
  });

  test('it goes on from any event of a transaction, and from before the first event', async () => {
    const stream = await live.follow('admin');
    const start = stream.lastId;
    const id = ++last;
    await live.asAdmin('acme', () =>
      live.other.db.batch(
        [
          `insert into tool (id) values (${id})`,
          `update tool set name = 'one' where id = ${id}`,
          `update tool set name = 'two' where id = ${id}`,
          `delete from tool where id = ${id}`,
        ].map((sql) => ({ sql })),
      ),
    );
    const all = await stream.until(({ action }) => action === 'delete');
    expect(all.map(({ row }) => row?.name)).toEqual(['', 'one', 'two', undefined]);
    const marker = await add();
    for (const [at, lastId] of [start, ...stream.ids.slice(0, 4)].entries()) {
      const again = await live.follow('admin', { lastId, subject: 'with a renewed token' });
      expect((await again.until(({ id }) => id === marker)).slice(0, -1)).toEqual(all.slice(at));
    }
  });

  test('under concurrent writes, a reader that keeps breaking off gets every change once, in order for each row', async () => {
    const ids = [await add(), await add(), await add()];
    let stream = await live.follow('admin');
    const write = async (n: number) => {
      for (let count = 0; count < 40; count++)
        await live.sql(`update tool set serial = coalesce(serial, 0) + 1 where id = ${ids[(n + count) % 3]}`);
    };
    const writing = Promise.all([0, 1, 2, 3, 4, 5].map(write));
    const heard = [];
    while (heard.length < 240) {
      await stream.next();
      stream.close();
      const count = Math.min(stream.events.length, 23);
      heard.push(...stream.events.slice(0, count));
      stream = await live.follow('admin', { lastId: stream.ids[count - 1] });
    }
    await writing;
    const counted = Array.from({ length: 80 }, (_, at) => String(at + 1));
    for (const id of ids) expect(heard.filter((each) => each.id === id).map(({ row }) => row.serial)).toEqual(counted);
    expect(await rest(stream)).toEqual([]);
  });

  test("an id that is made up, altered, or another tenant's or group's says to load again", async () => {
    const own = (await live.follow('admin')).lastId!;
    const foreign = [await live.follow('admin', { tenant: 'neighbour' }), await live.follow('client')];
    const altered = own.slice(0, 20) + (own[20] === 'A' ? 'B' : 'A') + own.slice(21);
    await add();
    for (const lastId of [
      '0',
      "'; --",
      'é'.repeat(3000),
      altered,
      own.slice(0, -4),
      ...foreign.map((each) => each.lastId),
    ]) {
      const stream = await live.follow('admin', { lastId });
      expect(await rest(stream)).toEqual(['reload position-unknown']);
    }
  });

  test('a reader that had not heard of what is erased loads again', async () => {
    await provision('eraser');
    const { lastId } = await live.follow('admin', { tenant: 'eraser' });
    const id = await add('eraser');
    await live.asAdmin('eraser', () => live.other.history.erase(Tool, id));
    const stream = await live.follow('admin', { tenant: 'eraser', lastId });
    expect(told([await stream.next()])).toEqual(['reload changes-gone']);
  });

  test('the package eventsource sends the token in a header, and misses nothing when the token runs out', async () => {
    const [heard, tokens] = [[] as number[], [] as string[]];
    let missed: number | undefined;
    const source = new EventSource(`${live.url}/admin/changes`, {
      async fetch(url, init) {
        if (tokens.length === 1) missed = await add();
        tokens.push(await live.token('admin', { expiresIn: tokens.length === 0 ? '2s' : '1h' }));
        return fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${tokens.at(-1)}` } });
      },
    });
    onTestFinished(() => source.close());
    source.onmessage = ({ data }) => heard.push(JSON.parse(data).id);
    await expect.poll(() => heard.length, patiently).toBe(1);
    expect([heard, tokens.length]).toEqual([[missed], 2]);
  });
});

describe("a tenant's life", () => {
  test('after a move, and after the move back, readers load again and then go on', async () => {
    await provision('mover');
    const stream = await live.follow('admin', { tenant: 'mover' });
    await rest(stream, 'mover');
    const lastId = stream.lastId;
    for (const isolation of ['schema', 'column'] as const) {
      await live.tenancy.moves.start('mover', { isolation });
      await live.tenancy.moves.wait('mover');
      expect(told([await stream.next()])).toEqual(['reload position-unknown']);
      expect(await rest(stream, 'mover')).toEqual([]);
    }
    expect(await rest(await live.follow('admin', { tenant: 'mover', lastId }), 'mover')).toEqual([
      'reload position-unknown',
    ]);
  });

  test('readers load again when an archive replaces the tenant', async () => {
    await provision('restored');
    const folder = mkdtempSync(join(tmpdir(), 'live-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    await live.tenancy.archives.export('restored', join(folder, 'archive'));
    const stream = await live.follow('admin', { tenant: 'restored' });
    await rest(stream, 'restored');
    await live.other.archives.import(join(folder, 'archive'), { replace: true });
    expect(await stream.next()).toMatchObject({ action: 'reload' });
    expect(await rest(stream, 'restored')).toEqual([]);
  });

  test('a restore that begins in the middle of a read makes readers load again once, when it is over', async () => {
    await provision('closed');
    const stream = await live.follow('admin', { tenant: 'closed' });
    await rest(stream, 'closed');
    const [{ system }, { backups }] = [live.tenancy.home, live.other];
    const batch = system.batch.bind(system);
    const read = Promise.withResolvers<void>();
    const spy = vi.spyOn(system, 'batch').mockImplementation(async (queries) => {
      if (!JSON.stringify(queries).includes('old_row')) return batch(queries);
      spy.mockRestore();
      await backups.close('closed');
      return batch(queries).finally(read.resolve);
    });
    onTestFinished(() => spy.mockRestore());
    await add('closed');
    await read.promise;
    await backups.load('closed', undefined, { trial: false, after: async () => {} });
    await backups.setGeneration('closed', 1);
    await backups.allowSending('closed');
    expect(stream.events).toHaveLength(1);
    await backups.open('closed');
    expect(told([await stream.next()])).toEqual(['reload position-unknown']);
    expect(await rest(stream, 'closed')).toEqual([]);
  });

  test('a suspension and a deletion end the streams, and no id reaches the next tenant of that name', async () => {
    await provision('leaver');
    const [first, bystander] = [await live.follow('admin', { tenant: 'leaver' }), await live.follow('admin')];
    await live.other.tenants.suspend('leaver');
    await first.untilEnded();
    expect((await live.follow('admin', { tenant: 'leaver' })).problem.code).toBe('tenant-suspended');
    await live.other.tenants.resume('leaver');
    const meanwhile = await add('leaver');
    const second = await live.follow('admin', { tenant: 'leaver', lastId: first.lastId });
    expect(await rest(second, 'leaver')).toEqual([`create ${meanwhile}`]);

    await live.tenancy.tenants.delete('leaver');
    await provision('leaver');
    await add('leaver');
    await second.untilEnded();
    expect(second.events.filter(({ id }) => id === last)).toEqual([]);
    const third = await live.follow('admin', { tenant: 'leaver', lastId: second.lastId });
    expect(await rest(third, 'leaver')).toEqual(['reload position-unknown']);
    expect(await rest(bystander)).toEqual([]);
  });
});

describe('load', () => {
  test('streams have limits of their own, and take no place from requests', async () => {
    const open = (tenant: string) => live.follow('few', { tenant });
    const [first] = [await open('acme'), await open('acme')];
    expect((await open('acme')).problem).toMatchObject({ status: 429, code: 'streams-limited' });
    await open('neighbour');
    expect((await open('neighbour')).problem).toMatchObject({ status: 503, code: 'streams-full' });
    first.close();
    await expect.poll(async () => (await open('acme')).status, patiently).toBe(200);

    for (let count = 0; count < 6; count++) expect((await live.follow('admin')).status).toBe(200);
    const headers = { authorization: `Bearer ${await live.token('admin')}` };
    expect((await fetch(`${live.url}/admin/memos`, { headers })).status).toBe(200);
  });

  test('a reader that has stopped is dropped, holds up nobody, and can resume', async () => {
    const [stalled, quick] = [await live.follow('hasty'), await live.follow('admin')];
    await expect.poll(() => stalled.heartbeats, patiently).toBeGreaterThan(2);
    const connections = () => new Promise((resolve) => live.app.server.getConnections((_, count) => resolve(count)));
    live.app.server.closeIdleConnections();
    await expect.poll(connections, patiently).toBe(2);
    stalled.response.pause();
    const first = last + 1;
    const long = "(select string_agg(md5(i::text), '') from generate_series(1, 9000) i)";
    await live.sql(`insert into tool (id, name) select n, ${long} from generate_series(${first}, ${(last += 40)}) n`);
    const created = Array.from({ length: 40 }, (_, at) => `create ${first + at}`);
    expect(told(await quick.until(({ id }) => id === last)).sort()).toEqual(created.sort());
    await expect.poll(connections, patiently).toBe(1);
    stalled.response.resume();
    await stalled.untilEnded();
    expect(stalled.events.length).toBeLessThan(40);
    const again = await live.follow('hasty', { lastId: stalled.lastId });
    await again.until(({ id }) => id === last);
    expect(told([...stalled.events, ...again.events])).toEqual(told(quick.events));
  });

  test('with no stream open, nothing is asked of the database', async () => {
    const { system } = live.tenancy.home;
    const [queries, batches] = [vi.spyOn(system, 'query'), vi.spyOn(system, 'batch')];
    onTestFinished(() => void vi.restoreAllMocks());
    const sent = () => [...queries.mock.calls.map(([sql]) => ({ sql })), ...batches.mock.calls.flat(2)];
    const texts = () => sent().map(({ sql }) => (typeof sql === 'string' ? sql : sql.text));
    const count = (word: string) => texts().filter((text) => text.includes(word)).length;
    const stream = await live.follow('admin');
    await expect.poll(() => count('pg_current_snapshot'), patiently).toBeGreaterThan(3);
    stream.close();
    // The catalog's own poll, once a second, is the clock.
    const tick = async (then = count('catalog_revision')) =>
      expect.poll(() => count('catalog_revision'), patiently).toBeGreaterThan(then);
    await tick();
    await tick();
    const before = count('pg_current_snapshot');
    await tick();
    expect(count('pg_current_snapshot')).toBe(before);
  });
});
