import { newId } from 'leasehold/core';
import { prepared } from 'leasehold/datasource';
import { currentScope, withTenant, type Tenancy } from 'leasehold/tenancy';
import { createTestTenancy, type TestTenancy } from 'leasehold/testing';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startPooler } from '../../datasource/test/support/start-pooler.ts';
import { Country, entities, Item, Note, Tag } from './support/entities.ts';
import { behindTheScenes, connect, inTenant, MODES, recordingLogger, rolesOf, rowsOf } from './support/helpers.ts';

const { logger, lines } = recordingLogger();
let app: TestTenancy;
let tenancy: Tenancy;
let pooled: Tenancy;
let stopPooler: () => Promise<void>;

beforeAll(async () => {
  const tenants = Object.fromEntries(MODES.flatMap((mode) => [`${mode}-a`, `${mode}-b`].map((id) => [id, mode])));
  app = await createTestTenancy({ entities, tenants, logger });
  tenancy = app.tenancy;
  await tenancy.updateGlobals({ reason: 'seed' }, async ({ em }) => em.create(Country, { code: 'NZ' }));
  await openBehindPooler();
});

afterAll(async () => {
  await stopPooler?.();
  await app.close();
});

async function openBehindPooler() {
  const pooler = await startPooler(app.datasource.url, Object.values(rolesOf(app)));
  const instance = await app.open({ datasource: { ...app.datasource, url: pooler.url, pool: { pooler: true } } });
  pooled = instance.tenancy;
  stopPooler = () => instance.router.close().then(pooler.stop);
}

