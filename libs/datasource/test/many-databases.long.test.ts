import { mapConcurrent } from 'leasehold/core';
import { startPostgres } from 'leasehold/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabases, failure, holdOpen, openRouter, whereIs } from './support/rig.ts';

const BUDGET = 20;
const keys = Array.from({ length: 200 }, (_, index) => `t${index}`);
let server;
let rig;

// A server of its own is thrown away whole, which is quicker than dropping 200 databases.
beforeAll(async () => {
  server = await startPostgres({ settings: { fsync: 'off', autovacuum: 'off', shared_buffers: '32MB' } });
  rig = await createDatabases(server.adminUrl, ['home']);
  await mapConcurrent(keys, 2, (key) => rig.admin.query(`create database ${rig.nameOf(key)} strategy file_copy`));
});
afterAll(async () => {
  await rig?.admin.end();
  await server?.stop();
});

function openTenants(options) {
  const router = openRouter({ datasources: rig.datasources, ...options });
  return { router, tenants: keys.map((key) => router.at({ datasource: 'home', database: rig.nameOf(key) })) };
}

test('200 database tenants under a budget of 20 are all served, and the server never sees 21', async () => {
  // Sampling could miss a brief excess. With this limit, the server itself refuses a 21st connection.
  await rig.admin.query(`alter role ${rig.role} connection limit ${BUDGET}`);
  const { router, tenants } = openTenants({ budget: BUDGET, pool: { acquireTimeout: '50s' } });
  const visit = (db) =>
    db.transaction(() => whereIs(db).then(() => db.transaction(whereIs, { propagation: 'independent' })));
  let loaded = true;
  const load = Promise.all(tenants.map((db, index) => (index % 4 ? whereIs(db) : visit(db)))).finally(
    () => (loaded = false),
  );
  let most = 0;
  const watch = async () => {
    while (loaded) most = Math.max(most, (await rig.backends()).length);
  };
  expect((await Promise.all([load, watch()]))[0]).toEqual(keys);
  expect(Math.max(most, (await rig.backends()).length)).toBe(BUDGET);
  expect(router.stats().servers[0]).toMatchObject({ open: BUDGET, busy: 0, timeouts: 0 });
  await rig.admin.query(`alter role ${rig.role} connection limit -1`);
});

test('while the budget is held, the other tenants queue, and then get a typed time-out', async () => {
  const pool = { acquireTimeout: 200, connectTimeout: '30s' };
  const { router, tenants } = openTenants({ budget: { max: BUDGET, reserve: 0 }, pool });
  const held = await Promise.all(tenants.slice(0, BUDGET).map((db) => holdOpen(db)));
  const waiting = tenants.slice(BUDGET).map((db) => whereIs(db).catch((error) => error));
  expect(router.stats().servers[0]).toMatchObject({ busy: BUDGET, waiting: 180 });
  for (const error of await Promise.all(waiting)) {
    expect(error).toMatchObject({
      ...failure('connection-timed-out', '20 of 20 in use'),
      status: 503,
      transient: true,
    });
  }
  expect(await rig.backends()).toHaveLength(BUDGET);
  await Promise.all(held.map(({ finish }) => finish()));
  expect(await whereIs(tenants.at(-1))).toBe(keys.at(-1));
});
