import { withScope, withTenant } from 'leasehold/tenancy';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { openBank, TENANTS, type Bank } from './support/bank.ts';
import { emptySaga } from './support/shop.ts';

const BOOKING = '01a2b3c4-d5e6-7f80-9a1b-2c3d4e5f6a7b';
const OLD_SAGAS = 20_000;

let world: Bank;
let sagas;
const found = async (search, more = {}) =>
  (await sagas.list({ search, ...more })).items.map(({ tenant, id }) => `${tenant} ${id}`).sort();

beforeAll(async () => {
  world = await openBank(TENANTS);
  const { Pay, Refund, instance } = world.scene();
  const saga = emptySaga().step('pay', { send: Pay, undo: Refund });
  ({ sagas } = instance('shop'));
  sagas.register(saga);
  const start = (tenant, id, correlationId?) =>
    withScope({ tenant, correlationId }, () => sagas.start(saga, { order: 'o\u0000' }, { id }));
  await start('acme', `place-${BOOKING}`, 'Request-7');
  await start('acme', `${BOOKING.toUpperCase()}:refund`);
  await start('cork', `place-${BOOKING}`);
  for (const id of ['Order-42', 'order-142', '42']) await start('bolt', id);

  // With just the columns and the history that the first release writes.
  const { home } = world.tenancy;
  await home.system.query(`
    with old as (
      insert into leasehold.sagas (tenant_id, id, run, name, version, outline, status, input, state, revision)
      select 'acme', 'old-' || md5(n::text)::uuid, md5('run' || n)::uuid, 'old', 1, '', 'completed', '{}', '{}', 1
      from generate_series(1, ${OLD_SAGAS}) n returning tenant_id, run)
    insert into leasehold.saga_history select tenant_id, run, 1, '[{"at":1,"event":"started"}]' from old`);
});
afterAll(() => world.close());

it('finds sagas by the UUID in their id, in any letter case, in one tenant or in all', async () => {
  const ofAcme = [`acme ${BOOKING.toUpperCase()}:refund`, `acme place-${BOOKING}`];
  for (const text of [BOOKING, ` ${BOOKING.toUpperCase()}\n`, BOOKING.slice(-12)]) {
    expect(await found(text)).toEqual([...ofAcme, `cork place-${BOOKING}`]);
    expect(await found(text, { tenant: 'acme' })).toEqual(ofAcme);
  }
  expect(await withTenant('bolt', () => found(BOOKING))).toEqual([]);
  expect(await found(`PLACE-${BOOKING}`, { tenant: 'acme' })).toEqual([`acme place-${BOOKING}`]);
  expect(await found(BOOKING, { status: 'completed' })).toEqual([]);
  expect(await found('c4ca4238-a0b9-2382-0dcc-509a6f75849b')).toEqual([
    'acme old-c4ca4238-a0b9-2382-0dcc-509a6f75849b',
  ]);
});

it('takes a short text for a whole word, and no character for a pattern', async () => {
  expect(await found('42')).toEqual(['bolt 42', 'bolt Order-42']);
  expect(await found('ORDER-42')).toEqual(['bolt Order-42']);
  for (const text of ['%', 'order_42', "'", '\\', 'Säge 😀']) expect(await found(text)).toEqual([]);
  for (const text of ['a\0', 'a'.repeat(201)])
    await expect(found(text)).rejects.toMatchObject({ code: 'saga-query-invalid' });
});

it('finds a saga by the request that started it', async () => {
  expect(await found('request-7')).toEqual([`acme place-${BOOKING}`]);
  expect(await found('request-7', { tenant: 'cork' })).toEqual([]);
  expect(await sagas.get(`place-${BOOKING}`, { tenant: 'acme' })).toMatchObject({
    correlationId: 'Request-7',
    decisions: ['abort'],
  });
});

it('pages through what it finds', async () => {
  const first = await sagas.list({ search: BOOKING, limit: 2 });
  const rest = await sagas.list({ search: BOOKING, limit: 2, cursor: first.nextCursor });
  expect([first.items.length, rest.items.length, rest.nextCursor]).toEqual([2, 1, null]);
});

it('names a database that fails, and gives what the others have', async () => {
  const { key, system } = await world.tenancy.databaseOf('cork');
  using _down = vi.spyOn(system, 'query').mockRejectedValue(new Error('It is away.'));
  expect(await sagas.list({ search: BOOKING })).toMatchObject({ items: [{}, {}], unreached: [key] });
});

it.each([undefined, 'acme'])('reads a few rows only, under the policy too (tenant: %s)', async (tenant) => {
  const { db, home } = world.tenancy;
  const statements = [];
  for (const [handle, scoped] of [
    [home.system, false],
    [db, true],
  ] as const) {
    const query = handle.query.bind(handle);
    vi.spyOn(handle, 'query').mockImplementation((sql, values) => {
      const explain = () => query(`explain (analyze, format json) ${sql}`, values);
      if (`${sql}`.includes('leasehold.sagas'))
        statements.push(() => (scoped ? withTenant('acme', explain) : explain()));
      return query(sql, values);
    });
  }
  await found(BOOKING, { tenant });
  vi.restoreAllMocks();

  expect(statements).toHaveLength(tenant ? 2 : 1);
  const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];
  const nodes = [];
  for (const explain of statements) nodes.push(...nodesOf((await explain()).rows[0]['QUERY PLAN'][0].Plan));
  expect(nodes.map((node) => node['Index Name'])).toEqual(
    expect.arrayContaining(['sagas_by_id_end', 'saga_history_by_correlation']),
  );
  const rowsRead = nodes.map(
    (node) => (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'],
  );
  expect(Math.max(...rowsRead), JSON.stringify(nodes[0])).toBeLessThan(20);
});