describe.each(MODES)('with %s isolation', (mode) => {
  const [a, b] = [`${mode}-a`, `${mode}-b`];
  const sharedId = newId();
  const SKU = prepared('select sku, state, pg_backend_pid() as pid from item where id = $1');
  const skuOf = async (on: Tenancy) => (await on.db.query(SKU, [sharedId])).rows[0]!;

  beforeAll(async () => {
    for (const id of [a, b]) await inTenant(tenancy, id, async ({ em }) => em.create(Item, { id: sharedId, sku: id }));
  });

  test('one request that loads an id as A and then as B gets each tenant its own row, also from a cache', async () => {
    for (const cache of [undefined, 60_000, ['named', 60_000] as [string, number]]) {
      for (const id of [a, b, a]) {
        const item = await inTenant(tenancy, id, ({ em }) => em.findOneOrFail(Item, sharedId, { cache }));
        expect(item.sku).toBe(id);
        expect((await withTenant(id, () => skuOf(tenancy))).sku).toBe(id);
      }
    }
  });

  test('neither a transaction nor its entity manager serves another tenant', async () => {
    const switched = (work: Parameters<typeof inTenant>[2]) =>
      inTenant(tenancy, a, async (tx) => {
        await tx.em.findOneOrFail(Item, sharedId);
        return withTenant(b, () => work(tx));
      });
    const refusal = { name: 'LeaseholdError' };
    await expect(switched(() => skuOf(tenancy))).rejects.toMatchObject(refusal);
    await expect(switched((tx) => tx.em.findOneOrFail(Item, sharedId))).rejects.toMatchObject(refusal);
  });

  test("on a pool of one, B is woken by A's release and runs as B", async () => {
    const single = await app.open({ budget: 1 });
    await single.tenancy.tenants.list();
    const [holding, release] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const first = inTenant(single.tenancy, a, async () => {
      await skuOf(single.tenancy);
      holding.resolve();
      await release.promise;
    });
    await holding.promise;
    const second = withTenant(b, async () => [(await skuOf(single.tenancy)).sku, currentScope()?.tenant]);
    await vi.waitFor(() => expect(single.router.stats().servers[0]).toMatchObject({ waiting: 1 }));
    release.resolve();
    await first;
    expect(await second).toEqual([b, b]);
    await single.router.close();
  });

  test('a query with no tenant gets the same error on a fresh connection and on a used one', async () => {
    await expect(tenancy.db.query('select from item')).rejects.toMatchObject({ code: 'tenant-missing' });
    const { database, schema } = (await tenancy.tenants.get(a))!;
    const client = await connect(app.datasource.url, database);
    const attempt = () => client.query(`select from ${schema}.item`).catch(({ code, message }) => ({ code, message }));
    const fresh = await attempt();
    await client.query(
      `begin; select set_config('leasehold.tenant', '${a}', true); select from ${schema}.item; commit`,
    );
    expect(fresh).toEqual({ code: 'LH000', message: 'no tenant is in scope' });
    expect(await attempt()).toEqual(fresh);
    await client.end();
  });

  test('A and B alternate on one backend behind PgBouncer, and each reads its own rows', async () => {
    const ids = Array.from({ length: 12 }, (_, turn) => (turn % 2 ? a : b));
    const read = (id: string, turn: number) =>
      turn % 3 ? withTenant(id, () => skuOf(pooled)) : inTenant(pooled, id, () => skuOf(pooled));
    const rows = await Promise.all(ids.map(read));
    expect(rows.map(({ sku }) => sku)).toEqual(ids);
    expect(new Set(rows.map(({ pid }) => pid)).size).toBe(mode === 'database' ? 2 : 1);
  });

  test("a foreign key to another tenant's row fails like one to no row", async () => {
    const { id } = await inTenant(tenancy, a, async ({ em }) => em.create(Item, { sku: 'only-a' }));
    const point = (parent: string) =>
      rowsOf(tenancy, b, `insert into item (sku, parent_id) values ('child', $1)`, [parent]).catch(
        ({ code, message, detail }) => ({ code, message, detail: detail.replace(parent, '') }),
      );
    expect(await point(id)).toMatchObject({ code: '23503' });
    expect(await point(id)).toEqual(await point(newId()));
  });

  test('deleting a parent clears the reference and keeps the tenant', async () => {
    const child = await inTenant(tenancy, a, async ({ em }) =>
      em.create(Item, { sku: 'orphan', parent: em.create(Item, { sku: 'parent' }) }),
    );
    await rowsOf(tenancy, a, `delete from item where sku = 'parent'`);
    const rows = await rowsOf(tenancy, a, 'select tenant_id, parent_id from item where id = $1', [child.id]);
    expect(rows).toEqual([{ tenant_id: a, parent_id: null }]);
  });

  test('A and B save the same unique value, unless it is declared unique across tenants', async () => {
    const save = (id: string, sku: string, handle: string | null = null) =>
      rowsOf(tenancy, id, 'insert into item (sku, handle) values ($1, $2)', [sku, handle]).then(
        () => 'saved',
        ({ constraint }) => constraint,
      );
    expect([await save(a, 'twin'), await save(b, 'twin'), await save(b, 'twin')]).toEqual([
      'saved',
      'saved',
      'item_sku_unique',
    ]);
    await save(a, 'first', 'taken');
    expect(await save(b, 'second', 'taken')).toBe(mode === 'column' ? 'item_handle_across_tenants' : 'saved');
  });

  test('a copied row keeps its tenant column within the tenant, and cannot name another', async () => {
    const copy = (tenant: string) =>
      rowsOf(
        tenancy,
        a,
        'insert into tag (tenant_id, label) select replace(tenant_id, $1, $2), sku from item limit 1',
        [a, tenant],
      );
    await copy(a);
    await expect(copy(b)).rejects.toMatchObject({ code: '42501' });
    await expect(rowsOf(tenancy, a, 'update tag set tenant_id = $1', [b])).rejects.toMatchObject({ code: '42501' });

    await inTenant(tenancy, a, async ({ em }) => em.create(Note, { text: 'original' }));
    const { tenantId, text } = await inTenant(tenancy, a, ({ em }) => em.findOneOrFail(Note, { text: 'original' }));
    const paste = (id: string) => inTenant(tenancy, id, async ({ em }) => em.create(Note, { tenantId, text }));
    expect(await paste(a)).toMatchObject({ tenantId: a });
    await expect(paste(b)).rejects.toMatchObject({ code: '42501' });
  });

  test('every write path fills the tenant and the audit columns', async () => {
    await inTenant(
      tenancy,
      a,
      async (tx) => {
        tx.em.create(Item, { sku: 'w1' });
        tx.em.create(Item, { sku: 'w2' });
        await tx.em.flush();
        await tx.em.insertMany(Item, [{ sku: 'w3' }, { sku: 'w4' }]);
        await tx.em.upsertMany(Item, [{ sku: 'w5' }]);
        await tx.em.qb(Item).insert({ sku: 'w6' }).execute();
        await tx.em.getKysely().insertInto('item').values({ sku: 'w7' }).execute();
        await tx.batch([{ sql: `insert into item (sku) values ('w8')` }]);
      },
      'ann',
    );
    const stamps = `select distinct tenant_id, created_by, updated_by, version, updated_at >= created_at as ordered,
      count(*) over ()::int from item where sku like 'w_'`;
    const made = { tenant_id: a, created_by: 'ann', ordered: true, count: 8 };
    expect(await rowsOf(tenancy, a, stamps)).toEqual([{ ...made, updated_by: 'ann', version: 1 }]);

    const flushed = await inTenant(
      tenancy,
      a,
      async (tx) => {
        const items = await tx.em.find(Item, { sku: ['w1', 'w2'] });
        for (const item of items) item.stock = 1;
        await tx.em.flush();
        await tx.em.nativeUpdate(Item, { sku: 'w3' }, { stock: 1 });
        await tx.em.upsert(Item, { sku: 'w4', stock: 1 });
        await tx.em.upsertMany(
          Item,
          [5, 6].map((n) => ({ sku: `w${n}`, stock: 1 })),
        );
        await tx.em.getKysely().updateTable('item').set({ stock: 1 }).where('sku', '=', 'w7').execute();
        await tx.query(`update item set created_by = 'someone else' where sku = 'w8'`);
        return items;
      },
      'bob',
    );
    expect(await rowsOf(tenancy, a, stamps)).toEqual([{ ...made, updated_by: 'bob', version: 2 }]);
    expect(flushed).toMatchObject([{ updatedBy: 'bob' }, { updatedBy: 'bob' }]);
  });

  test('many-to-many relations and partitioned tables stay within the tenant', async () => {
    await inTenant(tenancy, a, async ({ em }) => {
      (await em.findOneOrFail(Item, sharedId, { populate: ['tags'] })).tags.add(em.create(Tag, { label: 'red' }));
    });
    const labels = (id: string) =>
      inTenant(tenancy, id, async ({ em }) =>
        (await em.findOneOrFail(Item, sharedId, { populate: ['tags'] })).tags.map(({ label }) => label),
      );
    expect([await labels(a), await labels(b)]).toEqual([['red'], []]);
    await expect(rowsOf(tenancy, b, 'select from tag_0')).rejects.toMatchObject({ code: '42501' });
  });

  test('global tables can be joined, and not changed', async () => {
    await rowsOf(tenancy, a, `insert into item (sku, origin_id) select 'kiwi', id from country`);
    const found = await inTenant(tenancy, a, ({ em }) => em.find(Item, { origin: { code: 'NZ' } }));
    expect(found).toMatchObject([{ sku: 'kiwi' }]);
    await expect(rowsOf(tenancy, a, `update country set code = 'XX'`)).rejects.toMatchObject({ code: '42501' });
  });

  test('nothing can be left on the connection in a temporary table, and nothing can be truncated', async () => {
    for (const sql of ['create temp table item as table item', 'create table loot ()', 'truncate item cascade']) {
      await expect(rowsOf(tenancy, a, sql)).rejects.toMatchObject({ code: '42501' });
    }
  });

  test("an index bounds a small tenant's ILIKE and JSON filters on a huge table", async () => {
    const fill = `insert into item (tenant_id, id, sku, specs) select 'huge', gen_random_uuid(), n, '{"v":1}'
      from generate_series(1, 10000) n; analyze item`;
    await behindTheScenes(app, b, `set session_replication_role = replica; ${fill}`);
    for (const filter of [`sku ilike '%1%'`, `specs @> '{"v":1}'`]) {
      const [row] = await rowsOf(tenancy, b, `explain (analyze, format json) select * from item where ${filter}`);
      const [{ Plan: plan }] = row!['QUERY PLAN'] as [{ Plan: Record<string, number> }];
      expect(JSON.stringify(plan)).toContain('"Index Cond":"(tenant_id = ');
      expect(plan['Rows Removed by Filter']).toBeLessThan(10);
    }
  });
});

