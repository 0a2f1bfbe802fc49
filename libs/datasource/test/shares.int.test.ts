import { prepared } from 'leasehold/datasource';
import { expect, test } from 'vitest';
import { eventually, holdOpen, openRouter, scalar, useDatabases } from './support/rig.ts';

const rig = useDatabases('a', 'b', 'c');
const times = (count, work) => Array.from({ length: count }, (_, index) => work(index));

/** A budget of 10, of which 2 are the reserve. */
function open() {
  const router = openRouter({ datasources: rig.datasources, budget: 10, pool: { acquireTimeout: '1m' } });
  const [heavy, light] = ['heavy', 'light'].map((queue) => router.at({ datasource: 'a', queue }));
  return { router, heavy, light, server: () => router.stats().servers[0] };
}

/** Statements that run until they are let go. */
async function block(db, count) {
  const lock = await holdOpen(openRouter({ datasources: rig.datasources }).at({ datasource: 'a' }), (tx) =>
    tx.query('select pg_advisory_xact_lock(1)'),
  );
  const blocked = times(count, () => db.query('select pg_advisory_xact_lock_shared(1)'));
  return () => Promise.all([lock.finish(), ...blocked]);
}

test('a tenant alone takes every connection, and one that comes then is served at once', async () => {
  const { heavy, light, server } = open();
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 1, waiting: 12, opened: 9 });
  expect(await scalar(light.query('select 1'))).toBe(1);
  expect(await light.transaction((tx) => scalar(tx.query('select 2')))).toBe(2);
  expect(server()).toMatchObject({ busy: 8, waiting: 12, opened: 9 });
  await letGo();
});

test('other databases that keep the rest of the budget open give up a connection for the spare', async () => {
  const { router, heavy, light, server } = open();
  for (const datasource of ['b', 'c']) await router.at({ datasource }).query('select');
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 2, evicted: 1, opened: 11 });
  expect(await scalar(light.query('select 1'))).toBe(1);
  expect(server()).toMatchObject({ opened: 11 });
  await letGo();
});

test('upkeep is served while a tenant holds every connection, and leaves a place for a newcomer', async () => {
  const { router, heavy, light, server } = open();
  const upkeep = router.at({ datasource: 'a' });
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 1 });
  expect(await scalar(upkeep.query('select 1'))).toBe(1);
  const slow = times(2, () => upkeep.query('select pg_advisory_xact_lock_shared(1)'));
  expect(server()).toMatchObject({ busy: 9, waiting: 13 });
  expect(await scalar(light.query('select 2'))).toBe(2);
  await Promise.all([letGo(), ...slow]);
});

test("upkeep's read is not held up by a transaction of upkeep that has to wait", async () => {
  const { router, heavy, server } = open();
  const upkeep = router.at({ datasource: 'a' });
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 1 });
  const waiting = upkeep.transaction((tx) => tx.query('select'));
  await eventually(server).toMatchObject({ waiting: 13 });
  const read = upkeep.query('select');
  expect(server()).toMatchObject({ busy: 9, waiting: 13 });
  await Promise.all([read, letGo(), waiting]);
});

test("upkeep in other databases takes turns in one place, and leaves a neighbour's connection open", async () => {
  const { router, heavy, light, server } = open();
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 1 });
  const backend = await scalar(light.query('select pg_backend_pid()'));
  // A new connection is safe for as long as some openings take, so there must be many more.
  for (const datasource of 'bbbccc'.repeat(15)) await router.at({ datasource }).query('select');
  expect(await scalar(light.query('select pg_backend_pid()'))).toBe(backend);
  await letGo();
});

test('a neighbour whose spare upkeep is using stays in line while another opens', async () => {
  const { router, heavy, light, server } = open();
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8, idle: 1 });
  await router.at({ datasource: 'b' }).query('select');
  const both = [router.at({ datasource: 'a' }), light].map((db) => db.query('select'));
  expect(server()).toMatchObject({ busy: 10, waiting: 13 });
  await Promise.all(both);
  await letGo();
});

test("a neighbour's second query stays in line while a connection opens, to take whichever is ready first", async () => {
  const { heavy, light, server } = open();
  const letGo = await block(heavy, 3);
  await eventually(server).toMatchObject({ busy: 3, idle: 1, opened: 4 });
  const both = times(2, () => light.query('select'));
  expect(server()).toMatchObject({ open: 5, waiting: 1 });
  await Promise.all(both);
  await letGo();
});

test('a burst leaves a neighbour one of two open connections', async () => {
  const { router, heavy, light } = open();
  const backendOf = (db) => scalar(db.query('select pg_backend_pid()'));
  const warm = await Promise.all(times(2, () => backendOf(router.at({ datasource: 'a' }))));
  await backendOf(light);
  const letGo = await block(heavy, 20);
  expect(warm).toContain(await backendOf(light));
  await letGo();
});

test('beside a neighbour, a tenant takes half', async () => {
  const { heavy, light, server } = open();
  await Promise.all((await Promise.all(times(8, () => holdOpen(heavy)))).map(({ finish }) => finish()));
  await light.query('select');
  const burst = times(20, () => heavy.query('select'));
  expect(server()).toMatchObject({ busy: 4, waiting: 16 });
  await Promise.all(burst);
});

test('a tenant that took everything gives half back to one that stays', async () => {
  const { heavy, light, server } = open();
  const first = await Promise.all(times(8, () => holdOpen(heavy)));
  const letGo = await block(heavy, 20);
  const own = holdOpen(light);
  for (const held of first) await held.finish();
  const { finish } = await own;
  await eventually(server).toMatchObject({ busy: 5, waiting: 16 });
  await Promise.all([finish(), letGo()]);
});

test("a round trip that two tenants share does not wait in the heavy one's line", async () => {
  const { heavy, light, server } = open();
  const letGo = await block(heavy, 20);
  await eventually(server).toMatchObject({ busy: 8 });
  const QUICK = prepared('select txid_current()', { quick: true });
  const [left, right] = await Promise.all([heavy, light].map((db) => scalar(db.query(QUICK))));
  expect(left).toBe(right);
  await letGo();
});

test('lending the reserve to a newcomer deadlocks no nested work', async () => {
  const { heavy, light, server } = open();
  const nest = (db, depth) =>
    db.transaction(
      async (tx) => {
        await tx.query('select');
        await full.promise;
        if (depth > 0) await nest(db, depth - 1);
      },
      { propagation: 'independent' },
    );
  const full = Promise.withResolvers();
  const requests = times(12, () => nest(heavy, 2));
  await eventually(server).toMatchObject({ busy: 8 });
  expect(await scalar(light.query('select 1'))).toBe(1);
  requests.push(nest(light, 2));
  full.resolve();
  await Promise.all(requests);
  expect(server()).toMatchObject({ busy: 0, timeouts: 0 });
});

test("a newcomer's transaction does not take the place that nested work is about to need", async () => {
  const { heavy, light, server } = open();
  const held = await Promise.all(times(5, () => holdOpen(heavy)));
  const go = Promise.withResolvers();
  const within = (work) => heavy.transaction((tx) => tx.query('select').then(work), { propagation: 'independent' });
  const nested = times(2, () => within(() => within(() => go.promise.then(() => within(() => {})))));
  await eventually(server).toMatchObject({ busy: 9, idle: 1 });
  const own = light.transaction((tx) => tx.query('select'));
  await eventually(server).toMatchObject({ busy: 9, waiting: 1 });
  go.resolve();
  await Promise.all([own, ...nested, ...held.map(({ finish }) => finish())]);
});
