import { crud } from 'leasehold/crud';
import { p, tenantEntity } from 'leasehold/tenancy';
import { startPostgres, type PostgresServer } from 'leasehold/testing';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { patiently, told } from './support/follow.ts';
import { serveLive, type Live } from './support/live.ts';

const Tool = tenantEntity({ name: 'Tool', properties: { id: p.integer().primary() }, history: true });

let server: PostgresServer, live: Live;

beforeAll(async () => {
  server = await startPostgres();
  live = await serveLive({ server, entities: [Tool], tenants: { acme: 'column' } }, async (app, tenancy) => {
    await app.register(crud, { tenancy, prefix: '/admin', roles: ['admin'], models: [Tool], changes: true });
  });
});
afterAll(async () => {
  await live?.close();
  await server?.stop();
});

const insert = (first: number, last = first) =>
  live.sql(`insert into tool (id) select generate_series(${first}, ${last})`);

test('a batch of 10,000 rows arrives whole, and past the limit the reader loads again', async () => {
  const stream = await live.follow('admin');
  await insert(1, 10_000);
  await expect.poll(() => stream.events.length, patiently).toBe(10_000);
  expect(new Set(stream.events.map(({ row }) => row.id)).size).toBe(10_000);
  const other = await live.follow('admin');
  await insert(10_001, 30_001);
  expect(told([await other.next()])).toEqual(['reload too-many-changes']);
  await insert(40_000);
  expect(told([await other.next()])).toEqual(['create 40000']);
});

test('after large batches, neither a poll nor a page reads the whole feed', async () => {
  const { system } = live.tenancy.home;
  await live.router.at({ datasource: 'main', login: 'owner' }).query('analyze leasehold.changes');
  const batches = vi.spyOn(system, 'batch');
  const stream = await live.follow('admin');
  await insert(45_000);
  await stream.next();
  const sent = batches.mock.calls.map(([[settings, { sql, values }]]) => ({ settings, text: sql.text ?? sql, values }));
  batches.mockRestore();
  const reads = sent.filter(({ text }) => text.includes('leasehold.changes'));
  expect(new Set(reads.map(({ text }) => text)).size).toBe(2);
  for (const { settings, text, values } of reads) {
    const [, { rows }] = await system.batch([settings, { sql: `explain ${text}`, values }]);
    expect(JSON.stringify(rows)).toMatch(/changes_feed.*xid >=/);
    expect(JSON.stringify(rows)).not.toMatch(/Seq Scan on changes/);
  }
});

// It needs a server to itself: any transaction that is older than an erased entry might have written one.
test('a reader that has heard of what is erased or purged goes on, and one that has not loads again', async () => {
  const stream = await live.follow('admin');
  const { lastId } = stream;
  await insert(46_000);
  await insert(46_001);
  await stream.until(({ id }) => id === 46_001);
  await live.asAdmin('acme', () => live.other.history.erase(Tool, 46_000));
  await live.other.history.purge(new Date('2200-01-01'));
  await insert(46_002);
  expect(told([await stream.next()])).toEqual(['create 46002']);
  expect(told([await (await live.follow('admin', { lastId })).next()])).toEqual(['reload changes-gone']);
});

test('a stream outlives its connections to the database, and misses nothing', async () => {
  const stream = await live.follow('admin');
  const kill =
    'select pg_terminate_backend(pid) from pg_stat_activity where usename = current_user and pid <> pg_backend_pid()';
  for (let id = 50_000; id < 50_005; id++) {
    await insert(id);
    await live.other.home.system.query(kill).catch(() => {});
  }
  const events = await stream.until(({ id }) => id === 50_004);
  expect(events.map(({ id }) => id)).toEqual([50_000, 50_001, 50_002, 50_003, 50_004]);
});

test('when the server is restored to an earlier instant, readers load again', async () => {
  const backup = await server.backUp();
  const stream = await live.follow('admin');
  await expect.poll(() => insert(60_000), patiently).toBeDefined();
  expect(told([await stream.next()])).toEqual(['create 60000']);
  const { lastId } = stream;
  await backup.restore().finally(() => backup.remove());
  expect(told([await stream.next()])).toEqual(['reload position-unknown']);
  await expect.poll(() => insert(60_000), patiently).toBeDefined();
  expect(told([await stream.next()])).toEqual(['create 60000']);
  expect(told([await (await live.follow('admin', { lastId })).next()])).toEqual(['reload position-unknown']);
});

test('heartbeats do not hide for long that the database is out of reach', async () => {
  const stream = await live.follow('admin');
  await server.shutDown();
  onTestFinished(() => server.start());
  expect(stream.ended).toBe(false);
  const now = Date.now.bind(Date);
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + 31_000);
  await stream.untilEnded().finally(() => clock.mockRestore());
});