describe('across tenants', () => {
  test('acting as a tenant needs a reason, and is logged', async () => {
    const skus = () =>
      tenancy.db.query(`select sku, current_setting('leasehold.actor') as actor from item where sku like 'schema%'`);
    const { rows } = await tenancy.actAs('schema-b', { reason: 'ticket 12', actor: 'support' }, skus);
    expect(rows).toEqual([{ sku: 'schema-b', actor: 'support' }]);
    expect(lines).toContainEqual(
      expect.objectContaining({ tenant: 'schema-b', reason: 'ticket 12', actor: 'support' }),
    );
    await expect(tenancy.actAs('schema-b', { reason: ' ' }, skus)).rejects.toMatchObject({
      code: 'access-reason-required',
    });
    await expect(tenancy.actAs('nobody', { reason: 'x' }, skus)).rejects.toMatchObject({ code: 'tenant-not-found' });
  });

  test("work runs for every tenant, within the bound, and one's failure stops no other", async () => {
    let [running, most] = [0, 0];
    const outcomes = await tenancy.forEachTenant({ reason: 'report', concurrency: 2 }, async ({ id }) => {
      most = Math.max(most, ++running);
      const { rows } = await tenancy.db.query('select distinct tenant_id from item').finally(() => running--);
      if (id === 'column-a') throw new Error('no');
      return rows;
    });
    expect(most).toBe(2);
    expect(outcomes).toHaveLength(6);
    expect(outcomes[0]).toMatchObject({ tenant: 'column-a', ok: false });
    for (const outcome of outcomes.slice(1)) expect(outcome).toMatchObject({ value: [{ tenant_id: outcome.tenant }] });
    expect(lines).toContainEqual(expect.objectContaining({ tenant: '*', reason: 'report' }));
  });

  test('a change of global data reaches every database, and a refusal in one is reported', async () => {
    const codes = (id: string) => rowsOf(tenancy, id, 'select code, version from country order by 1');
    const change = (sql: string) => tenancy.updateGlobals({ reason: 'new countries' }, (tx) => tx.script(sql));
    await change(`insert into country (code) values ('FJ'), ('TO'); update country set code = 'AO' where code = 'NZ'`);
    await change(`delete from country where code in ('FJ', 'TO'); insert into country (code) values ('FJ')`);
    await tenancy.tenants.provision({ id: 'late', isolation: 'database' });
    const expected = [
      { code: 'AO', version: 2 },
      { code: 'FJ', version: 1 },
    ];
    for (const id of ['column-a', 'schema-a', 'database-a', 'late']) expect(await codes(id)).toEqual(expected);

    await rowsOf(tenancy, 'late', `insert into item (sku, origin_id) select 'x', id from country where code = 'FJ'`);
    await expect(change(`delete from country where code = 'FJ'`)).rejects.toMatchObject({ code: 'globals-not-copied' });
    expect(await codes('database-a')).toEqual(expected.slice(0, 1));
    await rowsOf(tenancy, 'late', 'delete from item');
    await tenancy.migrate();
    expect(await codes('late')).toEqual(expected.slice(0, 1));
  });
});
