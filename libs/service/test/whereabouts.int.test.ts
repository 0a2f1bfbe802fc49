import { eventStorage } from 'leasehold/events';
import { messagingStorage } from 'leasehold/messaging';
import { p, tenantEntity, withTenant } from 'leasehold/tenancy';
import { createTestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { whereaboutsQuery } from '../src/operations/whereabouts.sql.ts';

const COLUMN = { name: 'Org', type: 'bigint' } as const;
const ROWS = 5000;
const Ticket = tenantEntity({ name: 'Ticket', properties: { id: p.integer().primary() } });
const Shelf = tenantEntity({ name: 'Shelf', properties: { id: p.text().primary() } });

let world;
const queryFor = (id, tenant?) => whereaboutsQuery(world.tenancy.entities, COLUMN, id, tenant);
async function find(id, tenant?) {
  const rows = await Array.fromAsync(world.tenancy.queryAllTenants({ reason: 'test', ...queryFor(id, tenant) }));
  return rows.map(({ tenant, row }) => `${tenant} ${row.kind} ${row.name} ${row.key}`).sort();
}

beforeAll(async () => {
  const ignore = () => {};
  world = await createTestTenancy({
    entities: [Ticket, Shelf],
    storage: [messagingStorage, eventStorage],
    tenantColumn: COLUMN,
    tenants: { 1: 'column', 2: 'column', 3: 'schema' },
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
  for (const tenant of ['1', '2', '3']) {
    await withTenant(tenant, () =>
      world.tenancy.db.batch([
        { sql: `insert into ticket (id) select generate_series(1, ${ROWS})` },
        { sql: `insert into shelf (id) values ('TOP-${tenant}')` },
        {
          sql: `insert into lh_events (stream, stream_id, version, id, recorded_at, type, type_version, data, correlation_id)
            select 'kind-' || n % 3, 's-${tenant}-' || n, 1, gen_random_uuid(), now(), 'made', 1, '{}', 'Call-${tenant}-' || n
            from generate_series(1, ${ROWS}) n`,
        },
      ]),
    );
  }
});
afterAll(() => world.close());

test('rows are found by numbers and by texts, and streams by their id or a correlation', async () => {
  expect(await find('77')).toEqual(['1 row Ticket 77', '2 row Ticket 77', '3 row Ticket 77']);
  expect(await find('77', '2')).toEqual(['2 row Ticket 77']);
  expect(await find('top-3')).toEqual(['3 row Shelf TOP-3']);
  expect(await find('S-2-5')).toEqual(['2 stream kind-2 s-2-5']);
  expect(await find('cALL-1-4')).toEqual(['1 stream kind-1 s-1-4']);
  for (const id of ['', '9'.repeat(30), "'; --", '%', 'Säge 😀']) expect(await find(id)).toEqual([]);
});

test('it costs a few look-ups for each tenant, however many rows they have', async () => {
  const { sql, values } = queryFor('77');
  const { rows } = await world.tenancy.home.system.transaction(async (tx) => {
    await tx.query('set local search_path = public');
    return tx.query(`explain (analyze, format json) ${sql}`, values);
  });
  const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];
  const costly = nodesOf(rows[0]['QUERY PLAN'][0].Plan).filter(
    (node) => (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'] > 50,
  );
  expect(costly.map(({ Plans, ...node }) => node)).toEqual([]);
});

test('a tenant that has moved is found once, though its old copy is kept', async () => {
  await world.tenancy.moves.start('2', { isolation: 'schema' });
  expect(await world.tenancy.moves.wait('2')).toMatchObject({ phase: 'done' });
  expect([await find('top-2'), await find('call-2-3')]).toEqual([['2 row Shelf TOP-2'], ['2 stream kind-0 s-2-3']]);
});
